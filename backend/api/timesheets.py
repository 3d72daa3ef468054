"""Drivers' hours."""

from collections.abc import Iterator
from datetime import date

from flask import Response

from backend.api.billing.bill_views import SheetQuery
from backend.api.http.caller import say
from backend.api.http.routing import route
from backend.api.http.views import Said, View
from backend.company import calendar
from backend.models.accounts import PLANNERS
from backend.reports.timesheet import Minutes, Timesheet, TimesheetForm, timesheets
from backend.spreadsheets.download import download
from backend.spreadsheets.writing import Value
from scheduler_engine import Message

_HEADINGS = (
    *(Message("Driver"), Message("Name"), Message("Day"), Message("Start"), Message("End")),
    *(Message("Jobs"), Message("Hours worked"), Message("Overtime hours"), Message("Night hours")),
    *(Message("Holiday hours"), Message("Booked hours not counted"), Message("To check")),
)


class TimesheetSheetQuery(TimesheetForm, SheetQuery):
    pass


class TimesheetHours(View):
    jobs: int
    worked: float
    overtime: float
    night: float
    holiday: float
    uncounted: float
    """The booked hours of the jobs whose taps give none."""


class DriverHours(TimesheetHours):
    code: str
    name: str | None


class TimesheetFlag(View):
    driver: str
    day: date
    order_id: int
    ref: str
    why: Said


class TimesheetView(View):
    drivers: list[DriverHours]
    total: TimesheetHours
    flags: list[TimesheetFlag]


@route("GET", "/timesheet", PLANNERS)
def read_timesheet(query: TimesheetForm) -> TimesheetView:
    """Read each driver's hours for a period, and the jobs whose taps need checking"""
    sheets = timesheets(query)
    return TimesheetView(
        drivers=[DriverHours(code=s.code, name=s.name, **dict(_hours(s.minutes))) for s in sheets],
        total=_hours(_total(sheets)),
        flags=[
            TimesheetFlag(driver=sheet.name or sheet.code, day=day.day, **flag._asdict())
            for sheet in sheets
            for day in sheet.days
            for flag in day.flags
        ],
    )


@route("GET", "/timesheet/download", PLANNERS)
def download_timesheet(query: TimesheetSheetQuery) -> Response:
    """Download each driver's hours by day, with totals"""
    name = f"timesheet-{query.first_day}-{query.last_day}"
    return download(name, list(map(say, _HEADINGS)), _rows(timesheets(query)), query.format)


def _rows(sheets: list[Timesheet]) -> Iterator[list[Value]]:
    total, zone = say(Message("Total")), calendar.zone()
    for sheet in sheets:
        for day in sheet.days:
            times = (f"{at.astimezone(zone):%H:%M}" if at else None for at in (day.first, day.last))
            flags = " ".join(f"{flag.ref}: {say(flag.why)}" for flag in day.flags)
            yield [sheet.code, sheet.name, day.day, *times, *_cells(day.minutes), flags or None]
        yield [sheet.code, sheet.name, total, None, None, *_cells(sheet.minutes), None]
    yield [total, None, None, None, None, *_cells(_total(sheets)), None]


def _total(sheets: list[Timesheet]) -> Minutes:
    return sum((sheet.minutes for sheet in sheets), Minutes())


def _hours(minutes: Minutes) -> TimesheetHours:
    hours = {name: round(figure / 60, 2) for name, figure in vars(minutes).items()}
    return TimesheetHours.model_validate(hours | {"jobs": minutes.jobs})


def _cells(minutes: Minutes) -> list[Value]:
    return list(_hours(minutes).model_dump().values())
