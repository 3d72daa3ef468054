"""Customers: how to reach them, and whom they prefer or bar."""

from collections.abc import Iterator
from datetime import date

from sqlalchemy import select

from backend.company.hints import Topic
from backend.models.base import db
from backend.models.fleet import Driver, Lorry
from backend.models.sales import Customer
from backend.sales.customers import CustomerForm, change_customer
from backend.spelling import match_key
from backend.spreadsheets.columns import Column, Layout
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds import common
from backend.spreadsheets.reading import Row
from backend.spreadsheets.run import Fields, Register, Run, fields_of, given, name_key
from scheduler_engine import Message

_COLUMNS = (
    Column("name", "name", "Customer", "客戶", f"{common.CUSTOMER.also}, 名稱"),
    common.PHONE,
    common.EMAIL,
    Column("address", "line", "Address", "地址", "billing address, office address, 公司地址"),
    common.PRIORITY,
    common.PREFERRED_LORRIES,
    common.BARRED_DRIVERS,
)
_DETAILS = tuple(column.name for column in _COLUMNS[1:])
_BLANKS: Fields = {"priority": 0, "preferred_lorries": [], "barred_drivers": []}


def _save(run: Run) -> None:
    customers = Register(Customer, "name")
    spellings = {
        "preferred_lorries": Register(Lorry, "plate").spelling,
        "barred_drivers": Register(Driver, "code").spelling,
    }
    run.refuse_repeats("name", name_key("name"))
    for row in run.rows():
        run.sheet.need(row, "name")
        if not row.wrong and not _is_merged(run, row, customers):
            details = given(row, _DETAILS, _BLANKS)
            for name in spellings.keys() & details.keys():
                details[name] = list(map(spellings[name], details[name]))
            with run.blaming(row):
                _save_row(run, row, details, customers)


def _is_merged(run: Run, row: Row, customers: Register[Customer]) -> bool:
    """A list from before a merge must not put the twin's details over the kept customer's."""
    name = row.values["name"]
    if (kept := customers.find(name)) is None or kept.key == match_key(name):
        return False
    names = {"twin": name, "kept": kept.name}
    run.sheet.note(Message("{twin} has been merged into {kept}, so its row is left out.", **names))
    run.count(row, kept.name, _record(kept), {})
    return True


def _save_row(run: Run, row: Row, details: Fields, customers: Register[Customer]) -> None:
    known = customers.find(row.values["name"])
    before = _record(known) if known else None
    after = {"name": row.values["name"], **(before or {}), **details}
    if known is None:
        for name, value in CustomerForm(**after).model_dump().items():
            setattr(customers.called(after["name"]), name, value)
    elif after != before:
        # A driver who is now barred comes off the customer's jobs.
        change_customer(known, CustomerForm(**after), run.by)
    run.count(row, after["name"], before, after)


def _record(customer: Customer) -> Fields:
    return fields_of(customer, ("name", *_DETAILS))


def _records(day: date | None) -> Iterator[Fields]:
    return map(_record, db.session.scalars(select(Customer).order_by(Customer.name)))


def _examples() -> list[Fields]:
    return [
        {
            "name": "Example customer", "phone": "5550 0101", "email": "office@example.com",
            "address": "18 Example Road", "priority": 0,
        }
    ]  # fmt: skip


_LAYOUT = Layout(_COLUMNS, (("name",),), ("customer", "client", "客"))
KIND = Kind(
    "customers", Message("Customers"), _LAYOUT, _save, _records, _examples, topic=Topic.CUSTOMERS
)
