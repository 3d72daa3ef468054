"""The ways to split a period's jobs into rows."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Select, func, select, type_coerce

from backend.billing.forms import Period
from backend.company.money import currency_now
from backend.dispatching.holdings import HELD
from backend.models.base import Money, db
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver, Lorry
from backend.models.hire_extras import HireExtra
from backend.models.rates import RateCard
from backend.models.sales import Customer, Order, Status
from backend.models.subcontracting import Subcontractor, SubcontractorPrice
from scheduler_engine import Message
from scheduler_engine.problem import moment_of

Job = TypeVar("Job")
Groups = list[tuple[Message | str, list[Job]]]

NEED = (Order.ton_metres, Order.lift_t, Order.radius_m)
HIRE_COST = type_coerce(Assignment.hired_price + func.coalesce(HireExtra.amount, 0), Money)
"""With the extras that the office has approved, which need an outer join."""
moment = lru_cache(maxsize=4096)(moment_of)
_MOST_DAYS, _MOST_DAYS_IN_WEEKS = 45, 182


def held_jobs(period: Period, *columns: Any) -> Select[*tuple[Any, ...]]:
    """These columns of the period's orders that a lorry or a subcontractor has, or has done."""
    jobs = select(*columns).select_from(Order).join(Assignment)
    return jobs.where(HELD, period.covers(Order.day), Order.status != Status.CANCELLED)


def currencies_in(period: Period, wanted: str | None) -> tuple[str, tuple[str, ...]]:
    """The one to report on, and all that the period's orders are in, today's first."""
    now = currency_now()
    stored = db.session.scalars(
        select(Order.old_currency).where(period.covers(Order.day)).distinct()
    )
    hires = held_jobs(period, Assignment.old_currency).where(Assignment.hired_price.is_not(None))
    # Only a firm that has changed its currency pays for the second look.
    if any(codes := set(stored)):
        codes.update(db.session.scalars(hires.distinct()))
    found = sorted({code or now for code in codes}, key=lambda code: (code != now, code))
    return wanted or next(iter(found), now), tuple(found)


def in_currency(currency: str, of: type[Order | Assignment] = Order) -> ColumnElement[bool]:
    old = of.old_currency
    return old.is_(None) if currency == currency_now() else old == currency


def tonnage(jobs: Iterable[Any]) -> float:
    """Half the moment, which is the weight that the crane would lift at two metres."""
    moments = (moment(job.ton_metres, job.lift_t, job.radius_m) for job in jobs)
    return float(round(sum(moments, Decimal(0)) / 2, 1))


def grouped(jobs: Iterable[Job], key: Callable[[Job], object]) -> dict[Any, list[Job]]:
    groups = defaultdict(list)
    for job in jobs:
        groups[key(job)].append(job)
    return groups


def by_time(jobs: list[Any], period: Period) -> tuple[Message, Groups[Any]]:
    """By day, week or month, as suits the period's length. Those with no job are kept."""
    length = (period.last_day - period.first_day).days + 1

    def label(day: date) -> str:
        if length <= _MOST_DAYS:
            return day.isoformat()
        if length <= _MOST_DAYS_IN_WEEKS:
            return max(period.first_day, day - timedelta(days=day.weekday())).isoformat()
        return day.isoformat()[:7]

    days = (period.first_day + timedelta(days=number) for number in range(length))
    labels = {day: label(day) for day in days}
    groups = grouped(jobs, lambda job: labels[job.day])
    heading = Message("Week from") if length <= _MOST_DAYS_IN_WEEKS else Message("Month")
    rows: Groups[Any] = [(name, groups[name]) for name in dict.fromkeys(labels.values())]
    return Message("Day") if length <= _MOST_DAYS else heading, rows


def by_customer(jobs: list[Any]) -> tuple[Message, Groups[Any]]:
    names = {row.id: row.name for row in db.session.execute(select(Customer.id, Customer.name))}
    groups = grouped(jobs, lambda job: job.customer_id)
    return Message("Customer"), [(names[number], own) for number, own in groups.items()]


def by_holder(jobs: list[Any]) -> tuple[Message, Groups[Any]]:
    names: dict[tuple[int | None, int | None], str] = {}
    for driver in db.session.scalars(select(Driver)):
        names[driver.id, None] = f"{driver.name} ({driver.code})" if driver.name else driver.code
    for hired in db.session.scalars(select(Subcontractor)):
        names[None, hired.id] = hired.name
    groups = grouped(jobs, lambda job: (job.driver_id, job.subcontractor_id))
    rows: Groups[Any] = [(names[who], own) for who, own in groups.items() if who in names]
    return Message("Driver or subcontractor"), rows


def by_class(jobs: list[Any]) -> tuple[Message, Groups[Any]]:
    """By the smallest class that each job needs, whatever was sent."""
    sizes = _classes()
    groups = grouped(
        jobs,
        lambda job: bisect_left(sizes, float(moment(job.ton_metres, job.lift_t, job.radius_m))),
    )
    labels = [Message("{size} t·m", size=size) for size in sizes]
    labels.append(Message("Over {size} t·m", size=max(sizes, default=0)))
    return Message("Class"), [(labels[place], groups[place]) for place in sorted(groups)]


def _classes() -> list[float]:
    """The standard rate cards' classes or else the fleet's, then any larger that is for hire."""
    sizes = set(db.session.scalars(select(RateCard.ton_metres).filter_by(customer_id=None)))
    sizes = sizes or set(db.session.scalars(select(Lorry.ton_metres).filter_by(active=True)))
    hired = SubcontractorPrice.ton_metres
    return sorted({*sizes, *db.session.scalars(select(hired).where(hired > max(sizes, default=0)))})
