import uuid
from datetime import timedelta
from itertools import permutations

import pytest

from backend import clock
from backend.dispatching.holdings import holding
from backend.dispatching.taps import delay_minutes, furthest_step
from backend.models.dispatch import JobEvent
from backend.notifications.courier import Courier
from backend.sales.orders import cancel_order
from tests.support.driving import alerts, event_types, give, report
from tests.support.firm import DAY, at, event_fields


def post(client, order, event, **options):
    return client.post(f"/api/v1/jobs/{order.id}/events", json=event, **options)


def test_each_step_moves_the_order_and_keeps_both_of_its_times(driver, order):
    for step, tapped in [("accepted", "06:00"), ("en_route", "08:10"), ("on_site", "08:55")]:
        clock.set_to(at(tapped) + timedelta(hours=1))
        job = report(driver, order, step, at=at(tapped).isoformat())
        assert (job["status"], order.status) == (step, step)
    last = job["events"][-1]
    assert (last["at"], last["received_at"]) == (at("08:55").isoformat(), at("09:55").isoformat())
    assert holding(order).on_site_at == at("08:55")


def test_an_event_sent_again_changes_nothing_even_if_it_differs(firm, driver, order):
    event, history = event_fields("accepted"), f"/api/v1/orders/{order.id}/history"
    first = post(driver, order, event).json
    before = firm.client("planner").get(history).json
    clock.set_to(at("07:00"))
    assert post(driver, order, event).json == first
    assert post(driver, order, event | {"type": "done"}).json == first
    assert event_types() == ["accepted"]
    assert firm.client("planner").get(history).json == before


def test_every_order_of_arrival_adds_up_to_the_same_job():
    def event(kind, tapped, undoes=None, **details):
        return JobEvent(id=kind, type=kind, at=at(tapped), undoes=undoes, details=details)

    day = [
        event("accepted", "06:00"),
        event("declined", "06:01"),
        event("en_route", "08:00"),
        event("delay", "08:30", minutes=30),
        event("done", "08:31"),
        event("undo", "08:32", undoes="done"),
    ]
    outcomes = {(furthest_step(taps), delay_minutes(taps)) for taps in permutations(day)}
    assert outcomes == {("en_route", 30)}


def test_a_day_that_arrives_backwards_ends_done_with_its_tap_times(driver, order):
    clock.set_to(at("13:00"))
    for step, tapped in [("done", "11:40"), ("on_site", "09:05"), ("accepted", "06:05")]:
        assert report(driver, order, step, at=at(tapped).isoformat())["status"] == "done"
    job = holding(order)
    assert (job.on_site_at, job.done_at) == (at("09:05"), at("11:40"))


@pytest.mark.parametrize("undo_first", [False, True])
def test_an_undo_takes_back_a_tap_whichever_arrives_first(driver, order, undo_first):
    report(driver, order, "accepted")
    wrong = event_fields("done")
    events = [wrong, event_fields("undo", undoes=wrong["id"])]
    for event in reversed(events) if undo_first else events:
        post(driver, order, event)
    assert (order.status, holding(order).done_at) == ("accepted", None)


def test_of_accepting_and_declining_the_later_tap_stands(firm, driver, order):
    clock.set_to(at("06:30"))
    report(driver, order, "declined", reason="I am unwell")
    report(driver, order, "accepted", at=at("06:10").isoformat())
    assert order.status == "declined"
    assert "I am unwell" in firm.client("planner").get(f"/api/v1/days/{DAY}/board").text


@pytest.mark.parametrize(
    "wrong",
    [
        "0001-01-01T00:00:00+14:00",
        "1970-01-01T00:00:00Z",
        "2027-03-09T11:00:00+08:00",
        "9999-12-31T23:59:59-12:00",
    ],
)
def test_a_wrong_clock_is_flagged_and_its_tap_counts_at_the_booked_time(driver, order, wrong):
    clock.set_to(at("18:00"))
    report(driver, order, "on_site", at=wrong)
    job = report(driver, order, "done", at=wrong)
    assert order.status == "done"
    assert [event["unlikely_time"] for event in job["events"]] == [True, True]
    assert job["ticket"]["times_estimated"]
    assert (holding(order).on_site_at, holding(order).done_at) == (at("09:00"), at("12:00"))


def test_a_clock_put_back_cannot_make_a_job_end_before_it_began(driver, order):
    clock.set_to(at("12:00"))
    report(driver, order, "on_site", at=at("11:00").isoformat())
    report(driver, order, "done", at=at("10:00").isoformat())
    assert holding(order).on_site_at == holding(order).done_at == at("10:00")


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"id": "7"}, "id"),
        ({"type": "flying"}, "type"),
        ({"at": "soon"}, "at"),
        ({"type": "undo"}, "undoes"),
        ({"type": "delay", "minutes": 10**30}, "minutes"),
        ({"type": "declined", "reason": "a\x00b"}, "reason"),
        ({"type": "ticket", "extras": [{"kind": "toll", "amount": "NaN"}]}, "extras.0.amount"),
    ],
)
def test_a_bad_event_is_refused_by_its_field_and_nothing_is_saved(driver, order, changes, field):
    answer = post(driver, order, event_fields("accepted") | changes)
    assert (answer.status_code, list(answer.json["error"]["fields"])) == (422, [field])
    assert event_types() == []


def test_a_field_from_a_later_release_of_the_app_costs_no_tap(driver, order):
    assert report(driver, order, "accepted", odometer_km=5)["status"] == "accepted"


def test_an_event_id_cannot_be_used_on_a_second_job(firm, lorry, driver, order):
    second, event = firm.order("15:00", "16:00"), event_fields("accepted")
    give(second, lorry)
    post(driver, order, event)
    assert post(driver, second, event).status_code == 409
    assert second.status == "dispatched"


def test_another_driver_finds_no_such_job(firm, order):
    firm.lorry("L2")
    assert post(firm.client("driver", "D2"), order, event_fields("done")).status_code == 404
    assert event_types() == []


def test_a_tap_made_by_another_user_of_the_phone_is_refused(firm, driver, order):
    other = {"X-On-Behalf-Of": str(firm.user("planner").id)}
    answer = post(driver, order, event_fields("done"), headers=other)
    assert (answer.status_code, answer.json["error"]["code"]) == (403, "other-user")
    assert event_types() == []


def test_taps_on_a_moved_job_are_kept_as_a_conflict_until_they_are_undone(firm, driver, order):
    give(order, firm.lorry("L2"))
    late = str(uuid.uuid4())
    assert not report(driver, order, "done", id=late)["held"]
    assert (order.status, event_types()) == ("dispatched", ["done"])
    conflict = f"D1 (L1) reported “Done” on {order.ref}, which is no longer theirs."
    assert alerts()["conflict"] == conflict
    assert conflict in str(firm.client("planner").get(f"/api/v1/days/{DAY}/board").json)

    report(driver, order, "undo", undoes=late)
    assert "conflict" not in alerts()


def test_a_tap_does_not_bring_a_cancelled_job_back(driver, order):
    cancel_order(order, None)
    assert report(driver, order, "on_site")["status"] == order.status == "cancelled"
    assert "which is cancelled" in alerts()["conflict"]


@pytest.mark.parametrize(
    ("kind", "alert", "text"),
    [
        ("delay", "delay", "30 min late"),
        ("breakdown", "breakdown", "Breakdown"),
        ("site_problem", "site-problem", "Site problem"),
    ],
)
def test_a_problem_reaches_the_planner_and_can_be_taken_back(
    firm, driver, order, kind, alert, text
):
    planner, number = firm.phone("planner"), str(uuid.uuid4())
    report(driver, order, kind, id=number, minutes=30, reason="Tunnel")
    Courier().drain()
    assert (
        planner.titles == [alerts()[alert]] == [f"D1 (L1) reports on {order.ref}: {text} (Tunnel)"]
    )
    report(driver, order, "undo", undoes=number)
    assert alert not in alerts()


def test_the_customer_sees_a_delay_but_not_its_reason_until_the_lorry_arrives(firm, driver, order):
    def page():
        return firm.client().get(f"/api/v1/track/{order.tracking_token}")

    report(driver, order, "delay", minutes=30, reason="Overslept")
    assert page().json["delay_minutes"] == 30
    assert "Overslept" not in page().text
    clock.set_to(at("09:30"))
    report(driver, order, "on_site")
    assert page().json["delay_minutes"] is None
    assert "delay" not in alerts()
