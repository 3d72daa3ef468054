"""The hours that other jobs claim of a job's lorry or driver, read for thousands at once.

A job claims the hours on its invoice, else the adjusted ones, else its ticket's, else the booked.
"""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime, timedelta
from functools import cache, partial
from typing import Any, NamedTuple

from sqlalchemy import (
    ColumnElement,
    CompoundSelect,
    Interval,
    SQLColumnExpression,
    bindparam,
    case,
    exists,
    func,
    literal,
    or_,
    select,
    true,
    union_all,
)
from sqlalchemy.orm import aliased

from backend import clock
from backend.dispatching.overnight import LONGEST_OVERRUN
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.invoices import Correction, InvoicedJob
from backend.models.sales import Order, Status

# Jobs are found by the index on their booked end, which is this near to any hours that they claim.
_NEARBY = timedelta(days=2)
_LONGEST_DRIVE = timedelta(hours=3)


_next = aliased(Assignment)
_ADJUSTED_FROM = select(Correction.start).where(Correction.order_id == _next.order_id)
_INVOICED_FROM = select(InvoicedJob.charged_from).where(
    InvoicedJob.order_id == _next.order_id, InvoicedJob.standing == true()
)
_BEGAN = func.coalesce(
    _INVOICED_FROM.scalar_subquery(),
    _ADJUSTED_FROM.scalar_subquery(),
    _next.on_site_at,
    _next.start,
)


def _shifted(moment: SQLColumnExpression[Any], by: timedelta, database: str) -> ColumnElement[Any]:
    if database == "sqlite":
        return func.datetime(moment, f"{by.total_seconds():+} seconds")
    return moment + literal(by, Interval)


def may_be_cut_short() -> ColumnElement[bool]:
    """Whether an assignment ran over, and into a later job of its lorry or its driver."""
    soon = _next.end.between(Assignment.start, _shifted(Assignment.end, _NEARBY, db.engine.name))
    later = (soon, _next.id != Assignment.id, Assignment.done_at > _BEGAN)
    return (Assignment.done_at > Assignment.end) & or_(
        Assignment.hired_plate_key.is_not(None),
        exists().where(_next.lorry_id == Assignment.lorry_id, *later),
        exists().where(
            _next.driver_id == Assignment.driver_id, _next.lorry_id != Assignment.lorry_id, *later
        ),
    )


class Claim(NamedTuple):
    order_id: int
    ref: str
    dropoff: str
    start: datetime
    end: datetime
    is_open: bool
    invoiced: bool
    waived: bool


def claims_during(jobs: Mapping[int, Any], early: timedelta) -> dict[int, list[Claim]]:
    """By assignment id: those that meet its own hours."""
    return _claims(jobs, early, before=False)


def claims_before(jobs: Mapping[int, Any], early: timedelta) -> dict[int, list[Claim]]:
    """By assignment id: those that may have made it late."""
    return _claims(jobs, early, before=True)


def charged_from(arrived: datetime, booked: datetime, early: timedelta) -> datetime:
    """A short wait for the booked start is free."""
    return booked if booked - early <= arrived < booked else arrived


def _claims(jobs: Mapping[int, Any], early: timedelta, before: bool) -> dict[int, list[Claim]]:
    found: dict[int, list[Claim]] = defaultdict(list)
    if jobs:
        times = [time for job in jobs.values() for time in _times_of(job) if time]
        values = {"ids": list(jobs), "first": min(times) - _NEARBY, "last": max(times) + _NEARBY}
        rows = db.session.execute(_query(db.engine.name, before), values)
        for row in sorted(rows, key=lambda row: (row.start, row.order_id)):
            found[row.id].append(_claim(row, early))
    return found


def _times_of(job: Any) -> tuple[datetime | None, ...]:
    adjusted = (job.Correction.start, job.Correction.end) if job.Correction else ()
    return job.start, job.end, job.on_site_at, job.done_at, *adjusted


def _claim(row: Any, early: timedelta) -> Claim:
    start = row.start if row.is_set else charged_from(row.start, row.booked_start, early)
    return Claim(
        row.order_id,
        row.ref,
        row.dropoff,
        # A relief lorry's job is billed whole, but the lorry was elsewhere until it was sent.
        max(start, row.relief_from or start),
        row.end or min(clock.now(), max(start, row.booked_end) + LONGEST_OVERRUN),
        is_open=row.end is None,
        invoiced=bool(row.invoiced),
        waived=bool(row.waived),
    )


@cache
def _query(database: str, before: bool) -> CompoundSelect[*tuple[Any, ...]]:
    shifted = partial(_shifted, database=database)
    job, adjusted, other = aliased(Assignment), aliased(Correction), aliased(Assignment)
    since: ColumnElement[Any] = func.coalesce(adjusted.start, job.on_site_at, job.start)
    until: ColumnElement[Any] = func.coalesce(adjusted.end, _ticket_end(job))
    if before:
        since, until = shifted(job.start, -_LONGEST_DRIVE), since
    set_start = func.coalesce(InvoicedJob.charged_from, Correction.start)
    start = func.coalesce(set_start, other.on_site_at, other.start)
    end = func.coalesce(InvoicedJob.charged_until, Correction.end, _ticket_end(other))
    nearby = other.end.between(shifted(since, -_NEARBY), shifted(until, _NEARBY))
    in_period = other.end.between(bindparam("first"), bindparam("last"))
    claims = (
        select(job.id, other.order_id, start.label("start"), end.label("end"), other.relief_from)
        .add_columns(other.start.label("booked_start"), other.end.label("booked_end"))
        .add_columns(set_start.is_not(None).label("is_set"), Correction.waived)
        .add_columns(InvoicedJob.id.label("invoiced"))
        .add_columns(*(_of_order(other, name) for name in ("ref", "dropoff")))
        .select_from(job)
        .outerjoin(adjusted, adjusted.order_id == job.order_id)
        .join(other, nearby & (other.id != job.id))
        .outerjoin(Correction, Correction.order_id == other.order_id)
        .outerjoin(
            InvoicedJob, (InvoicedJob.order_id == other.order_id) & (InvoicedJob.standing == true())
        )
        .where(job.id.in_(bindparam("ids", expanding=True)))
        # PostgreSQL would otherwise pair each job with all that its lorry ever did.
        .where(true() if database == "sqlite" else in_period)
        .where(other.step.in_([Status.ON_SITE, Status.DONE]))
        # Spelt so that no index serves it: those on the lorry and the time are far narrower.
        .where(func.coalesce(other.released_at, other.released_at).is_(None))
        .where(start < until, end.is_(None) | (end > since))
    )
    # Likewise, as the index on the plate would go through every job that it ever did.
    same_plate = func.coalesce(other.hired_plate_key, "") == job.hired_plate_key
    return union_all(
        claims.where(other.lorry_id == job.lorry_id),
        claims.where(other.driver_id == job.driver_id, other.lorry_id != job.lorry_id),
        claims.where(job.hired_plate_key.is_not(None), same_plate),
    )


def _ticket_end(job: type[Assignment]) -> ColumnElement[Any]:
    """Null while it is open."""
    return case((job.on_site_at.is_(None), job.end), else_=job.done_at)


def _of_order(job: type[Assignment], name: str) -> ColumnElement[Any]:
    return select(getattr(Order, name)).where(Order.id == job.order_id).label(name)
