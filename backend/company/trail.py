"""Searching the audit trail."""

import json

from sqlalchemy import Select, Text, cast, or_, select

from backend.forms import Form, Name
from backend.models.company import AuditEntry
from backend.models.sales import Order


class TrailFilter(Form):
    with_orders: bool = True
    """False leaves only changes to the fleet, settings, users and the like."""
    q: Name | None = None
    """Words that must each be in the user's name, the order's ref or the entry's English."""


def matching_entries(wanted: TrailFilter) -> Select[AuditEntry]:
    entries = select(AuditEntry).outerjoin(Order)
    if not wanted.with_orders:
        entries = entries.where(AuditEntry.order_id.is_(None))
    for word in (wanted.q or "").split():
        # The message is stored as JSON, in which Chinese is escaped.
        stored = json.dumps(word)[1:-1]
        entries = entries.where(
            or_(
                AuditEntry.by.icontains(word, autoescape=True),
                Order.ref.icontains(word, autoescape=True),
                cast(AuditEntry.message, Text).icontains(stored, autoescape=True),
            )
        )
    return entries
