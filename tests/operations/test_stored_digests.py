"""A digest that 0.1.0 stored still matches, whatever fields an order or a lorry has gained."""

import json
from datetime import date, datetime
from pathlib import Path

import pytest
from sqlalchemy import select

from backend import clock
from backend.fleet.requirements import ORDER_REQUIREMENTS, Requirement
from backend.fleet.time_off import remove_time_off
from backend.models.base import db
from backend.models.fleet import TimeOff
from backend.models.offers import Offer
from backend.models.sales import Order
from backend.operations.restore import restore
from backend.sales.order_form import form_of
from backend.sales.orders import change_order
from backend.scheduling.problems import facts_of
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.versions import latest_version
from backend.subcontracting.ranking import terms_of
from scheduler_engine import Message

RELEASE = Path(__file__).parent / "releases" / "0.1.0"
KNOWN = json.loads((RELEASE / "known.json").read_text())


@pytest.fixture
def hired(app):
    clock.set_to(datetime.fromisoformat(KNOWN["now"]))
    restore(RELEASE / "backup.zip")
    return db.session.get(Order, KNOWN["hired_order_id"])


@pytest.fixture
def new_requirement(monkeypatch):
    monkeypatch.setitem(ORDER_REQUIREMENTS, "height_m", Requirement(Message("Height"), "m"))
    monkeypatch.setattr(Order, "height_m", None, raising=False)


def test_stored_offers_still_match_their_orders(hired, new_requirement):
    offers = db.session.scalars(select(Offer)).all()
    assert len(offers) == 2
    assert [offer.terms for offer in offers] == [terms_of(offer.order) for offer in offers]


def test_a_harmless_edit_leaves_a_stored_hire_with_its_subcontractor(hired, new_requirement):
    change_order(hired, form_of(hired, barred_drivers=["D9"]), None)
    assert hired.status == "accepted"


def test_a_new_requirement_that_is_set_changes_the_terms(hired, new_requirement):
    before = terms_of(hired)
    hired.height_m = 4.0
    assert terms_of(hired) != before


def test_a_stored_plan_still_matches_its_day(hired):
    # The only fact that was added after the day was planned.
    remove_time_off(db.session.get(TimeOff, KNOWN["time_off_id"]), None)
    day = date.fromisoformat(KNOWN["day"])
    assert latest_version(day).facts == facts_of(Snapshot(day))
