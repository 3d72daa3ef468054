"""Which stored order a row stands for, so that importing a sheet again adds nothing."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from backend.company import calendar
from backend.models.sales import CLOSED, Order, Status
from backend.sales.orders import find_order
from backend.spreadsheets.kinds.order_refs import ask_about_refs, dated, is_serial, other_job
from backend.spreadsheets.kinds.stored_orders import FIELDS as FIELDS
from backend.spreadsheets.kinds.stored_orders import among, booked_as
from backend.spreadsheets.kinds.stored_orders import stored_orders as stored_orders
from backend.spreadsheets.run import Fields
from backend.spreadsheets.sheet import Row, Sheet, places
from scheduler_engine import Message

_SAME_JOB = ("customer", "start", "end", "pickup", "dropoff")


@dataclass(eq=False)
class Entry:
    """One order that a row asks for."""

    row: Row
    fields: dict[str, Any]
    """The order form's fields that the sheet gives."""
    stored: Fields | None = None
    towns: dict[str, str] = field(default_factory=dict)
    """By end, where the row gave a town for its zone."""
    booking: str | None = None
    """The row's ref, where the row is a hire and its orders have their own."""
    lorry: int | None = None
    link: Fields | None = None
    """The columns that tie it to its hire."""
    surplus: list[Fields] = field(default_factory=list)
    """Its hire's orders that the row no longer asks for."""

    @property
    def is_as_stored(self) -> bool:
        return self.stored is not None and self.fields.items() <= self.stored.items()


Orders = dict[int, Fields]


def match_orders(entries: list[Entry], sheet: Sheet, day_of: Callable[[Entry], object]) -> None:
    bookings = defaultdict(list)
    for entry in entries:
        if ref := entry.booking or entry.fields.get("ref"):
            bookings[ref].append(entry)
    bare = [entry for entry in entries if not entry.fields.get("ref")]
    hires = any(map(sheet.heading, ("lorries", "days", "last_day", "end_date")))
    rivals = _pair_by_ref(bookings, sheet, hires)
    numbered = [e for ref, (e, *_) in bookings.items() if e.stored is None and ref.isdigit()]
    # A row that was added above it has moved each serial number down.
    shifted = [e for es in bookings.values() for e in es if e.stored is None] if rivals else []
    days = list({day_of(entry) for entry in (*bare, *numbered, *shifted)})
    taken = {order["id"] for e in entries for order in (e.stored, *e.surplus) if order}
    others = {order["id"]: order for order in among(Order.day, days) if order["id"] not in taken}

    # Excel drops the zeros of 0071 when it opens and saves a CSV file.
    unrivalled = [entry for entry in numbered if entry not in rivals]
    if rows := _pair(unrivalled, others, lambda o: (o["ref"].lstrip("0"), o["customer"])):
        sheet.note(Message("Rows whose ref has lost its leading zeros: {rows}.", rows=rows))
    displaced = {order["id"] for _, order in rivals.values()}
    # Not a twin that has a ref of its own, which is a second lorry.
    adrift = {
        n: o for n, o in others.items() if n in displaced or is_serial(o["ref"]) or _has_our_ref(o)
    }
    _pair(shifted, adrift, _job)
    for entry in shifted:
        others.pop(entry.stored["id"] if entry.stored else 0, None)
    _settle_rivals(rivals, others, sheet)
    if bare:
        _pair_with_no_ref(bare, others, sheet)
    for entry in (e for e in entries if e.stored is None and (e.lorry or e in rivals)):
        _find_a_free_ref(entry, bookings)


def _has_our_ref(order: Fields) -> bool:
    return bool(order["ref"].startswith(dated("", order["day"])))


def _job(order: Fields) -> Hashable:
    return tuple(order[name] for name in _SAME_JOB)


def _pair_by_ref(
    bookings: dict[str, list[Entry]], sheet: Sheet, hires: bool
) -> dict[Entry, tuple[str, Fields]]:
    """Gives those whose ref is another job's, each with why it is doubted and that job."""
    rivals: dict[Entry, tuple[str, Fields]] = {}
    for ref, orders in booked_as(bookings, hires).items():
        parts = bookings[ref]
        _pair_parts(parts, orders)
        first = next(entry for entry in parts if entry.stored)
        if not (why := other_job(first.fields, first.stored or {}, sheet)):
            continue
        claims = {entry: (why, entry.stored or orders[0]) for entry in parts}
        # It may have been added before, under its day.
        again = dated(ref, calendar.day_of(parts[0].fields["start"]))
        added = booked_as([again], hires).get(again, [])
        if added and other_job(parts[0].fields, added[0], sheet):
            added = []
        _pair_parts(parts, added)
        rivals |= {} if added else claims
    return rivals


def _pair_parts(parts: list[Entry], orders: list[Fields]) -> None:
    """A hire's orders keep their day and lorry where they can. The rest go in turn."""
    if len(parts) == len(orders) == 1:
        parts[0].stored = orders[0]
        return
    left = {order["id"]: order for order in sorted(orders, key=lambda o: o["status"] in CLOSED)}
    for entry in parts:
        place = calendar.day_of(entry.fields["start"]), entry.lorry or 1
        same = (n for n, order in left.items() if (order["day"], order["hire_lorry"] or 1) == place)
        entry.stored = left.pop(next(same, 0), None)
    # What is over stays where it was, when a row drops its first days.
    movable = [o for o in left.values() if o["status"] not in CLOSED or len(left) == len(orders)]
    for entry in parts:
        if entry.stored is None and movable:
            entry.stored = movable.pop(0)
    parts[0].surplus = [order for order in movable if order["status"] not in CLOSED]


def _settle_rivals(rivals: dict[Entry, tuple[str, Fields]], others: Orders, sheet: Sheet) -> None:
    cases = defaultdict(list)
    claimed = {entry.stored["id"] for entry in rivals if entry.stored}
    for entry, (why, order) in rivals.items():
        # Where another row has turned out to be that job, this one is plainly new.
        same_day = order["day"] == calendar.day_of(entry.fields["start"])
        if (
            entry.stored is None
            and order["id"] not in claimed
            and (order["id"] in others or not same_day)
        ):
            cases[why].append((entry, order))
    for why, found in cases.items():
        if ask_about_refs(sheet, why, [(entry.row, order) for entry, order in found]) == "replace":
            for entry, order in found:
                if order["id"] not in claimed:
                    claimed.add(order["id"])
                    entry.stored = others.pop(order["id"], order)


def _pair_with_no_ref(bare: list[Entry], others: Orders, sheet: Sheet) -> None:
    live = {n: order for n, order in others.items() if order["status"] != Status.CANCELLED}
    # Twins that differ in some other column each find their own order first.
    names = sorted({name for entry in bare for name in entry.fields} - {"ref"})
    # Beside a row that is marked so, a cancelled order is that row's, and this one books it anew.
    marked = {row.values.get("date") for rows in sheet.set_aside.values() for row in rows}
    gone = {n: o for n, o in others.items() if n not in live and o["day"] not in marked}
    for orders in (live, gone):
        _pair(bare, orders, lambda order: repr([order.get(name) for name in names]))
    _pair(bare, live, _job)
    known_days = {entry.stored["day"] for entry in bare if entry.stored}
    waiting = defaultdict(list)
    for order in live.values():
        if order["status"] not in CLOSED and _has_our_ref(order):
            waiting[order["day"], order["customer"]].append(order)
    moved = []
    for entry in (entry for entry in bare if entry.stored is None):
        day = calendar.day_of(entry.fields["start"])
        alike = waiting[day, entry.fields["customer"]]
        if found := next((o for o in alike if _is_near(entry.fields, o, day in known_days)), None):
            moved.append((entry, alike.pop(alike.index(found))))
    if moved and ask_about_refs(sheet, "no-ref", [(e.row, o) for e, o in moved]) == "replace":
        for entry, order in moved:
            entry.stored = order
    sheet.note(
        Message(
            "A row with no ref is matched by its customer, times and zones. "
            "To change those later, export the orders and edit that sheet."
        )
    )


def _is_near(fields: Fields, order: Fields, whole_day: bool) -> bool:
    """A sheet that holds the day's other orders would hold this one too, so less need agree."""
    overlap = order["start"] < fields["end"] and fields["start"] < order["end"]
    same = [fields[name] == order[name] for name in ("pickup", "dropoff", "start")]
    return sum(same) >= (1 if whole_day else 2) and (whole_day or overlap)


def _find_a_free_ref(entry: Entry, bookings: dict[str, list[Entry]]) -> None:
    """One that the same row will find again."""
    if not (ref := entry.fields.get("ref")):
        return
    booking = entry.booking or ref
    parts = bookings[booking]
    if not any(part.stored for part in parts) and booked_as([booking], bool(entry.lorry)):
        booking = dated(booking, calendar.day_of(parts[0].fields["start"]))
    if len(parts) == 1:
        entry.fields["ref"] = (
            None if (booking != ref and booking in bookings) or find_order(booking) else booking
        )
        return
    used = {part.fields["ref"] for part in parts if part is not entry and part.stored is None}
    numbers = (f"{booking}-{n}" for n in count(parts.index(entry) + 1))
    entry.fields["ref"] = next(
        r for r in numbers if not (r in used or r in bookings or find_order(r))
    )


def _pair(entries: list[Entry], orders: Orders, key: Callable[[Fields], Hashable]) -> str:
    """Gives each order to one row at most, and lists the rows that got one."""
    waiting = defaultdict(list)
    for order in reversed(orders.values()):
        waiting[key(order)].append(order)
    paired = []
    for entry in entries:
        if entry.stored is None and (alike := waiting.get(key(entry.fields))):
            entry.stored = orders.pop(alike.pop()["id"])
            paired.append(entry.row)
    return places(paired)
