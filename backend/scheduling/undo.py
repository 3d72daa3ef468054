"""Taking back the last change to a day's plan, and then the one before it."""

from datetime import date

from backend import clock
from backend.database import transaction
from backend.errors import Conflict
from backend.fleet.time_off import remove_time_off
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import TimeOff
from backend.models.planning import PlanVersion
from backend.models.sales import STARTED, Order, Status
from backend.scheduling.allocations import Allocation
from backend.scheduling.cover_records import take_back_covers
from backend.scheduling.faults import broken_rules
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.versions import reallocate, refuse_if_stale, versions_of
from scheduler_engine import Message


def undoable(day: date) -> PlanVersion | None:
    in_force = versions_of(day).filter_by(undone_at=None, undoes=None)
    did_something = (PlanVersion.changed_jobs > 0) | PlanVersion.time_off_id.is_not(None)
    last = db.session.scalar(in_force.where(did_something).limit(1))
    return last if last and last.before is not None else None


@transaction()
def undo(day: date, seen: int, by: User) -> None:
    refuse_if_stale(day, seen)
    last = undoable(day)
    if last is None or last.before is None:
        raise Conflict(Message("There is no change that can be undone."))
    if last.time_off_id:
        remove_time_off(db.session.get_one(TimeOff, last.time_off_id), by)
    take_back_covers(last, by)
    snapshot = Snapshot(day)
    allocations = {
        order: Allocation.model_validate(last.before[str(order.id)])
        for order in snapshot.orders.values()
        if str(order.id) in last.before
    }
    for order, allocation in allocations.items():
        _refuse_if_settled(snapshot, order, allocation)
    why = Message("Undid: {why}", why=Message.from_json(last.why))
    reallocate(snapshot, allocations, by, why).undoes = last.number
    last.undone_at = clock.now()
    faults = broken_rules(Snapshot(day))
    for order in allocations:
        # One that stays where it is was no better a moment ago.
        was = snapshot.held.get(order.id)
        if order.id in faults and (was is None or was.released_at):
            raise Conflict(
                Message(
                    "This cannot be undone, since {ref} cannot go back. {fault}",
                    ref=order.ref,
                    fault=faults[order.id],
                )
            )


def _refuse_if_settled(snapshot: Snapshot, order: Order, allocation: Allocation) -> None:
    job = snapshot.held.get(order.id)
    if job is None or job.step == Status.DECLINED:
        return
    if job.subcontractor:
        name = job.subcontractor.name
        raise Conflict(
            Message("This cannot be undone: {name} has accepted {ref}.", name=name, ref=order.ref)
        )
    moves = (job.lorry_id, job.driver_id) != (allocation.lorry_id, allocation.driver_id)
    if job.step in STARTED and (moves or allocation.starts_apart_from(Allocation.of(order, job))):
        raise Conflict(Message("This cannot be undone: {ref} has started.", ref=order.ref))
