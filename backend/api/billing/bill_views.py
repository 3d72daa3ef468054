"""What the answers about bills have in common."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from flask import Response
from sqlalchemy import ColumnElement

from backend.api.http.caller import say
from backend.api.http.views import PageQuery, Said, View
from backend.billing.forms import Period
from backend.dispatching.tickets import ExtraKind
from backend.forms import Date, Form, Id
from backend.models.sales import Order
from backend.spreadsheets.download import download
from backend.spreadsheets.writing import Format, Value
from scheduler_engine import Message


class SheetQuery(Form):
    format: Format = "csv"


class PeriodSheetQuery(Period, SheetQuery):
    pass


class BillQuery(Period, PageQuery):
    """All time and all customers, unless it says otherwise."""

    first_day: Date = date(2000, 1, 1)
    last_day: Date = date(2099, 12, 31)
    customer_id: Id | None = None

    def of_orders(self) -> list[ColumnElement[bool]]:
        of_customer = [Order.customer_id == self.customer_id] if self.customer_id else []
        return [self.covers(Order.day), *of_customer]


class ChargeView(View):
    description: Said
    minutes: int | None
    hourly_rate: Decimal | None
    amount: Decimal


class BilledExtraView(View):
    kind: ExtraKind
    note: str | None
    amount: Decimal


def sheet(
    name: str, columns: Mapping[str, Message], items: Iterable[object], file_format: Format
) -> Response:
    """`columns` gives the attribute and the heading of each."""
    rows = ([cell(getattr(item, field)) for field in columns] for item in items)
    return download(name, [say(heading) for heading in columns.values()], rows, file_format)


def cell(value: Value | Message) -> Value:
    return say(value) if isinstance(value, Message) else value
