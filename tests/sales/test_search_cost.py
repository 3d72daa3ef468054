"""A search costs no more with years of orders. The cost is SQLite's steps, which never vary."""

from datetime import timedelta

import pytest
from sqlalchemy import insert

from backend.database import transaction
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.sales import Order
from backend.sales import search
from tests.support.firm import DAY, at

SEARCHES = ("R000017", "Cust C", "Cust", "L3", "L", "5000 0017", "nobody")
OWNERS, PAGE = 5, 20


@pytest.fixture
def database_url():
    return None


@transaction()
def add_orders(numbers):
    orders, jobs = [], []
    for n in numbers:
        start, owner = at("09:00") + timedelta(hours=n), 1 + n % OWNERS
        row = {"id": n, "start": start, "end": start + timedelta(hours=1)}
        facts = {"ref": f"R{n:06}", "site_phone": f"5000{n:04}", "customer_id": owner}
        orders.append(row | facts | {"day": DAY, "pickup": "Sha Tin", "dropoff": "Sha Tin"})
        jobs.append(row | {"order_id": n, "lorry_id": owner, "driver_id": owner})
    db.session.execute(insert(Order), orders)
    db.session.execute(insert(Assignment), jobs)


def steps(typed):
    taken = []
    connection = db.session.connection().connection.driver_connection
    connection.set_progress_handler(lambda: taken.append(1), 10)
    found = search.search_orders(typed, PAGE)
    connection.set_progress_handler(None, 0)
    assert bool(found) == (typed != "nobody")
    return len(taken)


def test_ten_times_the_orders_take_no_more_steps_to_search(firm, monkeypatch):
    monkeypatch.setattr(search, "READ_THROUGH", 30)
    for number, letter in enumerate("ABCDE", 1):
        firm.lorry(f"L{number}")
        firm.customer(f"Cust {letter}")
    add_orders(range(1, 301))
    before = {typed: steps(typed) for typed in SEARCHES}
    add_orders(range(301, 3001))
    growth = {typed: steps(typed) / before[typed] for typed in SEARCHES}
    assert max(growth.values()) < 1.1, growth
