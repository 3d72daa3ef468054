"""Ordering, through the use cases and through the form."""

import json
from datetime import timedelta

from backend.database import transaction
from backend.dispatching.events import EventForm, record_event
from backend.dispatching.holdings import holding
from backend.models.base import db
from backend.models.rates import RateCard
from tests.support.chromium import PHONE
from tests.support.firm import DAY, at, event_fields

AFTER_CUTOFF = at("17:00", DAY - timedelta(days=1))


@transaction()
def rate_card(ton_metres, **rates):
    db.session.add(RateCard(ton_metres=ton_metres, **rates))


def report(order, kind, **details):
    """The order's holder reports something that has details, such as a delay."""
    return record_event(holding(order), EventForm(**event_fields(kind, **details)), by=None)


def open_subscribing(visit, phone, path, *who):
    """A phone whose browser subscribes at the loopback push service, in place of its maker's."""
    page = visit("/healthz", *who, size=PHONE, permissions=["notifications"])
    subscription = f"{{ toJSON: () => ({json.dumps(phone.subscription)}) }}"
    page.add_init_script(f"PushManager.prototype.subscribe = async () => ({subscription});")
    page.goto(path)
    return page


def fill_order_form(page, weight="3", reach="8", day=DAY):
    page.get_by_label("What is the load?").fill("steel")
    page.get_by_label("Weight (tonnes)").fill(weight)
    page.get_by_label("Reach (metres)").fill(reach)
    page.get_by_label("From", exact=True).select_option("Kwai Tsing")
    page.get_by_label("To", exact=True).select_option("Sha Tin")
    page.get_by_label("Day", exact=True).fill(str(day))
    page.get_by_label("Start", exact=True).fill("09:00")
    page.get_by_label("End", exact=True).fill("12:00")
