"""How much of its working time each lorry was booked."""

from typing import Any

from sqlalchemy import select

from backend.billing.forms import Period
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.fleet import Lorry
from backend.models.sales import Order
from backend.reports.groups import grouped, held_jobs
from backend.reports.table import JOBS, Column, Figures, Report, Row, share
from scheduler_engine import Message

_COLUMNS = [
    Column("ton_metres", Message("Crane (t·m)")),
    JOBS,
    Column("days", Message("Days worked")),
    Column("hours", Message("Hours booked")),
    Column("working_hours", Message("Working hours")),
    Column("utilisation", Message("Utilisation"), "percent"),
]


def utilisation(period: Period, hours_a_day: float) -> Report:
    held = held_jobs(period, Assignment.lorry_id, Order.day, Assignment.start, Assignment.end)
    jobs = list(db.session.execute(held.where(Assignment.lorry_id.is_not(None))))
    # Days on which the whole fleet stood still, or that are yet to be planned, count for nothing.
    working_hours = len({job.day for job in jobs}) * hours_a_day
    by_lorry = grouped(jobs, lambda job: job.lorry_id)
    rows = [
        Row(lorry.plate, _figures(by_lorry[lorry.id], working_hours, lorry.ton_metres))
        for lorry in db.session.scalars(select(Lorry).order_by(Lorry.ton_metres, Lorry.plate))
        if lorry.active or by_lorry[lorry.id]
    ]
    return Report(Message("Lorry"), _COLUMNS, rows, _figures(jobs, working_hours * len(rows)))


def _figures(jobs: list[Any], working_hours: float, ton_metres: float | None = None) -> Figures:
    hours = sum((job.end - job.start).total_seconds() for job in jobs) / 3600
    return {
        "ton_metres": ton_metres,
        "jobs": len(jobs),
        "days": len({(job.lorry_id, job.day) for job in jobs}),
        "hours": round(hours, 1),
        "working_hours": round(working_hours, 1),
        "utilisation": share(hours, working_hours),
    }
