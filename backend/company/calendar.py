"""Days and times of day in the company's zone, whatever the machine's."""

from datetime import UTC, date, datetime, time, timedelta
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import AfterValidator

from backend import clock
from backend.company.settings import CompanySettings
from scheduler_engine import Message

ONE_DAY = timedelta(days=1)
# A phone's clock may be this far out and still be believed.
CLOCK_SLACK = timedelta(minutes=5)
_EARLIEST, _LATEST = datetime(1900, 1, 1, tzinfo=UTC), datetime(9000, 1, 1, tzinfo=UTC)
_WEEKDAYS = (
    *(Message("Mon"), Message("Tue"), Message("Wed"), Message("Thu")),
    *(Message("Fri"), Message("Sat"), Message("Sun")),
)
_MONTHS = (
    *(Message("Jan"), Message("Feb"), Message("Mar"), Message("Apr")),
    *(Message("May"), Message("Jun"), Message("Jul"), Message("Aug")),
    *(Message("Sep"), Message("Oct"), Message("Nov"), Message("Dec")),
)


def zone() -> ZoneInfo:
    return ZoneInfo(CompanySettings.load().time_zone)


def local(moment: datetime) -> datetime:
    return moment.astimezone(zone())


def day_of(moment: datetime) -> date:
    return local(moment).date()


def today() -> date:
    return day_of(clock.now())


def at(day: date, time_of_day: time = time.min) -> datetime:
    """In UTC. A time that a clock change repeats is its first; one it skips comes an hour late."""
    return datetime.combine(day, time_of_day, zone()).astimezone(UTC)


def weekday_text(weekday: int) -> Message:
    """1 is Monday."""
    return _WEEKDAYS[weekday - 1]


def day_text(day: date, with_year: bool = False) -> Message:
    """In words, since 3/4 is March to some readers and April to others."""
    parts = {"weekday": _WEEKDAYS[day.weekday()], "day": day.day, "month": _MONTHS[day.month - 1]}
    if with_year:
        return Message("{weekday} {day} {month} {year}", year=day.year, **parts)
    return Message("{weekday} {day} {month}", **parts)


def clock_text(moment: datetime) -> str:
    return f"{local(moment):%H:%M}"


def time_text(moment: datetime) -> Message:
    return Message("{day} {time}", day=day_text(day_of(moment)), time=clock_text(moment))


def _storable_time(moment: datetime) -> datetime:
    """No time is a reason to lose a tap."""
    if moment.utcoffset() is None:
        moment = moment.replace(tzinfo=zone())
    return min(max(moment, _EARLIEST), _LATEST).astimezone(UTC)


PhoneTime = Annotated[datetime, AfterValidator(_storable_time)]
