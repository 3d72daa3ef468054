"""The one path that changes who holds a job.

It writes the change, its audit entry and its notifications together, so that no caller can
forget to tell a driver.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from sqlalchemy.exc import IntegrityError

from backend import clock
from backend.company import audit
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert
from backend.database import transaction
from backend.dispatching import hold_notices, notices
from backend.dispatching.holdings import HELD, assignments, holding, holdings
from backend.dispatching.job_changes import note_changes
from backend.dispatching.last_seen import keep_last_seen, last_known
from backend.dispatching.morning import is_due
from backend.dispatching.status import follow_holder, set_status
from backend.errors import Conflict
from backend.models.accounts import User
from backend.models.base import Json, db
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver, Lorry
from backend.models.sales import STARTED, Order, Status
from backend.models.subcontracting import Subcontractor
from scheduler_engine import Message


@dataclass(frozen=True)
class InHouse:
    lorry: Lorry
    driver: Driver
    relief_from: datetime | None = None


@dataclass(frozen=True)
class Hired:
    subcontractor: Subcontractor
    price: Decimal


Holder = InHouse | Hired
Move = tuple[Order, Holder | None]
Spells = dict[tuple[int, int | None], Assignment]
"""By order id and driver id."""


@transaction()
def reassign(
    moves: Sequence[Move], by: User | None, announce: bool = True
) -> dict[int, Assignment]:
    """Gives each order to its holder, or to nobody, and returns who now holds what by order id.

    An order left with nobody is `received`. A day's first plan passes `announce=False`, since
    the morning dispatch tells those drivers.
    """
    held = holdings(order for order, _ in moves)
    changes = [(order, to) for order, to in moves if not is_held_by(held.get(order.id), to)]
    before = held.copy()
    ended = _last_spells([order.id for order, to in changes if isinstance(to, InHouse)])
    # Triggers run row by row, so in a swap both jobs must be released before either is booked.
    for order, to in changes:
        if job := held.pop(order.id, None):
            _release(job, by, to)
    # So must those that stay with their holder at a new time.
    retimed = [job for job in held.values() if _is_retimed(job)]
    for job in retimed:
        job.released_at = clock.now()
    db.session.flush()
    known = _known_to_drivers(changes, before, ended)
    for job in retimed:
        _take_times(job)
        job.released_at = None
    booked = [_book(order, to, ended) for order, to in changes if to is not None]
    _save_bookings()
    for job in booked:
        held[job.order_id] = job
        _hand_over(job, before.get(job.order_id), known.get(job.order_id), by, announce)
    for job in retimed:
        amend(job.order)
    return held


def _is_retimed(job: Assignment) -> bool:
    return job.order.asked_start is not None and job.end != job.order.end


def is_held_by(job: Assignment | None, holder: Holder | None) -> bool:
    if job is None or holder is None:
        return job is None and holder is None
    if job.step == Status.DECLINED:
        return False
    if isinstance(holder, Hired):
        return job.subcontractor_id == holder.subcontractor.id
    return (job.lorry_id, job.driver_id) == (holder.lorry.id, holder.driver.id)


@transaction()
def amend(order: Order) -> None:
    """Carries an edit of the order to whoever holds it."""
    if job := holding(order):
        _take_times(job)
        _save_bookings()
        # Its holder is told to read it again when the hold lifts.
        if note_changes(job, last_known(job)) and not job.on_hold:
            notices.tell_news(job, Message("Job {ref} has changed", ref=order.ref))
        follow_holder(job)


@transaction()
def cancel(order: Order, by: User | None) -> None:
    order.status = Status.CANCELLED
    reassign([(order, None)], by)
    set_status(order, Status.CANCELLED)


@transaction()
def give_back(job: Assignment, by: User | None, announce: bool = True) -> None:
    """A former holder has the job again, with their taps and ticket. Nobody else may hold it."""
    job.released_at = job.last_seen = job.hold_reason = None
    _take_times(job)
    _save_bookings()
    audit.record(Message("Given to {holder}.", holder=_holder_name(job)), by, job.order)
    if announce:
        notices.tell_news(job, Message("Job {ref} is yours again", ref=job.order.ref))
    else:
        job.seen_change_at = job.changed_at
    clear_alert(AlertKind.CONFLICT, job.id)
    follow_holder(job)


def _release(job: Assignment, by: User | None, to: Holder | None) -> None:
    order = job.order
    # Two pushes about one job can arrive in either order.
    keeps_it = isinstance(to, InHouse) and to.driver.id == job.driver_id
    keep_last_seen(job)
    job.released_at = clock.now()
    audit.record(Message("Taken from {holder}.", holder=_holder_name(job)), by, order)
    news = None
    if order.status == Status.CANCELLED:
        news = Message("Job {ref} is cancelled", ref=order.ref)
    elif job.step != Status.DECLINED and not keeps_it:
        news = Message("Job {ref} is no longer yours", ref=order.ref)
    hold_notices.tell_released(job, news)
    follow_holder(job)
    if to is None and order.status != Status.CANCELLED:
        set_status(order, Status.RECEIVED)


def _last_spells(order_ids: Sequence[int]) -> Spells:
    """Each driver's last spell with these orders, of those that have ended."""
    ended = assignments(~HELD, Assignment.order_id.in_(order_ids))
    return {(job.order_id, job.driver_id): job for job in sorted(ended, key=lambda job: job.id)}


def _known_to_drivers(
    moves: Sequence[Move], before: dict[int, Assignment], ended: Spells
) -> dict[int, Json]:
    """By order id, how a driver knew a job that they keep, or have not yet seen that they lost."""
    known = {}
    for order, to in moves:
        if isinstance(to, InHouse):
            job = before.get(order.id)
            if job is None or job.driver_id != to.driver.id:
                job = ended.get((order.id, to.driver.id))
                job = job if job and job.has_unseen_news else None
            if job and job.step != Status.DECLINED:
                known[order.id] = last_known(job)
    return known


def _book(order: Order, holder: Holder, ended: Spells) -> Assignment:
    earlier = ended.get((order.id, holder.driver.id)) if isinstance(holder, InHouse) else None
    job = earlier if earlier and _goes_on(earlier, holder) else Assignment(order=order)
    job.released_at = job.last_seen = None
    if isinstance(holder, InHouse):
        job.lorry, job.driver, job.relief_from = holder.lorry, holder.driver, holder.relief_from
        order.out_reason, order.kept_out = None, False
    else:
        job.subcontractor, job.hired_price = holder.subcontractor, holder.price
        job.dispatched_at = clock.now()
    _take_times(job)
    db.session.add(job)
    return job


def _goes_on(earlier: Assignment, holder: Holder) -> bool:
    """A job that returns to the pair that began it keeps their taps and ticket. A relief or a
    rebooked order starts afresh."""
    if not isinstance(holder, InHouse) or earlier.lorry_id != holder.lorry.id:
        return False
    is_relief = holder.relief_from != earlier.relief_from and earlier.step != Status.DONE
    return earlier.step in STARTED and earlier.end == earlier.order.end and not is_relief


def booked_start(order: Order, relief_from: datetime | None) -> datetime:
    return relief_from if relief_from and order.start < relief_from < order.end else order.start


def _take_times(job: Assignment) -> None:
    job.start, job.end = booked_start(job.order, job.relief_from), job.order.end


def _save_bookings() -> None:
    try:
        db.session.flush()
    except IntegrityError as error:
        if "no_double_booking" not in str(error.orig):
            raise
        clash = Message("That would book a lorry or a driver twice at the same time.")
        raise Conflict(clash, code="double-booking") from None


def _hand_over(
    job: Assignment, before: Assignment | None, known: Json | None, by: User | None, announce: bool
) -> None:
    order = job.order
    audit.record(Message("Given to {holder}.", holder=_holder_name(job)), by, order)
    if announce and job.driver_id:
        if is_due(order.day, job.start):
            job.dispatched_at = clock.now()
        if known:
            note_changes(job, known)
        notices.tell_news(job, _welcome(job, before))
    if job.step:
        clear_alert(AlertKind.CONFLICT, job.id)
    follow_holder(job)


def _welcome(job: Assignment, before: Assignment | None) -> Message:
    ref = job.order.ref
    if job.last_seen and before and before.driver_id == job.driver_id:
        return Message("Job {ref} has changed", ref=ref)
    if job.step:
        return Message("Job {ref} is yours again", ref=ref)
    if before and before.step in STARTED:
        holder = notices.holder_text(before)
        return Message("Relief: take over job {ref} from {holder}", ref=ref, holder=holder)
    if job.last_seen:
        return Message("Job {ref} is yours again", ref=ref)
    return Message("New job {ref}", ref=ref)


def _holder_name(job: Assignment) -> str:
    if job.lorry and job.driver:
        return f"{job.lorry.plate} ({job.driver.label})"
    return job.subcontractor.name if job.subcontractor else ""
