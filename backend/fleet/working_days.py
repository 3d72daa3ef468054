"""The days on which a driver works, and those on which the firm is closed.

They decide who is given a day's jobs. They are no danger, so they put no job on hold.
"""

from collections.abc import Collection, Iterable
from datetime import date
from typing import Annotated, TypeVar

from pydantic import AfterValidator, Field

from backend.company import calendar
from backend.company.edits import differences, listing, record_edit
from backend.company.settings import Settings
from backend.database import transaction
from backend.forms import Date, number_in
from backend.models.accounts import User
from backend.models.fleet import Driver
from scheduler_engine import Message

DAY_OFF = "day off"
CLOSED_DAY = "closed day"
_Day = TypeVar("_Day", int, date)


def _in_order(days: Iterable[_Day]) -> list[_Day]:
    return sorted(set(days))


Weekdays = Annotated[
    list[Annotated[int, Field(ge=1, le=7), number_in(None)]],
    Field(max_length=7),
    AfterValidator(_in_order),
]


class ClosedDays(Settings):
    key = "closed_days"

    weekdays: Weekdays = Field(default_factory=list)
    """1 is Monday."""
    dates: Annotated[list[Date], Field(max_length=2000), AfterValidator(_in_order)] = Field(
        default_factory=list
    )

    def include(self, day: date) -> bool:
        return day.isoweekday() in self.weekdays or day in self.dates


def why_not_working(driver: Driver, day: date, closed: ClosedDays) -> str | None:
    if closed.include(day):
        return CLOSED_DAY
    return None if day.isoweekday() in driver.working_days else DAY_OFF


@transaction()
def change_closed_days(form: ClosedDays, by: User | None) -> ClosedDays:
    """Only the fields that were sent change."""
    before = ClosedDays.load()
    after = ClosedDays.change(**form.model_dump(exclude_unset=True))
    label = {"weekdays": Message("Closed every week on")}
    old, new = ({"weekdays": weekdays_text(days.weekdays)} for days in (before, after))
    if changes := differences(old, new, label):
        record_edit(Message("Changed the settings: {changes}.", changes=changes), by)
    for day in sorted({*before.dates} ^ {*after.dates}):
        when = calendar.day_text(day, with_year=True)
        if day in after.dates:
            record_edit(Message("Made {day} a closed day.", day=when), by)
        else:
            record_edit(Message("{day} is no longer a closed day.", day=when), by)
    return after


def weekdays_text(weekdays: Collection[int]) -> Message | None:
    return listing([calendar.weekday_text(day) for day in weekdays]) if weekdays else None
