"""Rows of orders that can be saved, but deserve a second look."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from backend.company import calendar
from backend.fleet.plausibility import Doubt, order_doubts
from backend.models.sales import Status
from backend.spreadsheets.findings import row_numbers
from backend.spreadsheets.kinds.common import note_doubted_figures
from backend.spreadsheets.kinds.order_matching import Entry
from backend.spreadsheets.reading import Sheet
from scheduler_engine import Message

_CALLED_OFF = re.compile(r"\s*(cancel(l?ed)?|void|已?取消|作廢)\s*", re.IGNORECASE)
_FAR_AHEAD = timedelta(days=366)
# 11:00 to 08:00 is more often two swapped cells than a night's work.
_LONG_HOURS = 16


def note_doubts(sheet: Sheet, entries: list[Entry]) -> None:
    zone, today = calendar.zone(), calendar.today()
    ignored = [heading.index for heading in sheet.headings if heading.match is None]
    doubted = defaultdict(list)
    for entry in entries:
        for doubt in _doubts(entry, ignored, zone, today):
            doubted[doubt].append(entry.row.number)
    rows = defaultdict(str, {doubt: row_numbers(found) for doubt, found in doubted.items()})
    notes = (
        Message(
            "Rows marked as cancelled, which are added unless you delete them: {rows}.",
            rows=rows["called off"],
        ),
        Message("Rows whose ref is another customer's: {rows}.", rows=rows["rebooked"]),
        Message("Rows that change a planned order: {rows}.", rows=rows["held"]),
        Message("Rows dated before today: {rows}.", rows=rows["past"]),
        Message("Rows dated more than a year ahead: {rows}.", rows=rows["far"]),
        Message(
            "Rows that last over {hours} hours, where the times may be swapped: {rows}.",
            hours=_LONG_HOURS,
            rows=rows["long"],
        ),
        Message("Rows that run past midnight: {rows}.", rows=rows["overnight"]),
        Message("Rows with reach not confirmed: {rows}.", rows=rows["no reach"]),
    )
    sheet.findings.notes += [note for note in notes if note.values["rows"]]
    note_doubted_figures(sheet, [(e.row.number, d) for e in entries for d in _of_the_load(e)])


class _Load(NamedTuple):
    lift_t: float | None
    payload_t: float | None
    lift_only: bool
    pickup: str | None
    dropoff: str | None
    pickup_address: str | None
    dropoff_address: str | None


def _of_the_load(entry: Entry) -> list[Doubt]:
    stored = entry.stored or {}
    order = {**stored, **entry.fields}
    load = _Load._make(map(order.get, _Load._fields))
    return [d for d in order_doubts(load) if d.key not in stored.get("confirmed_figures", ())]


def _doubts(entry: Entry, ignored: list[int], zone: ZoneInfo, today: date) -> Iterator[str]:
    stored = entry.stored or {}
    order = {**stored, **entry.fields, "ref": stored.get("ref")}
    start, end = order["start"], order["end"]
    day = start.astimezone(zone).date()
    if not stored and any(_CALLED_OFF.fullmatch(str(entry.row.cells[i])) for i in ignored):
        yield "called off"
    # Most likely a ref used twice, as when each day's sheet counts from 1.
    if stored and order["customer"] != stored["customer"]:
        yield "rebooked"
    if stored and stored["status"] != Status.RECEIVED and order != stored:
        yield "held"
    if start != stored.get("start") and not today <= day <= today + _FAR_AHEAD:
        yield "past" if day < today else "far"
    if end.astimezone(zone).date() > day:
        yield "long" if _LONG_HOURS < (end - start) / timedelta(hours=1) < 24 else "overnight"
    if order.get("lift_t") and not order.get("radius_m"):
        yield "no reach"
