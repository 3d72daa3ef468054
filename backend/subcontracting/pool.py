"""The subcontractors, and the price agreed with each for a job of each crane class."""

from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field
from sqlalchemy import select
from sqlalchemy.orm import selectinload

from backend import spelling
from backend.company import audit
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.company.money import MOST_DECIMALS, read_amount, within_decimals
from backend.company.names import find
from backend.database import transaction
from backend.errors import Invalid, NotFound
from backend.forms import FieldError, Form, Name, TonMetres
from backend.language import Language
from backend.models.accounts import User
from backend.models.base import db
from backend.models.offers import LIVE, Offer, OfferState
from backend.models.subcontracting import Subcontractor, SubcontractorPrice
from backend.notifications.mail import Mailbox
from backend.subcontracting.cascade import pass_on
from backend.subcontracting.lookup import offers
from scheduler_engine import Message

AgreedPrice = Annotated[
    Decimal,
    Field(ge=0, le=10**9, decimal_places=MOST_DECIMALS),
    BeforeValidator(read_amount),
    AfterValidator(within_decimals),
]


class ClassPriceForm(Form):
    ton_metres: TonMetres
    price: AgreedPrice


def _each_class_once(prices: list[ClassPriceForm]) -> list[ClassPriceForm]:
    if len({listed.ton_metres for listed in prices}) < len(prices):
        raise FieldError(Message("Give each crane class one price."))
    return prices


class SubcontractorForm(Form):
    name: Name
    phone: Name | None = None
    email: Mailbox | None = None
    language: Language | None = None
    active: bool = True
    prices: Annotated[
        list[ClassPriceForm], Field(max_length=100), AfterValidator(_each_class_once)
    ] = Field(default_factory=list)


def whole_pool() -> list[Subcontractor]:
    query = select(Subcontractor).options(selectinload(Subcontractor.prices))
    return list(db.session.scalars(query.order_by(Subcontractor.active.desc(), Subcontractor.key)))


def subcontractor_numbered(number: int) -> Subcontractor:
    if (found := db.session.get(Subcontractor, number)) is None:
        raise NotFound(Message("There is no such subcontractor."))
    return found


@transaction()
def save_subcontractor(
    form: SubcontractorForm, by: User | None, existing: Subcontractor | None = None
) -> Subcontractor:
    """Adds one, or changes the fields of `existing` that the form sets.

    Offers already made keep their price. Those of one that is paused go on to the next.
    """
    if find(Subcontractor, form.name) not in (None, existing):
        raise Invalid.of({"name": Message("“{name}” is taken.", name=form.name)})
    firm = existing or Subcontractor()
    firm.key = spelling.match_key(form.name)
    for name, value in form.model_dump(exclude={"prices"}, exclude_unset=True).items():
        setattr(firm, name, value)
    if "prices" in form.model_fields_set:
        _set_prices(firm, form.prices)
    db.session.add(firm)
    db.session.flush()
    if not firm.active:
        for offer in offers(Offer.subcontractor_id == firm.id, Offer.state.in_(LIVE)):
            pass_on(offer, OfferState.SKIPPED, by)
    audit.record(Message("Saved subcontractor {name}.", name=firm.name), by)
    hint(STAFF_ROOM, Topic.SUBCONTRACTORS)
    return firm


def _set_prices(firm: Subcontractor, prices: list[ClassPriceForm]) -> None:
    rows = {row.ton_metres: row for row in firm.prices}
    for listed in prices:
        row = rows.setdefault(listed.ton_metres, SubcontractorPrice(ton_metres=listed.ton_metres))
        row.price = listed.price
    firm.prices = [rows[size] for size in sorted(listed.ton_metres for listed in prices)]
