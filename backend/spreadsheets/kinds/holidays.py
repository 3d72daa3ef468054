"""Holidays: the days that carry the holiday surcharge."""

from collections.abc import Iterator
from datetime import date, timedelta

from sqlalchemy import select

from backend.billing.rates import HolidayForm, save_holiday
from backend.company import calendar
from backend.company.hints import Topic
from backend.models.base import db
from backend.models.rates import Holiday
from backend.spreadsheets.columns import Column, Layout, Suspect
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds.years import need_year
from backend.spreadsheets.run import Fields, Run
from backend.spreadsheets.sheet import Row
from scheduler_engine import Message

_COLUMNS = (
    # Beside a date, "Day" is the weekday, and the surer heading has the column.
    Column(
        "date", "date", "Date", "日期",
        "holiday date, first day, start date, from, day, 假期日期, 開始日期, 由",
    ),
    Column(
        "name", "name", "Holiday", "假期",
        "holiday name, public holiday, bank holiday, general holiday, description, occasion, "
        "名稱, 假期名稱, 假日, 節日, 公眾假期, 法定假日",
    ),
    Column(
        "last_day", "date", "Last day", "最後一天", "end date, to, until, 結束日期, 至",
        exported=False,
    ),
)  # fmt: skip
_MOST_DAYS = 31


def _save(run: Run) -> None:
    first: dict[date, Row] = {}
    for row in run.rows():
        for day in _days(run, row):
            if (other := first.setdefault(day, row)) is not row:
                run.sheet.refuse_repeat(row, "date", other)
            if not row.wrong:
                with run.blaming(row):
                    _save_day(run, row, day)


def _days(run: Run, row: Row) -> list[date]:
    run.sheet.need(row, "date")
    need_year(run.sheet, row, "date", "last_day")
    if row.wrong:
        return []
    start = row.values["date"]
    length = ((row.values.get("last_day") or start) - start).days + 1
    if length < 1:
        run.sheet.refuse(row, "last_day", Message("Must not be before the first day."))
    elif length > _MOST_DAYS:
        run.sheet.refuse(row, "last_day", Message("A holiday can last {n} days.", n=_MOST_DAYS))
    return [] if row.wrong else [start + timedelta(days) for days in range(length)]


def _save_day(run: Run, row: Row, day: date) -> None:
    known = db.session.get(Holiday, day)
    before = _record(known) if known else None
    name = row.values.get("name", known.name if known else None)
    if name is None:
        run.sheet.need(row, "name")
    elif run.count(row, name, before, {"date": day, "name": name}) != "unchanged":
        save_holiday(HolidayForm(day=day, name=name), run.by)


def _record(holiday: Holiday) -> Fields:
    return {"date": holiday.day, "name": holiday.name}


def _records(day: date | None) -> Iterator[Fields]:
    return map(_record, db.session.scalars(select(Holiday).order_by(Holiday.day)))


def _examples() -> list[Fields]:
    return [{"date": date(calendar.today().year + 1, 1, 1), "name": "New Year's Day"}]


_LAYOUT = Layout(
    _COLUMNS,
    (("date",),),
    ("holiday", "假"),
    suspects=(Suspect("observed|substitute|lieu|補假", "dates", ("date",)),),
)
KIND = Kind("holidays", Message("Holidays"), _LAYOUT, _save, _records, _examples, topic=Topic.BILLS)
