import uuid
from datetime import timedelta
from urllib.parse import unquote

import pytest

from backend import clock
from backend.database import transaction
from backend.dispatching.assignments import InHouse, reassign
from backend.dispatching.chasing import chase_due
from backend.dispatching.delivery import call_url, whatsapp_url
from backend.fleet.stand_ins import StandInForm, add_stand_in
from backend.notifications.courier import Courier
from backend.sales.order_form import OrderForm
from backend.sales.orders import cancel_order, change_order
from tests.support.driving import SITE, alerts, give, report, send_jobs
from tests.support.firm import DAY, at, order_fields

REMINDER = "The office is waiting for you to accept"


@pytest.fixture
def planner(firm):
    return firm.client("planner")


def delivery(planner):
    (only,) = planner.get(f"/api/v1/deliveries?date={DAY}").json["items"]
    return only


def carried(driver):
    return driver.get("/api/v1/my/schedule").json["jobs"]


def confirm(driver, job):
    receipt = {"id": job["id"], "changed_at": job["changed_at"]}
    assert driver.post("/api/v1/my/receipts", json={"jobs": [receipt]}).status_code == 204


def see(driver, job):
    driver.post(f"/api/v1/jobs/{job['id']}/seen", json={"changed_at": job["changed_at"]})


def edit(order, notes):
    change_order(order, OrderForm(**order_fields(**SITE | {"notes": notes})), None)


def chase_at(time):
    clock.set_to(at(time))
    chase_due()
    Courier().drain()


def test_the_planner_sees_sent_then_received_then_accepted(planner, driver, order, phone):
    Courier().drain()
    (job,) = carried(driver)
    assert delivery(planner)["state"] == "sent"
    confirm(driver, job)
    assert delivery(planner)["state"] == "received"
    report(driver, order, "accepted")
    assert delivery(planner)["state"] == "accepted"


def test_a_driver_is_as_far_along_as_the_job_that_is_furthest_behind(firm, planner, lorry):
    first, _ = send_jobs(firm, lorry, ("08:00", "09:00"), ("14:00", "15:00"))
    firm.tap(first, "accepted")
    assert delivery(planner)["state"] == "sent"
    sheet = planner.get(f"/api/v1/deliveries/download?date={DAY}").text.splitlines()
    assert [line.split(",")[-1] for line in sheet] == ["Status", "Accepted", "Sent"]


def test_the_phone_carries_tomorrow_only_once_it_is_planned(firm, driver, order):
    tomorrow = firm.order(day=DAY + timedelta(days=1))
    assert [job["id"] for job in carried(driver)] == [order.id]
    firm.plan(tomorrow.day)
    assert [job["id"] for job in carried(driver)] == [order.id, tomorrow.id]


def test_a_change_is_pushed_and_marked_until_that_very_change_is_seen(
    planner, driver, order, phone
):
    edit(order, "West gate")
    (first,) = carried(driver)
    edit(order, "North gate")
    Courier().drain()
    assert phone.titles == [f"Job {order.ref} has changed"] * 2
    assert phone.notifications[0]["navigate"] == f"/jobs/{order.id}"

    confirm(driver, first)
    see(driver, first)
    (second,) = carried(driver)
    assert (second["news"], second["received"]) == (phone.titles[0], False)
    assert delivery(planner)["unseen_change"]
    see(driver, second)
    assert carried(driver)[0]["news"] is None
    assert not delivery(planner)["unseen_change"]


def test_a_move_is_pushed_to_both_drivers_and_stays_with_the_old_one_until_seen(
    firm, driver, order, phone
):
    other = firm.lorry("L2")
    new_phone = firm.phone("driver", "D2")
    give(order, other)
    Courier().drain()
    assert phone.titles == [f"Job {order.ref} is no longer yours"]
    assert new_phone.titles == [f"New job {order.ref}"]
    (job,) = carried(driver)
    assert not job["held"]
    see(driver, job)
    assert carried(driver) == []


def test_a_driver_who_only_changes_lorry_is_not_told_that_the_job_is_gone(
    firm, lorry, driver, order, phone
):
    with transaction():
        other = firm.lorry("L2")
        add_stand_in(StandInForm(lorry="L2", driver="D1", first_day=DAY, last_day=DAY), None)
        reassign([(order, InHouse(other, lorry.driver))], None)
    Courier().drain()
    assert phone.titles == [f"Job {order.ref} has changed"]
    assert [(job["plate"], job["held"]) for job in carried(driver)] == [("L2", True)]


def test_a_cancellation_is_pushed_and_marked(driver, order, phone):
    cancel_order(order, None)
    Courier().drain()
    assert phone.titles == [carried(driver)[0]["news"]] == [f"Job {order.ref} is cancelled"]


def test_a_silent_driver_is_reminded_once_and_then_raised_once(firm, driver, order, phone):
    office = firm.phone("planner")
    chase_at("06:14")
    assert phone.titles == []
    for time in ("06:15", "06:29"):
        chase_at(time)
        assert (phone.titles, office.titles) == ([REMINDER], [])
    for time in ("06:30", "06:45"):
        chase_at(time)
        assert (phone.titles, office.titles) == ([REMINDER], [alerts()["not-accepted"]])
    assert f"D1 (L1) has not accepted {order.ref}" in office.titles[0]

    answer = str(uuid.uuid4())
    report(driver, order, "accepted", id=answer)
    assert "not-accepted" not in alerts()
    report(driver, order, "undo", undoes=answer)
    chase_at("06:46")
    assert "not-accepted" in alerts()


def test_a_driver_who_has_answered_is_left_alone(driver, order, phone):
    report(driver, order, "accepted")
    chase_at("08:00")
    assert (phone.titles, alerts()) == ([], {})


def test_the_planner_sets_how_long_a_driver_has(planner, phone):
    path = "/api/v1/deliveries/settings"
    assert planner.put(path, json={"remind_after_minutes": -1}).status_code == 422
    assert planner.put(path, json={"remind_after_minutes": 5}).status_code == 200
    chase_at("06:05")
    assert phone.titles == [REMINDER]


def test_the_whatsapp_link_carries_the_jobs_text(planner, lorry, order):
    with transaction():
        lorry.driver.phone = "5550 0101"
    links = delivery(planner)
    address, text = links["whatsapp_url"].split("?text=")
    assert (links["call_url"], address) == ("tel:55500101", "https://wa.me/85255500101")
    for fact in (order.ref, "09:00–12:00", "L1", "Sha Tin", *SITE.values()):
        assert fact in unquote(text)


@pytest.mark.parametrize(
    ("typed", "call", "number"),
    [
        ("+86 138 0000 0000", "tel:+8613800000000", "8613800000000"),
        ("852 5550 0101", "tel:+85255500101", "85255500101"),
        ("8525 0101", "tel:85250101", "85285250101"),
        ("５５５０ ０１０１ / 5550 0102", "tel:55500101", "85255500101"),
        ("ask Ken", None, ""),
    ],
)
def test_a_phone_number_is_read_as_people_write_it(app, typed, call, number):
    assert (call_url(typed), whatsapp_url(typed, "")) == (call, f"https://wa.me/{number}?text=")


def test_a_job_that_was_begun_stays_on_its_drivers_phone_until_it_is_finished(firm, order):
    firm.tap(order, "on_site")
    other = firm.lorry("L2").driver.code
    clock.set_to(at("12:00") + timedelta(days=30))
    driver = firm.client("driver", "D1")
    assert [job["id"] for job in carried(driver)] == [order.id]
    assert carried(firm.client("driver", other)) == []
    report(driver, order, "done", at=at("12:00").isoformat())
    assert (order.status, carried(driver)) == ("done", [])
