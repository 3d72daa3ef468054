"""The tracking link, and the rating given through it."""

import re
from datetime import datetime, timedelta
from typing import Annotated

from pydantic import Field
from sqlalchemy import delete, func, select

from backend import clock
from backend.company import audit
from backend.company.hints import hint_order
from backend.database import transaction
from backend.errors import Conflict, NotFound
from backend.forms import Form, Notes
from backend.language import Language
from backend.models.accounts import User
from backend.models.base import db
from backend.models.notifications import PushSubscription
from backend.models.sales import Order, Status, new_link_token
from backend.notifications.subscriptions import MOST_ON_A_LINK, SubscriptionForm, subscribe
from backend.sales.settings import SalesSettings
from scheduler_engine import Message

MOST_FOLLOWERS = MOST_ON_A_LINK
_TOKEN = re.compile(r"[A-Za-z0-9_-]{1,64}")


class RatingForm(Form):
    rating: Annotated[int, Field(ge=1, le=5, strict=True)]
    comment: Notes | None = None


def tracked_order(token: str) -> Order:
    """A wrong link, a revoked one and an expired one all look the same."""
    linked = select(Order).filter_by(tracking_token=token)
    order = db.session.scalar(linked) if _TOKEN.fullmatch(token) else None
    if order is None or link_expiry(order) <= clock.now():
        raise NotFound(Message("This link is wrong or has ended. Ask us for a new one."))
    return order


def link_expiry(order: Order) -> datetime:
    return max(order.end, order.tracking_renewed_at or order.end) + _link_life()


@transaction()
def renew_link(order: Order, by: User | None) -> None:
    """The old link stops working."""
    _replace_link(order, new_link_token())
    audit.record(Message("A new tracking link was made."), by, order)


@transaction()
def revoke_link(order: Order, by: User) -> None:
    if order.tracking_token:
        _replace_link(order, None)
        audit.record(Message("The tracking link was revoked."), by, order)


@transaction()
def follow_order(token: str, form: SubscriptionForm, language: Language) -> None:
    subscribe(form, tracked_order(token), language)


@transaction()
def stop_following(token: str, form: SubscriptionForm) -> None:
    browser = {"order_id": tracked_order(token).id, "endpoint": form.endpoint}
    db.session.execute(delete(PushSubscription).filter_by(**browser))


def forget_ended_links() -> None:
    oldest = clock.now() - _link_life()
    ended = (
        select(PushSubscription.id)
        .join(Order)
        .where(Order.end <= oldest, func.coalesce(Order.tracking_renewed_at, Order.end) <= oldest)
    )
    if numbers := db.session.scalars(ended.limit(1000)).all():
        with transaction():
            db.session.execute(delete(PushSubscription).where(PushSubscription.id.in_(numbers)))


@transaction()
def rate_job(order: Order, form: RatingForm, by: User | None = None) -> None:
    """A later rating replaces the earlier."""
    if order.status != Status.DONE:
        raise Conflict(Message("A job can be rated once it is done."))
    if (order.rating, order.rating_comment) != (form.rating, form.comment):
        order.rating, order.rating_comment = form.rating, form.comment
        said = Message("The customer rated it {rating} out of 5.", rating=form.rating)
        audit.record(said, by, order)
        hint_order(order)


def _link_life() -> timedelta:
    return timedelta(days=SalesSettings.load().tracking_days)


def _replace_link(order: Order, token: str | None) -> None:
    order.tracking_token, order.tracking_renewed_at = token, clock.now()
    # A push carries the link, so whoever had the old one must get no more.
    db.session.execute(delete(PushSubscription).filter_by(order_id=order.id))
    hint_order(order)
