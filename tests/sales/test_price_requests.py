"""A visitor with no account asks for a price."""

from dataclasses import replace
from datetime import timedelta

import pytest
from sqlalchemy import func, select

from backend import clock
from backend.database import transaction
from backend.models.base import db
from backend.models.notifications import OutboxMessage
from backend.models.quotes import PriceRequest
from backend.models.sales import Customer, Order
from backend.notifications.courier import Courier
from backend.sales.due import run_due
from backend.sales.settings import SalesSettings
from tests.support.firm import DAY, EVE
from tests.support.mail_server import mail_server
from tests.support.quoting import ASKED, quote_fields

ASK, REQUESTS = "/api/v1/ask", "/api/v1/price-requests"


@pytest.fixture
def config(config, port):
    return replace(config, smtp_url=f"smtp://127.0.0.1:{port}", public_url="https://cranes.example")


@pytest.fixture
def ask(firm):
    SalesSettings.change(price_requests=True)

    def send(address="192.0.2.1", **changes):
        origin = {"REMOTE_ADDR": address}
        return firm.client().post(ASK, json=ASKED | changes, environ_base=origin)

    return send


def count(model):
    return db.session.scalar(select(func.count()).select_from(model))


def test_it_is_absent_until_the_firm_turns_it_on(firm):
    visitor, planner = firm.client(), firm.client("planner")
    nothing = visitor.get("/api/v1/no-such-thing")
    for answer in (visitor.get(ASK), visitor.post(ASK, json=ASKED), visitor.post(ASK, json={})):
        assert (answer.status_code, answer.json) == (404, nothing.json)
    assert planner.get("/api/v1/settings/sales").json["price_request_url"] is None
    terms = planner.put("/api/v1/settings/sales", json={"price_requests": True}).json
    assert terms["price_request_url"] == "https://cranes.example/ask"
    # An app that does not know the setting leaves it alone.
    planner.put("/api/v1/settings/sales", json={"tracking_days": 9})
    assert visitor.get(ASK).status_code == visitor.post(ASK, json=ASKED).status_code == 204


def test_it_lands_once_with_the_whole_office_and_nowhere_else(firm, ask, port):
    phones = [firm.phone(role) for role in ("sales", "planner")]
    with transaction():
        firm.user("sales").email = "desk@cranes.example"
    assert [ask().status_code for _ in range(9)] == [204] * 9
    assert (count(PriceRequest), count(Customer), count(Order)) == (1, 0, 0)
    with mail_server(port) as inbox:
        Courier().drain()
    assert [phone.titles for phone in phones] == [["Lam Kee asks for a price"]] * 2
    assert [letter.rcpt_tos for letter in inbox.envelopes] == [["desk@cranes.example"]]
    sales = firm.client("sales")
    assert sales.get("/api/v1/quotes/waiting").json == {"requests": 1, "not_booked": 0}
    read = sales.get(f"{REQUESTS}/1").json
    assert (read["pickup_zone"], read["dropoff_zone"]) == (None, "Sha Tin")


def test_it_is_limited_by_address_and_in_all(ask):
    codes = [ask(load=f"load {n}").status_code for n in range(70)]
    assert codes == [204] * 5 + [429] * 65
    others = [ask(f"192.0.2.{n}", load=f"other {n}").status_code for n in range(2, 58)]
    assert others == [204] * 55 + [429]
    assert count(PriceRequest) == 60


def test_bad_input_names_its_field(ask):
    wrong = {
        "name": " ",
        "company": "x" * 121,
        "phone": "ring me",
        "email": "a@b.example, c@d.example",
        "load": "a\x00",
        "lift_t": -1,
        "pickup": "x" * 301,
        "dropoff": None,
        "day": str(DAY - timedelta(days=2)),
        "details": "x" * 1001,
    }
    assert ask(**wrong).json["error"]["fields"].keys() == wrong.keys()
    assert ask(details="x" * 40_000).status_code == 413
    assert count(PriceRequest) == count(OutboxMessage) == 0


def test_a_request_is_answered_or_dismissed_and_can_be_brought_back(firm, ask):
    sales = firm.client("sales")

    def states():
        pages = (sales.get(REQUESTS, query_string={"closed": c}).json for c in (False, True))
        return [[(item["id"], item["state"]) for item in page["items"]] for page in pages]

    ask(), ask(load="glass"), ask(load="pipes")
    quote = sales.post("/api/v1/quotes", json=quote_fields(request_id=1)).json
    assert quote["whatsapp_url"].startswith("https://wa.me/85251230000?")
    sales.post(f"{REQUESTS}/2/dismiss"), sales.post(f"{REQUESTS}/3/dismiss")
    assert states() == [[], [(3, "dismissed"), (2, "dismissed"), (1, "answered")]]
    sales.post(f"{REQUESTS}/2/reopen")
    clock.set_to(EVE + timedelta(days=91))
    run_due()
    sales = firm.client("sales")
    assert states() == [[(2, "open")], [(1, "answered")]]


@pytest.mark.parametrize("mailed", [None, "buyer@lam.example"])
def test_a_new_customer_gets_only_an_address_that_the_office_chose(firm, ask, port, mailed):
    ask()
    sales = firm.client("sales")
    quote = sales.post("/api/v1/quotes", json=quote_fields(request_id=1)).json
    if mailed:
        sales.post("/api/v1/quotes/1/mail", json={"to": mailed})
    sales.post("/api/v1/quotes/1/accept", json={"revision": 1, "name": "Lam"})
    customer = db.session.scalars(select(Customer)).one()
    assert (customer.phone, customer.email) == (ASKED["phone"], mailed)
    with mail_server(port) as inbox:
        Courier().drain()
    assert {letter["To"] for letter in inbox.letters} == {mailed} - {None}
    if mailed:
        (letter,) = (one for one in inbox.letters if one["Subject"].startswith("Quote Q1 from"))
        assert quote["url"] in letter.get_content() and "HKD 5,000" in letter.get_content()
