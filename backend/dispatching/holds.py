"""The one place where a hold is put on or lifted, and everyone is told of it."""

from collections.abc import Collection, Iterable, Mapping
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, or_, select

from backend import clock
from backend.company import audit, calendar
from backend.company.hints import STAFF_ROOM, Topic, hint, hint_order
from backend.database import transaction
from backend.dispatching import hold_notices
from backend.dispatching.customer_news import tell_of_stop
from backend.dispatching.hold_rules import Hold, HoldRules, Task
from backend.dispatching.holdings import CARRIED_FOR, HELD, assignments, holdings
from backend.dispatching.notices import hint_holder
from backend.dispatching.overnight import LONGEST_OVERRUN
from backend.dispatching.tandem_news import review_lift
from backend.fleet.causes import Cause
from backend.fleet.roster import LONGEST_JOB
from backend.models.base import db
from backend.models.dispatch import Assignment, JobEvent
from backend.models.sales import CLOSED, HoldKind, Order, Status
from scheduler_engine import Message

ON_HOLD = Order.hold_kind.in_(HoldKind)
# Not by the kind, whose index would lead SQLite through every order there has ever been.
NOT_ON_HOLD = Order.hold_reason.is_(None)
# How long after its booked end a job may still be going on, with no tap to say so.
_UNTAPPED_OVERRUN = timedelta(hours=2)
_WITH_NOBODY = (Status.RECEIVED, Status.OFFERED, Status.UNFILLED, Status.DECLINED)


class HoldChange(NamedTuple):
    order: Order
    job: Assignment | None
    hold: Hold | None
    """None lifts it."""
    was: HoldKind | None


def hold_changes(order_ids: Collection[int] | None = None) -> list[HoldChange]:
    """How the stored holds differ from the facts, for these orders or for all. It saves nothing."""
    scope = [] if order_ids is None else [Order.id.in_(order_ids)]
    # A hold never lifts by growing old, so these are looked at whatever their day.
    on_hold = db.session.scalars(select(Order).where(ON_HOLD, *scope)).all()
    jobs = _jobs_to_do(*scope) | (holdings(on_hold) if on_hold else {})
    orders = {*on_hold, *(job.order for job in jobs.values())}
    rules = _rules_for(orders)
    orders.update(_stopped_with_nobody(rules.stops, *scope))
    return _compare(orders, jobs, rules)


@transaction()
def review_holds(order_ids: Collection[int] | None = None) -> list[HoldChange]:
    changes = hold_changes(order_ids)
    _apply_all(changes)
    return changes


@transaction()
def review_jobs(jobs: Collection[Assignment]) -> None:
    """For held jobs that the caller has read already, however old they are."""
    if orders := [job.order for job in jobs]:
        _apply_all(_compare(orders, {job.order_id: job for job in jobs}, _rules_for(orders)))


def fit_to_send(jobs: Collection[Assignment]) -> list[Assignment]:
    """Without those that are on hold, or that missed their time on one."""
    review_jobs(jobs)
    now = clock.now()
    return [j for j in jobs if not (j.order.hold_kind or (j.hold_began_at and j.end <= now))]


def _rules_for(orders: Iterable[Order]) -> HoldRules:
    return HoldRules(max((order.end for order in orders), default=clock.now()))


def _compare(
    orders: Iterable[Order], jobs: Mapping[int, Assignment], rules: HoldRules
) -> list[HoldChange]:
    changes = []
    for order in sorted(orders, key=lambda order: (order.start, order.id)):
        job = jobs.get(order.id)
        holder = None if order.status == Status.DECLINED else job
        hold = None if order.status in CLOSED else rules.hold_of(Task.of(order), holder)
        untold = job is not None and job.on_hold != bool(hold and holder)
        if untold or order.hold_reason != (hold and hold.reason.to_json()):
            changes.append(HoldChange(order, job, hold, order.hold_kind))
    return changes


def _apply_all(changes: list[HoldChange]) -> None:
    for change in changes:
        _apply(change)
    hold_notices.tell_planners([(c.order, c.hold) for c in changes if c.hold and _is_news(c)])


def _jobs_to_do(*scope: ColumnElement[bool]) -> dict[int, Assignment]:
    """Without those that lack only a forgotten tap, whose drivers a warning would confuse."""
    now = clock.now()
    unfinished = Assignment.step.is_distinct_from(Status.DONE)
    may_go_on = or_(
        Assignment.end > now - _UNTAPPED_OVERRUN,
        Assignment.step.is_not(None) & (Assignment.end > now - LONGEST_OVERRUN),
        Assignment.hold_began_at.is_not(None),
        Assignment.events.any(JobEvent.received_at > now - LONGEST_OVERRUN),
    )
    on_phones = Assignment.end > now - CARRIED_FOR
    return {
        job.order_id: job for job in assignments(HELD, unfinished, on_phones, may_go_on, *scope)
    }


def _stopped_with_nobody(stops: list[Cause], *scope: ColumnElement[bool]) -> list[Order]:
    if not stops:
        return []
    touched = or_(*((Order.start < stop.end) & (Order.end > stop.start) for stop in stops))
    recent = Order.day >= calendar.today() - LONGEST_JOB
    waiting = select(Order).where(Order.status.in_(_WITH_NOBODY), recent, Order.end > clock.now())
    return list(db.session.scalars(waiting.where(touched, *scope)))


def _is_news(change: HoldChange) -> bool:
    """An order that loses its lorry in a stop is on hold as it was."""
    return change.job is not None or change.was is None


def _apply(change: HoldChange) -> None:
    order, job, hold, was = change
    reason = hold.reason.to_json() if hold else None
    if reason != order.hold_reason:
        order.hold_kind, order.hold_reason = hold.kind if hold else None, reason
        _record(order, hold, was)
        review_lift(order)
    if job:
        _tell_holder(job, hold)
    hint_order(order)


def _record(order: Order, hold: Hold | None, was: HoldKind | None) -> None:
    if hold:
        audit.record(Message("Put on hold. {reason}", reason=hold.reason), None, order)
    elif order.status in CLOSED:
        return
    else:
        audit.record(Message("No longer on hold."), None, order)
    if HoldKind.STOP_WORK in (was, order.hold_kind):
        tell_of_stop(order)


def _tell_holder(job: Assignment, hold: Hold | None) -> None:
    has_it_to_do = job.step not in (Status.DONE, Status.DECLINED)
    if hold and has_it_to_do:
        if not job.on_hold:
            job.hold_began_at, job.hold_ended_at = clock.now(), None
        hold_notices.tell_on_hold(job, hold.reason)
    elif job.on_hold:
        job.hold_ended_at = clock.now()
        if has_it_to_do:
            hold_notices.tell_lifted(job)
        else:
            # Or the warning would stay on a finished job, as news.
            job.seen_change_at = job.changed_at
    hint_holder(job)
    hint(STAFF_ROOM, Topic.DELIVERY, job.order.day)
