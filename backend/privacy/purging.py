"""Removing what has outlived its retention period, and saying beforehand how much that is."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import ColumnElement, func, select

from backend.company import audit, calendar
from backend.database import transaction
from backend.models.base import db
from backend.models.dispatch import Assignment, PhotoKind
from backend.models.invoices import InvoicedJob
from backend.models.sales import Order
from backend.privacy import pictures, site_contacts
from backend.privacy.batches import in_batches
from backend.privacy.retention import (
    KINDS,
    LABELS,
    Kept,
    RetentionSettings,
    first_day_kept,
    is_stricter,
    starts_on,
)
from backend.privacy.settled import ended_before, settled
from scheduler_engine import Message

_PICTURES = {"photos": PhotoKind.PHOTO, "signatures": PhotoKind.SIGNATURE}


@dataclass(frozen=True)
class Outlook:
    kind: Kept
    months: int
    stricter: bool
    starts_on: date
    first_day_kept: date
    jobs: int
    open_jobs: int


def outlook(periods: RetentionSettings) -> list[Outlook]:
    """What each of these periods would remove when it next runs. They need not be saved."""
    found = []
    for kind in KINDS:
        if months := periods.months(kind):
            starts = starts_on(kind, months)
            kept = first_day_kept(months, max(starts, calendar.today()))
            old, holds = ended_before(kept), _holds(kind)
            going = _count(settled(old) & holds)
            staying = _count(old & holds) - going
            stricter = is_stricter(kind, months)
            found.append(Outlook(kind, months, stricter, starts, kept, going, staying))
    return found


def purge_expired() -> None:
    for kind in KINDS:
        if (kept := _first_day_kept_now(kind)) and (jobs := _purge(kind, kept)):
            said = Message(
                "Removed from jobs before {day}: {what}. Jobs: {n}.",
                day=calendar.day_text(kept, with_year=True),
                what=LABELS[kind],
                n=jobs,
            )
            with transaction():
                audit.record(said, None)


def _first_day_kept_now(kind: Kept) -> date | None:
    months, today = RetentionSettings.load().months(kind), calendar.today()
    return first_day_kept(months, today) if months and starts_on(kind, months) <= today else None


def _purge(kind: Kept, kept: date) -> int:
    def purge(order_ids: Sequence[int]) -> int:
        # An admin who sees the mistake while this runs can still stop it.
        if (kept_now := _first_day_kept_now(kind)) is None:
            return 0
        return _remove(kind, _ids(settled(Order.id.in_(order_ids) & ended_before(kept_now))), kept)

    wanted = _holds(kind) if kind in _PICTURES else site_contacts.MAY_HAVE_CONTACT
    jobs = in_batches(_ids(settled(ended_before(kept)) & wanted), purge)
    if kind == "site_contacts" and _first_day_kept_now(kind) == kept:
        site_contacts.remove_contacts_of_no_order(kept)
    return jobs


def _remove(kind: Kept, order_ids: Sequence[int], kept: date) -> int:
    if kind == "site_contacts":
        had_one = _count(Order.id.in_(order_ids) & site_contacts.WITH_CONTACT)
        site_contacts.remove_contacts(order_ids, kept)
        return had_one
    pictures.remove_pictures(_PICTURES[kind], Assignment.order_id.in_(order_ids))
    if kind == "signatures":
        pictures.remove_invoiced_signatures(InvoicedJob.order_id.in_(order_ids))
    return len(order_ids)


def _holds(kind: Kept) -> ColumnElement[bool]:
    if kind in _PICTURES:
        return pictures.with_pictures(_PICTURES[kind])
    return site_contacts.WITH_CONTACT


def _ids(orders: ColumnElement[bool]) -> Sequence[int]:
    return db.session.scalars(select(Order.id).where(orders).order_by(Order.id)).all()


def _count(orders: ColumnElement[bool]) -> int:
    return db.session.scalar(select(func.count(Order.id)).where(orders)) or 0
