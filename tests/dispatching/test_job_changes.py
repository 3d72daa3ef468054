from datetime import timedelta

import pytest

from backend import clock
from backend.database import transaction
from backend.dispatching.assignments import InHouse, reassign
from backend.dispatching.holdings import holding
from backend.fleet.stand_ins import StandInForm, add_stand_in
from backend.notifications.courier import Courier
from tests.support.driving import SITE, give
from tests.support.firm import DAY, at, order_fields
from tests.support.job_places import carried, pushed, said
from tests.support.offers import add_pool, answer, excess_order

LATER = {"start": "10:00", "end": "13:00"}
NEW_TIME = "Time: 10:00–13:00, was 09:00–12:00"


@pytest.fixture
def edit(firm):
    planner = firm.client("planner")

    def edit(order, **changes):
        fields = order_fields(**SITE | changes)
        saved = planner.put(f"/api/v1/orders/{order.id}", json=fields)
        assert saved.status_code == 200, saved.json
        Courier().drain()

    return edit


def got_it(holder):
    job = carried(holder)
    holder.post(f"/api/v1/jobs/{job['id']}/seen", json={"changed_at": job["changed_at"]})


def test_a_new_time_is_said_in_the_push_and_the_app_until_it_is_seen(order, driver, phone, edit):
    edit(order, **LATER)
    job = carried(driver)
    assert job["news"] == f"Job {order.ref} has changed"
    assert job["changes"] == [{"line": "time", "text": NEW_TIME, "was": "Was: 09:00–12:00"}]
    assert pushed(phone) == [NEW_TIME]
    chinese = carried(driver, **{"Accept-Language": "zh-HK"})["changes"][0]["text"]
    assert chinese == "時間：10:00–13:00，原為 09:00–12:00"
    got_it(driver)
    assert said(driver) == []
    edit(order, **LATER, ton_metres=30)
    assert said(driver) == ["Crane class: 30 t·m, was 24 t·m"]


def test_a_locked_screen_names_what_is_private_and_the_app_quotes_it(order, driver, phone, edit):
    edit(order, pickup_address="Gate 9", dropoff="Tai Po", site_phone="5550 0199", notes=None)
    assert pushed(phone) == [
        "Pick up: changed",
        "Deliver: Tai Po, was Sha Tin",
        "Site contact: changed",
        "Notes: changed",
    ]
    assert said(driver) == [
        f"Pick up: Kwai Tsing (Gate 9), was Kwai Tsing ({SITE['pickup_address']})",
        "Deliver: Tai Po ({0}), was Sha Tin ({0})".format(SITE["dropoff_address"]),
        "Site contact: Mr Ho 5550 0199, was Mr Ho 5550 0142",
        f"Notes: none, was {SITE['notes']}",
    ]


def test_a_long_note_is_left_to_the_card(order, driver, edit):
    edit(order, notes="West gate. " * 30)
    text, was = "Notes: read it again in full", f"Was: {SITE['notes']}"
    assert carried(driver)["changes"] == [{"line": "notes", "text": text, "was": was}]


def test_changes_add_up_from_what_was_last_seen(order, driver, phone, edit):
    edit(order, start="09:30", ton_metres=30)
    edit(order, **LATER, ton_metres=30)
    assert said(driver) == pushed(phone) == [NEW_TIME, "Crane class: 30 t·m, was 24 t·m"]


def test_a_change_that_is_taken_back_is_news_too(order, driver, edit):
    edit(order, **LATER)
    edit(order)
    assert said(driver) == ["Time: 09:00–12:00, was 10:00–13:00"]


def test_an_edit_that_the_driver_cannot_see_is_no_news(order, driver, phone, edit):
    edit(order, subcontract_cost=900)
    Courier().drain()
    assert (carried(driver)["news"], phone.titles) == (None, [])


def test_a_driver_who_keeps_the_job_on_another_lorry_is_told_so(firm, order, driver, phone, edit):
    edit(order, **LATER)
    spare = firm.lorry("L2")
    with transaction():
        add_stand_in(StandInForm(lorry="L2", driver="D1", first_day=DAY, last_day=DAY), None)
        reassign([(order, InHouse(spare, holding(order).driver))], None)
    assert carried(driver)["news"] == f"Job {order.ref} has changed"
    assert said(driver) == pushed(phone) == [NEW_TIME, "Lorry: L2, was L1"]


def test_another_driver_hears_nothing_of_earlier_changes(firm, order, driver, edit):
    edit(order, **LATER)
    give(order, firm.lorry("L2"))
    assert said(driver) == said(firm.client("driver", "D2")) == []


def test_a_job_that_comes_back_on_another_day_names_both_days(firm, order, driver, phone, edit):
    firm.plan(DAY + timedelta(days=1))
    edit(order, day=DAY + timedelta(days=1), start="22:00", end="23:00")
    assert carried(driver)["news"] == f"Job {order.ref} is yours again"
    moved = "Time: Tue 9 Mar 22:00–23:00, was Mon 8 Mar 09:00–12:00"
    assert said(driver) == [moved]
    assert any(push["body"].startswith(moved) for push in phone.notifications)


def test_a_change_during_a_hold_is_still_there_when_it_lifts(firm, order, driver, phone, edit):
    firm.tap(order, "en_route")
    edit(order, ton_metres=90)
    assert carried(driver)["hold"]
    edit(order, ton_metres=90, end="13:00")
    got_it(driver)
    edit(order, ton_metres=30, end="13:00")
    expected = ["Time: 09:00–13:00, was 09:00–12:00", "Crane class: 30 t·m, was 24 t·m"]
    assert (carried(driver)["hold"], said(driver), pushed(phone)) == (None, expected, expected)


@pytest.mark.parametrize(
    ("crew", "notes"),
    [({}, "changed"), ({"plate": "HH 1", "driver": "Wong"}, f"Gate 2, was {SITE['notes']}")],
)
def test_a_subcontractor_is_quoted_the_site_once_it_has_named_a_crew(firm, edit, crew, notes):
    add_pool(firm)
    order, phone = excess_order(firm, **SITE), firm.phone("subcontractor", "Sub A")
    offer = answer(order, True, **crew)
    clock.set_to(at("09:30"))
    edit(order, end="14:00", notes="Gate 2")
    longer = "Time: 09:00–14:00, was 09:00–12:00"
    linked = firm.client().get(f"/api/v1{offer.path}/job").json["changes"]
    assert [change["text"] for change in linked] == [longer, f"Notes: {notes}"]
    assert pushed(phone) == [longer, "Notes: changed"]
    firm.client("planner").post(f"/api/v1/orders/{order.id}/cancel")
    assert "east gate" not in str(offer.job.last_seen)


def test_a_job_that_is_offered_again_says_which_terms_changed(firm, edit):
    add_pool(firm)
    order, phone = excess_order(firm, **SITE), firm.phone("subcontractor", "Sub A")
    answer(order, True)
    edit(order, **LATER, dropoff="Tai Po", notes="Gate 2")
    (body,) = [push["body"] for push in phone.notifications if "you again" in push["title"]]
    assert body.splitlines()[:2] == [NEW_TIME, "Deliver: Tai Po, was Sha Tin"]
    assert "Notes" not in body
