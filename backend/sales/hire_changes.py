"""Changing, extending or cancelling a hire from a given day on, in one step."""

from collections.abc import Callable
from datetime import date
from typing import Any

from backend import clock
from backend.company import audit, calendar
from backend.company.hints import hint_order
from backend.database import transaction
from backend.errors import Conflict, Invalid
from backend.forms import Date, Form, Id, Line
from backend.models.accounts import User
from backend.models.hires import Hire
from backend.models.sales import CLOSED, STARTED, Order, Status
from backend.sales.hire_form import Lorries, Weekdays, days_between, on_day, refuse_overlap
from backend.sales.hire_outcome import HireOutcome, Tally
from backend.sales.hires import add_days, live_orders, of_the_order, orders_of, usual_order
from backend.sales.late_requests import RequestForm, ask_planner
from backend.sales.order_edits import OF_ITS_CUSTOMER, with_saved_sites, with_the_rest
from backend.sales.order_form import OrderForm, form_of
from backend.sales.order_times import TIMES, asked_times, days_later
from backend.sales.orders import CancelForm, cancel_order, change_order, edits, form_for, naming
from backend.sales.wording import describe_changes
from backend.scheduling.changes import PLANNED_ON
from scheduler_engine import Message

# Each changes as one, since half of it would make no sense.
_PLACES = [{end, f"{end}_address", f"{end}_site"} for end in ("pickup", "dropoff")]
_GROUPS = [set(TIMES), *_PLACES, {"lift_t", "radius_m", "ton_metres"}]
_ROUTE = {"lift_only", "waypoints"}.union(*_PLACES)


class StepForm(Form):
    from_day: Date | None = None
    """Without it, every order that has not started."""
    seen: Line | None = None
    """A preview's `digest`. If the outcome would now be another, nothing is changed."""
    or_ask: bool = False
    """For a customer: an order that is past its cut-off becomes a request to the planner."""


class HireCancelForm(StepForm):
    reason: Line | None = None
    called_off: bool = False


class HireChangeForm(StepForm):
    """Whatever is left out stays as it is."""

    order: OrderForm | None = None
    """The order `based_on` as it should be. What differs is changed on every day."""
    based_on: Id | None = None
    overwrite: bool = False
    """Also changes what was set on one order alone."""
    last_day: Date | None = None
    weekdays: Weekdays | None = None
    lorries: Lorries | None = None
    same_crew: bool | None = None


@transaction()
def cancel_hire(hire: Hire, form: HireCancelForm, by: User) -> HireOutcome:
    tally = Tally(hire, by)
    how = CancelForm(reason=form.reason, called_off=form.called_off)
    for order in _to_come(hire, form, tally):
        _cancel(order, how, form, tally)
    return tally.finish(form.seen)


@transaction()
def change_hire(hire: Hire, form: HireChangeForm, by: User) -> HireOutcome:
    if not (live := live_orders(hire)):
        raise Conflict(Message("Every order of this hire is cancelled. Book a new one."))
    tally = Tally(hire, by)
    orders = _to_come(hire, form, tally)
    new_days = _new_days(hire, live, form)
    staying = [order for order in orders if not _is_dropped(order, hire, form)]
    for order in orders:
        if order not in staying:
            _cancel(order, CancelForm(), form, tally)
    if form.same_crew not in (None, hire.same_crew):
        _set_same_crew(hire, bool(form.same_crew), tally)
    if form.order:
        _change(hire, staying, form.order, form, tally)
    hire.weekdays = form.weekdays or hire.weekdays
    _add(hire, live, staying, new_days, form, by)
    return tally.finish(form.seen)


def _to_come(hire: Hire, form: StepForm, tally: Tally) -> list[Order]:
    """One whose time is over may have been worked with no tap, so it is left to the office."""
    orders = [o for o in live_orders(hire) if o.day >= (form.from_day or date.min)]
    to_do = [order for order in orders if order.status not in CLOSED and order.end > clock.now()]
    started = {_lift(order) for order in orders if order.status in STARTED}
    for order in to_do:
        if order.status in STARTED:
            tally.note(order, Message("It has started, so it stays as it is."))
        elif _lift(order) in started:
            tally.note(order, Message("Another crane of its lift has started, so it stays too."))
    return [order for order in to_do if _lift(order) not in started]


def _lift(order: Order) -> object:
    """The same for the cranes of one tandem lift."""
    return order.hire_day if order.tandem else order.id


def _is_dropped(order: Order, hire: Hire, form: HireChangeForm) -> bool:
    weekday = order.day.isoweekday()
    return (
        order.day > (form.last_day or date.max)
        or (weekday in hire.weekdays and weekday not in (form.weekdays or hire.weekdays))
        or (form.lorries is not None and (order.hire_lorry or 1) > form.lorries)
    )


def _new_days(hire: Hire, live: list[Order], form: HireChangeForm) -> list[date]:
    """Those that it did not have. A day that was cancelled on its own stays cancelled."""
    first, last = live[0].day, live[-1].day
    weekdays, wanted_last = form.weekdays or hire.weekdays, form.last_day or last
    if wanted_last < first:
        raise Invalid.of({"last_day": Message("Must not be before the first day.")})
    since = max(form.from_day or first, first, calendar.today())
    more_weekdays = set(weekdays) - set(hire.weekdays)
    days = set()
    if more_weekdays and since <= min(last, wanted_last):
        days |= set(days_between(since, min(last, wanted_last), more_weekdays))
    if (after := max(since, last + calendar.ONE_DAY)) <= wanted_last:
        days |= set(days_between(after, wanted_last, weekdays))
    return sorted(days)


def _add(
    hire: Hire,
    live: list[Order],
    staying: list[Order],
    days: list[date],
    form: HireChangeForm,
    by: User,
) -> None:
    live = [order for order in live if order.status != Status.CANCELLED] or live
    on_last_day = {order.hire_lorry or 1 for order in live if order.day == live[-1].day}
    lorries = range(1, form.lorries + 1) if form.lorries else sorted(on_last_day)
    if hire.together and form.lorries == 1:
        raise Invalid.of({"lorries": Message("A tandem lift needs two lorries or more.")})
    wanted: dict[tuple[date, int], Order] = {}
    for lorry in lorries:
        like = usual_order([order for order in live if order.hire_lorry == lorry] or live)
        wanted |= {(day, lorry): like for day in days}
        # One more lorry on a day does what the others do that day.
        wanted |= {(o.hire_day or o.day, lorry): o for o in reversed(staying) if form.lorries}
    with of_the_order():
        add_days(hire, wanted, by, only_to_come=True)


def _cancel(order: Order, how: CancelForm, step: StepForm, tally: Tally) -> None:
    def cancel() -> None:
        # At one moment, so that a tandem lift is restored whole.
        cancel_order(order, tally.by, how, alone=True).cancelled_at = tally.began

    _do_or_ask(order, cancel, RequestForm(cancel=True), step, tally)


def _set_same_crew(hire: Hire, same_crew: bool, tally: Tally) -> None:
    hire.same_crew = same_crew
    said = (
        Message("Days that are still to be planned keep the same crew.")
        if same_crew
        else Message("It no longer needs the same crew.")
    )
    tally.changes.append(said)
    for order in live_orders(hire):
        audit.record(said, tally.by, order)
        hint_order(order)


def _change(
    hire: Hire, orders: list[Order], wanted: OrderForm, form: HireChangeForm, tally: Tally
) -> None:
    if not orders:
        raise Conflict(Message("This hire has no order left to change from that day."))
    named = (order for order in orders_of(hire) if order.id == form.based_on)
    if (base := next(named, None) if form.based_on else usual_order(orders[::-1])) is None:
        raise Invalid.of({"based_on": Message("There is no such order.")})
    with of_the_order():
        changed = edits(base, wanted := on_day(wanted, base.day), tally.by)
        wanted = with_the_rest(base, with_saved_sites(wanted, base.customer, base))
    if not changed:
        return
    tally.changes += _in_words(base, changed)
    groups = _grouped(set(changed) & set(OrderForm.model_fields))
    usual = _as_on(base, base.day)
    if "customer" in changed:
        for order in orders_of(hire):
            with naming(order):
                theirs = {name: changed[name] for name in changed.keys() & OF_ITS_CUSTOMER}
                moved = form_of(order, customer=wanted.customer, **theirs)
                change_order(order, moved, tally.by, with_hire=True)
    # So that no day runs into the next one's old time on its way.
    later = wanted.start > asked_times(base)["start"]
    for order in orders[::-1] if later else orders:
        own = _as_on(order, base.day)
        kept = [
            group
            for group in groups
            if not (form.overwrite or group.isdisjoint(order.own_fields))
            if any(own[name] != usual[name] for name in group)
        ]
        if kept:
            tally.note(order, Message("It was changed on its own, and keeps that."), differs=True)
        fields = set().union(*(group for group in groups if group not in kept))
        fields -= {"customer", *OF_ITS_CUSTOMER} if "customer" in changed else set()
        _change_one(order, on_day(wanted, order.day).model_dump(include=fields), form, tally)
    refuse_overlap(
        [form_of(o) for o in orders if o.hire_lorry == base.hire_lorry and not o.own_fields]
    )


def _in_words(base: Order, changed: dict[str, Any]) -> list[Message]:
    """Within a window, each day has its own start."""
    start, end = (changed.get(name, getattr(base, name)) for name in ("start", "end"))
    if changed.get("asked_start") and end - start == base.end - base.start:
        changed = {name: value for name, value in changed.items() if name not in ("start", "end")}
    lines = [describe_changes(base, changed, with_days=False)]
    is_priced = base.agreed_price is not None and "agreed_price" not in changed
    if is_priced and not PLANNED_ON.isdisjoint(changed):
        lines.append(Message("The agreed price stays as it is."))
    return lines


def _change_one(order: Order, fields: dict[str, Any], step: StepForm, tally: Tally) -> None:
    new = form_for(order, tally.by, **fields)

    def change() -> None:
        change_order(order, new, tally.by, with_hire=True)
        order.own_fields = [name for name in order.own_fields if name not in fields]

    _do_or_ask(order, change, RequestForm(order=new), step, tally)


def _grouped(fields: set[str]) -> list[set[str]]:
    known = [_ROUTE, *_GROUPS] if "lift_only" in fields else _GROUPS
    groups = [next((group for group in known if name in group), {name}) for name in sorted(fields)]
    return [group for number, group in enumerate(groups) if group not in groups[:number]]


def _as_on(order: Order, day: date) -> dict[str, Any]:
    """Its fields as they were asked for, had it been on that day."""
    return form_of(order).model_dump() | days_later(asked_times(order), day - order.day)


def _do_or_ask(
    order: Order, act: Callable[[], None], request: RequestForm, step: StepForm, tally: Tally
) -> None:
    with naming(order):
        try:
            act()
        except Conflict as refusal:
            if not (refusal.code == "after-cutoff" and step.or_ask):
                raise
            ask_planner(order, request, tally.by, tally.step)
            tally.note(order, Message("This goes to the planner as a request."), asked=True)
