"""Orders. A changed row goes through the same use case as an edit on screen."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal
from itertools import chain
from typing import Any

from backend.company import calendar
from backend.company.hints import Topic
from backend.company.zones import zones_in_use
from backend.models.base import db
from backend.models.fleet import Driver, Lorry
from backend.models.sales import Customer, Order, Status
from backend.sales.order_edits import with_saved_sites
from backend.sales.order_form import OrderForm, at_one_site, order_columns
from backend.sales.order_places import ENDS
from backend.sales.order_times import WINDOW
from backend.sales.orders import change_order, edits
from backend.spelling import match_key
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds import common
from backend.spreadsheets.kinds.order_batch import OrderBatch
from backend.spreadsheets.kinds.order_cancelling import cancel_unwanted
from backend.spreadsheets.kinds.order_clock import settle_times
from backend.spreadsheets.kinds.order_columns import LAYOUT
from backend.spreadsheets.kinds.order_doubts import note_doubts, query_orders
from backend.spreadsheets.kinds.order_ends import Ends, with_addresses
from backend.spreadsheets.kinds.order_hires import as_hires, hire_cells, link_hires
from backend.spreadsheets.kinds.order_matching import FIELDS, Entry, match_orders, stored_orders
from backend.spreadsheets.kinds.order_pins import settle_pins
from backend.spreadsheets.kinds.order_refs import date_serial_refs, is_serial, restarts_daily
from backend.spreadsheets.kinds.order_times import read_span, read_window, span_cells, window_cells
from backend.spreadsheets.run import MOST_SHOWN, Fields, Register, Run, given
from backend.spreadsheets.settling.prices import times
from scheduler_engine import Message

_BLANKS: Fields = {
    "lift_only": False,
    "features": [],
    "preferred_lorries": [],
    "barred_drivers": [],
    "waypoints": [],
}
# Where the sheet has no word on these, the order's own rules say which of them outlive a change.
_FOLLOWING = (*WINDOW, "pickup_site", "dropoff_site", "waypoints", "customer_ref", "agreed_price")


def _save(run: Run) -> None:
    sheet, zone = run.sheet, calendar.zone()
    customers = Register(Customer, "name")
    ends = Ends(run, customers)
    daily = restarts_daily([*sheet.rows, *chain(*sheet.set_aside.values())])
    run.refuse_repeats("ref", lambda r: r.get("ref") and (r["ref"], daily and r.get("date")))
    settle_times(sheet)
    entries = _entries(run, customers, ends)

    def day_of(entry: Entry) -> date:
        start: datetime = entry.fields["start"]
        return start.astimezone(zone).date()

    serial = [(e.row, e.fields, day_of(e)) for e in entries if is_serial(e.fields.get("ref"))]
    date_serial_refs(sheet, serial, daily)
    entries = list(as_hires(run, entries))
    match_orders(entries, sheet, day_of)
    for entry in entries:
        if entry.towns or not entry.is_as_stored:
            _follow_stored(entry)
    settle_pins(sheet, entries)
    cancel_unwanted(run, entries, customers)
    entries = query_orders(sheet, entries, run.as_the_form)

    for entry in entries:
        customers.called(entry.fields["customer"])
    db.session.flush()
    ends.add_new_sites(entries)
    link_hires(run, entries)
    batch = OrderBatch(run.by, {entry.fields.get("ref") for entry in entries})
    by_row = defaultdict(list)
    for entry in entries:
        by_row[id(entry.row)].append(entry)
    for row in run.rows():
        with run.blaming(row):
            for entry in by_row[id(row)]:
                _save_entry(run, entry, customers, batch)
    if run.will_save:
        batch.finish()
    common.note_new_customers(run, customers.added)
    note_doubts(sheet, entries)


def _entries(run: Run, customers: Register[Customer], ends: Ends) -> list[Entry]:
    """The rows that are whole, in the company's own spelling."""
    sheet, zone = run.sheet, calendar.zone()
    plate, code = Register(Lorry, "plate").spelling, Register(Driver, "code").spelling
    spellings = {"allowed_lorries": plate, "preferred_lorries": plate, "barred_drivers": code}
    new_names: dict[str, str] = {}
    entries = []
    for row in sheet.rows:
        sheet.need(row, "customer")
        towns = ends.read(row)
        span = read_span(sheet, row, zone)
        if not any(row.values.get(name) or name in row.wrong for name in ("lift_t", "ton_metres")):
            blamed = "lift_t" if sheet.heading("lift_t") else "ton_metres"
            sheet.refuse(row, blamed, Message("Give the weight to lift, or a crane class."))
        if span and not row.wrong:
            fields = given(row, FIELDS, _BLANKS) | {**read_window(row, span[0], zone)}
            fields["start"], fields["end"] = span
            for price in row.values.get("hourly", ()):
                fields[price] = times(
                    fields[price], Decimal((span[1] - span[0]).total_seconds()) / 3600
                )
            name = customers.spelling(fields["customer"])
            fields["customer"] = new_names.setdefault(match_key(name), name)
            for column, spell in spellings.items():
                if fields.get(column):
                    fields[column] = list(map(spell, fields[column]))
            if fields.get("waypoints"):
                fields["waypoints"] = list(map(dict, fields["waypoints"]))
            entries.append(Entry(row, fields, towns=towns))
    return entries


def _follow_stored(entry: Entry) -> None:
    with_addresses(entry)
    fields, stored = entry.fields, entry.stored
    # A job on one site that has gained a second is a carried one.
    if stored and stored["lift_only"] and stored["pickup"] == stored["dropoff"]:
        fields.setdefault("lift_only", fields["pickup"] == fields["dropoff"])
    if stored:
        entry.fields = _site_fields(stored, fields)


def _save_entry(run: Run, entry: Entry, customers: Register[Customer], batch: OrderBatch) -> None:
    fields, stored = entry.fields, entry.stored
    if stored is None:
        customer = customers.called(fields["customer"])
        # An empty cell names no site, so a saved site's address still finds it.
        said = {n: value for n, value in fields.items() if value or not n.endswith("_site")}
        columns = order_columns(with_saved_sites(OrderForm(**said), customer), customer)
        if run.will_save:
            batch.add(fields.get("ref"), customer, columns | {**(entry.link or {})})
        tandem = {"together": True} if entry.link and entry.row.values.get("together") else {}
        _count(run, entry, None, fields | tandem)
        return
    if entry.is_as_stored:
        run.count(entry.row, stored["ref"], {}, {})
        return
    # Columns that the sheet lacks keep what the order has.
    before: dict[str, Any] = {name: stored[name] for name in FIELDS}
    after = before | fields | {"ref": stored["ref"]}
    if not run.sheet.exported:
        after |= _kept_sites(before, after)
    if after != before:
        form = OrderForm(**{n: v for n, v in after.items() if n in fields or n not in _FOLLOWING})
        order = db.session.get_one(Order, stored["id"])
        # A stop may be written in several ways.
        if not fields.get("waypoints") or edits(order, form, run.by):
            # A refusal halfway leaves the session fit to check the remaining rows.
            with db.session.begin_nested():
                change_order(order, form, run.by, with_hire=bool(entry.lorry))
            _count(run, entry, _in_columns(before), after)
            return
    run.count(entry.row, stored["ref"], {}, {})


def _kept_sites(before: Fields, after: Fields) -> Fields:
    """An empty cell does not take a job off the site that its address found, and so its limits."""
    return {
        f"{end}_site": before[f"{end}_site"]
        for end in ENDS
        if after[f"{end}_site"] is None
        if all(after[name] == before[name] for name in ("customer", end, f"{end}_address"))
    }


def _site_fields(before: Fields, fields: dict[str, Any]) -> dict[str, Any]:
    """What the sheet says of one end of a lift-only job holds for the other."""
    if not fields.get("lift_only", before["lift_only"]):
        return fields
    # A carried job that becomes one loses the address of the end that is not its site.
    ends = () if before["lift_only"] else ("pickup", "dropoff")
    left = {f"{end}_address": None for end in ends if before[end] != fields[end]}
    return left | at_one_site(fields)


def _count(run: Run, entry: Entry, before: Fields | None, order: Fields) -> None:
    # Most rows are days later than the first, and a zone is slow to apply.
    if run.first_day is None or order["start"].date() <= run.first_day:
        run.first_day = min(calendar.day_of(order["start"]), run.first_day or date.max)
    if before is None and run.counts["added"] >= MOST_SHOWN:
        run.counts["added"] += 1
        return
    cells = _in_columns(order)
    if before is None and not cells.get("lift_only"):
        # The preview would give a column to a "no" in every row.
        cells = {**cells, "lift_only": None}
    run.count(entry.row, order.get("ref") or order["customer"], before, cells)


def _in_columns(order: Fields) -> Fields:
    zone = calendar.zone()
    return {**order, **span_cells(order["start"], order["end"], zone), **window_cells(order, zone)}


def _records(day: date | None) -> Iterator[Fields]:
    # No column says "cancelled", so such an order would come back to life in another company.
    conditions = [Order.status != Status.CANCELLED, *([Order.day == day] if day else [])]
    hires = hire_cells()
    return (_in_columns({**o, **hires.get(o["hire_id"], {})}) for o in stored_orders(*conditions))


def _examples() -> list[Fields]:
    zones = zones_in_use()
    job = {
        "customer": "Example customer",
        "date": calendar.today() + calendar.ONE_DAY,
        "pickup": zones[0].name,
        "dropoff": zones[-1].name,
    }
    return [
        job | {
            "ref": "EXAMPLE-1", "nature": "steel", "start": time(8), "end": time(12), "lift_t": 2.5,
            "radius_m": 8, "payload_t": 9, "dropoff_address": "Gate 2, 18 Example Road",
            "site_phone": "5550 0101",
        },
        job | {"ref": "EXAMPLE-2", "start": time(14), "end": time(18), "ton_metres": 24},
    ]  # fmt: skip


KIND = Kind(
    "orders", Message("Orders"), LAYOUT, _save, _records, _examples, topic=Topic.ORDERS, dated=True
)
