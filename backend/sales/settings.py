"""The terms that customers order on."""

from datetime import date, datetime, time, timedelta
from typing import Annotated

from pydantic import Field

from backend.company import audit, calendar
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.company.settings import Settings, WallTime
from backend.database import transaction
from backend.models.accounts import User
from scheduler_engine import Message


class SalesSettings(Settings):
    key = "sales"

    cutoff_days_before: Annotated[int, Field(ge=0, le=30)] = 1
    cutoff_at: WallTime = time(17)
    tracking_days: Annotated[int, Field(ge=1, le=3650)] = 30
    """How long a tracking link outlives its job."""
    orders_an_hour: Annotated[int, Field(ge=1, le=10_000)] = 300
    """How many one customer may place by itself."""
    price_requests: bool = False
    """Visitors with no account may ask for a price."""


def cutoff(day: date, start: datetime) -> datetime:
    """Until then a customer changes or cancels a job without asking."""
    terms = SalesSettings.load()
    return min(start, calendar.at(day - timedelta(terms.cutoff_days_before), terms.cutoff_at))


@transaction()
def change_terms(terms: SalesSettings, by: User) -> SalesSettings:
    audit.record(Message("The terms for customers were changed."), by)
    hint(STAFF_ROOM, Topic.SETTINGS)
    return SalesSettings.change(**terms.model_dump(exclude_unset=True))
