"""Orders. A changed row goes through the same use case as an edit on screen."""

from collections.abc import Iterator
from datetime import date, time
from typing import Any

from backend.company import calendar
from backend.company.hints import Topic
from backend.company.zones import zones_in_use
from backend.models.base import db
from backend.models.fleet import Driver, Lorry
from backend.models.sales import Customer, Order, Status
from backend.sales.order_edits import with_saved_sites
from backend.sales.order_form import OrderForm, at_one_site, order_columns
from backend.sales.orders import change_order
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds import common
from backend.spreadsheets.kinds.order_batch import OrderBatch
from backend.spreadsheets.kinds.order_columns import LAYOUT
from backend.spreadsheets.kinds.order_doubts import note_doubts
from backend.spreadsheets.kinds.order_matching import FIELDS, Entry, match_orders, stored_orders
from backend.spreadsheets.kinds.order_times import read_span, span_cells
from backend.spreadsheets.run import Fields, Register, Run, given
from scheduler_engine import Message

_BLANKS: Fields = {
    "lift_only": False,
    "features": [],
    "preferred_lorries": [],
    "barred_drivers": [],
}


def _save(run: Run) -> None:
    sheet, zone = run.sheet, calendar.zone()
    customers = Register(Customer, "name")
    run.refuse_repeats("ref", lambda row: row.get("ref"))
    entries = _entries(run, customers)
    match_orders(entries, sheet, lambda entry: entry.fields["start"].astimezone(zone).date())
    db.session.flush()
    batch = OrderBatch(run.by, {entry.fields.get("ref") for entry in entries})
    by_row = {entry.row.number: entry for entry in entries}
    for row in run.rows():
        if entry := by_row.get(row.number):
            with run.blaming(row):
                _save_entry(run, entry, customers, batch)
    if run.will_save:
        batch.finish()
    common.note_new_customers(run, customers.added)
    note_doubts(sheet, entries)


def _entries(run: Run, customers: Register[Customer]) -> list[Entry]:
    """The rows that are whole, in the company's own spelling."""
    sheet, zone = run.sheet, calendar.zone()
    plate, code = Register(Lorry, "plate").spelling, Register(Driver, "code").spelling
    spellings = {"allowed_lorries": plate, "preferred_lorries": plate, "barred_drivers": code}
    entries = []
    for row in sheet.rows:
        if row.values.get("lift_only"):
            row.values = at_one_site(row.values)
        one_site = row.values.get("lift_only") or "lift_only" in row.wrong
        sheet.need(row, "customer", *(() if one_site else ("pickup",)), "dropoff")
        span = read_span(sheet, row, zone)
        if not any(row.values.get(name) or name in row.wrong for name in ("lift_t", "ton_metres")):
            blamed = "lift_t" if sheet.heading("lift_t") else "ton_metres"
            sheet.refuse(row, blamed, Message("Give the weight to lift, or a crane class."))
        if span and not row.wrong:
            fields = given(row, FIELDS, _BLANKS)
            fields["start"], fields["end"] = span
            fields["customer"] = customers.called(fields["customer"]).name
            for name, spell in spellings.items():
                if fields.get(name):
                    fields[name] = list(map(spell, fields[name]))
            entries.append(Entry(row, fields))
    return entries


def _save_entry(run: Run, entry: Entry, customers: Register[Customer], batch: OrderBatch) -> None:
    fields, stored = entry.fields, entry.stored
    if stored is None:
        customer = customers.called(fields["customer"])
        columns = order_columns(with_saved_sites(OrderForm(**fields), customer), customer)
        if run.will_save:
            batch.add(fields.get("ref"), customer, columns)
        _count(run, entry, None, fields)
        return
    # Columns that the sheet lacks keep what the order has.
    before: dict[str, Any] = {name: stored[name] for name in FIELDS}
    after = before | _site_fields(before, fields) | {"ref": stored["ref"]}
    if after == before:
        run.count(entry.row, stored["ref"], {}, {})
        return
    form = OrderForm(**after)
    # A refusal halfway leaves the session fit to check the remaining rows.
    with db.session.begin_nested():
        change_order(db.session.get_one(Order, stored["id"]), form, run.by)
    _count(run, entry, _in_columns(before), after)


def _site_fields(before: Fields, fields: dict[str, Any]) -> dict[str, Any]:
    """What the sheet says of one end of a lift-only job holds for the other."""
    if not fields.get("lift_only", before["lift_only"]):
        return fields
    # A carried job that becomes one loses the address of the end that is not its site.
    ends = () if before["lift_only"] else ("pickup", "dropoff")
    left = {f"{end}_address": None for end in ends if before[end] != fields[end]}
    return left | at_one_site(fields)


def _count(run: Run, entry: Entry, before: Fields | None, order: Fields) -> None:
    cells = _in_columns(order)
    if before is None and not cells.get("lift_only"):
        # The preview would give a column to a "no" in every row.
        cells = {**cells, "lift_only": None}
    run.count(entry.row, order.get("ref") or order["customer"], before, cells)
    run.first_day = min(cells["date"], run.first_day or date.max)


def _in_columns(order: Fields) -> Fields:
    return {**order, **span_cells(order["start"], order["end"], calendar.zone())}


def _records(day: date | None) -> Iterator[Fields]:
    # No column says "cancelled", so such an order would come back to life in another company.
    conditions = [Order.status != Status.CANCELLED, *([Order.day == day] if day else [])]
    return map(_in_columns, stored_orders(*conditions))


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
