"""What a new, edited or cancelled order does to the plan. Sales calls these in its transaction."""

from collections.abc import Collection
from datetime import date, datetime

from backend import clock
from backend.company import calendar
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert, raise_alert
from backend.database import remembered
from backend.dispatching.assignments import amend, booked_start, cancel, reassign
from backend.dispatching.holdings import HELD, assignments, holding
from backend.models.accounts import User
from backend.models.dispatch import Assignment
from backend.models.sales import STARTED, UNDER_WAY, Order, Status
from backend.scheduling.late_orders import fit_later
from backend.scheduling.problems import REQUIREMENTS, as_it_stands, parsed
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.versions import record_version
from backend.subcontracting.excess import offer_changed_job, send_out, take_back
from backend.subcontracting.lookup import OUT
from scheduler_engine import Adviser, Message

PLANNED_ON = frozenset(
    {"start", "end", "pickup", "dropoff", "customer", "barred_drivers", *REQUIREMENTS}
    | {"earliest_start", "latest_start", "pickup_site", "dropoff_site", "waypoints"}
)


def order_added(order: Order) -> None:
    orders_added(order.day, [order.id])


def orders_added(day: date, order_ids: Collection[int]) -> None:
    fit_later(day, order_ids)


def order_edited(order: Order, fields: Collection[str], by: User | None) -> None:
    """The order already has its new values."""
    if PLANNED_ON.isdisjoint(fields):
        amend(order)
    elif _is_rebooked(order):
        start_afresh(order, by)
        fit_later(order.day, [order.id])
    elif order.status in STARTED:
        make_way_for(holding(order), by)
        amend(order)
    elif (job := holding(order)) is None:
        _look_again(order, by)
    elif job.subcontractor and job.step != Status.DECLINED:
        _hired_job_edited(job, job.subcontractor.name, by)
    elif fits(job):
        amend(order)
    else:
        why = Message("{ref} was changed, and came off its lorry.", ref=order.ref)
        note_change(calendar.day_of(job.start), by, why)
        reassign([(order, None)], by)
        fit_later(order.day, [order.id])


def order_cancelled(order: Order, by: User | None) -> None:
    if (job := holding(order)) and job.lorry_id:
        note_change(order.day, by, Message("{ref} was cancelled.", ref=order.ref))
    take_back(order, by)
    if order.hire_id:
        clear_alert(AlertKind.CREW, order.id)
    cancel(order, by)


def start_afresh(order: Order, by: User | None) -> None:
    """Takes a started job from its holder, who would otherwise keep it through any edit."""
    note_change(order.day, by, Message("{ref} was changed, and came off its lorry.", ref=order.ref))
    reassign([(order, None)], by)


def _is_rebooked(order: Order) -> bool:
    """Under way, and moved to a later time altogether. The hours between are not hours worked."""
    job = holding(order) if order.status in UNDER_WAY else None
    return job is not None and order.start >= job.end and order.start > clock.now()


def in_the_way(order: Order, lorry_id: int, driver_id: int, start: datetime) -> list[Assignment]:
    """The other jobs that this lorry or this driver holds while the order lasts."""
    shared = (Assignment.lorry_id == lorry_id) | (Assignment.driver_id == driver_id)
    during = (Assignment.end > start, Assignment.start < order.end)
    return assignments(HELD, shared, *during, Assignment.order_id != order.id)


def make_way_for(job: Assignment | None, by: User | None) -> None:
    """A started job keeps its lorry however long it runs, so the jobs that it runs into go."""
    if job is None or job.lorry_id is None or job.driver_id is None:
        return
    order = job.order
    start = booked_start(order, job.relief_from)
    for other in in_the_way(order, job.lorry_id, job.driver_id, start):
        if other.step not in STARTED:
            _push_off(other.order, order, by)
            fit_later(other.order.day, [other.order_id])


def make_way_for_pin(order: Order, start: datetime, end: datetime, by: User | None) -> None:
    """Before a pinned order gets these times. What it would run into comes off, and not the pin."""
    job = holding(order)
    if job is None or not (job.pinned and job.lorry):
        return
    snapshot = Snapshot(order.day, only=order)
    problem = as_it_stands(snapshot, order)
    problem["orders"][-1] |= {"start": start.isoformat(), "end": end.isoformat()}
    adviser = Adviser(parsed(problem), snapshot.placement(snapshot.orders.values()))
    for fault in adviser.obstacles(order.ref).get(job.lorry.plate, ()):
        other = snapshot.orders.get(fault.other_order or "")
        if other and not (snapshot.is_settled(other) or snapshot.held[other.id].pinned):
            _push_off(other, order, by)


def _push_off(pushed: Order, order: Order, by: User | None) -> None:
    why = Message("{ref} now runs into {other}.", ref=order.ref, other=pushed.ref)
    note_change(pushed.day, by, why)
    reassign([(pushed, None)], by)


def _hired_job_edited(job: Assignment, name: str, by: User | None) -> None:
    if not offer_changed_job(job, by):
        amend(order := job.order)
        text = Message(
            "{ref} changed after {name} accepted it. Check that they can still do it.",
            ref=order.ref,
            name=name,
        )
        raise_alert(AlertKind.HIRED_JOB_CHANGED, order.id, text, order=order)


def _look_again(order: Order, by: User | None) -> None:
    """An open offer is for the order as it was, so it is withdrawn."""
    was_out, reason = order.status in OUT, order.out_reason
    kept_out = order.kept_out
    take_back(order, by)
    if kept_out and reason:
        order.kept_out = True
        send_out(order, Message.from_json(reason), by)
    else:
        fit_later(order.day, [order.id], was_out)


def fits(job: Assignment) -> bool:
    """Whether its lorry and driver can do the order as it now stands, with nothing else moved."""
    order = job.order
    if job.step == Status.DECLINED or calendar.day_of(job.start) != order.day:
        return False
    snapshot = Snapshot(order.day, only=None if job.released_at else order)
    if (pair := snapshot.pair_of(job)) is None:
        return False
    snapshot.pairs = {pair.lorry.plate: pair}
    placement = snapshot.placement(snapshot.orders.values())
    adviser = Adviser(parsed(as_it_stands(snapshot, order)), placement)
    return not adviser.obstacles(order.ref)[pair.lorry.plate]


def note_change(day: date, by: User | None, why: Message) -> None:
    """One version for a day, however many orders the transaction changes."""
    noted = remembered("noted_versions")
    if version := noted.get(day):
        version.changed_jobs += 1
        version.why = Message("{count} orders were changed.", count=version.changed_jobs).to_json()
    else:
        noted[day] = record_version(day, by, why)
        noted[day].changed_jobs = 1
