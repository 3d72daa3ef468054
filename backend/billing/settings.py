"""How time is charged, and what an invoice says besides its lines."""

from datetime import date, datetime, time
from typing import Annotated

from pydantic import Field

from backend.company import calendar
from backend.company.settings import Settings, WallTime
from backend.forms import Line, Name, Notes

Prefix = Annotated[str, Field(pattern="^[A-Za-z0-9/-]{1,12}$")]


class BillingSettings(Settings):
    key = "billing"

    night_from: WallTime = time(22)
    night_until: WallTime = time(6)
    sundays_are_holidays: bool = False
    step_minutes: Annotated[int, Field(ge=1, le=60)] = 15
    """The time worked is rounded up to a multiple of this."""
    early_minutes: Annotated[int, Field(ge=0, le=240)] = 30
    """A lorry that arrives no more than this early is charged from the booked start."""
    payment_days: Annotated[int, Field(ge=0, le=365)] = 30
    invoice_prefix: Prefix = "INV-"
    credit_prefix: Prefix = "CN-"
    tax_name: Name | None = None
    registration: Line | None = None
    payment_details: Notes | None = None

    def night_of(self, day: date) -> tuple[datetime, datetime]:
        """The night hours that begin on this day."""
        morning = day + calendar.ONE_DAY if self.night_until < self.night_from else day
        return calendar.at(day, self.night_from), calendar.at(morning, self.night_until)
