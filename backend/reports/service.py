"""How well customers were served: the plan's satisfaction classes, ratings and punctuality."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any, Literal

from sqlalchemy import select

from backend.billing.forms import Period
from backend.billing.tickets import wrong_clock
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.sales import Order, Status
from backend.reports.groups import (
    NEED,
    Groups,
    by_customer,
    by_holder,
    by_time,
    grouped,
    held_jobs,
    tonnage,
)
from backend.reports.table import JOBS, SHARE, TONNAGE, Column, Figures, Report, Row, mean, share
from scheduler_engine import Message

RatingSplit = Literal["stars", "holder", "customer"]
PunctualitySplit = Literal["time", "holder", "customer"]

ON_TIME_WITHIN = timedelta(minutes=15)
_WHO = (Order.customer_id, Assignment.driver_id, Assignment.subcontractor_id)
_CLASSES = {
    "very-high": Message("Very high"),
    "high": Message("High"),
    "moderate": Message("Moderate"),
    "average": Message("Average"),
    "low": Message("Low"),
    "very-low": Message("Very low"),
}
_RATED = Column("rated", Message("Ratings"))
_RATING_COLUMNS = [
    JOBS,
    _RATED,
    Column("poor", Message("One or two stars")),
    Column("mean", Message("Mean rating")),
]
_PUNCTUALITY_COLUMNS = [
    Column("jobs", Message("Arrivals")),
    Column("on_time", Message("On time")),
    Column("late", Message("Late")),
    Column("minutes_late", Message("Mean minutes late")),
    Column("punctuality", Message("Punctuality"), "percent"),
]


def satisfaction(period: Period) -> Report:
    held = held_jobs(period, Assignment.satisfaction, *NEED)
    jobs = list(db.session.execute(held.where(Assignment.satisfaction.in_(_CLASSES))))
    groups = grouped(jobs, lambda job: job.satisfaction)

    def figures(own: list[Any]) -> Figures:
        return {"jobs": len(own), "share": share(len(own), len(jobs)), "tonnage": tonnage(own)}

    rows = [Row(name, figures(groups[code])) for code, name in _CLASSES.items()]
    return Report(Message("Satisfaction"), [JOBS, SHARE, TONNAGE], rows, figures(jobs))


def ratings(period: Period, by: RatingSplit) -> Report:
    held = held_jobs(period, Order.rating, *_WHO)
    jobs = list(db.session.execute(held.where(Order.status == Status.DONE)))
    total = _rating_figures(jobs)
    if by != "stars":
        heading, groups = by_holder(jobs) if by == "holder" else by_customer(jobs)
        return Report(heading, _RATING_COLUMNS, _ranked(groups, _rating_figures, "mean"), total)
    given = grouped(jobs, lambda job: job.rating)
    rated = len(jobs) - len(given[None])
    rows = [
        Row(
            Message("{count} stars", count=stars) if stars > 1 else Message("1 star"),
            {"rated": len(given[stars]), "share": share(len(given[stars]), rated)},
        )
        for stars in range(5, 0, -1)
    ]
    return Report(Message("Rating"), [_RATED, SHARE], rows, total | {"share": share(rated, rated)})


def punctuality(period: Period, by: PunctualitySplit) -> Report:
    jobs = _first_arrivals(period)
    if by == "time":
        heading, groups = by_time(jobs, period)
        rows = [Row(label, _punctuality_figures(own)) for label, own in groups]
    else:
        heading, groups = by_holder(jobs) if by == "holder" else by_customer(jobs)
        rows = _ranked(groups, _punctuality_figures, "punctuality")
    return Report(heading, _PUNCTUALITY_COLUMNS, rows, _punctuality_figures(jobs))


def _first_arrivals(period: Period) -> list[Any]:
    """A relief lorry counts only if no other got there, and then from the time that was booked."""
    arrivals = db.session.execute(
        select(Order.id, Order.day, Order.start, Assignment.on_site_at, *_WHO)
        .add_columns(wrong_clock(Status.ON_SITE).label("wrong_clock"))
        .join_from(Order, Assignment)
        .where(period.covers(Order.day), Order.status != Status.CANCELLED)
        .where(Assignment.on_site_at.is_not(None))
        .order_by(Assignment.on_site_at.desc())
    )
    first = {arrival.id: arrival for arrival in arrivals}
    return [arrival for arrival in first.values() if not arrival.wrong_clock]


def _ranked(groups: Groups[Any], figures: Callable[[list[Any]], Figures], key: str) -> list[Row]:
    rows = (Row(label, figures(own)) for label, own in groups)
    return sorted(rows, key=lambda row: (-(row.figures[key] or 0), str(row.label)))


def _rating_figures(jobs: list[Any]) -> Figures:
    stars = [job.rating for job in jobs if job.rating]
    return {
        "jobs": len(jobs),
        "rated": len(stars),
        "poor": sum(rating <= 2 for rating in stars),
        "mean": mean(sum(stars), len(stars), 2),
    }


def _punctuality_figures(jobs: list[Any]) -> Figures:
    delays = (job.on_site_at - job.start for job in jobs)
    late = [delay.total_seconds() / 60 for delay in delays if delay > ON_TIME_WITHIN]
    return {
        "jobs": len(jobs),
        "on_time": len(jobs) - len(late),
        "late": len(late),
        "minutes_late": mean(sum(late), len(late), 1),
        "punctuality": share(len(jobs) - len(late), len(jobs)),
    }
