"""Answers and requests that arrive at once, on real threads and connections."""

from contextlib import nullcontext

import pytest
from sqlalchemy import select

from backend import database
from backend.models.base import db
from backend.models.quotes import PriceRequest
from backend.models.sales import Order
from backend.sales.price_requests import PriceRequestForm, ask_for_price
from backend.sales.quote_answers import AcceptanceForm, accept_by_link
from backend.sales.quotes import linked_quote
from tests.races.test_invoice_races import at_once
from tests.support.quoting import ASKED, quote


@pytest.fixture(autouse=True)
def separate_servers(monkeypatch):
    monkeypatch.setattr(database, "_writers", nullcontext())


def test_four_browsers_accept_and_one_hire_is_booked(app):
    token, form = quote(lorries=2).token, AcceptanceForm(revision=1, name="Mr Lam")
    assert at_once(app, [lambda: accept_by_link(linked_quote(token), form)] * 4) == [None] * 4
    assert db.session.scalars(select(Order.agreed_price)).all() == [2500, 2500]


def test_a_request_sent_four_times_at_once_is_one(app):
    form = PriceRequestForm(**ASKED)
    assert at_once(app, [lambda: ask_for_price(form, "en")] * 4) == [None] * 4
    assert len(db.session.scalars(select(PriceRequest)).all()) == 1
