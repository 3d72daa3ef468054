"""Erasing someone who has a record: a driver, a user, a customer or a subcontractor.

The record stays, since jobs and bills point at it.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import get_args

from sqlalchemy import ColumnElement, Text, cast, delete, exists, select, update

from backend.accounts.logins import end_logins
from backend.company import renaming
from backend.company.edits import claim_name
from backend.company.names import Named, find
from backend.company.photo_files import discard
from backend.dispatching.holdings import HELD
from backend.errors import Invalid
from backend.fleet.drivers import leave_lorry
from backend.fleet.stand_ins import end_stand_ins
from backend.language import Language, translate
from backend.models.accounts import Login, Role, User
from backend.models.base import Json, db
from backend.models.company import AuditEntry
from backend.models.confirmations import Confirmation
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver, Paper, StandIn
from backend.models.notifications import OutboxMessage
from backend.models.offers import LIVE, Offer
from backend.models.pairing import PairingCode
from backend.models.quotes import PriceRequest, Quotation
from backend.models.resets import PasswordReset
from backend.models.sales import CLOSED, Customer, Order
from backend.models.sending import BillLetter
from backend.models.subcontracting import Subcontractor
from backend.privacy.contacts import add_price_requests, must_close_quotes
from backend.privacy.copies import GONE
from backend.privacy.person import Person, changes_in, refs_of
from backend.privacy.settled import UNPAID, unbilled
from backend.spelling import match_key
from scheduler_engine import Message

_OPEN = Order.status.not_in(CLOSED)
_NAME_LABELS = ("Staff number or short name", "Full name", "Address")
_REACH_LABELS = ("Phone", "E-mail")


def a_driver(who: str, by: User | None) -> Person:
    driver = find(Driver, who) or _by_full_name(who)
    title = Message("Former driver {n}", n=driver.id)
    person = Person(title, _in_words(title, by), records=[driver])
    theirs = Assignment.driver_id == driver.id
    person.must_finish(_holding(theirs))
    papers = db.session.scalars(select(Paper).filter_by(driver_id=driver.id)).all()
    if driver.name or driver.phone or papers or not _is_stand_in(driver.code, title):
        person.order_ids = set(db.session.scalars(select(Assignment.order_id).where(theirs)))
        person.is_called(driver.code, driver.name)
        person.is_reached_at(driver.phone)
        _add_former_details(person, "Changed the driver", driver.code)
        _add_details(person, driver.code, driver.name, driver.phone)
        if papers:
            person.goes.append(Message("Papers, with their scans: {n}", n=len(papers)))
        person.steps.append(partial(_erase_driver, driver, papers, person.stand_in, by))
        person.stays.append(Message("Their jobs and hours, under “{name}”.", name=person.stand_in))
    _add_accounts(person, User.driver_id == driver.id, by)
    return person


def a_user(who: str, by: User | None) -> Person:
    user = _called(User, who)
    title = _former(user)
    person = Person(title, _in_words(title, by))
    _add_accounts(person, User.id == user.id, by)
    if person.goes:
        person.stays.append(Message("What they did, under “{name}”.", name=person.stand_in))
    if user.driver_id:
        person.stays.append(Message("The driver's own record. Erase the driver to remove it."))
    return person


def a_customer(who: str, by: User | None) -> Person:
    customer = _called(Customer, who)
    person = _a_firm(customer, by)
    theirs = Order.customer_id == customer.id
    person.must_finish(theirs & _OPEN)
    person.must_bill(theirs & unbilled(theirs))
    if refs := refs_of(theirs & UNPAID):
        person.obstacles.append(Message("These jobs are not paid for: {refs}.", refs=refs))
    quotes = Quotation.customer_id == customer.id
    must_close_quotes(person, quotes)
    add_price_requests(person, PriceRequest.id.in_(select(Quotation.request_id).where(quotes)))
    for letters in (BillLetter, Confirmation):
        sent = select(OutboxMessage.mail_to).join(letters).where(letters.customer_id == customer.id)
        person.is_reached_at(*db.session.scalars(sent.distinct()))
    person.is_reached_at(*db.session.scalars(select(Quotation.mailed_to).where(quotes)))
    person.is_called(customer.address)
    _add_former_details(person, "Customer {name} changed.", customer.name)
    _add_details(person, customer.address)
    person.steps.append(partial(setattr, customer, "address", None))
    person.stays.append(Message("Issued invoices keep the name and the address that they show."))
    return person


def a_subcontractor(who: str, by: User | None) -> Person:
    firm = _called(Subcontractor, who)
    person = _a_firm(firm, by)
    offered = select(Offer.order_id).where(Offer.subcontractor_id == firm.id, Offer.state.in_(LIVE))
    person.must_finish(_holding(Assignment.subcontractor_id == firm.id) | Order.id.in_(offered))
    person.steps.append(partial(setattr, firm, "active", False))
    if firm.active:
        person.goes.append(Message("Their place among those who get offers"))
    return person


def _a_firm(firm: Customer | Subcontractor, by: User | None) -> Person:
    person = Person(Message("The contact details of {name}", name=firm.name), GONE, records=[firm])
    person.is_reached_at(firm.phone, firm.email)
    _add_details(person, firm.phone, firm.email)
    person.steps += [partial(setattr, firm, name, None) for name in ("phone", "email")]
    whose = User.customer_id if isinstance(firm, Customer) else User.subcontractor_id
    _add_accounts(person, whose == firm.id, by)
    person.stays.append(Message("The name “{name}”, with its jobs and bills.", name=firm.name))
    return person


def _erase_driver(driver: Driver, papers: Sequence[Paper], stand_in: str, by: User | None) -> None:
    leave_lorry(driver, by)
    end_stand_ins(StandIn.driver_id == driver.id)
    for paper in papers:
        discard(paper.scan)
        db.session.delete(paper)
    db.session.execute(delete(PairingCode).filter_by(driver_id=driver.id))
    renaming.rename_driver(driver.code, stand_in)
    driver.key = claim_name(Driver, "code", stand_in, driver)
    driver.code, driver.name, driver.phone, driver.active = stand_in, None, None, False


def _add_accounts(person: Person, which: ColumnElement[bool], by: User | None) -> None:
    for user in db.session.scalars(select(User).where(which).order_by(User.id)).all():
        title = _former(user)
        if _is_stand_in(user.username, title) and not (user.active or user.email):
            continue
        if user is by:
            person.obstacles.append(Message("This is your own account. Ask another admin."))
        elif user.role == Role.ADMIN and user.active and not _has_other_admin(user):
            last = Message("{name} is the last admin. Add another first.", name=user.username)
            person.obstacles.append(last)
        stand_in, names = _in_words(title, by), _user_names(user)
        person.records.append(user)
        person.is_called(*names)
        person.is_reached_at(user.email)
        person.authors |= dict.fromkeys(names, stand_in)
        details = ", ".join(filter(None, (user.username, user.email)))
        person.goes.append(Message("An account, with its sign-ins: {name}", name=details))
        person.steps.append(partial(_erase_user, user, stand_in))


def _erase_user(user: User, stand_in: str) -> None:
    end_logins(user)
    db.session.execute(update(Login).filter_by(user_id=user.id).values(device="", name=None))
    db.session.execute(delete(PasswordReset).filter_by(user_id=user.id))
    user.key = claim_name(User, "username", stand_in, user)
    user.username, user.email, user.password_hash, user.active = stand_in, None, None, False


def _has_other_admin(user: User) -> bool:
    able = select(User.id).filter_by(role=Role.ADMIN, active=True)
    return bool(db.session.scalar(able.where(User.id != user.id, User.password_hash.is_not(None))))


def _user_names(user: User) -> set[str]:
    """With the earlier ones, unless someone else has since taken one."""
    names, then = {user.username}, user.username
    for renamed in _trail("Renamed the user"):
        if renamed["values"]["new"] == then:
            names.add(then := renamed["values"]["old"])
    return {name for name in names if find(User, name) in (None, user)}


def _add_former_details(person: Person, opening: str, name: str) -> None:
    """An edit is in the trail under the name that the record had before it."""
    for edit in _trail(opening):
        changes = list(changes_in(edit))
        renamed = any(label in (_NAME_LABELS[0], "Name") and n == name for label, _, n in changes)
        if renamed or edit["values"]["name"] == name:
            name = edit["values"]["name"]
            for label, *ends in changes:
                if label in _NAME_LABELS:
                    person.is_called(*ends)
                elif label in _REACH_LABELS:
                    person.is_reached_at(*ends)


def _trail(opening: str) -> Iterator[Json]:
    """The entries whose English starts like this, newest first."""
    like = cast(AuditEntry.message, Text).contains(opening, autoescape=True)
    entries = select(AuditEntry.message).where(AuditEntry.order_id.is_(None), like)
    found = db.session.scalars(entries.order_by(AuditEntry.id.desc())).all()
    return (message for message in found if message["template"].startswith(opening))


def _add_details(person: Person, *details: str | None) -> None:
    if known := ", ".join(dict.fromkeys(filter(None, details))):
        person.goes.append(Message("From their record: {details}", details=known))


def _holding(theirs: ColumnElement[bool]) -> ColumnElement[bool]:
    return _OPEN & exists().where(Assignment.order_id == Order.id, HELD, theirs)


def _called(model: type[Named], name: str) -> Named:
    if (found := find(model, name)) is None:
        raise _nobody(name)
    return found


def _by_full_name(name: str) -> Driver:
    everyone = db.session.scalars(select(Driver).order_by(Driver.key))
    found = [driver for driver in everyone if match_key(driver.name or "") == match_key(name)]
    if len(found) > 1:
        codes = ", ".join(driver.code for driver in found)
        fault = Message("Several drivers have this name. Give one of these: {codes}.", codes=codes)
        raise Invalid.of({"who": fault})
    if not found:
        raise _nobody(name)
    return found[0]


def _nobody(name: str) -> Invalid:
    return Invalid.of({"who": Message("Nobody in that role is called “{name}”.", name=name)})


def _former(user: User) -> Message:
    return Message("Former user {n}", n=user.id)


def _in_words(title: Message, by: User | None) -> str:
    return translate(title, by.language if by else None)


def _is_stand_in(name: str, title: Message) -> bool:
    return any(name == translate(title, language) for language in get_args(Language))
