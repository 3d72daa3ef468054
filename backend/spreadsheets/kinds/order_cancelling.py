"""Booked orders that a sheet no longer wants: their rows are marked, or their hire has shrunk."""

from collections import defaultdict
from datetime import date, datetime, timedelta

from backend.company import calendar
from backend.company.places import zones_named
from backend.models.base import db
from backend.models.sales import CLOSED, STARTED, Customer, Order
from backend.sales.orders import CancelForm, cancel_order
from backend.spreadsheets.findings import Question, listed
from backend.spreadsheets.kinds.order_clock import clock_of
from backend.spreadsheets.kinds.order_matching import Entry
from backend.spreadsheets.kinds.order_refs import dated, is_serial
from backend.spreadsheets.kinds.stored_orders import among, booked_as
from backend.spreadsheets.run import Fields, Register, Run
from backend.spreadsheets.settling.marks import mark_text
from backend.spreadsheets.sheet import Row
from backend.spreadsheets.vocabulary import MARKS
from scheduler_engine import Message

_SURPLUS, _STARTED, _UNSURE = "fewer", "started", "unsure"
# A filter hides rows, and says nothing of their jobs.
_NOT_OFF = ("hidden", "several")


def cancel_unwanted(run: Run, entries: list[Entry], customers: Register[Customer]) -> None:
    sheet = run.sheet
    taken = {entry.stored["id"] for entry in entries if entry.stored}
    cases = defaultdict(list)
    for mark, rows in sheet.set_aside.items():
        booked = [] if mark in _NOT_OFF else _booked(rows, taken, customers)
        for row, order in booked:
            if order["status"] not in CLOSED:
                why = mark if _is_surely(row, order, customers) else _UNSURE
                cases[_STARTED if order["status"] in STARTED else why].append((row, order))
        if len({id(row) for row, _ in booked}) == len(rows) and mark in (*MARKS, "doubtful"):
            sheet.findings.withdraw(f"marked.{mark}")
    for entry in entries:
        for order in entry.surplus:
            cases[_STARTED if order["status"] in STARTED else _SURPLUS].append((entry.row, order))
    for why, found in cases.items():
        if sheet.findings.ask(_question(why, [order["ref"] for _, order in found])) == "yes":
            for row, order in found:
                with run.blaming(row), db.session.begin_nested():
                    reason = CancelForm(reason=sheet.text(row, "status")[:300] or None)
                    cancel_order(db.session.get_one(Order, order["id"]), run.by, reason)
                    run.count(row, order["ref"], {"status": None}, {"status": "cancelled"})
                    run.first_day = min(order["day"], run.first_day or date.max)


def _question(why: str, refs: list[str]) -> Question:
    if why == _SURPLUS:
        message = Message(
            "Orders that their hire's row no longer asks for: {refs}.", refs=listed(refs)
        )
    elif why == _UNSURE:
        message = Message(
            "Booked orders that may be those of rows that are called off: {refs}.",
            refs=listed(refs),
        )
    elif why == _STARTED:
        message = Message(
            "Jobs that the sheet calls off, but that have started: {refs}.", refs=listed(refs)
        )
    else:
        message = Message(
            "Booked orders whose rows are {mark}: {refs}.", mark=mark_text(why), refs=listed(refs)
        )
    choices = {
        "yes": Message("Cancel them. Their drivers are told, and a fee may apply"),
        "no": Message("Leave them booked"),
    }
    asked = Message("{orders} Should they be cancelled?", orders=message)
    # Only the word itself is plain enough to cancel a job unasked tomorrow.
    return Question(f"cancel.{why}", asked, choices, ["yes"] if why == "cancelled" else [])


def _booked(
    rows: list[Row], taken: set[int], customers: Register[Customer]
) -> list[tuple[Row, Fields]]:
    """A row that is called off is often half erased, so it is known by what is left of it."""
    days = {id(row): _day(row) for row in rows}
    refs = {id(row): _refs(row, days[id(row)]) for row in rows}
    by_ref = booked_as({ref for found in refs.values() for ref in found}, hires=True)
    by_day = defaultdict(list)
    for order in among(Order.day, list({days[id(row)] for row in rows if not refs[id(row)]})):
        by_day[order["day"]].append(order)
    booked = []
    for row in rows:
        day, name = days[id(row)], row.values.get("customer")
        # The mark itself may stand beside the name, or in its place.
        customer = customers.find(name or "")
        if refs[id(row)]:
            orders = next(filter(None, map(by_ref.get, refs[id(row)])), [])
            serial = is_serial(row.values["ref"])
            if orders and serial and day and day != orders[0]["day"]:
                orders = []
            if orders and serial and name and not customer and orders[0]["customer"] not in name:
                orders = []
        else:
            theirs = (o for o in by_day[day] if customer and o["customer"] == customer.name)
            alike = [o for o in theirs if o["id"] not in taken and _is_like(row, o)]
            alike.sort(key=lambda order: order["status"] not in CLOSED)
            orders = alike[: row.values.get("lorries") or 1]
        for order in orders:
            if order["id"] not in taken and (not customer or order["customer"] == customer.name):
                taken.add(order["id"])
                booked.append((row, order))
    return booked


def _is_surely(row: Row, order: Fields, customers: Register[Customer]) -> bool:
    """A ref beside another name may be a slip, and a row with no ref or time fits any job."""
    name = row.values.get("customer")
    if not row.values.get("ref"):
        return clock_of(row.start) is not None
    return not name or order["customer"] in customers.spelling(name)


def _refs(row: Row, day: date | None) -> list[str]:
    ref = row.values.get("ref")
    return ([dated(ref, day), ref] if day else [ref]) if ref else []


def _day(row: Row) -> date | None:
    return row.start.date() if isinstance(row.start, datetime) else row.values.get("date")


def _is_like(row: Row, order: Fields) -> bool:
    """On either clock."""
    start, booked = clock_of(row.start), clock_of(calendar.local(order["start"]))
    if start is not None and booked is not None and (start - booked) % timedelta(hours=12):
        return False
    named = {end: row.values.get(end) for end in ("pickup", "dropoff")}
    return all(
        not place or order[end] in zones_named(place) or not zones_named(place)
        for end, place in named.items()
    )
