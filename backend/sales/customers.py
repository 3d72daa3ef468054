"""Keeping customers."""

from typing import Annotated

from pydantic import AfterValidator, Field
from sqlalchemy import select, update

from backend import clock
from backend.company import audit
from backend.company.edits import claim_name
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.company.names import find
from backend.database import transaction
from backend.dispatching.holdings import HELD, assignments
from backend.errors import Invalid, NotFound
from backend.forms import FieldError, Form, Line, Name
from backend.models.accounts import User
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.former_names import FormerName
from backend.models.planning import PastJob
from backend.models.sales import STARTED, Customer, Order
from backend.sales.order_form import Names, Priority, driver_code_of, plate_of
from backend.sales.wording import describe_changes
from backend.scheduling import changes
from backend.spelling import match_key
from scheduler_engine import Message


def _mail_address(text: str) -> str:
    name, _, host = text.partition("@")
    if not name or "." not in host or "@" in host or " " in text:
        raise FieldError(Message("Must be an e-mail address."))
    return text


class CustomerForm(Form):
    name: Name
    phone: Name | None = None
    email: Annotated[Name, AfterValidator(_mail_address)] | None = None
    address: Line | None = None
    priority: Priority = 0
    preferred_lorries: Names = Field(default_factory=list)
    barred_drivers: Names = Field(default_factory=list)


def customer_numbered(customer_id: int) -> Customer:
    if (customer := db.session.get(Customer, customer_id)) is None:
        raise NotFound(merged_away(customer_id) or Message("There is no such customer."))
    return customer


def merged_away(customer_id: int) -> Message | None:
    """What became of a customer that is no longer there."""
    names = select(FormerName.name, Customer.name).join(Customer)
    for twin, kept in db.session.execute(names.where(FormerName.former_id == customer_id)):
        return Message("{twin} has been merged into {kept}.", twin=twin, kept=kept)
    return None


def former_names(customer: Customer) -> list[FormerName]:
    own = select(FormerName).filter_by(customer_id=customer.id).order_by(FormerName.id)
    return list(db.session.scalars(own.where(FormerName.key != customer.key)))


@transaction()
def free_former_name(customer: Customer, name_id: int, by: User | None) -> None:
    """After a wrong merge, so that the other firm can be added again."""
    former = next((each for each in former_names(customer) if each.id == name_id), None)
    if former is None:
        raise NotFound(Message("This record is no longer there."))
    db.session.delete(former)
    names = {"twin": former.name, "kept": customer.name}
    audit.record(Message("The name {twin} no longer leads to {kept}.", **names), by)
    hint(STAFF_ROOM, Topic.CUSTOMERS)


@transaction()
def add_customer(form: CustomerForm, by: User | None) -> Customer:
    customer = Customer(key=_claim(form.name), **_columns(form))
    db.session.add(customer)
    audit.record(Message("Customer {name} added.", name=form.name), by)
    hint(STAFF_ROOM, Topic.CUSTOMERS)
    return customer


@transaction()
def change_customer(customer: Customer, form: CustomerForm, by: User | None) -> Customer:
    changed = {name: new for name, new in _columns(form).items() if getattr(customer, name) != new}
    if not changed:
        return customer
    lines = describe_changes(customer, changed)
    audit.record(Message("Customer {name} changed.\n{lines}", name=customer.name, lines=lines), by)
    if "name" in changed:
        key = _claim(form.name, customer)
        rename_in_history(customer, form.name)
        customer.key = key
    for name, value in changed.items():
        setattr(customer, name, value)
    if "barred_drivers" in changed:
        unseat_barred(customer, by)
    hint(STAFF_ROOM, Topic.CUSTOMERS)
    hint(STAFF_ROOM, Topic.ORDERS)
    return customer


def _columns(form: CustomerForm) -> dict[str, object]:
    return form.model_dump() | {
        "preferred_lorries": [plate_of(name) for name in form.preferred_lorries],
        "barred_drivers": [driver_code_of(name) for name in form.barred_drivers],
    }


def _claim(name: str, holder: Customer | None = None) -> str:
    if (owner := find(Customer, name)) and owner is not holder and owner.key != match_key(name):
        merged = Message("{twin} has been merged into {kept}.", twin=name, kept=owner.name)
        raise Invalid.of({"name": merged})
    return claim_name(Customer, "name", name, holder)


def rename_in_history(customer: Customer, name: str) -> None:
    """Imported history names the customer in text, and the engine would lose it."""
    spelt = db.session.scalars(select(PastJob.customer).distinct())
    old = [text for text in spelt if text and match_key(text) == customer.key]
    db.session.execute(update(PastJob).where(PastJob.customer.in_(old)).values(customer=name))


def unseat_barred(customer: Customer, by: User | None) -> None:
    barred = {match_key(name) for name in customer.barred_drivers}
    for job in assignments(HELD, Order.customer_id == customer.id, Assignment.end > clock.now()):
        driver = job.driver.code if job.driver else job.hired_driver
        if driver and match_key(driver) in barred and job.step not in STARTED:
            audit.record(Message("The customer has barred {driver}.", driver=driver), by, job.order)
            changes.order_edited(job.order, {"barred_drivers"}, by)
