import pytest

from backend import clock
from backend.app import create_app
from backend.database import transaction
from backend.dispatching.holdings import holding
from backend.models.base import db
from backend.subcontracting.excess import send_out
from backend.subcontracting.lookup import live_offer, offers_of
from scheduler_engine import Message
from tests.support.firm import DAY, at
from tests.support.offers import add_pool, alerts, answer, excess_order, history, wait


@pytest.fixture(autouse=True)
def pool(firm):
    return add_pool(firm)


@pytest.mark.parametrize(
    ("needs", "asked"),
    [
        ({"ton_metres": 24}, [("Sub A", 24, 2400), ("Sub B", 24, 2600), ("Sub C", 32, 3000)]),
        ({"ton_metres": 25}, [("Sub C", 32, 3000), ("Sub B", 50, 3700), ("Sub A", 50, 3900)]),
        ({"ton_metres": 71}, [("Sub B", 110, 7800), ("Sub C", 140, 9800)]),
        # 0.1 t at 240 m is exactly 24 t·m, though not in floating point.
        ({"ton_metres": None, "lift_t": 0.1, "radius_m": 240}, [("Sub A", 24, 2400)]),
    ],
)
def test_each_is_asked_for_its_smallest_class_that_fits_cheapest_first(firm, needs, asked):
    order = excess_order(firm, **needs)
    made = [answer(order, False) for _ in asked]
    assert [(o.subcontractor.name, o.ton_metres, o.price) for o in made] == asked


def test_a_published_plan_offers_its_excess_and_an_accept_hires_the_subcontractor(firm):
    firm.lorry("L1", ton_metres=24)
    order = firm.order(ton_metres=50)
    firm.plan()
    first, second = firm.client("subcontractor", "Sub B"), firm.client("subcontractor", "Sub A")
    assert order.status == "offered"
    assert second.get("/api/v1/my/offers").json["items"] == []

    (offer,) = first.get("/api/v1/my/offers").json["items"]
    assert (offer["ref"], offer["price"]) == (order.ref, 3700)
    assert offer["expires_at"] == "2027-03-07T12:30:00+08:00"
    url = f"/api/v1/offers/{offer['id']}/answer"
    assert first.post(url, json={"accept": False}).status_code == 200
    assert first.post(url, json={"accept": True}).status_code == 409

    (offer,) = second.get("/api/v1/my/offers").json["items"]
    second.post(f"/api/v1/offers/{offer['id']}/answer", json={"accept": True})
    (listed,) = firm.client("planner").get(f"/api/v1/orders?date={DAY}").json["items"]
    assert (listed["status"], listed["subcontractor"]) == ("accepted", "Sub A")
    assert holding(order).hired_price == 3900
    assert [j["ref"] for j in second.get(f"/api/v1/my/jobs?date={DAY}").json["items"]] == [
        order.ref
    ]


def test_a_refusal_counts_for_an_order_offered_before_it_was_read_back(firm):
    order = firm.order()
    with transaction():
        order.ton_metres, order.start = 24, at("08:00")
        send_out(order, Message("Every lorry is busy."), None)
    answer(order, False)
    assert history(order) == [("Sub A", "declined"), ("Sub B", "open")]


def test_silence_passes_the_order_on_when_the_time_is_up_and_not_before(firm):
    order = excess_order(firm)
    wait(29)
    assert history(order) == [("Sub A", "open")]
    wait(1)
    assert history(order) == [("Sub A", "timed_out"), ("Sub B", "open")]


def test_an_accept_after_the_time_is_refused_though_no_worker_has_run(firm):
    offer = live_offer(excess_order(firm))
    sub = firm.client("subcontractor", "Sub A")
    clock.set_to(offer.expires_at)
    assert sub.get("/api/v1/my/offers").json["items"] == []
    assert sub.post(f"/api/v1/offers/{offer.id}/answer", json={"accept": True}).status_code == 409


def test_after_a_long_stop_a_new_server_gives_the_next_its_full_time(firm, config):
    order = excess_order(firm)
    with create_app(config).app_context():
        wait(300)
        db.engine.dispose()
    db.session.rollback()
    assert history(order) == [("Sub A", "timed_out"), ("Sub B", "open")]
    assert (live_offer(order).expires_at - clock.now()).total_seconds() == 30 * 60


def test_when_all_have_refused_the_order_is_unfilled_and_the_planner_alerted(firm):
    order = excess_order(firm, ton_metres=100)
    answer(order, False)
    assert alerts("offer-unfilled") == []
    wait(30)
    assert order.status == "unfilled"
    assert alerts("offer-unfilled") == [
        f"{order.ref} is unfilled. Every subcontractor with a large enough crane has been asked."
    ]


def test_with_no_class_that_fits_it_is_unfilled_until_a_newcomer_has_one(firm):
    order = firm.order(ton_metres=200)
    firm.plan()
    assert order.status == "unfilled"
    assert "No subcontractor has a crane of 200 t·m or more." in alerts("offer-unfilled")[0]
    firm.subcontractor("Heavy Lift", [(250, 20000)])
    firm.plan()
    assert (history(order), alerts("offer-unfilled")) == ([("Heavy Lift", "open")], [])


def test_a_plan_that_leaves_the_order_out_again_neither_restarts_nor_repeats_offers(firm):
    order = firm.order(ton_metres=100)
    firm.plan()
    answer(order, False)
    expiry = live_offer(order).expires_at
    wait(10)
    firm.plan()
    assert history(order) == [("Sub B", "declined"), ("Sub C", "open")]
    assert live_offer(order).expires_at == expiry
    answer(order, False)
    firm.plan()
    assert (order.status, len(offers_of(order))) == ("unfilled", 2)


def test_a_plan_takes_an_open_offer_back_but_leaves_an_accepted_job(firm):
    waiting, taken = firm.order("08:00", "09:00"), firm.order("14:00", "15:00")
    firm.plan()
    answer(taken, True)
    firm.lorry("L1")
    firm.plan()
    assert (history(waiting), holding(waiting).plate) == ([("Sub A", "taken_back")], "L1")
    assert (history(taken), taken.status) == ([("Sub A", "accepted")], "accepted")


def test_once_the_start_has_passed_nobody_else_is_asked(firm):
    clock.set_to(at("08:58"))
    order = excess_order(firm, "09:00", "12:00")
    wait(5)
    assert (order.status, history(order)) == ("unfilled", [("Sub A", "timed_out")])
    assert "Its start has passed." in alerts("offer-unfilled")[0]


def test_an_order_that_is_already_over_troubles_nobody(firm):
    clock.set_to(at("13:00"))
    order = excess_order(firm, "09:00", "12:00")
    assert (order.status, history(order), alerts("offer-unfilled")) == ("unfilled", [], [])
