"""The one list of what is past its time and not closed."""

from datetime import date

from sqlalchemy import select

from backend.api.http.routing import route
from backend.api.http.views import LocalTime, Page, PageQuery, View, page_of_list
from backend.desk.loose_ends import (
    ClosingForm,
    LooseEndKind,
    close_loose_ends,
    is_loose,
    kind_of,
    may_go_on,
)
from backend.dispatching.delivery import call_url
from backend.dispatching.holdings import holdings
from backend.dispatching.notices import holder_text
from backend.models.accounts import PLANNERS, STAFF, User
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.planning import PublishedDay
from backend.models.sales import Order, Status


class LooseEnd(View):
    id: int
    ref: str
    kind: LooseEndKind
    status: Status
    customer: str
    day: date
    start: LocalTime
    end: LocalTime
    holder: str | None
    call_url: str | None
    may_go_on: bool
    """It is under way, and may only be running over."""


class LooseEndPage(Page[LooseEnd]):
    total: int


@route("GET", "/loose-ends", STAFF)
def list_loose_ends(query: PageQuery) -> LooseEndPage:
    """List the orders of any day that are past their time and neither done nor cancelled"""
    # The ids come first, or the database would walk every order in the order of its id.
    ids = db.session.scalars(select(Order.id).where(is_loose())).all()
    page, cursor = page_of_list(sorted(ids), query)
    orders = db.session.scalars(select(Order).where(Order.id.in_(page)).order_by(Order.id)).all()
    held = holdings(orders)
    days = select(PublishedDay.day).where(PublishedDay.day.in_({order.day for order in orders}))
    planned = set(db.session.scalars(days))
    items = [_view(order, held.get(order.id), order.day in planned) for order in orders]
    return LooseEndPage(items=items, next=cursor, total=len(ids))


@route("POST", "/loose-ends/close", PLANNERS)
def close_several(body: ClosingForm, user: User) -> None:
    """Record loose ends as done at their booked end, or call them off with no fee"""
    close_loose_ends(body, user)


def _view(order: Order, job: Assignment | None, day_planned: bool) -> LooseEnd:
    kind = kind_of(order, job, day_planned)
    job = None if order.status == Status.DECLINED else job
    who = job and (job.driver or job.subcontractor)
    fields = LooseEnd.fields_of(
        order,
        kind=kind,
        may_go_on=may_go_on(order),
        customer=order.customer.name,
        holder=job and holder_text(job),
        call_url=call_url(who.phone) if who else None,
    )
    return LooseEnd(**fields)
