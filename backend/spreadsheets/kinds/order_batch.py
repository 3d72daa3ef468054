"""New orders written a thousand at a time, since `take_order` costs several queries for each."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from itertools import count
from typing import Any

from sqlalchemy import insert, select

from backend.billing.booked_terms import TermsBook
from backend.company.hints import STAFF_ROOM, Topic, hint, room
from backend.models.accounts import User
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.models.sales import Customer, Order
from backend.sales.order_places import ENDS
from backend.scheduling import changes
from scheduler_engine import Message

_SIZE = 1000
# Rows with the same columns go in one statement.
_NO_HIRE = dict.fromkeys(("hire_id", "hire_lorry", "hire_day"))


class OrderBatch:
    def __init__(self, by: User | None, refs_in_sheet: Collection[str | None]) -> None:
        self._entry = {
            "message": Message("Order imported from a sheet.").to_json(),
            "by": by.username if by else None,
        }
        self._refs_in_sheet = refs_in_sheet
        self._waiting: list[dict[str, Any]] = []
        self._refs: dict[date, Iterator[str]] = {}
        self._added: dict[date, list[int]] = defaultdict(list)
        self._customers: set[int] = set()
        self._terms = TermsBook()

    def add(self, ref: str | None, customer: Customer, columns: dict[str, Any]) -> None:
        ref = ref or next(self._refs.setdefault(columns["day"], self._free_refs(columns["day"])))
        row: dict[str, Any] = _NO_HIRE | columns | {"ref": ref, "customer_id": customer.id}
        row["terms_id"] = self._terms.for_new(customer.id, columns)
        for end in ENDS:
            site = row.pop(f"{end}_site", None)
            row[f"{end}_site_id"] = site and site.id
        self._waiting.append(row)
        self._customers.add(customer.id)
        if len(self._waiting) == _SIZE:
            self._write()

    def finish(self) -> None:
        self._write()
        for day, numbers in self._added.items():
            changes.orders_added(day, numbers)
        if self._customers:
            for to_room in (STAFF_ROOM, *(room("customer", number) for number in self._customers)):
                hint(to_room, Topic.ORDERS)

    def _write(self) -> None:
        if self._waiting:
            inserting = insert(Order).execution_options(render_nulls=True)
            added = db.session.execute(inserting.returning(Order.id, Order.day), self._waiting)
            entries = []
            for number, day in added:
                self._added[day].append(number)
                entries.append(self._entry | {"order_id": number})
            db.session.execute(insert(AuditEntry), entries)
            self._waiting = []

    def _free_refs(self, day: date) -> Iterator[str]:
        prefix = f"{day:%y%m%d}-"
        taken = set(db.session.scalars(select(Order.ref).where(Order.ref.startswith(prefix))))
        for number in count(1):
            if (ref := f"{prefix}{number:03}") not in taken and ref not in self._refs_in_sheet:
                yield ref
