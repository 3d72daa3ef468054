"""The pool of subcontractors and their agreed prices."""

from decimal import Decimal

from backend.api.http.routing import route
from backend.api.http.views import Page, PageQuery, View, page_of_list
from backend.language import Language
from backend.models.accounts import PLANNERS, User
from backend.models.subcontracting import Subcontractor
from backend.subcontracting import pool
from backend.subcontracting.pool import SubcontractorForm
from backend.subcontracting.reach import Channel, channels


class ClassPriceView(View):
    ton_metres: float
    price: Decimal


class SubcontractorView(View):
    id: int
    name: str
    phone: str | None
    email: str | None
    language: Language | None
    active: bool
    prices: list[ClassPriceView]
    reached_by: list[Channel]


class SubcontractorPage(Page[SubcontractorView]):
    pass


@route("GET", "/subcontractors", PLANNERS)
def list_subcontractors(query: PageQuery) -> SubcontractorPage:
    """List the subcontractors with their prices"""
    found, cursor = page_of_list(pool.whole_pool(), query)
    return SubcontractorPage(items=_views(found), next=cursor)


@route("POST", "/subcontractors", PLANNERS, status=201)
def add_subcontractor(body: SubcontractorForm, user: User) -> SubcontractorView:
    """Add a subcontractor"""
    return _views([pool.save_subcontractor(body, user)])[0]


@route("PUT", "/subcontractors/<int:subcontractor_id>", PLANNERS)
def change_subcontractor(
    subcontractor_id: int, body: SubcontractorForm, user: User
) -> SubcontractorView:
    """Change or pause a subcontractor. A field left out stays as it is."""
    existing = pool.subcontractor_numbered(subcontractor_id)
    return _views([pool.save_subcontractor(body, user, existing)])[0]


def _views(firms: list[Subcontractor]) -> list[SubcontractorView]:
    reached = channels(firms)
    return [
        SubcontractorView(**SubcontractorView.fields_of(firm, reached_by=reached[firm.id]))
        for firm in firms
    ]
