"""Worth a call: whom to ask for another start, and what they said."""

from datetime import date, datetime
from decimal import Decimal

from backend import clock
from backend.api.http.caller import say
from backend.api.http.routing import route
from backend.api.http.views import LocalTime, View
from backend.api.scheduling.days import day_in_path
from backend.calls.answers import CallAnswerForm, answer_call, take_back_answer
from backend.calls.question import answers_on, is_in_time, is_open, question_for
from backend.calls.savings import hire_saved, tonnage_kept
from backend.calls.searches import State, search_of, start_search
from backend.company import calendar
from backend.company.settings import CompanySettings
from backend.dispatching.delivery import call_url, whatsapp_url
from backend.models.accounts import PLANNERS, User
from backend.models.base import Json
from backend.models.sales import Order
from backend.scheduling.snapshot import Snapshot
from scheduler_engine import Message


class KeptInHouse(View):
    keeps: list[str]
    """The refs that would no longer go out."""
    gives_up: list[str]
    """Those that would go out in their place."""
    tonnage: float
    saving: Decimal | None
    """In hire. Null where an order has no price, and negative where the hire costs more."""


class AskedOrder(View):
    order_id: int
    ref: str
    customer: str
    booked: LocalTime
    start: LocalTime
    """The start to ask for."""


class WorthACall(AskedOrder, KeptInHouse):
    site: str
    """The zone of its dropoff."""
    needs: list[str]
    """The refs of the other calls that must be agreed too."""
    shares_saving: bool
    """It gains nothing by itself, so another call shows this same saving."""
    harms_alone: bool
    """If only this one is agreed, more goes out than now."""
    phone: str | None
    call_url: str | None
    whatsapp_url: str


class AnsweredCall(AskedOrder):
    agreed: bool
    by: str


class DayCalls(View):
    state: State
    """At `due`, a POST starts the search. Until `ready`, `calls` is what is left of the last."""
    calls: list[WorthACall]
    answered: list[AnsweredCall]
    replan: KeptInHouse | None = None
    """What re-planning for the lowest cost would keep with no call."""
    cost_gap: float | None = None
    """The greatest part of the present plan's cost that any plan at the booked times could save."""


@route("GET", "/days/<day>/calls", PLANNERS)
def read_calls(day: str) -> DayCalls:
    """Up to three orders whose moving would keep the most work in house"""
    return _day_calls(day_in_path(day))


@route("POST", "/days/<day>/calls", PLANNERS, status=202)
def search_for_calls(day: str, user: User) -> DayCalls:
    """Start to work out the day's calls, unless that is done or under way"""
    start_search(day_in_path(day), user)
    return _day_calls(day_in_path(day))


@route("PUT", "/orders/<int:order_id>/call", PLANNERS)
def record_answer(order_id: int, body: CallAnswerForm, user: User) -> None:
    """Record the customer's answer. If they agreed, the order moves, and the day needs a re-plan.

    409 with the code `stale`, `started` or `accepted` changes nothing.
    """
    answer_call(order_id, body, user)


@route("DELETE", "/orders/<int:order_id>/call", PLANNERS)
def forget_answer(order_id: int, user: User) -> None:
    """Take back the customer's answer, and put the order's time back if it moved"""
    take_back_answer(order_id, user)


def _day_calls(day: date) -> DayCalls:
    snapshot = Snapshot(day)
    question = question_for(snapshot)
    state, found = search_of(snapshot, question)
    answered = [
        AnsweredCall(**AnsweredCall.fields_of(answer, **_named(answer.order)))
        for answer in answers_on(snapshot)
        if is_open(snapshot, answer.order)
    ]
    view = DayCalls(state=state, calls=[], answered=answered)
    if question and found:
        askable = {c["ref"] for c in found["calls"] if _still_applies(snapshot, c)}
        askable &= question.windows.keys()
        calls = [c for c in found["calls"] if {c["ref"], *c["needs"]} <= askable]
        view.calls = [_call(snapshot, call) for call in calls]
        if state == "ready":
            view.replan = found["replan"] and KeptInHouse(**_kept(snapshot, found["replan"]))
            view.cost_gap = found["cost_gap"]
    return view


def _still_applies(snapshot: Snapshot, call: Json) -> bool:
    orders = [snapshot.orders.get(ref) for ref in (call["ref"], *call["keeps"], *call["gives_up"])]
    if not (orders[0] and all(order and is_in_time(snapshot, order) for order in orders)):
        return False
    booked, start = (datetime.fromisoformat(call[name]) for name in ("booked", "start"))
    return orders[0].start == booked and start > clock.now()


def _call(snapshot: Snapshot, call: Json) -> WorthACall:
    order = snapshot.orders[call["ref"]]
    phone = order.customer.phone or order.site_phone
    draft = Message(
        "Hello, this is {company}. Could your order {ref} on {day} start at {start}, not {booked}?",
        company=CompanySettings.load().name,
        ref=order.ref,
        day=calendar.day_text(order.day),
        start=calendar.clock_text(datetime.fromisoformat(call["start"])),
        booked=calendar.clock_text(order.start),
    )
    reach = {"call_url": call_url(phone), "whatsapp_url": whatsapp_url(phone, say(draft))}
    return WorthACall(
        **call | _named(order) | _kept(snapshot, call) | reach, phone=phone, site=order.dropoff
    )


def _named(order: Order) -> Json:
    return {"order_id": order.id, "ref": order.ref, "customer": order.customer.name}


def _kept(snapshot: Snapshot, change: Json) -> Json:
    refs = {name: change[name] for name in ("keeps", "gives_up")}
    orders = [[snapshot.orders[ref] for ref in listed] for listed in refs.values()]
    return refs | {"tonnage": tonnage_kept(*orders), "saving": hire_saved(*orders)}
