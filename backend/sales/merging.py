"""Making one customer of two. It cannot be undone."""

from typing import Any

from sqlalchemy import ColumnElement, delete, inspect, select

from backend.billing.booked_terms import take_todays_terms
from backend.company import audit
from backend.company.edits import listing
from backend.company.hints import STAFF_ROOM, Topic, hint, room
from backend.company.money import money_text
from backend.database import transaction
from backend.dispatching.final import INVOICED
from backend.errors import Conflict, Invalid, NotFound
from backend.forms import Form, Id
from backend.models.accounts import User
from backend.models.base import db
from backend.models.former_names import DistinctPair, FormerName
from backend.models.rates import RateCard
from backend.models.sales import Customer, Order
from backend.sales.customers import merged_away, rename_in_history, unseat_barred
from backend.sales.repointing import repoint
from backend.sales.repricing import account_of, repricings
from backend.sales.site_merging import merge_sites
from backend.spelling import match_key
from scheduler_engine import Message

DETAILS = {
    "phone": Message("Phone"),
    "email": Message("E-mail"),
    "address": Message("Address"),
    "priority": Message("Priority"),
    "credit_limit": Message("Credit limit"),
}


class MergeForm(Form):
    into: Id
    """The customer to keep."""


def pair_numbered(twin_id: int, kept_id: int) -> tuple[Customer, Customer]:
    if twin_id == kept_id:
        raise Invalid.of({"into": Message("A customer cannot be merged into itself.")})
    twin, kept = db.session.get(Customer, twin_id), db.session.get(Customer, kept_id)
    if twin and kept:
        return twin, kept
    if said := merged_away(kept_id if twin else twin_id):
        raise Conflict(said, code="merged")
    nobody = Message("There is no such customer.")
    raise Invalid.of({"into": nobody}) if twin else NotFound(nobody)


@transaction()
def merge_customers(twin: Customer, kept: Customer, by: User | None) -> Customer:
    """All that was the twin's becomes the kept customer's, but for its rate cards."""
    twin, kept = pair_numbered(_id_of(twin), _id_of(kept))
    said = Message("Merged the customer {twin} into {kept}.", twin=twin.name, kept=kept.name)
    audit.record(Message("{first}\n{second}", first=said, second=_losses(twin, kept)), by)
    own = select(Order.id).filter_by(customer_id=twin.id)
    audit.record_each(said, by, db.session.scalars(own).all())
    waiting = set(db.session.scalars(own.where(not_invoiced(twin))))

    merge_sites(twin, kept, said, by)
    _take_details(twin, kept)
    rename_in_history(twin, kept.name)
    db.session.execute(delete(RateCard).filter_by(customer_id=twin.id))
    paired = (DistinctPair.first_id == twin.id) | (DistinctPair.second_id == twin.id)
    db.session.execute(delete(DistinctPair).where(paired))
    _keep_name(twin)
    _tell(twin, kept)
    repoint(twin, kept)
    db.session.delete(twin)

    of_both = db.session.scalars(select(Order).where(not_invoiced(kept))).all()
    for row in repricings(not_invoiced(kept), Order.old_currency.is_(None), limit=None):
        if row.order_id in waiting and row.before != row.after:
            audit.record_each(account_of(row), by, [row.order_id])
    take_todays_terms(order for order in of_both if order.id in waiting)
    unseat_barred(kept, by)
    return kept


def not_invoiced(customer: Customer) -> ColumnElement[bool]:
    return (Order.customer_id == customer.id) & ~INVOICED


def dropped_details(twin: Customer, kept: Customer) -> dict[str, Any]:
    """The twin's, where the kept customer has its own."""
    return {
        name: getattr(twin, name)
        for name in DETAILS
        if _has(twin, name) and _has(kept, name) and getattr(twin, name) != getattr(kept, name)
    }


def dropped_cards(twin: Customer) -> list[RateCard]:
    own = select(RateCard).filter_by(customer_id=twin.id)
    return list(db.session.scalars(own.order_by(RateCard.ton_metres, RateCard.starts_on)))


def _id_of(customer: Customer) -> int:
    """Reading `id` would fail if another merge has just removed the row."""
    (number,) = inspect(customer).identity or (customer.id,)
    return int(number)


def _has(customer: Customer, name: str) -> bool:
    """A credit limit of 0 is a limit."""
    value = getattr(customer, name)
    return value is not None if name == "credit_limit" else bool(value)


def _losses(twin: Customer, kept: Customer) -> Message:
    """Spelt out, since the trail is the only place where they can still be read."""
    lost = [
        Message("{field} {value}", field=DETAILS[name], value=str(value))
        for name, value in dropped_details(twin, kept).items()
    ] + [
        Message(
            "rate card {size} t·m at {rate} an hour",
            size=card.ton_metres,
            rate=money_text(card.hourly_rate),
        )
        for card in dropped_cards(twin)
    ]
    if not lost:
        return Message("Nothing was dropped.")
    return Message("Dropped: {things}.", things=listing(lost))


def _take_details(twin: Customer, kept: Customer) -> None:
    for name in DETAILS:
        if not _has(kept, name):
            setattr(kept, name, getattr(twin, name))
    for name in ("preferred_lorries", "barred_drivers"):
        both = {match_key(each): each for c in (kept, twin) for each in getattr(c, name)}
        setattr(kept, name, list(both.values()))


def _keep_name(twin: Customer) -> None:
    """It may be among them already, if the twin was once renamed to a former name of its own."""
    db.session.execute(delete(FormerName).filter_by(key=twin.key))
    db.session.add(FormerName(name=twin.name, key=twin.key, customer_id=twin.id, former_id=twin.id))


def _tell(twin: Customer, kept: Customer) -> None:
    for to_room in (STAFF_ROOM, room("customer", twin.id), room("customer", kept.id)):
        for topic in (Topic.CUSTOMERS, Topic.ORDERS, Topic.BILLS):
            hint(to_room, topic)
    hint(STAFF_ROOM, Topic.USERS)
    # This makes the twin's users read their session again, which says whom they act for.
    hint(room("customer", twin.id), Topic.SETTINGS)
