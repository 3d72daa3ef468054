"""The sales screens' lists as files. A day's orders and the customers go out as sheets."""

from collections.abc import Iterator
from itertools import islice

from flask import Response

from backend.api.http.caller import say
from backend.api.http.routing import route
from backend.api.sales.enquiries import AvailabilityQuery, list_classes, read_availability
from backend.api.sales.order_views import OrderView
from backend.api.sales.orders import ORDERING, OrderQuery, list_orders
from backend.company import calendar
from backend.forms import Form
from backend.models.accounts import STAFF, User
from backend.spreadsheets.download import download
from backend.spreadsheets.writing import Format
from scheduler_engine import Message

MOST_ORDERS = 20_000
# As import names them, so the file can be read in again.
_ORDER_COLUMNS = (
    *("ref", "customer", "nature", "start", "end", "pickup", "dropoff", "pickup_address"),
    *("dropoff_address", "ton_metres", "lift_t", "radius_m", "lorry", "rating"),
)


class SalesFile(Form):
    format: Format = "csv"


class OrderFile(OrderQuery, SalesFile):
    pass


class AvailabilityFile(AvailabilityQuery, SalesFile):
    pass


@route("GET", "/orders/download", ORDERING)
def download_orders(query: OrderFile, user: User) -> Response:
    """Download a list of orders, up to its newest 20,000"""
    # A new column goes last, so that a program that reads them by place still can.
    status = ["status"] if user.role in STAFF else []
    columns = (*_ORDER_COLUMNS, *status, "lift_only", "customer_ref")
    rows = [
        [getattr(order, name) for name in columns]
        for order in islice(_every_page(query, user), MOST_ORDERS)
    ]
    return download("orders", columns, rows, query.format)


@route("GET", "/crane-classes/download", ORDERING)
def download_classes(query: SalesFile, user: User) -> Response:
    """Download what each class can lift"""
    page = list_classes(user)
    headers = [
        Message("Crane class (t·m)"),
        Message("Lorries"),
        *(Message("Tonnes at {radius} m", radius=radius) for radius in page.radii_m),
        Message("Hourly rate"),
    ]
    rows = [[c.ton_metres, c.lorries, *c.lifts_t, c.hourly_rate] for c in page.items]
    return download("crane-classes", [*map(say, headers)], rows, query.format)


@route("GET", "/availability/download", STAFF)
def download_availability(query: AvailabilityFile) -> Response:
    """Download how many lorries are still free on a day"""
    day = read_availability(query)
    headers = [say(Message("Crane class (t·m)")), say(Message("Lorries"))]
    headers += [f"{slot.start:%H:%M}–{slot.end:%H:%M}" for slot in day.slots]
    rows = [[c.ton_metres, c.lorries, *map(len, c.free)] for c in day.classes]
    return download(f"free-{query.date or calendar.today()}", headers, rows, query.format)


def _every_page(query: OrderQuery, user: User) -> Iterator[OrderView]:
    while True:
        page = list_orders(query, user)
        yield from page.items
        if page.next is None:
            return
        query = query.model_copy(update={"cursor": page.next})
