"""Builds a company for a test, through the same use cases as the product."""

import contextvars
import uuid
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from flask.testing import FlaskClient

from backend import clock
from backend.accounts.logins import find_login, start_login
from backend.accounts.users import UserForm, add_user
from backend.company.names import find
from backend.database import transaction
from backend.dispatching.events import EventForm, record_event
from backend.dispatching.holdings import holding
from backend.dispatching.morning import dispatch_day
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import Driver, Lorry
from backend.models.subcontracting import Subcontractor, SubcontractorPrice
from backend.notifications.subscriptions import SubscriptionForm, subscribe
from backend.sales.order_form import OrderForm
from backend.sales.orders import customer_called, take_order
from backend.scheduling.planning import plan_day
from backend.spelling import match_key

HONG_KONG = ZoneInfo("Asia/Hong_Kong")
DAY = date(2027, 3, 8)
SOON = datetime.now(HONG_KONG).date() + timedelta(days=3)
"""For a test in real time: ahead, and too far for the evening run."""
PASSWORD = "correct horse"


def at(clock_time, day=DAY):
    return datetime.combine(day, time.fromisoformat(clock_time), HONG_KONG)


EVE = at("12:00", DAY - timedelta(days=1))


def order_fields(start="09:00", end="12:00", day=DAY, **changes):
    """An order as JSON. An end before the start is on the next day."""
    ends = at(end, day if end > start else day + timedelta(days=1))
    return {
        "customer": "Acme",
        "nature": "steel",
        "start": at(start, day).isoformat(),
        "end": ends.isoformat(),
        "pickup": "Kwai Tsing",
        "dropoff": "Sha Tin",
        "ton_metres": 24,
    } | changes


def event_fields(kind, **changes):
    return {"id": str(uuid.uuid4()), "type": kind, "at": clock.now().isoformat()} | changes


class Client(FlaskClient):
    """Each request has a database session of its own, as on a real server."""

    def open(self, *args, **kwargs):
        response = contextvars.Context().run(super().open, *args, buffered=True, **kwargs)
        db.session.rollback()
        db.session.info.clear()
        return response


class Firm:
    def __init__(self, app, push_service):
        self.app = app
        self.push_service = push_service
        app.test_client_class = Client

    @transaction()
    def lorry(self, plate="L1", driver=None, ton_metres=50, **figures):
        """Lorry L1 gets driver D1."""
        code = driver or "D" + plate.removeprefix("L")
        lorry = Lorry(plate=plate, key=match_key(plate), ton_metres=ton_metres, **figures)
        lorry.driver = Driver(code=code, key=match_key(code))
        db.session.add(lorry)
        return lorry

    @transaction()
    def customer(self, name="Acme"):
        return customer_called(name)

    @transaction()
    def subcontractor(self, name="Sub A", prices=((50, 3900),), **details):
        listed = [SubcontractorPrice(ton_metres=size, price=price) for size, price in prices]
        subcontractor = Subcontractor(name=name, key=match_key(name), prices=listed, **details)
        db.session.add(subcontractor)
        return subcontractor

    def order(self, start="09:00", end="12:00", day=DAY, **changes):
        return take_order(OrderForm(**order_fields(start, end, day, **changes)), by=None)

    def plan(self, day=DAY, algorithm="experience"):
        return plan_day(day, algorithm=algorithm)

    def dispatch(self, day=DAY):
        return dispatch_day(day)

    def tap(self, order, *kinds):
        """The order's holder reports these steps."""
        for kind in kinds:
            record_event(holding(order), EventForm(**event_fields(kind)), by=None)

    def user(self, role, acts_for=None, name=None):
        """Made on first use, and named after the role or whom they act for."""
        name = name or acts_for or role
        form = UserForm(username=name, role=role, acts_for=acts_for, password=PASSWORD)
        return find(User, name) or add_user(form)

    def token(self, role, acts_for=None, name=None):
        return start_login(self.user(role, acts_for, name), "test")

    def client(self, role=None, acts_for=None, name=None):
        """With no role, it is signed out."""
        client = self.app.test_client()
        if role:
            client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {self.token(role, acts_for, name)}"
        return client

    def phone(self, role, acts_for=None):
        """A browser subscribed to this user's pushes. `Courier().drain()` sends them."""
        phone = self.push_service.new_phone()
        login = find_login(self.token(role, acts_for))
        subscribe(SubscriptionForm(**phone.subscription), login, "en")
        return phone
