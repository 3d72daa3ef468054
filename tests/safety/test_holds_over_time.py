"""A hold's long tail: jobs that run far past their time, change hands, or meet several stops."""

from datetime import timedelta

import pytest

from backend import clock
from backend.notifications.courier import Courier
from tests.support.desk import Desk, Phones, job_on, time_off
from tests.support.driving import report
from tests.support.firm import DAY, at, order_fields
from tests.support.stops import NEXT_DAY, call_stop, holders, let_time_pass, ring

UNSAFE = "L1 is unsafe to use. Cracked hook"


@pytest.fixture
def desk(firm):
    return Desk(firm)


@pytest.fixture
def driver(firm, lorry):
    return firm.client("driver", "D1")


def shown(driver):
    return driver.get("/api/v1/my/schedule").json["jobs"]


def reasons(driver):
    return [job["hold"] and job["hold"]["reason"] for job in shown(driver)]


def find_defect(office):
    office.do("POST", "/defects", lorry="L1", note="Cracked hook", unsafe=True)


@pytest.mark.parametrize("taps", [(), ("on_site",)])
def test_a_job_that_a_stop_left_unfinished_can_be_held_again(
    firm, office, desk, driver, order, taps
):
    firm.tap(order, *taps)
    call_stop(desk, end="08:00", last_day=NEXT_DAY)
    let_time_pass("08:00", NEXT_DAY)
    assert reasons(driver) == [None]
    let_time_pass("22:00", NEXT_DAY)
    find_defect(office)
    assert reasons(driver) == [UNSAFE]


def test_a_job_that_is_begun_a_day_late_is_held_at_the_tap(office, driver, order):
    clock.set_to(at("09:00", NEXT_DAY))
    find_defect(office)
    assert reasons(driver) == [None]
    assert report(driver, order, "en_route")["hold"]["reason"] == UNSAFE


def test_an_accepted_job_that_is_hours_late_is_held(firm, office, driver, order):
    firm.tap(order, "accepted")
    clock.set_to(at("20:00"))
    find_defect(office)
    assert reasons(driver) == [UNSAFE]


def test_a_job_that_missed_its_time_on_hold_is_not_sent_afterwards(firm, desk, lorry):
    firm.order()
    firm.plan()
    call_stop(desk, "05:00", "12:30")
    let_time_pass("12:30")
    assert firm.dispatch() == []


def test_sending_a_day_long_past_holds_back_what_is_unsafe(firm, office, lorry):
    firm.order()
    firm.plan()
    clock.set_to(at("09:00", DAY + timedelta(days=9)))
    find_defect(office)
    sent = office.do("POST", f"/days/{DAY}/dispatch")
    assert (sent["sent"], [job["reason"] for job in sent["held_back"]]) == (0, [UNSAFE])


@pytest.fixture
def lifting(firm, office, order):
    clock.set_to(at("10:00"))
    firm.tap(order, "on_site")
    find_defect(office)
    return order


@pytest.mark.parametrize("cancelled", [False, True])
def test_a_driver_at_the_crane_keeps_the_warning_when_the_job_is_taken_away(
    firm, desk, driver, lifting, cancelled
):
    if cancelled:
        desk.post(f"/orders/{lifting.id}/cancel")
    else:
        assert desk.move(lifting, firm.lorry("L2"), relief=True).status_code == 204
        assert reasons(firm.client("driver", "D2")) == [None]
    (job,) = shown(driver)
    fate = "cancelled" if cancelled else "no longer yours"
    assert job["hold"]["reason"] == f"{UNSAFE}\nJob {lifting.ref} is {fate}"
    assert job["hold"]["acknowledged"] is False
    assert [(one["name"], one["heard"]) for one in holders(desk)] == [("D1 (L1)", False)]

    driver.post(f"/api/v1/jobs/{lifting.id}/seen", json={"changed_at": job["changed_at"]})
    assert (shown(driver), holders(desk)) == ([], [])


def test_ringing_a_relieved_driver_clears_their_row(firm, desk, lifting):
    desk.move(lifting, firm.lorry("L2"), relief=True)
    assert ring(desk, *holders(desk)).status_code == 204
    assert holders(desk) == []


def test_a_relieved_driver_who_finishes_is_no_longer_at_work(firm, desk, driver, lifting):
    desk.move(lifting, firm.lorry("L2"), relief=True)
    assert report(driver, lifting, "done")["hold"] is None
    assert holders(desk) == []
    assert "worked-on-hold" in dict(desk.needs())


def test_a_relieved_driver_who_had_acknowledged_is_not_warned_again(firm, desk, driver, lifting):
    seen = {"changed_at": shown(driver)[0]["changed_at"]}
    driver.post(f"/api/v1/jobs/{lifting.id}/seen", json=seen)
    desk.move(lifting, firm.lorry("L2"), relief=True)
    assert (reasons(driver), holders(desk)) == ([None], [])


def test_a_finished_job_has_no_warning_left_as_news(driver, lifting):
    assert report(driver, lifting, "done")["news"] is None


def test_the_board_agrees_with_the_phone_once_time_off_is_over(firm, desk, driver, order):
    firm.tap(order, "on_site")
    time_off("08:00", "10:00", lorry="L1")
    let_time_pass("10:00")
    assert (reasons(driver), desk.needs()) == ([None], [])


def test_stops_that_overlap_are_one_to_everyone(firm, desk, lorry, driver):
    job_on(firm, lorry, "09:00", "18:00")
    time_off("09:00", "12:00", "Rainstorm")
    time_off("11:00", "15:00", "Typhoon")
    whole = "All work stops from Mon 8 Mar 09:00 to Mon 8 Mar 15:00 (Rainstorm, Typhoon)."
    assert reasons(driver) == [whole]
    assert desk.needs() == [("stop-work", f"{whole} Orders on hold: 1.")]
    Courier().drain()
    planner = firm.phone("planner")
    let_time_pass("11:45")
    Courier().drain()
    assert planner.titles == []


def test_a_stop_that_is_called_twice_is_one_stop(firm, desk, order):
    assert call_stop(desk) == call_stop(desk)
    phones = Phones(firm, "D1")
    desk.post(f"/stops/{call_stop(desk)}/end")
    assert "no longer on hold" in phones.news()["D1"][0]


def test_during_a_stop_the_form_still_says_that_a_load_is_too_heavy(firm, desk, order):
    firm.tap(order, "on_site")
    call_stop(desk)
    heavier = order_fields(lift_t=10, radius_m=8, order_id=order.id)
    assert desk.post("/estimates", **heavier).json["would_hold"].startswith("Needs 80 t·m")
