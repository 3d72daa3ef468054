"""Which stored order a row stands for, so that importing a sheet again adds nothing."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import InstrumentedAttribute

from backend.models.base import db
from backend.models.sales import Customer, Order, Status
from backend.sales.order_form import OrderForm
from backend.spreadsheets.findings import row_numbers
from backend.spreadsheets.reading import Row, Sheet
from backend.spreadsheets.run import Fields
from scheduler_engine import Message

# An import leaves these as they are.
_NOT_IN_SHEETS = {
    *("earliest_start", "latest_start", "pickup_site", "dropoff_site", "waypoints"),
    *("customer_ref", "agreed_price"),
}
FIELDS = tuple(name for name in OrderForm.model_fields if name not in _NOT_IN_SHEETS)
_KEYS_A_QUERY = 500
_SAME_JOB = ("customer", "start", "end", "pickup", "dropoff")


@dataclass
class Entry:
    row: Row
    fields: dict[str, Any]
    """The order form's fields that the sheet gives."""
    stored: Fields | None = None


def stored_orders(*conditions: Any) -> Iterator[Fields]:
    """As plain values, which for a long sheet costs a fraction of loading each order."""
    columns = (Customer.name if name == "customer" else getattr(Order, name) for name in FIELDS)
    query = select(Order.id, Order.status, Order.confirmed_figures, *columns)
    query = query.join(Order.customer).where(*conditions)
    for order in db.session.execute(query.order_by(Order.day, Order.id)):
        yield dict(zip(("id", "status", "confirmed_figures", *FIELDS), order, strict=True))


def match_orders(entries: list[Entry], sheet: Sheet, day_of: Callable[[Entry], object]) -> None:
    by_ref = {entry.fields["ref"]: entry for entry in entries if entry.fields.get("ref")}
    for order in _among(Order.ref, list(by_ref)):
        by_ref[order["ref"]].stored = order
    bare = [entry for entry in entries if not entry.fields.get("ref")]
    numbered = [e for ref, e in by_ref.items() if e.stored is None and ref.isdigit()]
    days = list({day_of(entry) for entry in bare + numbered})
    others = {order["id"]: order for order in _among(Order.day, days) if order["ref"] not in by_ref}

    # Excel drops the zeros of 0071 when it opens and saves a CSV file.
    if rows := _pair(numbered, others, lambda order: (order["ref"].lstrip("0"), order["customer"])):
        sheet.note(Message("Rows whose ref has lost its leading zeros: {rows}.", rows=rows))
    if not bare:
        return
    # Twins that differ in some other column each find their own order first.
    names = sorted({name for entry in bare for name in entry.fields} - {"ref"})
    _pair(bare, others, lambda order: repr([order.get(name) for name in names]))
    live = {n: order for n, order in others.items() if order["status"] != Status.CANCELLED}
    _pair(bare, live, lambda order: tuple(order[name] for name in _SAME_JOB))
    sheet.note(
        Message(
            "A row with no ref is matched by its customer, times and zones. "
            "To change those later, export the orders and edit that sheet."
        )
    )


def _among(column: InstrumentedAttribute[Any], keys: Sequence[object]) -> Iterator[Fields]:
    for first in range(0, len(keys), _KEYS_A_QUERY):
        yield from stored_orders(column.in_(keys[first : first + _KEYS_A_QUERY]))


def _pair(
    entries: list[Entry], orders: dict[int, Fields], key: Callable[[Fields], Hashable]
) -> str:
    """Gives each order to one row at most, and lists the rows that got one."""
    waiting = defaultdict(list)
    for order in reversed(orders.values()):
        waiting[key(order)].append(order)
    paired = []
    for entry in entries:
        if entry.stored is None and (alike := waiting.get(key(entry.fields))):
            entry.stored = orders.pop(alike.pop()["id"])
            paired.append(entry.row.number)
    return row_numbers(paired)
