"""The tracking link, and the rating given through it."""

from typing import Annotated

from pydantic import Field
from sqlalchemy import select

from backend.company import audit
from backend.company.hints import hint_order
from backend.database import transaction
from backend.errors import Conflict, NotFound
from backend.forms import Form, Notes
from backend.models.base import db
from backend.models.sales import Order, Status
from scheduler_engine import Message


class RatingForm(Form):
    rating: Annotated[int, Field(ge=1, le=5, strict=True)]
    comment: Notes | None = None


def tracked_order(token: str) -> Order:
    order = db.session.scalar(select(Order).filter_by(tracking_token=token))
    if order is None:
        raise NotFound(Message("This link is wrong or has ended. Ask us for a new one."))
    return order


@transaction()
def rate_job(order: Order, form: RatingForm) -> None:
    if order.status != Status.DONE:
        raise Conflict(Message("A job can be rated once it is done."))
    order.rating, order.rating_comment = form.rating, form.comment
    audit.record(
        Message("The customer rated it {rating} out of 5.", rating=form.rating), None, order
    )
    hint_order(order)
