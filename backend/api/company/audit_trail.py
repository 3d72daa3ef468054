"""Who changed what, across the company."""

from sqlalchemy import select

from backend.api.http.routing import route
from backend.api.http.views import LocalTime, Page, PageQuery, Said, View, page_of_rows
from backend.company.trail import TrailFilter, matching_entries
from backend.models.accounts import PLANNERS
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.models.sales import Order


class TrailQuery(PageQuery, TrailFilter):
    pass


class TrailEntry(View):
    id: int
    at: LocalTime
    by: str | None
    message: Said
    order_id: int | None
    ref: str | None


class TrailPage(Page[TrailEntry]):
    pass


@route("GET", "/audit", PLANNERS)
def read_trail(query: TrailQuery) -> TrailPage:
    """Read the audit trail, newest first"""
    found, cursor = page_of_rows(matching_entries(query), AuditEntry, query, newest_first=True)
    named = select(Order.id, Order.ref).where(Order.id.in_({entry.order_id for entry in found}))
    refs: dict[int | None, str] = dict(db.session.execute(named).all())
    entries = [TrailEntry(**TrailEntry.fields_of(e, ref=refs.get(e.order_id))) for e in found]
    return TrailPage(items=entries, next=cursor)
