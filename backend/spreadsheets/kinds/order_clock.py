"""Times of day that could be read two ways: 2:00 to 5:00, 11:00 to 08:00, or just "AM"."""

import re
from collections.abc import Collection
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from backend.spreadsheets.cells import DayPart
from backend.spreadsheets.dates import DAY, lacks_half_of_day, span_halves
from backend.spreadsheets.findings import Question
from backend.spreadsheets.sheet import SKIP, Row, Sheet, places
from backend.spreadsheets.vocabulary import AT_NIGHT
from scheduler_engine import Message

_HOUR = timedelta(hours=1)
_HALF_DAY = 12 * _HOUR
# 11:00 to 08:00 is more often two swapped cells than a night's work.
_LONG_HOURS = 16


class _Part(NamedTuple):
    label: Message
    first_start: int
    last_start: int
    end: int
    hours: Collection[int] = range(48)
    """Those in which a job that is marked so may start."""


# The starts are those of the order form's buttons.
_PARTS = {
    "morning": _Part(Message("Morning"), 8, 11, 12, range(13)),
    "afternoon": _Part(Message("Afternoon"), 13, 16, 18, range(12, 24)),
    "night": _Part(Message("Night"), 19, 22, 24, (*range(7), *range(16, 48))),
    "all-day": _Part(Message("All day"), 8, 16, 18),
}
_LATE = re.compile(r"(2[0-4][:.]?|0[:.])\d\d(:00)?")
_is_bare = lru_cache(maxsize=4096)(lacks_half_of_day)


def settle_times(sheet: Sheet) -> None:
    """Leaves each row a plain `start`, and an `end` or a `duration`."""
    for row in sheet.rows:
        _unpack(row)
    _settle_half_of_day(sheet)
    if windows := [row for row in sheet.rows if isinstance(row.values.get("start"), DayPart)]:
        for row in sheet.rows:
            # Or a job that has been given its time would keep yesterday's window.
            row.values = {"earliest_start": None, "latest_start": None} | row.values
        for row in windows:
            _open_window(sheet, row)
    for row in sheet.rows:
        for name in ("end", "earliest_start", "latest_start"):
            if isinstance(row.values.get(name), DayPart):
                sheet.refuse(row, name, Message("Must be a time of day such as 18:00."))
    _settle_end_dates(sheet)
    if not sheet.exported:
        _settle_overnight(sheet)


def _written(sheet: Sheet, row: Row) -> list[str]:
    """A row's start and end as they were written."""
    own = [sheet.text(row, name) for name in ("start", "end")]
    return own if any(own) else [*span_halves(sheet.text(row, "hours")), ""][:2]


def _unpack(row: Row) -> None:
    values = row.values
    hours = values.get("hours")
    if isinstance(hours, DayPart):
        values["day_part"] = hours
    elif hours and values.get("start") is None and values.get("end") is None:
        values["start"], values["end"] = hours
    start = values.get("start") or values.get("earliest_start") or values.get("day_part")
    if start and values.get("start") is None and "start" not in row.wrong:
        values["start"] = start


def clock_of(value: object) -> timedelta | None:
    if isinstance(value, datetime):
        return timedelta(hours=value.hour, minutes=value.minute)
    return value if isinstance(value, timedelta) else None


def _settle_half_of_day(sheet: Sheet) -> None:
    early, short, nightly = [], [], []
    for row in sheet.rows:
        start, end = clock_of(row.values.get("start")), clock_of(row.values.get("end"))
        if start is None:
            continue
        if part := row.values.get("day_part"):
            _follow_part(sheet, row, part, start, _written(sheet, row))
        elif _is_night_work(row) and _is_bare(_written(sheet, row)[0]):
            nightly += [row] if start >= 6 * _HOUR else []
        elif _HOUR <= start < 6 * _HOUR and _may_be_afternoon(start, end, _written(sheet, row)):
            early.append(row)
        elif end is not None and end < start and _may_end_later(row, _written(sheet, row)):
            short.append(row)
    if nightly:
        _settle_evenings(sheet, nightly)
    twelve = short or sheet.findings.answer_to("clock") == "12"
    if early and not twelve and _has_lost_its_zeros(sheet):
        early = []
    if not (doubted := [*early, *short]):
        return
    asked = set(map(id, doubted))
    message = Message(
        "“{times}” does not say whether it is morning or afternoon. Rows like this: {rows}.",
        times="–".join(filter(None, _written(sheet, doubted[0]))),
        rows=places(row for row in sheet.rows if id(row) in asked),
    )
    choices = {
        "12": Message("Working hours: 2:00 to 5:00 is in the afternoon"),
        "24": Message("A 24-hour clock: 2:00 to 5:00 is at night"),
    }
    if sheet.findings.ask(Question("clock", message, choices, choices)) != "24":
        for row in early:
            row.values["start"] += _HALF_DAY
        for row in doubted:
            _follow_start(sheet, row, _written(sheet, row))


def _is_night_work(row: Row) -> bool:
    return row.origin.at_night or AT_NIGHT.search(row.values.get("notes") or "") is not None


def _settle_evenings(sheet: Sheet, rows: list[Row]) -> None:
    message = Message(
        "Rows that speak of night work, and start at a time like {time}: {rows}. When is that?",
        time=_written(sheet, rows[0])[0],
        rows=places(rows),
    )
    choices = {"pm": Message("In the evening"), "am": Message("In the morning")}
    evening = sheet.findings.ask(Question("night", message, choices)) != "am"
    for row in rows:
        row.values["start"] += _HALF_DAY * evening
        _follow_start(sheet, row, _written(sheet, row))


def _follow_part(sheet: Sheet, row: Row, part: DayPart, start: timedelta, texts: list[str]) -> None:
    afternoon = part.name == "afternoon" and start < _HALF_DAY and "a" not in texts[0].lower()
    afternoon |= part.name == "all-day" and _HOUR <= start < 6 * _HOUR and _is_bare(texts[0])
    evening = part.name == "night" and 6 * _HOUR <= start <= _HALF_DAY and _is_bare(texts[0])
    if afternoon or evening:
        row.values["start"] += _HALF_DAY
    elif start // _HOUR not in _PARTS[part.name].hours:
        sheet.refuse(row, "start", Message("Disagrees with the column {name}.", name="AM/PM"))
    # With that column there, 05:00 is on a twelve-hour clock too.
    _follow_start(sheet, row, [text.removeprefix("0") for text in texts])


def _may_be_afternoon(start: timedelta, end: timedelta | None, texts: list[str]) -> bool:
    # 2-5pm is read as it stands, and 2:00 to 14:00 is a long night.
    settled = end is not None and not _is_bare(texts[1]) and end <= start + _HALF_DAY
    return _is_bare(texts[0]) and not settled


def _may_end_later(row: Row, texts: list[str]) -> bool:
    start, end = clock_of(row.values["start"]), row.values.get("end")
    if not (isinstance(end, timedelta) and start is not None) or row.values.get("end_date"):
        return False
    # 20:00 to 9:00 is a night's work.
    at_night = (
        start >= 17 * _HOUR and texts[0].replace(":", "").isdigit() and not _is_bare(texts[0])
    )
    return _is_bare(texts[1]) and end < start < end + _HALF_DAY and not at_night


def _follow_start(sheet: Sheet, row: Row, texts: list[str]) -> None:
    """The other times of the row go on from its start."""
    values, start = row.values, clock_of(row.values["start"])
    assert start is not None
    if isinstance(end := values.get("end"), datetime) and isinstance(values["start"], datetime):
        values["end"] += _HALF_DAY * (_is_bare(texts[1]) and end < values["start"])
    elif _may_end_later(row, texts):
        values["end"] += _HALF_DAY
    for name in ("earliest_start", "latest_start"):
        edge = clock_of(values.get(name))
        if edge and edge < 6 * _HOUR and start >= _HALF_DAY and _is_bare(sheet.text(row, name)):
            values[name] += _HALF_DAY


def _has_lost_its_zeros(sheet: Sheet) -> bool:
    """A workbook shows a typed 02:00 as 2:00, so its 13:00 tells. Text needs a 22:00 beside it."""
    columns = [heading.index for heading in map(sheet.heading, ("start", "end")) if heading]
    cells = (row.cells[index] for row in sheet.rows for index in columns)
    if any(isinstance(cell, time) and cell.hour > 12 for cell in cells):
        return True
    written = {text for row in sheet.rows for text in _written(sheet, row)}
    padded = any(re.match("0[1-9]", text) for text in written)
    return not padded and any(map(_LATE.fullmatch, written))


def _open_window(sheet: Sheet, row: Row) -> None:
    values, name = row.values, row.values["start"].name
    part = _PARTS[name]
    first, whole = part.first_start * _HOUR, (part.end - part.first_start) * _HOUR
    if isinstance(end := values.get("end"), timedelta):
        whole = (end - first) % _HALF_DAY or _HALF_DAY
    if not values.get("duration"):
        answer = sheet.findings.ask(_length_question(name))
        values["duration"] = 60 * (
            whole / _HOUR if answer in (None, "whole") else float(str(answer))
        )
    room = whole - timedelta(minutes=values["duration"])
    latest = min(part.last_start * _HOUR, first + max(room, timedelta()))
    values |= {"start": first, "end": None, "earliest_start": first, "latest_start": latest}


def _length_question(name: str) -> Question:
    part = _PARTS[name]
    message = Message("How long is a job that is only marked “{part}”?", part=part.label)
    choices = {
        str(hours): Message("{hours} h, at a time that the plan chooses", hours=hours)
        for hours in (2, 3)
    }
    choices["whole"] = Message(
        "All of it, {start} to {end}", start=f"{part.first_start:02}:00", end=f"{part.end}:00"
    )
    return Question(f"length.{name}", message, choices, figure=Message("Hours"))


def _settle_end_dates(sheet: Sheet) -> None:
    """Monday to Friday, 08:00 to 17:00, is seldom one job through the nights."""
    rows = []
    for row in sheet.rows if sheet.heading("end_date") else ():
        day, last, start, end = map(row.values.get, ("date", "end_date", "start", "end"))
        if day and last and isinstance(start, timedelta) and not isinstance(end, datetime):
            overnight = isinstance(end, timedelta) and end <= start
            rows += [row] if last - day > DAY * overnight else []
    if not rows:
        return
    message = Message("Rows that end on a later day: {rows}. What are they?", rows=places(rows))
    choices = {
        "daily": Message("A hire, with the same hours each day"),
        "non-stop": Message("One job, through the nights"),
    }
    if sheet.findings.ask(Question("end_date", message, choices, choices)) != "non-stop":
        for row in rows:
            end = row.values.get("end")
            overnight = isinstance(end, timedelta) and end <= row.values["start"]
            row.values["last_day"] = row.values.pop("end_date") - DAY * overnight


def _settle_overnight(sheet: Sheet) -> None:
    rows = [
        row
        for row in sheet.rows
        if isinstance(start := row.values.get("start"), timedelta)
        if isinstance(end := row.values.get("end"), timedelta)
        if end < start
        and end + DAY - start > _LONG_HOURS * _HOUR
        and not row.values.get("end_date")
    ]
    if not rows:
        return
    message = Message(
        "Rows that end before they start, and so would last over {hours} hours: {rows}.",
        hours=_LONG_HOURS,
        rows=places(rows),
    )
    choices = {
        "afternoon": Message("The end is 12 hours later: 05:00 is 17:00"),
        "swap": Message("The start and the end are swapped"),
        "keep": Message("They do end on the next day"),
        **SKIP,
    }
    answer = sheet.findings.ask(Question("overnight", message, choices))
    for values in (row.values for row in rows):
        if answer == "afternoon":
            values["end"] += _HALF_DAY
        elif answer == "swap":
            values["start"], values["end"] = values["end"], values["start"]
    if answer == "skip":
        sheet.leave_out(rows)
