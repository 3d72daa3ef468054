"""The past jobs that the engine learns from: imported history and our own finished jobs."""

from datetime import date, timedelta

from sqlalchemy import select

from backend.company.settings import PlanningSettings
from backend.dispatching.holdings import HELD
from backend.models.base import Json, db
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver, Lorry
from backend.models.planning import PastJob
from backend.models.sales import Customer, Order, Status

_FIELDS = ("lorry", "driver", "customer", "nature", "zone", "rating")


def history_for(day: date, like: Order | None = None) -> list[Json]:
    """With `like`, only the jobs that bear on that order: its customer's, and those in its zone."""
    since = day - timedelta(days=PlanningSettings.load().history_days)
    imported = select(*(getattr(PastJob, name) for name in _FIELDS)).where(
        PastJob.day.between(since, day)
    )
    finished = (
        select(Lorry.plate, Driver.code, Customer.name, Order.nature, Order.dropoff, Order.rating)
        .select_from(Assignment)
        .join(Assignment.order)
        .join(Order.customer)
        .join(Assignment.lorry)
        .join(Assignment.driver)
        .where(HELD, Order.status == Status.DONE, Order.day.between(since, day))
    )
    if like:
        name, zone = like.customer.name, like.dropoff
        imported = imported.where((PastJob.customer == name) | (PastJob.zone == zone))
        finished = finished.where((Customer.name == name) | (Order.dropoff == zone))
    rows = [*db.session.execute(imported), *db.session.execute(finished)]
    return [dict(zip(_FIELDS, row, strict=True)) for row in rows]
