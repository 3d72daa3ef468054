"""A synthetic company of any size, with a real server on loopback."""

import statistics
import tempfile
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from pathlib import Path
from random import Random
from uuid import uuid4

from sqlalchemy import insert, text

from backend.accounts.users import UserForm, add_user
from backend.app import create_app
from backend.company.hong_kong import DISTRICTS
from backend.config import Config
from backend.database import transaction
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.models.dispatch import Assignment, JobEvent
from backend.models.planning import PublishedDay
from backend.models.sales import Order
from scheduler_engine import Message
from tests.support import postgresql
from tests.support.firm import SOON, Firm, at
from tests.support.processes import Server
from tests.support.push_service import PushService

CUSTOMERS = 200
SHIFTS = (("08:00", "11:00"), ("13:00", "16:00"))


def p95_ms(seconds):
    return 1000 * statistics.quantiles(seconds, n=20)[-1]


@contextmanager
def company(lorries, push_delay_seconds=0):
    """On PostgreSQL if CLOE_TEST_DATABASE_URL is set."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        service = stack.enter_context(PushService(push_delay_seconds))
        url = postgresql.SERVER_URL and stack.enter_context(postgresql.new_database())
        app = create_app(Config(folder, url, push_services=(service.origin,)))
        stack.enter_context(app.app_context())
        stack.callback(db.session.remove)
        firm = Firm(app, service)
        with transaction():
            for number in range(1, lorries + 1):
                firm.lorry(f"L{number}", ton_metres=(24, 32, 50, 80)[number % 4])
                add_user(UserForm(username=f"D{number}", role="driver", acts_for=f"D{number}"))
            for number in range(1, CUSTOMERS + 1):
                firm.customer(f"Customer {number}")
        firm.drivers = [f"D{number}" for number in range(1, lorries + 1)]
        yield firm


def serve(firm, **settings):
    db.session.rollback()
    return Server(firm.app.config["CLOE"], CLOE_BACKUPS_KEPT="0", **settings)


@transaction()
def add_day(firm, day, shifts=SHIFTS, sizes=(24,)):
    """An order for each lorry in each shift."""
    random = Random(1)
    for start, end in shifts:
        for _ in firm.drivers:
            pickup, dropoff = (place.name for place in random.sample(DISTRICTS[:11], 2))
            customer = f"Customer {random.randint(1, CUSTOMERS)}"
            needs = {"ton_metres": random.choice(sizes), "pickup": pickup, "dropoff": dropoff}
            firm.order(start, end, day, customer=customer, **needs)


def add_finished_orders(firm, count):
    """Two a day for each lorry, back from yesterday, each with its taps and audit trail."""
    random, lorries = Random(2), len(firm.drivers)
    said = Message("Order taken.").to_json()
    days = -(-count // (2 * lorries))
    for first in range(0, days, 100):
        rows = {kind: [] for kind in (PublishedDay, Order, Assignment, JobEvent, AuditEntry)}
        for index in range(first, min(days, first + 100)):
            day = SOON - timedelta(days=4 + days - index)
            rows[PublishedDay].append({"day": day})
            for slot in range(2 * lorries):
                number, lorry = 1_000_000 + index * 2 * lorries + slot, 1 + slot % lorries
                start, end = (at(clock_time, day) for clock_time in SHIFTS[slot // lorries])
                span = {"id": number, "start": start, "end": end}
                rows[Order].append(
                    span
                    | {"ref": f"{day:%y%m%d}-{slot:03}", "day": day, "status": "done"}
                    | {"pickup": "Sha Tin", "dropoff": random.choice(DISTRICTS).name}
                    | {"customer_id": random.randint(1, CUSTOMERS), "ton_metres": 24}
                    | {"site_phone": f"0555 {random.randrange(10_000):04}", "nature": "steel"}
                    | {"rating": random.randint(3, 5)}
                )
                holder = {"order_id": number, "lorry_id": lorry, "driver_id": lorry}
                rows[Assignment].append(span | holder | {"step": "done", "dispatched_at": start})
                for step in ("accepted", "en_route", "on_site", "done"):
                    tap = {"id": str(uuid4()), "assignment_id": number, "type": step, "at": end}
                    rows[JobEvent].append(tap)
                    rows[AuditEntry].append({"order_id": number, "message": said})
        with transaction():
            for kind, batch in rows.items():
                db.session.execute(insert(kind), batch)
    if postgresql.SERVER_URL:
        # Autovacuum would have done this over the years.
        with transaction():
            db.session.execute(text("ANALYZE"))
