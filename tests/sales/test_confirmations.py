from dataclasses import replace
from datetime import timedelta
from urllib.parse import unquote

import pytest

from backend.company.settings import CompanySettings
from backend.database import transaction
from backend.notifications.courier import Courier
from tests.spreadsheets.sheets import load
from tests.support.bills import rate_card
from tests.support.firm import DAY, at, order_fields

SITE = "https://dispatch.example.com"
NO_MAIL = pytest.mark.parametrize("settings", [{"smtp_url": None}])


@pytest.fixture
def settings():
    return {}


@pytest.fixture
def config(config, port, settings):
    return replace(
        config, **{"smtp_url": f"smtp://127.0.0.1:{port}", "public_url": SITE} | settings
    )


@pytest.fixture
def sales(firm):
    """Acme has an address, a phone and an account in English."""
    rate_card(tax_percent=10)
    with transaction():
        CompanySettings.change(name="Kai Fung", phone="2345 6789")
        acme = firm.customer()
        acme.email, acme.phone = "site@acme.example", "9123 4567"
        firm.user("customer", "Acme").language = "en"
    return firm.client("sales")


def delivered(inbox):
    Courier().drain()
    return [letter.get_content().splitlines() for letter in inbox.letters]


def confirmation(client, order):
    return client.get(f"/api/v1/orders/{order.id}/detail").json["confirmation"]


def test_a_new_order_is_confirmed_once_and_its_page_says_so(firm, sales, inbox):
    fields = order_fields(ref="A1", customer_ref="PO {77}", dropoff_address="1 Kiln Road")
    headers = {"Idempotency-Key": "once", "Host": "other.example"}
    first, _ = (sales.post("/api/v1/orders", json=fields, headers=headers).json for _ in range(2))
    page = f"/api/v1/orders/{first['id']}/detail"
    assert sales.get(page).json["confirmation"]["letter"]["state"] == "waiting"
    (lines,) = delivered(inbox)
    assert [*filter(None, lines)] == [
        "Kai Fung has taken your order A1",
        "Your order number: PO {77}",
        "From: Kwai Tsing",
        "To: Sha Tin (1 Kiln Road)",
        "Mon 8 Mar 2027, 09:00 to 12:00",
        f"Follow it: {SITE}/track/{first['tracking_token']}",
        "Price: HKD 2,200, including tax of HKD 200",
        "This is for the hours booked. The bill follows the hours worked, plus any extras.",
        "If anything here is wrong, ring us on 2345 6789.",
    ]
    assert inbox.envelopes[0].rcpt_tos == ["site@acme.example"]
    assert sales.get(page).json["confirmation"]["letter"]["state"] == "sent"


def test_a_hire_is_one_letter_with_each_days_link_and_the_total(sales, inbox):
    order = order_fields(agreed_price="1000", latest_start=at("11:00").isoformat())
    form = {"order": order, "lorries": 2, "last_day": str(DAY + timedelta(days=4))}
    orders = sales.post("/api/v1/hires", json=form).json["orders"]
    (lines,) = delivered(inbox)
    assert inbox.subjects == ["Kai Fung has taken your 10 orders"]
    links = [line.rpartition("/")[2] for line in lines if SITE in line]
    assert links == [order["tracking_token"] for order in orders]
    friday = "Fri 12 Mar 2027, starting between 09:00 and 11:00, for 3 h"
    assert f"{friday} · {orders[-1]['ref']}" in lines
    assert lines.count("To: Sha Tin") == 1
    assert "Total: HKD 11,000, including tax of HKD 1,000" in lines

    for _ in range(2):
        sales.post(f"/api/v1/orders/{orders[3]['id']}/confirmation")
    assert delivered(inbox) == [lines, lines]


def test_no_letter_goes_for_the_past_a_sheet_or_what_was_not_saved(firm, sales, inbox):
    past = firm.order(day=DAY - timedelta(days=2))
    load(
        "orders",
        "ref,customer,date,start,end,pickup,dropoff,ton_metres\n"
        "X9,Acme,2027-03-08,09:00,12:00,Sha Tin,Tai Po,24\n",
    )
    with pytest.raises(ZeroDivisionError), transaction():
        firm.order()
        raise ZeroDivisionError
    unaddressed = firm.order(customer="Brick")
    for order in (past, unaddressed):
        assert sales.post(f"/api/v1/orders/{order.id}/confirmation").status_code == 409
    assert delivered(inbox) == []
    assert confirmation(sales, unaddressed)["needs_address"]


@pytest.mark.parametrize("settings", [{"public_url": None}])
def test_with_no_public_url_or_language_it_has_no_link_and_both_languages(firm, sales, inbox):
    with transaction():
        firm.user("customer", "Acme").language = None
    sales.post("/api/v1/orders", json=order_fields(ton_metres=100))
    english, chinese = "\n".join(delivered(inbox)[0]).split("* * *")
    assert "The office will give you the price." in english
    assert "沙田" in chinese
    assert "/track/" not in english + chinese


def test_a_refused_letter_shows_and_its_address_is_not_for_the_next_customer(firm, sales, inbox):
    inbox.answers = ["550 No such mailbox"]
    order = firm.order()
    assert delivered(inbox) == []
    assert confirmation(sales, order)["letter"]["state"] == "failed"
    sales.put(f"/api/v1/orders/{order.id}", json=order_fields(customer="Brick"))
    assert confirmation(firm.client("customer", "Brick"), order)["letter"] is None


@NO_MAIL
def test_without_mail_the_office_has_the_same_words_for_whatsapp(firm, sales):
    order = firm.order("20:00", "01:00", agreed_price="0")
    found = confirmation(sales, order)
    assert (found["letter"], found["can_mail"], found["needs_address"]) == (None, False, False)
    number, _, text = unquote(found["whatsapp_url"]).partition("?text=")
    assert number == "https://wa.me/85291234567"
    assert {
        "Mon 8 Mar 2027, 20:00 to Tue 9 Mar 01:00",
        "To: Sha Tin",
        "Price: HKD 0",
        f"Follow it: {SITE}/track/{order.tracking_token}",
    } <= set(text.splitlines())
    assert confirmation(firm.client("customer", "Acme"), order)["whatsapp_url"] is None


def test_a_letter_that_is_no_longer_true_is_followed_by_another(firm, sales, inbox):
    order = firm.order()
    path = f"/api/v1/orders/{order.id}"
    sales.put(path, json=order_fields(notes="Gate 2"))
    delivered(inbox)
    sales.put(path, json=order_fields("13:00", "16:00"))
    assert "13:00" in "".join(delivered(inbox)[1])
    sales.post(f"{path}/cancel")
    delivered(inbox)
    subjects = [letter["Subject"] for letter in inbox.letters[1:]]
    assert subjects == ["Your order has changed", "Your order is cancelled"]
