"""How time is charged, and what an invoice says besides its lines."""

import unicodedata
from datetime import date, datetime, time
from typing import Annotated

from pydantic import AfterValidator, Field

from backend import spelling
from backend.company import calendar
from backend.company.settings import Settings, WallTime
from backend.forms import FieldError, Line, Name, Notes, number_in
from scheduler_engine import Message

_LONGEST_PREFIX = 20


def _prefix(text: str) -> str:
    """A number names files and mail, so it holds nothing that means something there."""
    text = spelling.tidy(text)
    if len(text) > _LONGEST_PREFIX:
        raise FieldError(Message("Must be at most {limit} characters.", limit=_LONGEST_PREFIX))
    if not text or not all(
        char in "/-_." or unicodedata.category(char)[0] in "LMN" for char in text
    ):
        raise FieldError(Message("Use only letters, digits and the signs - / _ ."))
    return text


Prefix = Annotated[str, AfterValidator(_prefix)]
Start = Annotated[int, Field(ge=1, le=999_999_999), number_in(None)]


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
    invoice_start: Start | None = None
    credit_start: Start | None = None
    """Each begins a series, and is emptied once a document has taken it."""
    yearly_numbers: bool = False
    tax_name: Name | None = None
    registration: Line | None = None
    payment_details: Notes | None = None

    def night_of(self, day: date) -> tuple[datetime, datetime]:
        """The night hours that begin on this day."""
        morning = day + calendar.ONE_DAY if self.night_until < self.night_from else day
        return calendar.at(day, self.night_from), calendar.at(morning, self.night_until)
