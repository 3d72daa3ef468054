"""An order's start and end, from a sheet's date and times of day, and back."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from backend.company import calendar
from backend.sales.order_times import WINDOW, window_columns
from backend.spreadsheets.kinds.common import DATE
from backend.spreadsheets.run import Fields
from backend.spreadsheets.sheet import Row, Sheet
from scheduler_engine import Message

_TIMES = ("date", "end_date", "start", "end", "hours", "duration", "day_part", *WINDOW)


def read_span(sheet: Sheet, row: Row, zone: ZoneInfo) -> tuple[datetime, datetime] | None:
    """In UTC. None when the row is refused."""
    values = row.values
    if values.get("hours") and values.get("start") is None and values.get("end") is None:
        values["start"], values["end"] = values["hours"]
    if sheet.heading("start") is None and "start" not in values:
        sheet.need(
            row, "day_part" if sheet.heading("day_part") and not sheet.heading("hours") else "hours"
        )
    elif values.get("duration") or (sheet.heading("duration") and "end" not in values):
        sheet.need(row, "start", "duration")
    else:
        sheet.need(row, "start", "end")
    if isinstance(values.get("start"), timedelta):
        if not (values.get("date") or sheet.heading("date") or "date" in row.wrong):
            values["date"] = sheet.day(DATE)
            if values["date"] is None:
                return None
        sheet.need(row, "date")
    elif values.get("start") is None and sheet.heading("date"):
        sheet.need(row, "date")
    if any(name in row.wrong for name in _TIMES):
        return None
    start = _moment(values["start"], values.get("date"), zone)
    if isinstance(values["start"], datetime) and values.get("date") not in (None, start.date()):
        sheet.refuse(row, "start", Message("Disagrees with the column {name}.", name="date"))
        return None
    if values.get("end") is None:
        began = start.astimezone(UTC)
        return began, began + timedelta(minutes=round(values["duration"]))
    end = _moment(values["end"], values.get("end_date") or values.get("date") or start.date(), zone)
    if end < start and isinstance(values["end"], timedelta) and not values.get("end_date"):
        end += calendar.ONE_DAY
    if end.astimezone(UTC) <= start.astimezone(UTC):
        sheet.refuse(row, "end", Message("Must be after the start."))
        return None
    return start.astimezone(UTC), end.astimezone(UTC)


def read_window(row: Row, start: datetime, zone: ZoneInfo) -> Fields:
    """Nothing, where the sheet has no word on windows."""
    if row.values.keys().isdisjoint(WINDOW):
        return {}
    day = start.astimezone(zone).date()
    clocks = {name: row.values.get(name) for name in WINDOW}
    edges = {
        n: None if c is None else _moment(c, day, zone).astimezone(UTC) for n, c in clocks.items()
    }
    window = window_columns(edges | {"start": start})
    return {name: window[name] for name in WINDOW}


def window_cells(order: Fields, zone: ZoneInfo) -> Fields:
    return {name: _cell(order[name].astimezone(zone), True) for name in WINDOW if order.get(name)}


def span_cells(start: datetime, end: datetime, zone: ZoneInfo) -> Fields:
    """Times of day, unless they would be read back as other moments."""
    first, last = start.astimezone(zone), end.astimezone(zone)
    within_a_day = timedelta() < last - first < calendar.ONE_DAY
    return {
        "date": first.date(),
        "start": _cell(first, plain=True),
        "end": _cell(last, plain=within_a_day),
    }


def _moment(clock: timedelta | datetime, day: date | None, zone: ZoneInfo) -> datetime:
    if isinstance(clock, timedelta):
        assert day is not None
        return datetime.combine(day, time(), zone) + clock
    return clock.astimezone(zone) if clock.tzinfo else clock.replace(tzinfo=zone)


def _cell(moment: datetime, plain: bool) -> time | str:
    # The hour that a clock change repeats needs its offset.
    if moment.fold or moment.second or moment.microsecond:
        return moment.isoformat()
    # As text, since a workbook cannot tell a date from its midnight.
    return moment.time() if plain else f"{moment:%Y-%m-%d %H:%M}"
