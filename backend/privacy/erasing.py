"""Erasing one person's details. It never touches an invoice."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import func, select

from backend.company import audit
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.database import settle_now, transaction
from backend.errors import Conflict
from backend.forms import Form, Name
from backend.language import as_lines
from backend.models.accounts import User
from backend.models.base import db
from backend.models.sales import Order
from backend.privacy import contacts, parties
from backend.privacy.copies import save
from backend.privacy.mentions import long_number
from backend.privacy.person import Person
from backend.privacy.traces import Traces
from scheduler_engine import Message

PersonKind = Literal["contact", "driver", "user", "customer", "subcontractor"]
_FINDERS: dict[PersonKind, Callable[[str, User | None], Person]] = {
    "contact": contacts.a_contact,
    "driver": parties.a_driver,
    "user": parties.a_user,
    "customer": parties.a_customer,
    "subcontractor": parties.a_subcontractor,
}
_TOPICS = (Topic.ALERTS, Topic.CUSTOMERS, Topic.FLEET, Topic.ORDERS, Topic.USERS, Topic.PHONES)


class ErasureForm(Form):
    kind: PersonKind
    who: Name
    """The name. For a contact, it may be a phone number or a mail address."""


@dataclass(frozen=True)
class Erasure:
    goes: list[Message]
    stays: list[Message]
    obstacles: list[Message]


def preview_erasure(form: ErasureForm, by: User | None) -> Erasure:
    person = _FINDERS[form.kind](form.who, by)
    return _described(person, Traces(person), form.kind)


@transaction()
def erase(form: ErasureForm, by: User | None) -> Erasure:
    person = _FINDERS[form.kind](form.who, by)
    if person.obstacles:
        raise Conflict(as_lines(person.obstacles), code="still-needed")
    traces = Traces(person)
    if not (erasure := _described(person, traces, form.kind)).goes:
        return erasure
    for step in person.steps:
        step()
    # The steps leave words of their own in the trail, so the copies are sought again after them.
    settle_now()
    for row in traces.throwaway_rows():
        db.session.delete(row)
    save([*traces.edits(), *person.edits])
    audit.record(Message("Erased personal details: {whose}.", whose=person.title), by)
    for topic in (*_TOPICS, Topic.SUBCONTRACTORS):
        hint(STAFF_ROOM, topic)
    return erasure


def _described(person: Person, traces: Traces, kind: PersonKind) -> Erasure:
    goes, stays = list(person.goes), list(person.stays)
    if copies := len({(edit.column.class_, edit.row_id) for edit in traces.edits()}):
        goes.append(Message("Mentions in the audit trail, messages and the like: {n}", n=copies))
    if not goes:
        return Erasure([], [], person.obstacles)
    for detail in traces.namesakes:
        text = Message("Some mentions of “{name}”, which another record has too.", name=detail)
        stays.append(text)
    numbers = [long_number(each) for each in person.reaches if "@" not in each]
    as_contact = select(func.count(Order.id)).where(Order.site_phone_key.in_(numbers))
    if kind != "contact" and (jobs := db.session.scalar(as_contact)):
        text = Message("Their number as a site contact's. Erase that too. Jobs: {n}.", n=jobs)
        stays.append(text)
    stays.append(Message("Whatever is in notes, photos and attached files."))
    stays.append(Message("Backups, until they are replaced."))
    return Erasure(goes, stays, person.obstacles)
