"""The day of a row whose date cell is empty or lacking: its banner's, its tab's, or the last."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from itertools import groupby, pairwise
from typing import get_args

from backend.company.calendar import day_text
from backend.spelling import SpellingError
from backend.spreadsheets.cells import Habits
from backend.spreadsheets.dates import (
    DateOrder,
    dates_within,
    day_named,
    read_date,
    weekday_named,
    without_days,
)
from backend.spreadsheets.files.grid import Cell
from backend.spreadsheets.finding.banners import is_only_a_day
from backend.spreadsheets.findings import Question
from backend.spreadsheets.sheet import Row, Sheet, places
from scheduler_engine import Message

_WEEK = timedelta(days=7)


def title_days(titles: list[Cell], habits: Habits) -> list[date]:
    days = []
    for text in (text for cell in titles for text in dates_within(cell)):
        with suppress(SpellingError):
            ways = (habits.date_order, *get_args(DateOrder))
            days += [read_date(text, way, habits.company.today) for way in ways]
    return list(dict.fromkeys(days))


def settle_days(sheet: Sheet, rows: list[Row], habits: Habits) -> None:
    """`rows` has those that are set aside too, since one of them may hold the day's date."""
    _query_booking_date(sheet, habits.company.today)
    runs = groupby(rows, lambda row: (row.tab, row.origin.banner, row.origin.remark))
    groups = [list(group) for _, group in runs]
    # A lone title's day may be the day that it was printed.
    headed = any(first.tab or first.origin.banner for first, *_ in groups)
    sparse = _only_first_rows_are_dated(rows)
    last: dict[str | None, date | None] = {}
    for group in groups:
        origin, day = group[0].origin, None
        try:
            if headed:
                day = last[origin.tab] = _day_of(group, last.get(origin.tab), sheet, habits)
        except SpellingError as error:
            _refuse_all(sheet, group, error.message)
        _fill_days(sheet, group, day, sparse, habits)


def _query_booking_date(sheet: Sheet, today: date) -> None:
    """With no day to come under it, "Order date" may be the day that each order was taken."""
    heading = sheet.heading("date")
    past = ((row.values.get("date") or date.max) <= today for row in sheet.rows)
    if heading and heading.match and heading.match.loose and sheet.rows and all(past):
        message = Message(
            "Is “{heading}” the day of the job? If not, add a column for that.",
            heading=heading.title,
        )
        sheet.findings.add(Question(f"column.{heading.text}", message, {"date": Message("Yes")}))


def _fill_days(
    sheet: Sheet, group: list[Row], day: date | None, sparse: bool, habits: Habits
) -> None:
    remark = group[0].origin.remark
    for row in group:
        own, weekday = row.values.get("date"), row.values.get("weekday")
        if own or "date" in row.wrong or isinstance(row.start, datetime):
            day, remark = own if sparse else day, None if own and sparse else remark
            if own and weekday not in (None, own.isoweekday()):
                sheet.refuse(row, "weekday", _does_not_add_up(sheet.text(row, "date"), own))
        elif remark and (day or not sheet.heading("date")):
            fault = Message(
                "Is this row for the day in “{text}”? Put that date in a row by itself.",
                text=remark,
            )
            _refuse_all(sheet, group[group.index(row) :], fault)
        elif weekday and (
            day := day or next(iter(sheet.title_days), None) or _week_start(sheet, habits)
        ):
            day = row.values["date"] = _on_or_after(day, weekday)
        elif day:
            row.values["date"] = day
        elif weekday:
            row.wrong += ("date",)


def _on_or_after(day: date, weekday: int) -> date:
    return day + timedelta(days=(weekday - day.isoweekday()) % 7)


def _refuse_all(sheet: Sheet, group: list[Row], message: Message) -> None:
    aside = {id(row) for rows in sheet.set_aside.values() for row in rows}
    if first := next((r for r in group if id(r) not in aside and "date" not in r.wrong), None):
        sheet.findings.refuse(message, first.number, tab=first.tab)
    for row in group:
        row.wrong += ("date",)


def _does_not_add_up(text: str, day: date) -> Message:
    return Message("“{text}” does not add up: that is {day}.", text=text, day=day_text(day))


def _only_first_rows_are_dated(rows: list[Row]) -> bool:
    """Where others repeat their date, an empty cell is one that was forgotten."""
    days = [row.values["date"] for row in rows if row.values.get("date")]
    return all(earlier != later for earlier, later in pairwise(days))


def _day_of(group: list[Row], last: date | None, sheet: Sheet, habits: Habits) -> date | None:
    """`last` is the day of the banner above, from which a bare weekday goes on."""
    origin = group[0].origin
    titled = next(
        (day for text in reversed(origin.titles) if (day := _date_in(text, habits))), None
    )
    named = origin.banner or origin.tab or ""
    if not (day_named(named) or weekday_named(named)):
        named = next((t for t in reversed(origin.titles) if day_named(t) or weekday_named(t)), "")
    day, weekday = _date_in(named, habits), weekday_named(named)
    dated = {row.values["date"] for row in group if row.values.get("date")}
    if day and weekday and weekday != day.isoweekday() and not dated:
        raise SpellingError(_does_not_add_up(named, day))
    if (
        weekday
        and not day
        and (number := re.fullmatch(r"\W*(\d\d?)(st|nd|rd|th|[日號])?\W*", without_days(named)))
    ):
        day = _nearest(int(number[1]), weekday, habits.company.today, named)
    if weekday and not (day or dated):
        since = last or _date_in(origin.tab or "", habits) or titled or _week_start(sheet, habits)
        if since is None:
            for row in group:
                row.wrong += ("date",)
        return since and _on_or_after(since, weekday)
    # A tab that is copied from yesterday's keeps yesterday's date inside.
    if named == origin.tab and not dated and titled and any(map(is_only_a_day, origin.titles)):
        dated = {titled}
    if day and len(dated) == 1 and day not in dated and is_only_a_day(named):
        return _settle_clash(sheet, group, named, day, dated.pop())
    return day


def _nearest(of_month: int, weekday: int, today: date, named: str) -> date:
    """Thu 18 comes round too seldom to be mistaken."""
    near = (today + timedelta(days=n) for n in sorted(range(-31, 123), key=abs))
    if day := next((d for d in near if (d.day, d.isoweekday()) == (of_month, weekday)), None):
        return day
    raise SpellingError(Message("“{text}” is not a date. Write it like 2027-03-18.", text=named))


def _date_in(text: str, habits: Habits) -> date | None:
    with suppress(SpellingError):
        return read_date(day_named(text) or "", habits.date_order, habits.company.today)
    return None


def _settle_clash(sheet: Sheet, group: list[Row], named: str, day: date, inside: date) -> date:
    message = Message(
        "Rows under “{heading}” are dated {day}: {rows}. Where those differ, which is right?",
        heading=named,
        day=day_text(inside),
        rows=places(group),
    )
    choices = {"rows": Message("The date in the sheet"), "heading": Message("The tab or banner")}
    if sheet.findings.ask(Question("day_from", message, choices)) != "heading":
        return inside
    for row in group:
        row.values["date"] = day
    return day


def _week_start(sheet: Sheet, habits: Habits) -> date | None:
    today = habits.company.today
    monday = today - timedelta(days=today.weekday())
    days = {str(day): str(day) for day in (monday + _WEEK, monday, sheet.given_day) if day}
    message = Message("The sheet names weekdays but no dates. On which day does its week begin?")
    answer = sheet.findings.ask(Question("date", message, days))
    return date.fromisoformat(answer) if answer else None
