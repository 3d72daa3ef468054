"""Erasing someone with no record: a site contact, a signer, a hired driver or an enquirer."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from sqlalchemy import ColumnElement, Text, cast, false, func, or_, select

from backend.errors import Invalid
from backend.models.accounts import User
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.models.dispatch import Assignment, EventType, JobEvent, LateReport, PhotoKind
from backend.models.invoices import InvoicedJob
from backend.models.quotes import PriceRequest, PriceRequestState, Quotation
from backend.models.sales import CLOSED, ChangeRequest, Customer, Order
from backend.models.sites import Site
from backend.privacy.copies import GONE, Edit
from backend.privacy.mentions import long_number
from backend.privacy.person import Person, a_few, changes_in
from backend.privacy.pictures import remove_pictures
from backend.privacy.settled import unbilled
from backend.privacy.site_contacts import CONTACT_FIELDS, SIGNER, off_the_order, off_the_site
from backend.sales.quotes import STUCK, is_open
from backend.spelling import match_key
from scheduler_engine import Message

_QUOTED = Quotation.form["order", "site_contact"], Quotation.form["order", "site_phone"]
_ASKED_FOR = ChangeRequest.changes["site_contact"], ChangeRequest.changes["site_phone"]
_LABELS = ("Site contact", "Site phone")
_ENQUIRER = (
    *((PriceRequest.name, GONE), (PriceRequest.phone, GONE), (PriceRequest.email, None)),
    (PriceRequest.digest, ""),
)


class _Sought:
    """A name, a phone number or a mail address, in any of its spellings."""

    def __init__(self, typed: str) -> None:
        self.by_name = "@" not in typed and any(map(str.isalpha, typed))
        self._key = match_key(typed)
        self._number = None if self.by_name or "@" in typed else long_number(typed)
        if not (self.by_name or "@" in typed or self._number):
            raise Invalid.of({"who": Message("Give a name, or a whole phone number.")})

    def fits(self, text: str) -> bool:
        if self._number:
            return self._number in re.sub(r"\D", "", unicodedata.normalize("NFKC", text))
        return match_key(text) == self._key

    def among(self, name: Any, *reaches: Any) -> ColumnElement[bool]:
        found: ColumnElement[bool] = false()
        for column in [name] if self.by_name else reaches:
            found |= _spelt(column, self.fits)
        return found


def a_contact(who: str, _by: User | None) -> Person:
    sought = _Sought(who)
    person = Person(Message("A site contact or signer"), GONE, fields=CONTACT_FIELDS)
    (person.is_called if sought.by_name else person.is_reached_at)(who)
    on_orders = sought.among(Order.site_contact, Order.site_phone)
    person.order_ids = set(_add_rows(person, on_orders, Order.site_contact, Order.site_phone))
    person.edits += [edit for number in person.order_ids for edit in off_the_order(number)]
    if person.order_ids:
        person.goes.append(Message("As the site contact of jobs: {n}", n=len(person.order_ids)))
    in_books = _add_rows(person, sought.among(Site.contact, Site.phone), Site.contact, Site.phone)
    person.edits += [edit for number in in_books for edit in off_the_site(number)]
    if in_books:
        person.goes.append(Message("As the contact of saved sites: {n}", n=len(in_books)))

    quotes = sought.among(*(field.as_string() for field in _QUOTED))
    must_close_quotes(person, quotes)
    _add_quoted(person, quotes)
    enquirer = sought.among(PriceRequest.name, PriceRequest.phone, PriceRequest.email)
    add_price_requests(person, enquirer)
    for name, phone in _former_contacts():
        if sought.fits((name if sought.by_name else phone) or ""):
            person.is_called(name)
            person.is_reached_at(phone)
    asked_for = sought.among(*(field.as_string() for field in _ASKED_FOR))
    requests = select(ChangeRequest.order_id).filter_by(state="open").where(asked_for)
    named = on_orders | Order.id.in_(requests)

    if sought.by_name:
        named |= _add_signer(person, sought.fits, None) | _add_elsewhere_by_name(person, sought)
        # Such as a site office's number.
        on_others = select(Order.site_phone).where(Order.site_contact.is_not(None), ~on_orders)
        in_use = set(map(long_number, filter(None, db.session.scalars(on_others.distinct()))))
        person.shared = {each for each in person.reaches if long_number(each) in in_use - {None}}
    else:
        # Many a Mr Chan has another number.
        person.shared = set(person.names)
        keys = set(map(match_key, person.names))
        _add_signer(person, lambda signer: match_key(signer) in keys, on_orders)
    person.must_finish(named & Order.status.not_in(CLOSED))
    if person.goes:
        spellings = [*sorted(person.names - {who}), *sorted(person.reaches - {who})]
        details = ", ".join({match_key(each): each for each in [who, *spellings]}.values())
        person.goes.insert(0, Message("Found: {details}", details=details))
    return person


def must_close_quotes(person: Person, theirs: ColumnElement[bool]) -> None:
    waiting = select(Quotation).where(theirs, is_open() | STUCK).order_by(Quotation.id)
    if refs := a_few([quote.ref for quote in db.session.scalars(waiting)]):
        text = Message("These quotes are open: {refs}. Withdraw or change them.", refs=refs)
        person.obstacles.append(text)


def add_price_requests(person: Person, theirs: ColumnElement[bool]) -> None:
    found = db.session.scalars(select(PriceRequest).where(theirs, PriceRequest.name != GONE)).all()
    for request in found:
        person.is_called(request.name)
        person.is_reached_at(request.phone, request.email)
        person.edits += [Edit(column, request.id, blank) for column, blank in _ENQUIRER]
    if found:
        person.goes.append(Message("From requests for a price: {n}", n=len(found)))
    if any(request.state == PriceRequestState.OPEN for request in found):
        person.obstacles.append(Message("Their request for a price is open. Dismiss it first."))


def _add_rows(person: Person, theirs: ColumnElement[bool], name: Any, phone: Any) -> list[int]:
    rows = db.session.execute(select(name.class_.id, name, phone).where(theirs)).all()
    person.is_called(*(row[1] for row in rows))
    person.is_reached_at(*(row[2] for row in rows))
    return [row[0] for row in rows]


def _add_quoted(person: Person, theirs: ColumnElement[bool]) -> None:
    for form in db.session.scalars(select(Quotation.form).where(theirs)):
        person.is_called(form["order"].get("site_contact"))
        person.is_reached_at(form["order"].get("site_phone"))


def _former_contacts() -> Iterator[tuple[str | None, str | None]]:
    """Whose number went with whose name, worked back through each order's and site's edits."""
    book = select(Customer.name, Site.name, Site.contact, Site.phone).join(Site)
    then: dict[object, Sequence[str | None]] = {r[:2]: r[2:] for r in db.session.execute(book)}
    text = cast(AuditEntry.message, Text)
    edits = select(AuditEntry.message, Order.id, Order.site_contact, Order.site_phone)
    edits = edits.outerjoin(Order).where(or_(*map(text.contains, _LABELS)))
    for message, order_id, *now in db.session.execute(edits.order_by(AuditEntry.id.desc())).all():
        values = message["values"]
        whose = order_id or (str(values.get("customer")), str(values.get("site")))
        # A site's edit is in its orders' trails too, even where they had another contact.
        if order_id and "site" in values:
            continue
        changes = {label: ends for label, *ends in changes_in(message)}
        unchanged = zip(_LABELS, then.get(whose, now), strict=True)
        names, phones = (changes.get(label, [same, same]) for label, same in unchanged)
        yield from zip(names, phones, strict=True)
        then[whose] = names[0], phones[0]


def _add_signer(
    person: Person, fits: Callable[[str], bool], only_on: ColumnElement[bool] | None
) -> ColumnElement[bool]:
    """Gives the orders that they signed for."""
    tickets = JobEvent.type == EventType.TICKET
    late_signer = LateReport.event["signer"].as_string()
    person.is_called(*_spellings(SIGNER, fits, tickets), *_spellings(late_signer, fits))
    signed = select(JobEvent.assignment_id).where(tickets, SIGNER.in_(person.names))
    jobs = select(Assignment.id, Assignment.order_id).join(Order).where(Assignment.id.in_(signed))
    found = dict(db.session.execute(jobs if only_on is None else jobs.where(only_on)).all())
    orders = Order.id.in_(found.values())
    if found:
        person.order_ids.update(found.values())
        person.goes.append(Message("The name and signature on tickets: {n}", n=len(found)))
        person.must_bill(orders & unbilled(orders))
        person.steps.append(partial(remove_pictures, PhotoKind.SIGNATURE, Assignment.id.in_(found)))
    printed = select(func.count(InvoicedJob.order_id.distinct())).where(
        _spelt(InvoicedJob.signer, fits)
    )
    if only_on is not None:
        printed = printed.where(InvoicedJob.order_id.in_(found.values()))
    if count := db.session.scalar(printed):
        text = Message("The name and signature that issued invoices show. Jobs: {n}.", n=count)
        person.stays.append(text)
    return orders


def _add_elsewhere_by_name(person: Person, sought: _Sought) -> ColumnElement[bool]:
    """Gives the orders that they drive for a subcontractor."""
    drove = sought.among(Assignment.hired_driver)
    jobs = _add_rows(person, drove, Assignment.hired_driver, None)
    person.edits += [Edit(Assignment.hired_driver, number, GONE) for number in jobs]
    if jobs:
        person.goes.append(Message("As a subcontractor's driver on jobs: {n}", n=len(jobs)))
    answered = _add_rows(person, sought.among(Quotation.answered_by), Quotation.answered_by, None)
    person.edits += [Edit(Quotation.answered_by, number, GONE) for number in answered]
    if answered:
        person.goes.append(Message("From answers to quotes: {n}", n=len(answered)))
    return Order.id.in_(select(Assignment.order_id).where(drove, Assignment.released_at.is_(None)))


def _spelt(column: Any, fits: Callable[[str], bool]) -> ColumnElement[bool]:
    found: ColumnElement[bool] = column.in_(_spellings(column, fits))
    return found


def _spellings(column: Any, fits: Callable[[str], bool], *where: ColumnElement[bool]) -> list[str]:
    every = db.session.scalars(select(column).where(*where).distinct())
    return [text for text in every if text and fits(text)]
