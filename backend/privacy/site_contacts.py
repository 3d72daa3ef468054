"""Taking site contacts and signers' names off old jobs, with each copy of them."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Text, cast, exists, or_, select

from backend.company import calendar
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.models.dispatch import Assignment, EventType, JobEvent
from backend.models.privacy import PurgedContact
from backend.models.quotes import Quotation
from backend.models.sales import Order
from backend.models.sites import Site
from backend.privacy.batches import in_batches
from backend.privacy.copies import GONE, OF_AN_ORDER, Column, Edit, order_of, rewritten, save
from backend.privacy.settled import ended_before
from backend.sales.quotes import STUCK
from scheduler_engine import Message

CONTACT_FIELDS = frozenset({"site_contact", "site_phone", "signer", "contact"})
"""The keys under which stored JSON holds one. The last is a list of the first two."""
_LABELS = [label.to_json() for label in (Message("Site contact"), Message("Site phone"))]
SIGNER = JobEvent.details["signer"].as_string()
_ON_THE_ORDER = Order.site_contact.is_not(None) | Order.site_phone.is_not(None)
_SIGNED = select(JobEvent.id).join(Assignment).where(Assignment.order_id == Order.id)
WITH_CONTACT = _ON_THE_ORDER | exists(
    _SIGNED.where(JobEvent.type == EventType.TICKET, SIGNER.is_not(None)).correlate(Order)
)
# An order with no contact may have had one, which its trail still quotes.
MAY_HAVE_CONTACT = WITH_CONTACT | ~exists().where(PurgedContact.order_id == Order.id)


def remove_contacts(order_ids: Sequence[int], first_kept: date) -> None:
    edits = list(_of_unused_sites(order_ids, first_kept))
    for column in OF_AN_ORDER:
        edits += _emptied(column, order_of(column).in_(order_ids))
    save([*edits, *(edit for number in order_ids for edit in off_the_order(number))])
    marked = select(PurgedContact.order_id).where(PurgedContact.order_id.in_(order_ids))
    unmarked = set(order_ids) - set(db.session.scalars(marked))
    db.session.add_all(PurgedContact(order_id=number) for number in unmarked)


def remove_contacts_of_no_order(first_kept: date) -> None:
    """From old quotes, and from the trail of the customers' books of sites."""
    moment = calendar.at(first_kept)
    of_a_site = AuditEntry.order_id.is_(None) & cast(AuditEntry.message, Text).like("%Site %")
    _empty(Quotation.form, (Quotation.end < moment) & ~STUCK)
    _empty(AuditEntry.message, (AuditEntry.at < moment) & of_a_site)


def off_the_order(order_id: int) -> list[Edit]:
    columns = (Order.site_contact, Order.site_phone, Order.site_phone_key)
    return [Edit(column, order_id, None) for column in columns]


def off_the_site(site_id: int) -> list[Edit]:
    return [Edit(column, site_id, None) for column in (Site.contact, Site.phone)]


def _empty(column: Column, where: ColumnElement[bool]) -> None:
    def empty(row_ids: Sequence[object]) -> int:
        save(edits := list(_emptied(column, where & column.class_.id.in_(row_ids))))
        return len(edits)

    in_batches([edit.row_id for edit in _emptied(column, where)], empty)


def _of_unused_sites(order_ids: Sequence[int], first_kept: date) -> Iterator[Edit]:
    """A contact that was put in the book since its last job is not that job's, and stays."""
    calls = or_(Order.pickup_site_id == Site.id, Order.dropoff_site_id == Site.id)
    same = Order.site_contact.is_not_distinct_from(Site.contact)
    same &= Order.site_phone.is_not_distinct_from(Site.phone)
    theirs = select(Site.id).join(Order, calls).where(Order.id.in_(order_ids), same, _ON_THE_ORDER)
    for site_id in db.session.scalars(theirs.distinct()).all():
        since = select(Order.id).join(Site, calls & (Order.customer_id == Site.customer_id))
        since = since.where(Site.id == site_id, ~ended_before(first_kept))
        if db.session.scalar(since.limit(1)) is None:
            yield from off_the_site(site_id)


def _emptied(column: Column, where: ColumnElement[bool]) -> Iterator[Edit]:
    return rewritten(column, where, lambda value, _order_id: _without_contacts(value))


def _without_contacts(stored: Any) -> Any:
    if not isinstance(stored, dict):
        return stored
    # The values of a stored message such as "{field}: {old} → {new}".
    if stored.get("field") in _LABELS or stored.get("part") in _LABELS:
        return stored | {end: GONE for end in ("old", "new") if isinstance(stored.get(end), str)}
    return {
        key: _blank(value) if key in CONTACT_FIELDS else _without_contacts(value)
        for key, value in stored.items()
    }


def _blank(value: object) -> object:
    return [None] * len(value) if isinstance(value, list) else None
