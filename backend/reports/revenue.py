"""What the period's jobs earned, and what was left once subcontractors were paid."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from sqlalchemy import func, or_, select

from backend.billing.charges import NOTHING
from backend.billing.forms import Period
from backend.billing.nets import unbilled_nets
from backend.billing.unbilled import STANDS
from backend.dispatching.holdings import HELD
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.hire_extras import HireExtra
from backend.models.invoices import InvoicedJob
from backend.models.sales import Order, Status
from backend.reports.groups import (
    HIRE_COST,
    NEED,
    by_class,
    by_customer,
    by_time,
    currencies_in,
    in_currency,
)
from backend.reports.table import JOBS, Column, Figures, Report, Row, share
from scheduler_engine import Message

RevenueSplit = Literal["time", "class", "customer"]
_KEYS: dict[RevenueSplit, Sequence[Any]] = {
    "time": [Order.day],
    "class": NEED,
    "customer": [Order.customer_id],
}
_COLUMNS = [
    JOBS,
    Column("revenue", Message("Revenue"), "money"),
    Column("unbilled", Message("Not yet invoiced"), "money"),
    Column("cost", Message("Hire cost"), "money"),
    Column("margin", Message("Margin"), "money"),
    Column("margin_share", Message("Margin of revenue"), "percent"),
]


@dataclass(slots=True)
class _Earning:
    """Of all the jobs that are alike in what the report is split by."""

    day: date | None = None
    customer_id: int | None = None
    ton_metres: float | None = None
    lift_t: float | None = None
    radius_m: float | None = None
    jobs: int = 0
    unpriced: int = 0
    invoiced: Decimal = NOTHING
    unbilled: Decimal = NOTHING
    cost: Decimal = NOTHING


def revenue(period: Period, by: RevenueSplit, currency: str | None = None) -> Report:
    currency, currencies = currencies_in(period, currency)
    jobs = _earnings(period, currency, _KEYS[by])
    if by == "time":
        heading, groups = by_time(jobs, period)
    else:
        heading, groups = by_class(jobs) if by == "class" else by_customer(jobs)
    rows = [Row(label, _figures(own)) for label, own in groups]
    if by == "customer":
        rows.sort(key=lambda row: (-(row.figures["revenue"] or 0), str(row.label)))
    total = _figures(jobs) | {"unpriced": sum(job.unpriced for job in jobs)}
    return Report(heading, _COLUMNS, rows, total, currency, currencies)


def _earnings(period: Period, currency: str, key: Sequence[Any]) -> list[_Earning]:
    names, found = [column.key for column in key], {}

    def begin(alike: tuple[Any, ...]) -> _Earning:
        found[alike] = _Earning(**dict(zip(names, alike, strict=True)))
        return found[alike]

    # A job that was booked before a change of currency may have been hired after it.
    sold, hired = in_currency(currency), in_currency(currency, Assignment)
    sums = (
        select(func.count().filter(sold), func.sum(InvoicedJob.net).filter(sold))
        .add_columns(func.sum(HIRE_COST).filter(hired), *key)
        .select_from(Order)
        .outerjoin(InvoicedJob, (InvoicedJob.order_id == Order.id) & STANDS)
        .outerjoin(Assignment, (Assignment.order_id == Order.id) & HELD)
        .outerjoin(HireExtra)
        .where(period.covers(Order.day), sold | (hired & Assignment.hired_price.is_not(None)))
        .where(or_(Order.status == Status.DONE, InvoicedJob.id.is_not(None)))
    )
    for count, invoiced, cost, *alike in db.session.execute(sums.group_by(*key)):
        earning = begin(tuple(alike))
        earning.jobs, earning.invoiced, earning.cost = count, invoiced or NOTHING, cost or NOTHING
    for its_key, net, priced, done in unbilled_nets([period.covers(Order.day), sold], key):
        earning = found.get(its_key) or begin(its_key)
        earning.unbilled += net
        earning.unpriced += not priced
        earning.jobs += not done
    return list(found.values())


def _figures(jobs: list[_Earning]) -> Figures:
    unbilled = sum((job.unbilled for job in jobs), NOTHING)
    earned = sum((job.invoiced for job in jobs), unbilled)
    cost = sum((job.cost for job in jobs), NOTHING)
    return {
        "jobs": sum(job.jobs for job in jobs),
        "revenue": earned,
        "unbilled": unbilled,
        "cost": cost,
        "margin": earned - cost,
        "margin_share": share(earned - cost, earned),
    }
