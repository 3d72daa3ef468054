"""Keeps holds true. Any write that could change one is reviewed before it is committed.

The session's own events say what was written, so no use case, import or command can forget.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import event, inspect
from sqlalchemy.orm import ORMExecuteState, Session
from sqlalchemy.orm.attributes import get_history

from backend import clock, direct_writes
from backend.database import (
    in_transaction,
    job_in_hand,
    reach_beyond_the_job,
    remembered,
    settle,
    transaction,
)
from backend.dispatching.holds import HoldChange, hold_changes, review_holds, review_jobs
from backend.dispatching.morning import send_due
from backend.errors import Conflict
from backend.fleet.requirements import ORDER_REQUIREMENTS
from backend.language import as_lines
from backend.models.base import Base, db
from backend.models.company import Alert, AuditEntry, Setting
from backend.models.dispatch import Assignment, JobEvent, LateReport
from backend.models.fleet import Driver, Lorry, Owned, StandIn
from backend.models.notifications import Hint, OutboxMessage
from backend.models.sales import Customer, Order, Status
from backend.models.sites import Site
from backend.safety.stopped_orders import follow_stops
from scheduler_engine import Message

_FLEET = (Lorry, Driver, StandIn, Owned, Setting, Site)
# With the hold itself, since a dispatch reviews holds and leaves the rest to be done here.
_OF_AN_ORDER = {
    *("start", "end", "customer_id", "customer", "hold_kind", *ORDER_REQUIREMENTS),
    *("pickup_site", "dropoff_site", "waypoints"),
}
_OF_A_JOB = {"released_at", "start", "end", "hired_driver"}
# Beside its own order and spells, a tap may write these while other jobs' taps go on.
_TRAIL_OF_A_TAP = (JobEvent, LateReport, AuditEntry, Alert, OutboxMessage, Hint)
# Past this many orders, it is quicker to review them all than to name each.
_MOST_NAMED = 500
_MOST_LISTED = 5
_asking = ContextVar("asking", default=False)


@dataclass
class _Written:
    orders: set[int] = field(default_factory=set)
    moved: set[int] = field(default_factory=set)
    tapped: set[Assignment] = field(default_factory=set)
    everything: bool = False

    @property
    def scope(self) -> set[int] | None:
        return None if self.everything or len(self.orders) > _MOST_NAMED else self.orders


def watch_writes() -> None:
    if not event.contains(db.session, "after_flush", _note_rows):
        event.listen(db.session, "after_flush", _note_rows)
        event.listen(db.session, "do_orm_execute", _note_statement)
        direct_writes.watchers.add(_note_row)


@transaction()
def review_everything() -> None:
    _written().everything = True


@contextmanager
def asking_first(asking: bool) -> Iterator[None]:
    """Inside, a write that would put a job on hold is refused with the code `would-hold`."""
    token = _asking.set(asking)
    try:
        yield
    finally:
        _asking.reset(token)


def holds_to_come() -> list[Message]:
    """What committing this transaction would put on hold, in a few lines."""
    db.session.flush()
    written = remembered("safety").get("written")
    return _new_holds(hold_changes(written.scope)) if written else []


def _new_holds(changes: list[HoldChange]) -> list[Message]:
    lines = [
        Message("{ref} goes on hold. {reason}", ref=change.order.ref, reason=change.hold.reason)
        for change in changes
        if change.hold and change.was is None
    ]
    if (more := len(lines) - _MOST_LISTED) > 0:
        lines[_MOST_LISTED:] = [Message("And {n} more.", n=more)]
    return lines


def _review() -> None:
    review_jobs([job for job in _written().tapped if job.released_at is None])
    if _written().scope == set():
        return
    reach_beyond_the_job()
    changes = review_holds(_written().scope)
    if _asking.get() and (lines := _new_holds(changes)):
        raise Conflict(as_lines(lines), code="would-hold")
    follow_stops(_written().scope, _written().moved)
    if any(change.job and not change.hold for change in changes):
        send_due()


def _written() -> _Written:
    settle(_review)
    written: _Written = remembered("safety").setdefault("written", _Written())
    return written


def _note_rows(session: Session, _flush: object) -> None:
    if not in_transaction():
        return
    for row in (*session.new, *session.dirty, *session.deleted):
        if isinstance(row, Order) and row in session.new:
            _written().orders.add(row.id)
        _note_row(row, _former_values(row) if isinstance(row, Order | Assignment) else {})


def _note_row(row: Base, before: dict[str, Any]) -> None:
    if job_in_hand() is not None and not _is_part_of_the_job(row):
        reach_beyond_the_job()
    if isinstance(row, Order) and _order_matters(row, before):
        _written().orders.add(row.id)
        if before.keys() & {"start", "end"}:
            _written().moved.add(row.id)
    elif isinstance(row, Assignment) and before.keys() & _OF_A_JOB:
        _written().orders.add(row.order_id)
    elif isinstance(row, Assignment) and _tap_matters(row, before):
        _written().tapped.add(row)
    elif isinstance(row, _FLEET) or (isinstance(row, Customer) and _bars_changed(row)):
        _written().everything = True


def _is_part_of_the_job(row: Base) -> bool:
    if isinstance(row, Order):
        return row.id == job_in_hand()
    if isinstance(row, Assignment):
        return row.order_id == job_in_hand()
    return isinstance(row, _TRAIL_OF_A_TAP)


def _note_statement(statement: ORMExecuteState) -> None:
    """Imports and renamings write many rows at once, past the session's own records."""
    if statement.is_select or not in_transaction() or (mapper := statement.bind_mapper) is None:
        return
    if not issubclass(mapper.class_, _TRAIL_OF_A_TAP):
        reach_beyond_the_job()
    if issubclass(mapper.class_, (*_FLEET, Customer, Order, Assignment)):
        _written().everything = True


def _order_matters(order: Order, before: dict[str, Any]) -> bool:
    if before.keys() & _OF_AN_ORDER:
        return True
    if before.get("status", order.status) == order.status:
        return False
    return order.hold_kind is not None or before["status"] == Status.CANCELLED


def _tap_matters(job: Assignment, before: dict[str, Any]) -> bool:
    """It may bring back a job that nothing was watching. Any other tap must stay cheap."""
    if before.get("step", job.step) == job.step or (job.step == Status.DONE and not job.on_hold):
        return False
    return before["step"] in (Status.DONE, Status.DECLINED) or job.end < clock.now()


def _bars_changed(customer: Customer) -> bool:
    history = get_history(customer, "barred_drivers")
    return any(history.added) or any(history.deleted)


def _former_values(row: Base) -> dict[str, Any]:
    """Of each field that was set. Only those of a status and a step are looked up."""
    state = inspect(row)
    names = set(state.attrs.keys()) - state.unmodified
    return dict.fromkeys(names) | {
        name: next(iter(get_history(row, name).non_added()), None)
        for name in names & {"status", "step"}
    }
