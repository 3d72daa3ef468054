from urllib.parse import parse_qs, urlsplit

import pytest

from backend import clock
from backend.dispatching.holdings import holding
from backend.subcontracting.lookup import live_offer
from backend.subcontracting.settings import OfferSettings
from tests.support.firm import DAY, at
from tests.support.offers import add_pool, alerts, answer, excess_order, history, wait


@pytest.fixture
def pool(firm):
    return add_pool(firm)


@pytest.fixture
def planner(firm, pool):
    return firm.client("planner")


def steer(planner, offer, verb, **body):
    return planner.post(f"/api/v1/offers/{offer.id}/{verb}", json=body).status_code


def test_a_held_offer_is_hidden_and_its_timer_starts_only_on_approval(firm, planner):
    planner.patch("/api/v1/settings/subcontracting", json={"needs_approval": True})
    order, sub = excess_order(firm), firm.client("subcontractor", "Sub A")
    offer = live_offer(order)
    wait(120)
    assert sub.get("/api/v1/my/offers").json["items"] == []
    assert steer(sub, offer, "answer", accept=True) == 404
    assert firm.client().get(f"/api/v1{offer.path}").status_code == 404
    assert len(alerts("offer-held")) == 1

    assert [steer(planner, offer, "approve") for _ in range(2)] == [204, 409]
    (shown,) = sub.get("/api/v1/my/offers").json["items"]
    assert (shown["expires_at"], alerts("offer-held")) == ("2027-03-07T14:30:00+08:00", [])
    answer(order, False)
    assert history(order) == [("Sub A", "declined"), ("Sub B", "held")]


def test_one_tap_approves_a_day_and_an_offer_never_approved_ends_with_its_job(firm, planner):
    OfferSettings.change(needs_approval=True)
    today, tomorrow = excess_order(firm, "13:00", "14:00", DAY.replace(day=7)), excess_order(firm)
    planner.post("/api/v1/excess/approve", json={"date": str(DAY)})
    assert (history(today), history(tomorrow)) == ([("Sub A", "held")], [("Sub A", "open")])
    wait(120)
    assert (today.status, history(today)) == ("unfilled", [("Sub A", "taken_back")])


def test_a_skip_asks_the_next_and_a_withdrawal_stops_even_a_new_plan_from_asking(firm, planner):
    order = excess_order(firm)
    first = live_offer(order)
    assert [steer(planner, first, "skip") for _ in range(2)] == [204, 409]
    steer(planner, live_offer(order), "withdraw")
    firm.plan()
    wait(60)
    assert history(order) == [("Sub A", "skipped"), ("Sub B", "withdrawn")]
    assert order.status == "unfilled"


def test_offering_again_asks_those_who_refused_from_the_cheapest(firm, planner):
    order = excess_order(firm, ton_metres=100)
    again = f"/api/v1/orders/{order.id}/offer-again"
    assert planner.post(again).status_code == 409
    answer(order, False)
    answer(order, False)
    planner.post(again)
    answer(order, False)
    assert history(order)[2:] == [("Sub B", "declined"), ("Sub C", "open")]
    assert alerts("offer-unfilled") == []


def test_an_answer_by_phone_is_recorded_with_the_crew_and_can_be_taken_back(firm, planner):
    order = excess_order(firm)
    offer = live_offer(order)
    steer(planner, offer, "answer", accept=True, plate="ab 1234", driver="Mr Lee")
    (shown,) = planner.get(f"/api/v1/excess?date={DAY}").json["orders"][0]["offers"]
    assert (shown["state"], shown["by_phone"], shown["plate"]) == ("accepted", True, "AB 1234")

    assert [steer(planner, offer, verb) for verb in ("withdraw", "recall")] == [409, 204]
    assert (order.status, holding(order)) == ("unfilled", None)


def test_a_job_under_way_cannot_be_taken_back(firm, planner):
    order = excess_order(firm)
    offer = answer(order, True)
    firm.tap(order, "en_route")
    assert steer(planner, offer, "recall") == 409


def test_the_planner_can_name_a_price_for_a_job_that_no_class_fits(firm, planner, pool):
    order = excess_order(firm, ton_metres=200)
    url, chosen = f"/api/v1/orders/{order.id}/offers", {"subcontractor_id": pool["Sub C"].id}
    assert "price" in planner.post(url, json=chosen).json["error"]["fields"]
    planner.post(url, json=chosen | {"price": "$15,000"})
    answer(order, True)
    assert holding(order).hired_price == 15000


def test_the_planner_can_offer_a_job_that_has_started_but_not_one_that_is_over(firm, planner):
    clock.set_to(at("10:00"))
    running, over = excess_order(firm, "09:00", "12:00"), excess_order(firm, "08:00", "10:00")
    answers = [planner.post(f"/api/v1/orders/{o.id}/offer-again") for o in (running, over)]
    assert [found.status_code for found in answers] == [204, 409]
    assert history(running) == [("Sub A", "open")]


@pytest.mark.parametrize(
    ("phone", "number"), [("9123 4567", "85291234567"), ("+853 6612 3456", "85366123456")]
)
def test_the_whatsapp_message_holds_the_offers_link(firm, phone, number):
    firm.subcontractor("Sub A", phone=phone)
    order = excess_order(firm, ref="A&B #1")
    (shown,) = firm.client("planner").get(f"/api/v1/orders/{order.id}/offers").json["offers"]
    url = urlsplit(shown["whatsapp"])
    title, *_, link = parse_qs(url.query)["text"][0].splitlines()
    assert (url.netloc, url.path) == ("wa.me", f"/{number}")
    assert (title, link) == ("CLOE Dispatch offers you job A&B #1", shown["link"])


def test_the_days_offers_download_as_a_sheet(firm, planner):
    answer(excess_order(firm, ref="R1"), False, reason="No lorry free")
    _, first, second = planner.get(f"/api/v1/excess/sheet?date={DAY}").text.splitlines()
    assert first.startswith("R1,") and first.endswith(",Declined,No lorry free")
    assert ",Sub B,24,2600" in second


def test_a_new_price_spares_open_offers_and_pausing_passes_them_on(firm, planner, pool):
    order, url = excess_order(firm), f"/api/v1/subcontractors/{pool['Sub A'].id}"
    prices = [{"ton_metres": 24, "price": "2,500.50"}, {"ton_metres": 16, "price": 1800}]
    saved = planner.put(url, json={"name": "Sub A", "prices": prices}).json
    assert [(p["ton_metres"], p["price"]) for p in saved["prices"]] == [
        (16, "1800.00"),
        (24, "2500.50"),
    ]
    assert live_offer(order).price == 2400

    assert (
        planner.put(url, json={"name": "Sub A", "active": False}).json["prices"] == saved["prices"]
    )
    assert history(order) == [("Sub A", "skipped"), ("Sub B", "open")]
    assert history(excess_order(firm)) == [("Sub B", "open")]


def test_a_wrong_subcontractor_is_refused_by_field(planner):
    listed = {"ton_metres": 24, "price": 1}
    wrong = {
        "name": {"name": "ｓｕｂ a"},
        "email": {"email": "a@example.org, b@example.org"},
        "prices": {"prices": [listed, listed]},
        "prices.0.price": {"prices": [listed | {"price": "-5"}]},
    }
    for field, body in wrong.items():
        refused = planner.post("/api/v1/subcontractors", json={"name": "New"} | body)
        assert list(refused.json["error"]["fields"]) == [field]
