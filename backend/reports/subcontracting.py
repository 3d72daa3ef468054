"""The work that was given away, by class."""

from bisect import bisect_right
from decimal import Decimal
from typing import Any

from backend.billing.charges import NOTHING
from backend.billing.forms import Period
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.hire_extras import HireExtra
from backend.models.sales import Order
from backend.reports.groups import (
    HIRE_COST,
    NEED,
    by_class,
    currencies_in,
    held_jobs,
    in_currency,
    tonnage,
)
from backend.reports.table import JOBS, TONNAGE, Column, Figures, Report, Row
from scheduler_engine import Message

_COLUMNS = [
    JOBS,
    Column("days", Message("Days needed")),
    TONNAGE,
    Column("cost", Message("Hire cost"), "money"),
    # By the times alone. Released, so it stays, but the screen asks a replay instead.
    Column("saving", Message("One more lorry would save"), "money"),
]


def subcontracting(period: Period, currency: str | None = None) -> Report:
    currency, currencies = currencies_in(period, currency)
    cost = HIRE_COST.label("hired_price")
    held = held_jobs(period, Order.day, Order.start, Order.end, cost, *NEED)
    held = held.outerjoin(HireExtra).where(in_currency(currency, Assignment))
    jobs = list(db.session.execute(held.where(Assignment.subcontractor_id.is_not(None))))
    heading, classes = by_class(jobs)
    rows = [Row(size, _figures(own, _dearest_for_one_lorry(own))) for size, own in classes]
    return Report(heading, _COLUMNS, rows, _figures(jobs, None), currency, currencies)


def _figures(jobs: list[Any], saving: Decimal | None) -> Figures:
    return {
        "jobs": len(jobs),
        "days": len({job.day for job in jobs}),
        "tonnage": tonnage(jobs),
        "cost": sum((job.hired_price or NOTHING for job in jobs), NOTHING),
        "saving": saving,
    }


def _dearest_for_one_lorry(jobs: list[Any]) -> Decimal:
    """The most that was paid for jobs of which no two overlap: weighted interval scheduling."""
    jobs = sorted(jobs, key=lambda job: job.end)
    ends = [job.end for job in jobs]
    best = [NOTHING]
    for job in jobs:
        with_it = best[bisect_right(ends, job.start)] + (job.hired_price or NOTHING)
        best.append(max(best[-1], with_it))
    return best[-1]
