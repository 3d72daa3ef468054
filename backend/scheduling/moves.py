"""A planner's own changes to one job, and the advice that goes with them."""

from collections.abc import Sequence
from datetime import datetime

from backend import clock
from backend.company import audit
from backend.database import transaction
from backend.dispatching.assignments import booked_start
from backend.dispatching.tandems import partners_of
from backend.dispatching.taps import decline_reason
from backend.errors import Conflict, Invalid, NotFound
from backend.fleet.roster import Pair
from backend.forms import Form, Id, Line
from backend.models.accounts import User
from backend.models.base import db
from backend.models.sales import STARTED, UNDER_WAY, Order, Status
from backend.scheduling.allocations import Allocation
from backend.scheduling.history import history_for
from backend.scheduling.problems import as_it_stands, parsed
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.versions import reallocate, refuse_if_stale
from backend.scheduling.windows import with_windows
from backend.subcontracting.lookup import OUT
from scheduler_engine import Adviser, Fault, Message, Why


class SeenForm(Form):
    version: int
    """Of the day's plan, as the planner saw it."""


class MoveForm(SeenForm):
    lorry_id: Id
    waiver_reason: Line | None = None
    relief: bool = False
    """Says that the planner knows the job has started."""
    recall: bool = False
    """Says that the planner knows a subcontractor has accepted it."""


class PinForm(SeenForm):
    pinned: bool


class SendOutForm(SeenForm):
    reason: Line | None = None


class TakeOffForm(SeenForm):
    reason: Line | None = None
    started: bool = False
    """Says that the planner knows the job has started."""


def live_order(order_id: int) -> Order:
    order = db.session.get(Order, order_id)
    if order is None:
        raise NotFound(Message("There is no such order."))
    if order.status == Status.CANCELLED:
        raise Conflict(Message("{ref} was cancelled.", ref=order.ref))
    return order


def adviser_for(snapshot: Snapshot, order: Order, moved_to: Pair | None = None) -> Adviser:
    problem = as_it_stands(snapshot, order) | {"history": history_for(order.day, like=order)}
    focus = problem["orders"][-1]
    focus["start"] = booked_start(order, _relief_from(snapshot, order)).isoformat()
    # Or the answer to "why this lorry" would always be that it has the job.
    focus.pop("previous_lorry", None)
    placement = snapshot.placement(snapshot.orders.values())
    if moved_to:
        placement[order.ref] = moved_to.lorry.plate
    elif order.status == Status.DECLINED:
        placement.pop(order.ref, None)
    return Adviser(parsed(with_windows(problem, snapshot)), placement)


def summary_of(snapshot: Snapshot, order: Order, why: Why) -> Message:
    """The engine's answer, unless something that it does not know of is the real reason."""
    job = snapshot.held.get(order.id)
    if job and job.step == Status.DECLINED:
        if reason := decline_reason(job):
            return Message("It was declined: {reason}", reason=reason)
        return Message("It was declined.")
    if job and job.subcontractor:
        return Message("{name} has accepted it.", name=job.subcontractor.name)
    if job and (job.step in STARTED or not snapshot.pair_of(job)):
        return Message("It is with {lorry}.", lorry=job.plate)
    if job is None and order.out_reason and (order.kept_out or why.alternatives):
        return Message.from_json(order.out_reason)
    if job is None and why.alternatives:
        return Message("It fits without moving another job.")
    return why.summary


@transaction()
def move_job(order_id: int, form: MoveForm, by: User) -> None:
    order, snapshot = begin_change(order_id, form)
    pair = next((p for p in snapshot.pairs.values() if p.lorry.id == form.lorry_id), None)
    if pair is None:
        raise Invalid.of({"lorry_id": Message("That lorry is not working on this day.")})
    plate, started = pair.lorry.plate, order.status in STARTED
    if started and not form.relief:
        text = Message("{ref} has started. Only a relief lorry can take it over.", ref=order.ref)
        raise Conflict(text, code="started")
    if not form.recall:
        _refuse_if_hired(snapshot, order)
    adviser = adviser_for(snapshot, order, pair)
    places = adviser.suggest(order.ref, len(snapshot.pairs)) if order.time_open else ()
    start = next((place.start for place in places if place.lorry == plate), None)
    faults = adviser.check_move(order.ref, plate, start).faults
    refuse_faults(faults, form.waiver_reason)
    place = adviser.why(order.ref, 0).place
    allocation = Allocation.on(
        pair,
        pinned=True,
        waived=sorted({fault.rule for fault in faults}),
        waiver_reason=form.waiver_reason if faults else None,
        satisfaction=place and place.satisfaction,
        relief_from=_relief_from(snapshot, order),
        start=start or (place and place.start if order.time_open else None),
    )
    was = Allocation.of(order, snapshot.held.get(order.id))
    if (was.lorry_id, was.driver_id) == (allocation.lorry_id, allocation.driver_id) and was.waived:
        allocation.waived = sorted({*allocation.waived, *was.waived})
        allocation.waiver_reason = allocation.waiver_reason or was.waiver_reason
    if started:
        why = Message("Sent {lorry} as relief for {ref}.", ref=order.ref, lorry=plate)
    else:
        why = Message("Moved {ref} to {lorry}.", ref=order.ref, lorry=plate)
    for fault in faults:
        waiver = waiver_text(fault, form.waiver_reason)
        audit.record(waiver, by, order)
        why = Message("{first} {second}", first=why, second=waiver)
    reallocate(snapshot, {order: allocation}, by, why)


@transaction()
def pin_job(order_id: int, form: PinForm, by: User) -> None:
    """Pinning an order that is out keeps it out. Lifting a pin ends its waiver."""
    order, snapshot = begin_change(order_id, form)
    job = snapshot.held.get(order.id)
    allocation = Allocation.of(order, job)
    if allocation.lorry_id:
        allocation.pinned = form.pinned
        if not form.pinned:
            allocation.waived, allocation.waiver_reason = [], None
    elif allocation.out_reason and job is None:
        allocation.kept_out = form.pinned
    else:
        raise Conflict(Message("{ref} is not on one of our lorries.", ref=order.ref))
    if form.pinned:
        why = Message("Pinned {ref}.", ref=order.ref)
    else:
        why = Message("Lifted the pin on {ref}.", ref=order.ref)
    audit.record(why, by, order)
    allocations = {order: allocation}
    for other in partners_of(order) if allocation.out_reason else ():
        if other.status in OUT:
            allocations[other] = Allocation.of(other, None)
            allocations[other].kept_out = form.pinned
    reallocate(snapshot, allocations, by, why)


@transaction()
def send_job_out(order_id: int, form: SendOutForm, by: User) -> None:
    """No plan takes it back until the pin is lifted. A tandem lift goes out whole."""
    order, snapshot = begin_change(order_id, form)
    _refuse_if_hired(snapshot, order)
    going = [order, *(other for other in partners_of(order) if not snapshot.is_settled(other))]
    reason = Message("A planner sent it out.")
    if form.reason:
        reason = Message("A planner sent it out: {reason}", reason=form.reason)
    allocation = Allocation(out_reason=reason.to_json(), kept_out=True)
    why = Message("Sent {ref} out.", ref=", ".join(each.ref for each in going))
    reallocate(snapshot, dict.fromkeys(going, allocation), by, why)


@transaction()
def take_job_off(order_id: int, form: TakeOffForm, by: User) -> None:
    """It waits with no lorry, and nobody is offered it."""
    order, snapshot = begin_change(order_id, form)
    job = snapshot.held.get(order.id)
    if job is None or job.lorry is None:
        raise Conflict(Message("{ref} is not on one of our lorries.", ref=order.ref))
    if order.status in STARTED and not form.started:
        raise Conflict(Message("{ref} has started.", ref=order.ref), code="started")
    why = Message("Took {ref} off {lorry}.", ref=order.ref, lorry=job.plate)
    why = audit.because(why, form.reason)
    audit.record(why, by, order)
    reallocate(snapshot, {order: Allocation()}, by, why)


def waiver_text(fault: Fault, reason: str | None) -> Message:
    return Message("Waived: {fault} Reason: {reason}", fault=fault.message, reason=reason)


def begin_change(order_id: int, form: SeenForm) -> tuple[Order, Snapshot]:
    order = live_order(order_id)
    refuse_if_stale(order.day, form.version)
    if order.status == Status.DONE:
        raise Conflict(Message("{ref} is finished.", ref=order.ref))
    return order, Snapshot(order.day)


def _refuse_if_hired(snapshot: Snapshot, order: Order) -> None:
    """An accept makes no new version of the plan, so the planner may not have seen it."""
    job = snapshot.held.get(order.id)
    if job and job.subcontractor and job.step != Status.DECLINED:
        text = Message("{name} has accepted it.", name=job.subcontractor.name)
        raise Conflict(text, code="accepted")


def _relief_from(snapshot: Snapshot, order: Order) -> datetime | None:
    if order.status in UNDER_WAY:
        return clock.now()
    job = snapshot.held.get(order.id)
    return job.relief_from if job else None


def refuse_faults(faults: Sequence[Fault], waiver_reason: str | None) -> None:
    for fault in sorted(faults, key=lambda fault: fault.waivable):
        text = Message(
            "{lorry} cannot take {ref}. {fault}",
            lorry=fault.lorry,
            ref=fault.order,
            fault=fault.message,
        )
        if not fault.waivable:
            raise Conflict(text, code="breaks-rule")
        if not waiver_reason:
            needed = {"waiver_reason": Message("Give a reason to waive this rule.")}
            raise Conflict(text, needed, code="needs-waiver")
