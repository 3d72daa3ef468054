"""Daily work costs no more with years of orders. The cost is SQLite's steps, which never vary."""

from datetime import timedelta
from functools import partial

import pytest
from sqlalchemy import event, insert

from backend.database import transaction
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.sales import Order, Status
from backend.runtime.worker import due_work
from backend.sales import search
from tests.support.firm import DAY, at

pytestmark = pytest.mark.sqlite_only

SEARCHES = ("R000017", "Cust C", "Cust", "L3", "L", "5000 0017", "nobody")
OWNERS, PAGE = 5, 20


@pytest.fixture
def database_url():
    return None


@transaction()
def add_orders(numbers):
    orders, jobs = [], []
    for n in numbers:
        start, owner = at("09:00") - timedelta(days=400, hours=-n), 1 + n % OWNERS
        row = {"id": n, "start": start, "end": start + timedelta(hours=1)}
        facts = {"ref": f"R{n:06}", "site_phone": f"5000{n:04}", "customer_id": owner}
        trip = {"day": start.date(), "pickup": "Sha Tin", "dropoff": "Sha Tin"}
        orders.append(row | facts | trip | {"status": Status.DONE})
        jobs.append(row | {"order_id": n, "lorry_id": owner, "driver_id": owner})
    db.session.execute(insert(Order), orders)
    db.session.execute(insert(Assignment), jobs)


def steps(work):
    taken, watched = [], set()

    def watch(_connection, cursor, *_):
        watched.add(cursor.connection)
        cursor.connection.set_progress_handler(lambda: taken.append(1), 1)

    engine = db.session.get_bind()
    event.listen(engine, "before_cursor_execute", watch)
    work()
    event.remove(engine, "before_cursor_execute", watch)
    for connection in watched:
        connection.set_progress_handler(None, 0)
    return len(taken)


def test_ten_times_the_orders_take_no_more_steps(firm, monkeypatch):
    monkeypatch.setattr(search, "READ_THROUGH", 30)
    for number, letter in enumerate("ABCDE", 1):
        firm.lorry(f"L{number}")
        firm.customer(f"Cust {letter}")
    add_orders(range(1, 301))
    firm.order(customer="Cust A")
    firm.plan()
    (job,) = firm.dispatch()
    driver = firm.client("driver", job.driver.code)

    def find(typed):
        assert bool(search.search_orders(typed, PAGE)) == (typed != "nobody")

    def read_day():
        assert len(driver.get(f"/api/v1/my/jobs?date={DAY}").json["items"]) == 1

    def tick():
        for run_due in due_work().values():
            run_due()

    work = {typed: partial(find, typed) for typed in SEARCHES} | {"day": read_day, "tick": tick}
    tick()
    before = {name: steps(each) for name, each in work.items()}
    add_orders(range(401, 3101))
    growth = {name: steps(each) / before[name] for name, each in work.items()}
    assert max(growth.values()) < 1.1, growth
