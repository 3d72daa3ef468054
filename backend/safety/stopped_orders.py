"""What follows when a stop catches an order or lets it go: its offers, its lorry and its mark."""

from collections.abc import Collection

from sqlalchemy import and_, or_, select

from backend import clock
from backend.company.hints import hint_order
from backend.database import before_commit, remembered
from backend.fleet.time_off import stops_after
from backend.models.base import db
from backend.models.sales import CLOSED, HoldKind, Order, Status, StopMark
from backend.notifications.outbox import Notice
from backend.notifications.planners import tell_planners
from backend.scheduling.late_orders import fit_later
from backend.subcontracting.pausing import pause_search, resume_search
from scheduler_engine import Message


def follow_stops(order_ids: Collection[int] | None, moved: Collection[int]) -> None:
    """For a transaction that has reviewed the holds. `moved` orders have just had new times.

    It compares each order's mark with its hold, so it does not matter who changed that hold.
    """
    out_of_step = or_(
        and_(Order.hold_kind == HoldKind.STOP_WORK, Order.stop_mark.is_(None)),
        Order.stop_mark.in_(StopMark),
    )
    scope = [] if order_ids is None else [Order.id.in_(order_ids)]
    found = select(Order).where(out_of_step, Order.status.not_in(CLOSED), *scope)
    for order in db.session.scalars(found.order_by(Order.start, Order.id)).all():
        was, mark = order.stop_mark, _mark_of(order)
        if mark == was:
            continue
        order.stop_mark = mark
        hint_order(order)
        if mark == StopMark.STOPPED:
            pause_search(order)
        elif was == StopMark.STOPPED:
            _let_go(order, order.id in moved)


def announce_end(let_go: Order | None = None) -> None:
    """Planners get one push, however many orders the stop had."""
    before_commit(_tell_of_end)
    if let_go:
        remembered("let_go")[let_go.id] = let_go.stop_mark


def _mark_of(order: Order) -> StopMark | None:
    if order.hold_kind == HoldKind.STOP_WORK:
        return StopMark.STOPPED
    return StopMark.LEFT if order.start <= clock.now() else None


def _let_go(order: Order, moved: bool) -> None:
    resume_search(order)
    if not moved:
        announce_end(order)
        if order.status == Status.RECEIVED:
            fit_later(order.day, [order.id])


def _tell_of_end() -> None:
    marks = list(remembered("let_go").values())
    left = marks.count(StopMark.LEFT)
    title = Message("The stop to work has ended")
    if stops_after(clock.now()):
        title = Message("A stop to work has changed")
    body = Message(
        "Orders back on time: {count}. Past their start: {left}.",
        count=len(marks) - left,
        left=left,
    )
    tell_planners(Notice(title, body, "/board", "stop-ended"))
