"""What one step did to a hire's orders. A preview takes the same step, and then rolls it back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Literal
from uuid import uuid4

from backend import clock
from backend.billing.charges import NOTHING
from backend.billing.prices import PriceList
from backend.company import calendar
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import open_alerts
from backend.database import settle_now, transaction
from backend.dispatching.customer_news import tell_of_hire
from backend.dispatching.holdings import holdings
from backend.dispatching.notices import holder_text
from backend.errors import Conflict
from backend.language import as_lines
from backend.models.accounts import STAFF, User
from backend.models.hires import Hire
from backend.models.sales import Order, Status
from backend.notifications.outbox import gather
from backend.safety.watch import asking_first
from backend.sales.hire_form import span_text
from backend.sales.hire_prices import fee_of, price_of
from backend.sales.hires import orders_of
from backend.sales.order_form import form_of
from backend.sales.retries import digest_of
from backend.scheduling.late_orders import fit_now
from backend.subcontracting.lookup import OUT, live_offer
from scheduler_engine import Message

Action = Literal["added", "changed", "cancelled", "asked", "kept"]


@dataclass(frozen=True)
class OrderOutcome:
    ref: str
    day: date
    action: Action
    start: datetime
    end: datetime
    earliest_start: datetime | None
    latest_start: datetime | None
    time_open: bool
    was_start: datetime | None
    was_end: datetime | None
    """Both are None where its times stay."""
    holder: Message | None
    was_holder: Message | None
    """Both are for the office alone. The second is None where the holder stays."""
    notes: list[Message]


@dataclass(frozen=True)
class HireOutcome:
    changes: list[Message]
    orders: list[OrderOutcome]
    some_differ: bool
    price_before: Decimal | None
    price_after: Decimal | None
    fees: Decimal
    """For cancelling late."""
    told: list[str]
    customer_told: bool
    digest: str


@dataclass(frozen=True)
class _Standing:
    status: Status
    start: datetime
    end: datetime
    fields: str
    holder: Message | None
    who: str | None


@dataclass
class Tally:
    """Watches a hire through one step, of which each person gets one message."""

    hire: Hire
    by: User
    changes: list[Message] = field(default_factory=list)
    step: str = field(default_factory=lambda: uuid4().hex)
    _notes: dict[int, list[Message]] = field(default_factory=dict)
    _asked: set[int] = field(default_factory=set)
    _some_differ: bool = False

    def __post_init__(self) -> None:
        orders, self.began = orders_of(self.hire), clock.now()
        self._before, self._price = _standings(orders), _total(orders)
        self._title = Message("Hire {ref} has changed", ref=self.hire.ref)
        gather(self._title, f"hire-{self.hire.id}")

    def note(self, order: Order, text: Message, asked: bool = False, differs: bool = False) -> None:
        self._notes.setdefault(order.id, []).append(text)
        self._asked |= {order.id} if asked else set()
        self._some_differ |= differs

    def finish(self, seen: str | None) -> HireOutcome:
        fit_now()
        settle_now()
        orders = orders_of(self.hire)
        after = _standings(orders)
        actions = {o: action for o in orders if (action := self._action(o, after[o.id]))}
        self._add_warnings(list(actions))
        rows = [self._row(order, action, after[order.id]) for order, action in actions.items()]
        touched = [order for order, action in actions.items() if action not in ("kept", "asked")]
        lines = [*self.changes, *_planned_starts(touched), *_summary(rows)]
        reached = bool(touched) and tell_of_hire(touched, self._title, as_lines(lines))
        prices = PriceList()
        cancelled = (order for order, action in actions.items() if action == "cancelled")
        fees = sum((fee_of(order, prices) for order in cancelled), NOTHING)
        holders = {s.who for o in touched for s in (self._before.get(o.id), after[o.id]) if s}
        price = _total(orders)
        digest = digest_of(repr([rows, self.changes, price, fees]))[:16]
        if seen not in (None, digest) and (touched or self._asked):
            raise Conflict(Message("The hire or its days have changed. Look again."), code="stale")
        told = sorted(filter(None, holders)) if self.by.role in STAFF else []
        return HireOutcome(
            self.changes, rows, self._some_differ, self._price, price, fees, told, reached, digest
        )

    def _action(self, order: Order, now: _Standing) -> Action | None:
        if (was := self._before.get(order.id)) is None:
            return "added"
        if now.status == Status.CANCELLED != was.status:
            return "cancelled"
        if order.id in self._asked:
            return "asked"
        if now.fields != was.fields:
            return "changed"
        return "kept" if order.id in self._notes else None

    def _add_warnings(self, orders: list[Order]) -> None:
        if self.by.role not in STAFF:
            return
        crews = {a.order_id: a.message for a in open_alerts() if a.kind == AlertKind.CREW}
        for order in orders:
            if reason := order.why_on_hold:
                self.note(order, Message("It is on hold. {reason}", reason=reason))
            if order.id in crews:
                self.note(order, Message.from_json(crews[order.id]))

    def _row(self, order: Order, action: Action, now: _Standing) -> OrderOutcome:
        was, in_office = self._before.get(order.id, now), self.by.role in STAFF
        retimed = (was.start, was.end) != (now.start, now.end)
        return OrderOutcome(
            ref=order.ref,
            day=order.day,
            action=action,
            start=now.start,
            end=now.end,
            earliest_start=order.earliest_start,
            latest_start=order.latest_start,
            time_open=order.time_open,
            was_start=was.start if retimed else None,
            was_end=was.end if retimed else None,
            holder=now.holder if in_office else None,
            was_holder=was.holder if in_office and was.holder != now.holder else None,
            notes=self._notes.get(order.id, []),
        )


class _Rehearsed(Exception):
    pass


def preview(step: Callable[[], HireOutcome]) -> HireOutcome:
    """Nothing is saved, and nobody is told."""
    try:
        with asking_first(False), transaction():
            outcome = step()
            raise _Rehearsed
    except _Rehearsed:
        return outcome


def _standings(orders: list[Order]) -> dict[int, _Standing]:
    held, found = holdings(orders), {}
    for order in orders:
        job, holder, offer = held.get(order.id), None, None
        if job:
            holder = Message("{holder}", holder=holder_text(job))
        elif order.status in OUT:
            holder, offer = Message("Subcontractors"), live_offer(order)
        who = job.who if job else offer.subcontractor.name if offer else None
        fields = form_of(order).model_dump_json()
        found[order.id] = _Standing(order.status, order.start, order.end, fields, holder, who)
    return found


def _total(orders: list[Order]) -> Decimal | None:
    price = price_of([order for order in orders if order.status != Status.CANCELLED])
    return price.total if price else None


def _planned_starts(orders: list[Order]) -> list[Message]:
    told = (o for o in orders if o.asked_start and o.time_told and o.status != Status.CANCELLED)
    return [
        Message(
            "{day}: planned to start at {time}.",
            day=calendar.day_text(calendar.day_of(start)),
            time=calendar.clock_text(start),
        )
        for start in sorted({order.start for order in told})
    ]


def _summary(rows: list[OrderOutcome]) -> list[Message]:
    lines = []
    for action, label in (
        ("changed", Message("Changed")),
        ("added", Message("Added")),
        ("cancelled", Message("Cancelled")),
    ):
        if days := [row.day for row in rows if row.action == action]:
            facts = {"action": label, "days": span_text(days), "count": len(days)}
            lines.append(Message("{action}: {days}. Orders: {count}.", **facts))
    return lines
