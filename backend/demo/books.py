"""A customer under two spellings, and the office's answers to subcontractors' extras."""

from datetime import time, timedelta
from decimal import Decimal

from sqlalchemy import select

from backend.billing.hire_extras import ExtrasAnswer, answer_extras, open_extras
from backend.company import calendar
from backend.database import transaction
from backend.models.base import db
from backend.models.hire_extras import HireExtra
from backend.models.rates import RateCard
from backend.models.sales import Order
from backend.sales.order_form import form_of
from backend.sales.orders import take_order

_LEFT_WAITING = 3


@transaction()
def leave_books_to_tidy() -> None:
    _add_twin()
    for number, job in enumerate(open_extras()[_LEFT_WAITING:]):
        refusal = ExtrasAnswer(amount=Decimal(0), note="The agreed price covers this.")
        answer_extras(job.assignment_id, ExtrasAnswer() if number else refusal, by=None)
        if job.paid_on and (answer := db.session.get_one(HireExtra, job.assignment_id)).amount:
            answer.paid, answer.paid_on = answer.amount, job.paid_on


def _add_twin() -> None:
    """Of one with rates of its own, so that the merge has a price to change."""
    own_class = (RateCard.customer_id == Order.customer_id) & (
        RateCard.ton_metres >= Order.lift_t * Order.radius_m
    )
    usual = db.session.scalars(select(Order).join(RateCard, own_class).order_by(Order.id)).first()
    if usual:
        start = calendar.at(calendar.today() + timedelta(days=20), time(9))
        times = {"start": start, "end": start + timedelta(hours=4)}
        name = f"{usual.customer.name} Co. Ltd"
        sites: dict[str, object] = {"pickup_site": None, "dropoff_site": None, "waypoints": []}
        take_order(form_of(usual, ref=None, customer=name, **times, **sites), by=None)
