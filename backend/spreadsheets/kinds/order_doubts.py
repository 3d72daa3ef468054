"""Rows of orders that could be saved, but deserve a question or a second look."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from backend.company import calendar
from backend.fleet.plausibility import Doubt, length_doubts, order_doubts
from backend.models.sales import Status
from backend.spreadsheets.findings import Question
from backend.spreadsheets.kinds.common import note_doubted_figures
from backend.spreadsheets.kinds.order_matching import Entry
from backend.spreadsheets.run import Fields
from backend.spreadsheets.settling.figures import query_figures
from backend.spreadsheets.sheet import SKIP, Sheet, places
from scheduler_engine import Message

_YEAR = timedelta(days=366)


class _Load(NamedTuple):
    lift_t: float | None
    payload_t: float | None
    lift_only: bool
    pickup: str | None
    dropoff: str | None
    pickup_address: str | None
    dropoff_address: str | None


def query_orders(sheet: Sheet, entries: list[Entry], as_the_form: bool) -> list[Entry]:
    """Those that are not left out. What an order already has is not asked about again."""
    if sheet.exported:
        return entries
    # These figures are read as they were written, and a program's import must not stop for them.
    asking = as_the_form or any(name.startswith("figures.") for name in sheet.findings.given)
    fresh = (
        (entry.row, doubt)
        for entry in (entries if asking else ())
        for doubt in _of_the_load(entry)
        if not (entry.stored and doubt in _doubts_of(entry.stored))
    )
    query_figures(sheet, fresh)
    _query_far_days(sheet, entries)
    kept = set(map(id, sheet.rows))
    return [entry for entry in entries if id(entry.row) in kept]


def _query_far_days(sheet: Sheet, entries: list[Entry]) -> None:
    """A mistyped year leaves its row far from today and from the others."""
    zone, today = calendar.zone(), calendar.today()
    days = {entry: entry.fields["start"].astimezone(zone).date() for entry in entries}
    gaps = [pair for pair in pairwise(sorted({today, *days.values()})) if pair[1] - pair[0] > _YEAR]
    first = max((after for _, after in gaps if after <= today), default=date.min)
    last = min((before for before, _ in gaps if before >= today), default=date.max)
    far = [
        e
        for e, day in days.items()
        if not first <= day <= last and (e.stored or {}).get("day") != day
    ]
    # A sheet that is all old is the firm's records.
    if not far or all(day < first for day in days.values()):
        return
    message = Message(
        "{day} is over a year from today and from the other rows. Rows like this: {rows}.",
        day=calendar.day_text(days[far[0]], with_year=True),
        rows=places(entry.row for entry in far),
    )
    choices = {**SKIP, "keep": Message("Import them as they are")}
    if sheet.findings.ask(Question("far_days", message, choices)) == "skip":
        sheet.leave_out(entry.row for entry in far)


def note_doubts(sheet: Sheet, entries: list[Entry]) -> None:
    zone, today = calendar.zone(), calendar.today()
    doubted = defaultdict(list)
    for entry in entries:
        for doubt in _doubts(entry, zone, today):
            doubted[doubt].append(entry.row)
    rows = defaultdict(str, {doubt: places(found) for doubt, found in doubted.items()})
    notes = (
        Message("Rows whose order is cancelled, and stays so: {rows}.", rows=rows["cancelled"]),
        Message("Rows that change a planned order: {rows}.", rows=rows["held"]),
        Message("Rows dated before today: {rows}.", rows=rows["past"]),
        Message("Rows dated more than a year ahead: {rows}.", rows=rows["far"]),
        Message("Rows that run past midnight: {rows}.", rows=rows["overnight"]),
        Message("Rows with reach not confirmed: {rows}.", rows=rows["no reach"]),
        Message("Rows read as a job on one site, with nothing carried: {rows}.", rows=rows["site"]),
    )
    sheet.findings.notes += [note for note in notes if note.values["rows"]]
    doubts = [(e.row, d) for e in entries for d in (*_of_the_load(e), *_of_the_length(e))]
    note_doubted_figures(sheet, doubts)


def _doubts_of(order: Fields) -> list[Doubt]:
    return order_doubts(_Load._make(map(order.get, _Load._fields)))


def _of_the_load(entry: Entry) -> list[Doubt]:
    stored = entry.stored or {}
    doubts = _doubts_of({**stored, **entry.fields} if stored else entry.fields)
    return [doubt for doubt in doubts if doubt.key not in stored.get("confirmed_figures", ())]


def _of_the_length(entry: Entry) -> list[Doubt]:
    return [] if entry.stored else length_doubts(entry.fields["end"] - entry.fields["start"])


def _doubts(entry: Entry, zone: ZoneInfo, today: date) -> Iterator[str]:
    stored = entry.stored or {}
    order = {**stored, **entry.fields, "ref": stored.get("ref")}
    start, end = order["start"], order["end"]
    day = start.astimezone(zone).date()
    if stored and stored["status"] == Status.CANCELLED:
        yield "cancelled"
    elif stored and stored["status"] != Status.RECEIVED and order != stored:
        yield "held"
    if start != stored.get("start") and not today <= day <= today + _YEAR:
        yield "past" if day < today else "far"
    if end.astimezone(zone).date() > day:
        yield "overnight"
    if order.get("lift_t") and not order.get("radius_m"):
        yield "no reach"
    if order.get("lift_only") and not stored.get("lift_only"):
        yield "site"
