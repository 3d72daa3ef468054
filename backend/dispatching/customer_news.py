"""Pushes a job's steps to the customer, and to whoever follows its tracking link."""

import re
from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import select

from backend import clock, direct_writes
from backend.company import calendar
from backend.company.hints import hint_order
from backend.company.zones import zone_text
from backend.database import job_in_hand, remembered
from backend.dispatching.taps import delivery_time
from backend.language import Language
from backend.models.accounts import Login, User
from backend.models.base import db
from backend.models.dispatch import Assignment, EventType
from backend.models.notifications import PushSubscription
from backend.models.sales import STARTED, Customer, HoldKind, Order, Status
from backend.notifications.outbox import Notice, mail, push_to_trackers, push_to_users
from scheduler_engine import Message

BOOKED = (Status.PLANNED, Status.DISPATCHED, Status.ACCEPTED)
HELD_UP = "held up by "
"""With the minutes, an order's `customer_told` while it waits for its lorry's job before."""
_FOLLOWERS = (
    select(PushSubscription.order_id, User.customer_id)
    .outerjoin(Login, PushSubscription.login_id == Login.id)
    .outerjoin(User, Login.user_id == User.id)
    .where(PushSubscription.order_id.is_not(None) | User.customer_id.is_not(None))
    .distinct()
)


def tell_customer(order: Order, job: Assignment | None) -> None:
    """Says nothing of declines, offers or moves: to the customer the job is still in hand."""
    if not (job.has_followers if job and job_in_hand() else is_followed(order)):
        return
    underway = order.status in (*BOOKED, Status.EN_ROUTE)
    delay = job.delay_minutes if job and underway else None
    step = _step(order, job)
    news = f"{step}:{delay or 0}"
    # A job that is booked again, after a move or an undone tap, is no news.
    if news == order.customer_told or (news == "booked:0" and order.customer_told):
        return
    told = order.customer_told or ""
    if told.startswith(HELD_UP) and order.status in BOOKED and (delay or 0) <= minutes_told(order):
        return
    told_of_delay = told.endswith(f":{delay}")
    if title := _title(order, step, None if told_of_delay else delay):
        direct_writes.change(order, customer_told=news)
        _push(order, title, _body(order, job))


def tell_held_up(job: Assignment, minutes: int | None) -> None:
    """None says that the wait is over. The job that causes it is another customer's business."""
    order = job.order
    order.customer_told = f"{HELD_UP}{minutes}" if minutes else f"booked:{job.delay_minutes or 0}"
    hint_order(order)
    title = _title(order, _step(order, job), minutes or job.delay_minutes)
    if not (minutes or job.delay_minutes):
        title = Message("Your lorry is no longer held up")
    if title and is_followed(order):
        _push(order, title, _body(order, job))


def minutes_told(order: Order) -> int:
    """The delay that its customer last heard of."""
    found = re.search(r"\d+$", order.customer_told or "")
    return int(found[0]) if found else 0


def tell_of_stop(order: Order) -> None:
    """A stop to all work has caught the order, has changed, or has let it go."""
    if not is_followed(order) or order.id in remembered("rebooked"):
        return
    body = _body(order, None)
    if order.hold_kind == HoldKind.STOP_WORK:
        title = Message("Your order is on hold")
        body = Message("{first}\n{second}", first=body, second=order.why_on_hold)
    elif order.hold_kind or (order.status not in STARTED and order.end <= clock.now()):
        title = Message("Work has resumed. We will be in touch about your order")
    else:
        title = Message("Your order is no longer on hold")
    _push(order, title, body)


def tell_rebooked(order: Order) -> None:
    """In place of the news that its hold has lifted."""
    remembered("rebooked")[order.id] = True
    if is_followed(order):
        _push(order, Message("Your order is rebooked, because work stopped"), _body(order, None))


def tell_retimed(order: Order) -> None:
    """Whoever agreed to it on the phone may not be the one who waits on site."""
    title = Message("Your order has a new start time")
    mail_news(order, title)
    if is_followed(order):
        _push(order, title, _body(order, None))


def tell_planned_time(order: Order) -> None:
    """A start was chosen in its window. The first news of its lorry gives that time too."""
    if order.status in STARTED:
        return
    title = Message("Your order has its start time")
    mail_news(order, title)
    if is_followed(order) and (order.customer_told or order.status not in BOOKED):
        _push(order, title, _body(order, None))


def tell_of_hire(orders: Sequence[Order], title: Message, body: Message) -> bool:
    """For a change to these of its orders. False where nothing reaches the customer."""
    hire = Notice(title, body, f"/hires/{orders[0].hire_id}", f"hire-{orders[0].hire_id}")
    pushed = push_to_users(User.customer_id == orders[0].customer_id, hire)
    for order in filter(is_followed, orders):
        # A link is to one order, and shows nothing of the others.
        own = Notice(title, _body(order, None), _link(order), f"order-{order.id}")
        push_to_trackers(order, own)
    live = next((order for order in orders if order.status != Status.CANCELLED), orders[0])
    return mail_customer(live.customer, replace(hire, path=_link(live))) or pushed > 0


def tell_restored(order: Order) -> None:
    """For one that has no lorry yet, whose customer last heard that it was cancelled."""
    if is_followed(order):
        _push(order, Message("Your order is no longer cancelled"), _body(order, None))


def mail_customer(customer: Customer, notice: Notice) -> bool:
    if not customer.email:
        return False
    return mail(customer.email, notice, language_spoken_by(customer))


def language_spoken_by(customer: Customer) -> Language | None:
    spoken = select(User.language).filter_by(customer_id=customer.id).order_by(User.id)
    language: Language | None = db.session.scalar(spoken.where(User.language.is_not(None)))
    return language


def mail_news(order: Order, title: Message) -> None:
    notice = Notice(title, _body(order, None), _link(order), f"order-{order.id}")
    mail_customer(order.customer, notice)


def _link(order: Order) -> str:
    return f"/track/{order.tracking_token}" if order.tracking_token else f"/orders/{order.id}"


def _push(order: Order, title: Message, body: Message) -> None:
    topic = f"order-{order.id}"
    push_to_trackers(order, Notice(title, body, _link(order), topic))
    own_page = Notice(title, body, f"/orders/{order.id}", topic)
    push_to_users(User.customer_id == order.customer_id, own_page)


def _step(order: Order, job: Assignment | None) -> str:
    if order.status == Status.ON_SITE and job and not order.lift_only and delivery_time(job):
        return EventType.AT_DELIVERY
    return "booked" if order.status in BOOKED else order.status


def _title(order: Order, step: str, delay_minutes: int | None) -> Message | None:
    if delay_minutes:
        return Message("Your lorry is about {minutes} min late", minutes=delay_minutes)
    if step == Status.ON_SITE and not order.lift_only:
        return Message("Your lorry is at the pickup")
    titles: dict[str, Message] = {
        "booked": Message("Your lorry is booked"),
        Status.EN_ROUTE: Message("Your lorry is on the way"),
        Status.ON_SITE: Message("Your lorry is on site"),
        EventType.AT_DELIVERY: Message("Your lorry is at the delivery"),
        Status.DONE: Message("Your job is done. How did we do?"),
        Status.CANCELLED: Message("Your order is cancelled"),
    }
    return titles.get(step)


def _body(order: Order, job: Assignment | None) -> Message:
    at_pickup = _step(order, job) == Status.ON_SITE
    body = Message(
        "Order {ref}: {time}, {zone}",
        ref=order.ref,
        time=calendar.time_text(order.start),
        zone=zone_text(order.pickup if at_pickup else order.dropoff),
    )
    if job and job.plate:
        return Message("{first}\n{second}", first=body, second=job.plate)
    return body


def is_followed(order: Order) -> bool:
    """Asked once in a transaction, since a plan changes hundreds of orders and few are followed."""
    followed = remembered("followed")
    if not followed:
        found = db.session.connection().execute(_FOLLOWERS).all()
        followed["orders"] = {order_id for order_id, _ in found}
        followed["customers"] = {customer_id for _, customer_id in found}
    return order.id in followed["orders"] or order.customer_id in followed["customers"]
