"""What the period's jobs earned, and what was left once subcontractors were paid."""

from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from sqlalchemy import or_, select

from backend.billing.charges import NOTHING
from backend.billing.forms import Period
from backend.billing.unbilled import STANDS, unbilled_jobs
from backend.dispatching.holdings import HELD
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.invoices import InvoicedJob
from backend.models.sales import CLOSED, Order, Status
from backend.reports.groups import NEED, by_class, by_customer, by_time
from backend.reports.table import JOBS, Column, Figures, Report, Row, share
from scheduler_engine import Message

RevenueSplit = Literal["time", "class", "customer"]
_COLUMNS = [
    JOBS,
    Column("revenue", Message("Revenue"), "money"),
    Column("unbilled", Message("Not yet invoiced"), "money"),
    Column("cost", Message("Hire cost"), "money"),
    Column("margin", Message("Margin"), "money"),
    Column("margin_share", Message("Margin of revenue"), "percent"),
]


class _Earning(NamedTuple):
    day: date
    customer_id: int
    ton_metres: float | None
    lift_t: float | None
    radius_m: float | None
    invoiced: Decimal
    unbilled: Decimal
    cost: Decimal


def revenue(period: Period, by: RevenueSplit) -> Report:
    waiting = unbilled_jobs(period.covers(Order.day))
    jobs = _earnings(period, {job.order_id: job.net for job in waiting})
    if by == "time":
        heading, groups = by_time(jobs, period)
    else:
        heading, groups = by_class(jobs) if by == "class" else by_customer(jobs)
    rows = [Row(label, _figures(own)) for label, own in groups]
    if by == "customer":
        rows.sort(key=lambda row: (-(row.figures["revenue"] or 0), str(row.label)))
    unpriced = sum(job.ton_metres is None for job in waiting)
    return Report(heading, _COLUMNS, rows, _figures(jobs) | {"unpriced": unpriced})


def _earnings(period: Period, unbilled: dict[int, Decimal]) -> list[_Earning]:
    closed = Order.status.in_(CLOSED)
    rows = db.session.execute(
        select(Order.id, Order.status, InvoicedJob.net, Assignment.hired_price)
        .add_columns(Order.day, Order.customer_id, *NEED)
        .select_from(Order)
        .outerjoin(InvoicedJob, (InvoicedJob.order_id == Order.id) & STANDS)
        .outerjoin(Assignment, (Assignment.order_id == Order.id) & HELD)
        .where(period.covers(Order.day), or_(closed, InvoicedJob.id.is_not(None)))
    )
    return [
        _Earning._make(
            (*about, invoiced or NOTHING, unbilled.get(order_id, NOTHING), cost or NOTHING)
        )
        for order_id, status, invoiced, cost, *about in rows
        if status == Status.DONE or invoiced is not None or order_id in unbilled
    ]


def _figures(jobs: list[_Earning]) -> Figures:
    unbilled = sum((job.unbilled for job in jobs), NOTHING)
    earned = sum((job.invoiced for job in jobs), unbilled)
    cost = sum((job.cost for job in jobs), NOTHING)
    return {
        "jobs": len(jobs),
        "revenue": earned,
        "unbilled": unbilled,
        "cost": cost,
        "margin": earned - cost,
        "margin_share": share(earned - cost, earned),
    }
