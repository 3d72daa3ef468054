"""Keeps holds true. Any write that could change one is reviewed before it is committed.

The session's own events say what was written, so no use case, import or command can forget.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from sqlalchemy import event, inspect
from sqlalchemy.orm import ORMExecuteState, Session
from sqlalchemy.orm.attributes import get_history

from backend import clock
from backend.database import in_transaction, remembered, settle, transaction
from backend.dispatching.holds import HoldChange, hold_changes, review_holds, review_jobs
from backend.dispatching.morning import send_due
from backend.errors import Conflict
from backend.fleet.requirements import ORDER_REQUIREMENTS
from backend.language import as_lines
from backend.models.base import Base, db
from backend.models.company import Setting
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver, Lorry, Owned, StandIn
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
        if isinstance(row, Order) and (row in session.new or _order_matters(row)):
            _written().orders.add(row.id)
            if _was_set(row, {"start", "end"}):
                _written().moved.add(row.id)
        elif isinstance(row, Assignment) and _was_set(row, _OF_A_JOB):
            _written().orders.add(row.order_id)
        elif isinstance(row, Assignment) and _tap_matters(row):
            _written().tapped.add(row)
        elif isinstance(row, _FLEET) or (isinstance(row, Customer) and _bars_changed(row)):
            _written().everything = True


def _note_statement(statement: ORMExecuteState) -> None:
    """Imports and renamings write many rows at once, past the session's own records."""
    if statement.is_select or not in_transaction() or (mapper := statement.bind_mapper) is None:
        return
    if issubclass(mapper.class_, (*_FLEET, Customer, Order, Assignment)):
        _written().everything = True


def _order_matters(order: Order) -> bool:
    if _was_set(order, _OF_AN_ORDER):
        return True
    status = get_history(order, "status")
    return bool(status.added) and (
        order.hold_kind is not None or Status.CANCELLED in status.deleted
    )


def _tap_matters(job: Assignment) -> bool:
    """It may bring back a job that nothing was watching. Any other tap must stay cheap."""
    for before in get_history(job, "step").deleted:
        return before in (Status.DONE, Status.DECLINED) or job.end < clock.now()
    return False


def _bars_changed(customer: Customer) -> bool:
    history = get_history(customer, "barred_drivers")
    return any(history.added) or any(history.deleted)


def _was_set(row: Base, names: set[str]) -> bool:
    return bool(names - inspect(row).unmodified_intersection(names))
