"""What the order form offers to choose from."""

from collections import Counter

from pydantic import BaseModel
from sqlalchemy import select

from backend.dispatching.holdings import HELD
from backend.models.accounts import STAFF, User
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver
from backend.models.rates import RateCard
from backend.models.sales import Customer, Order
from backend.sales.classes import working_lorries

_RECENT_ORDERS = 500


class DriverChoice(BaseModel):
    code: str
    label: str


class OrderChoices(BaseModel):
    classes: list[float]
    natures: list[str]
    crane_types: list[str]
    features: list[str]
    lorries: list[str]
    drivers: list[DriverChoice]
    customers: list[str]


def choices_for(user: User) -> OrderChoices:
    """A customer is offered only its own loads, and the lorries that it knows."""
    lorries = working_lorries()
    recent = select(Order.id, Order.nature).order_by(Order.id.desc()).limit(_RECENT_ORDERS)
    if user.role not in STAFF:
        recent = recent.filter_by(customer_id=user.customer_id)
    natures = dict(db.session.execute(recent).all())
    carded = db.session.scalars(select(RateCard.ton_metres).filter_by(customer_id=None))
    choices = OrderChoices(
        classes=sorted({*carded, *(lorry.ton_metres for lorry in lorries)}),
        natures=[name for name, _ in Counter(filter(None, natures.values())).most_common(30)],
        crane_types=sorted({lorry.crane_type for lorry in lorries if lorry.crane_type}),
        features=sorted({feature for lorry in lorries for feature in lorry.features}),
        lorries=sorted(lorry.plate for lorry in lorries),
        drivers=[],
        customers=[],
    )
    if user.role in STAFF:
        drivers = db.session.scalars(select(Driver).filter_by(active=True).order_by(Driver.key))
        choices.drivers = [DriverChoice(code=driver.code, label=driver.label) for driver in drivers]
        choices.customers = list(db.session.scalars(select(Customer.name).order_by(Customer.key)))
    else:
        sent = select(Assignment.lorry_id).where(HELD, Assignment.order_id.in_(natures))
        known = set(db.session.scalars(sent))
        preferred = db.session.get_one(Customer, user.customer_id).preferred_lorries
        choices.lorries = sorted(x.plate for x in lorries if x.id in known or x.plate in preferred)
    return choices
