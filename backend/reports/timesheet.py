"""Each driver's hours by day, from their taps. What those do not show is flagged, not guessed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Annotated, Any, NamedTuple

from pydantic import Field
from sqlalchemy import exists, func, select

from backend import clock
from backend.billing.forms import Period
from backend.billing.metering import minute_of, night_and_holiday_counter
from backend.billing.settings import BillingSettings
from backend.billing.tickets import UNDONE, read_tickets, wrong_clock
from backend.company import calendar
from backend.errors import Invalid
from backend.models.base import db
from backend.models.dispatch import Assignment, EventType, JobEvent
from backend.models.fleet import Driver
from backend.models.rates import Holiday
from backend.models.sales import STARTED, Order, Status
from scheduler_engine import Message

MOST_DAYS = 366
_MINUTE = timedelta(minutes=1)
# Enough to see the whole of a shift that reaches into the period, or out of it.
_MARGIN = timedelta(days=3)
_REST = timedelta(hours=3)
_LONGEST_DRIVE = timedelta(hours=3)
_SHORTEST_WORK = timedelta(minutes=15)
_LATE_DONE, _FORGOTTEN_DONE = timedelta(hours=2), timedelta(hours=6)

Span = tuple[datetime, datetime]


class TimesheetForm(Period):
    normal_hours: Annotated[float, Field(ge=1, le=24)] = 8
    """A day's hours beyond these are overtime."""


class Flag(NamedTuple):
    order_id: int
    ref: str
    why: Message


@dataclass
class Minutes:
    jobs: int = 0
    worked: int = 0
    overtime: int = 0
    night: int = 0
    holiday: int = 0
    """These three are parts of `worked`, and one minute may be in all of them."""
    uncounted: int = 0
    """The booked length of the jobs whose taps give no hours."""

    def __add__(self, other: "Minutes") -> "Minutes":
        return Minutes(**{name: own + getattr(other, name) for name, own in vars(self).items()})


@dataclass
class WorkDay:
    day: date
    minutes: Minutes = field(default_factory=Minutes)
    first: datetime | None = None
    last: datetime | None = None
    flags: list[Flag] = field(default_factory=list)


@dataclass
class Timesheet:
    code: str
    name: str | None
    days: list[WorkDay]

    @property
    def minutes(self) -> Minutes:
        return sum((day.minutes for day in self.days), Minutes())


class _Spell(NamedTuple):
    job: Any
    span: Span | None
    doubt: Message | None = None


def timesheets(form: TimesheetForm) -> list[Timesheet]:
    """One for each driver with a job in the period."""
    if (form.last_day - form.first_day).days >= MOST_DAYS:
        too_long = Message("A timesheet covers at most {n} days.", n=MOST_DAYS)
        raise Invalid.of({"last_day": too_long})
    spells = defaultdict(list)
    for spell in _spells(form):
        spells[spell.job.driver_id].append(spell)
    terms, sheets = _Terms(form), []
    for driver in db.session.scalars(select(Driver).order_by(Driver.key)):
        days = _days(spells[driver.id], terms)
        if within := [day for day in days if form.first_day <= day.day <= form.last_day]:
            sheets.append(Timesheet(driver.code, driver.name, within))
    return sheets


class _Terms:
    """The normal day, and the nights and holidays of the invoice terms."""

    def __init__(self, form: TimesheetForm) -> None:
        settings, listed = BillingSettings.load(), tuple(db.session.scalars(select(Holiday.day)))
        self.zone, self.normal = calendar.zone(), round(form.normal_hours * 60)
        self.at_night_and_on_holiday = night_and_holiday_counter(
            self.zone,
            settings.night_from,
            settings.night_until,
            settings.sundays_are_holidays,
            listed,
        )

    def day_of(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()


def _days(spells: Iterable[_Spell], terms: _Terms) -> list[WorkDay]:
    """A shift belongs to the day on which it began, or midnight would cancel its overtime."""
    days: dict[date, WorkDay] = {}
    shift: Span | None = None
    for job, span, doubt in sorted(spells, key=lambda s: s.span or (s.job.start, s.job.end)):
        if span is None:
            day = days.setdefault(job.day, WorkDay(job.day))
            day.minutes.uncounted += (job.end - job.start) // _MINUTE
        else:
            start, end = (moment.replace(second=0, microsecond=0) for moment in span)
            # Where two jobs overlap, the minutes count once.
            start = max(start, shift[1]) if shift else start
            end = max(start, end)
            goes_on = shift and start - shift[1] < _REST and start - shift[0] < calendar.ONE_DAY
            shift = (shift[0] if shift and goes_on else start), end
            began = terms.day_of(shift[0])
            day = days.setdefault(began, WorkDay(began))
            day.first, day.last = day.first or start, end
            day.minutes.worked += (end - start) // _MINUTE
            day.minutes.overtime = max(0, day.minutes.worked - terms.normal)
            night, holiday = terms.at_night_and_on_holiday(minute_of(start), minute_of(end))
            day.minutes.night += night
            day.minutes.holiday += holiday
        day.minutes.jobs += 1
        if doubt:
            day.flags.append(Flag(job.order_id, job.ref, doubt))
    return [days[day] for day in sorted(days)]


def _spells(period: Period) -> Iterator[_Spell]:
    """Those that ended early count too: a driver who was relieved keeps the hours worked."""
    standing = (JobEvent.assignment_id == Assignment.id) & ~UNDONE
    set_off = select(func.min(JobEvent.at)).where(standing, JobEvent.type == EventType.EN_ROUTE)
    assumed = exists().where(
        standing,
        JobEvent.details["as_booked"].as_boolean(),
        JobEvent.at.in_([Assignment.on_site_at, Assignment.done_at]),
    )
    missed = (
        Assignment.released_at.is_(None)
        & (Assignment.end < clock.now())
        & Assignment.step.is_distinct_from(Status.DECLINED)
    )
    query = (
        select(Assignment.id, Assignment.driver_id, Assignment.order_id, Order.ref, Order.day)
        .add_columns(Assignment.start, Assignment.end, Assignment.released_at, Assignment.step)
        .add_columns(Assignment.on_site_at, Assignment.done_at, assumed.label("assumed"))
        .add_columns(set_off.scalar_subquery().label("set_off"))
        .add_columns(wrong_clock(Status.ON_SITE, Status.DONE).label("wrong_clock"))
        .add_columns(wrong_clock(Status.EN_ROUTE).label("set_off_unlikely"))
        .join(Order)
        .where(Assignment.driver_id.is_not(None), Assignment.step.in_(STARTED) | missed)
        .where(Assignment.end > calendar.at(period.first_day - _MARGIN))
        .where(Assignment.start < calendar.at(period.last_day + _MARGIN))
    )
    jobs = db.session.execute(query).all()
    late = [job.id for job in jobs if job.done_at and job.done_at - job.end > _LATE_DONE]
    vouched = {
        number
        for number, ticket in read_tickets({}, late).items()
        if ticket.done_vouched and not ticket.signed_done
    }
    for job in jobs:
        yield _spell(job, job.id in vouched)


def _spell(job: Any, end_vouched: bool) -> _Spell:
    arrived, end = job.on_site_at, job.done_at or job.released_at
    if job.step not in STARTED:
        return _Spell(job, None, Message("Not counted: it has no taps."))
    if job.wrong_clock:
        return _Spell(job, None, Message("Not counted: the phone's clock was wrong."))
    if job.done_at and arrived is None:
        return _Spell(job, None, Message("Not counted: nobody tapped On site."))
    if job.done_at and end - arrived < min(_SHORTEST_WORK, (job.end - job.start) / 2):
        return _Spell(job, None, Message("Not counted: On site and Done were tapped together."))
    set_off = None if job.set_off_unlikely else job.set_off
    # Tapped the evening before, perhaps.
    too_soon = set_off and set_off < min(arrived or job.start, job.start) - _LONGEST_DRIVE
    start = min(filter(None, (arrived, None if too_soon else set_off)), default=None)
    if end and end - job.end > _FORGOTTEN_DONE and job.done_at and not end_vouched:
        return _Spell(job, None, Message("Not counted: Done came over 6 hours late."))
    if not (start and end and start < end) or (not job.done_at and end - job.end > _FORGOTTEN_DONE):
        return _Spell(job, None, Message("Not counted: nobody tapped Done."))
    doubt = None
    if not job.done_at:
        doubt = Message("Counted until the driver was taken off it.")
    elif end - job.end > _LATE_DONE and not end_vouched:
        doubt = Message("Counted, but Done came over 2 hours late and nobody signed for that.")
    elif job.assumed:
        doubt = Message("Counted, but the office took a time from the booking.")
    elif too_soon or job.set_off_unlikely:
        doubt = Message("Counted from On site, since the time of setting off is unlikely.")
    elif set_off is None:
        doubt = Message("Counted from On site, since nobody tapped Set off.")
    return _Spell(job, (start, end), doubt)
