"""A job that breaks a rule after planning is stopped, and its holder hears first."""

from datetime import timedelta

import pytest

from backend import clock
from backend.database import transaction
from backend.dispatching.due import run_due as dispatch_and_chase
from backend.dispatching.holdings import holding
from backend.models.base import db
from backend.models.fleet import Paper
from backend.notifications.courier import Courier
from backend.safety.due import run_due as review
from backend.sales.orders import cancel_order
from tests.spreadsheets.sheets import load
from tests.support.desk import Desk, Phones, counting_queries, refusal
from tests.support.driving import alerts, give, report
from tests.support.firm import DAY, at, order_fields
from tests.support.offers import answer, excess_order

YESTERDAY = DAY - timedelta(days=1)
LAPSED = "Crane certificate of L1 is not valid after Sun 7 Mar."
TOO_HEAVY = "Needs 80 t·m; the crane is 50 t·m."
ASK = {"X-Ask-Before-Holds": "1"}


@pytest.fixture
def driver(firm, lorry):
    return firm.client("driver", "D1")


@pytest.fixture
def desk(firm):
    return Desk(firm)


@pytest.fixture
def planned(firm, lorry):
    """On L1 for tomorrow, and not sent yet."""
    order = firm.order()
    firm.plan()
    return order


def shown(holder):
    (job,) = holder.get("/api/v1/my/schedule").json["jobs"]
    return job


def reason(holder):
    return (hold := shown(holder)["hold"]) and hold["reason"]


def lapse(office):
    return office.paper(YESTERDAY, "Crane certificate", lorry="L1")


def renew(office, paper):
    renewed = {"name": paper["name"], "lorry": "L1", "valid_until": "2028-03-07"}
    office.do("PUT", f"/papers/{paper['id']}", **renewed)


def pushed(phone):
    Courier().drain()
    told = sorted((note["title"], note["body"]) for note in phone.notifications)
    phone.texts.clear()
    return told


def test_a_lapsed_certificate_holds_the_job_and_says_which_and_whose(firm, office, driver, planned):
    phone, planners = firm.phone("driver", "D1"), firm.phone("planner")
    lapse(office)
    assert reason(driver) == office.do("GET", f"/orders/{planned.id}")["hold"]["reason"] == LAPSED
    assert pushed(phone) == [(f"Do not start job {planned.ref}", LAPSED)]
    assert pushed(planners) == [(f"{planned.ref} is on hold", LAPSED)]
    review()
    assert pushed(phone) == pushed(planners) == []


def test_sending_the_day_holds_it_back_until_the_cause_goes(firm, office, driver, planned):
    paper = lapse(office)
    phones = Phones(firm, "D1")
    sent = office.do("POST", f"/days/{DAY}/dispatch")
    assert sent["sent"] == 0
    assert sent["held_back"] == [{"order_id": planned.id, "ref": planned.ref, "reason": LAPSED}]
    assert (shown(driver)["sent"], phones.news()) == (False, {})

    renew(office, paper)
    assert (shown(driver)["status"], reason(driver)) == ("dispatched", None)
    assert phones.news()["D1"] == [
        f"Job {planned.ref} is no longer on hold. Read it again before you go on.",
        "Your jobs for Mon 8 Mar",
    ]


@pytest.mark.parametrize("by_hand", [False, True])
def test_a_fault_that_an_older_release_stored_is_found_before_sending(
    firm, lorry, driver, planned, by_hand
):
    db.session.add(Paper(lorry=lorry, name="Crane certificate", valid_until=YESTERDAY))
    db.session.commit()
    phones = Phones(firm, "D1")
    clock.set_to(at("06:00"))
    firm.dispatch() if by_hand else dispatch_and_chase()
    assert (shown(driver)["sent"], reason(driver)) == (False, LAPSED)
    assert phones.news() == {"D1": [f"Do not start job {planned.ref}"]}


def test_a_driver_is_not_chased_to_accept_a_job_on_hold(firm, office, order):
    lapse(office)
    phones = Phones(firm, "D1")
    clock.set_to(at("07:00"))
    dispatch_and_chase()
    assert (phones.news(), alerts()) == ({}, {})


def test_a_heavier_load_on_a_started_job_says_so_first_and_stops_the_lift(firm, driver, order):
    firm.lorry("L2", ton_metres=100)
    firm.tap(order, "on_site")
    sales, phone = firm.client("sales"), firm.phone("driver", "D1")
    heavier = order_fields(lift_t=10, radius_m=8)
    estimate = sales.post("/api/v1/estimates", json=heavier | {"order_id": order.id}).json
    assert (estimate["would_hold"], estimate["free_lorries"]) == (TOO_HEAVY, None)

    asked = sales.put(f"/api/v1/orders/{order.id}", json=heavier, headers=ASK)
    assert refusal(asked) == (409, "would-hold", f"{order.ref} goes on hold. {TOO_HEAVY}")
    assert (shown(driver)["lift_t"], reason(driver), pushed(phone)) == (None, None, [])

    saved = sales.put(f"/api/v1/orders/{order.id}", json=heavier)
    assert saved.json["hold"]["reason"] == reason(driver) == TOO_HEAVY
    assert (f"Stop lifting: job {order.ref}", TOO_HEAVY) in pushed(phone)


def test_an_edit_that_holds_nothing_is_not_asked_about(firm, order):
    body = order_fields(notes="East gate")
    saved = firm.client("sales").put(f"/api/v1/orders/{order.id}", json=body, headers=ASK)
    assert (saved.status_code, saved.json["hold"]) == (200, None)


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"ton_metres": 20}, "Needs 24 t·m; the crane is 20 t·m."),
        ({"active": False}, "L1 is retired."),
        ({"driver": "Wong"}, "Wong now drives L1."),
    ],
)
def test_an_edit_of_the_lorry_holds_its_job(office, lorry, driver, order, change, why):
    as_it_was = {"plate": "L1", "driver": "D1", "ton_metres": 50}
    office.do("PUT", f"/lorries/{lorry.id}", **as_it_was | change)
    assert reason(driver) == why
    office.do("PUT", f"/lorries/{lorry.id}", **as_it_was)
    assert reason(driver) is None


def test_barring_the_driver_on_the_customer_holds_a_started_job(firm, office, driver, order):
    firm.tap(order, "en_route")
    office.do("PUT", f"/customers/{order.customer_id}", name="Acme", barred_drivers=["D1"])
    assert reason(driver) == "Driver D1 is barred from this job."


def test_an_import_says_what_it_will_hold_and_a_dry_run_holds_nothing(driver, order):
    sheet = "plate,driver,ton_metres\nL1,D1,20\n"
    note = f"{order.ref} goes on hold. Needs 24 t·m; the crane is 20 t·m."
    assert note in map(str, load("lorries", sheet, dry_run=True).sheet.findings.notes)
    assert reason(driver) is None
    load("lorries", sheet)
    assert reason(driver) == "Needs 24 t·m; the crane is 20 t·m."


def test_no_waiver_or_pin_lifts_a_hold(office, desk, lorry, driver, order):
    lapse(office)
    assert refusal(desk.move(order, lorry, waiver_reason="Just this once"))[1] == "breaks-rule"
    assert desk.pin(order).status_code == 204
    assert reason(driver) == LAPSED


def test_a_long_shift_is_no_hold(firm, lorry, driver):
    give(firm.order("05:00", "23:00"), lorry)
    assert reason(driver) is None


def test_moving_the_job_to_a_sound_lorry_lifts_the_hold(firm, office, desk, driver, order):
    lapse(office)
    other, phones = firm.lorry("L2"), Phones(firm, "D1", "D2")
    desk.move(order, other)
    assert desk.job(order)["hold"] is None
    assert (shown(driver)["held"], reason(firm.client("driver", "D2"))) == (False, None)
    assert phones.news() == {
        "D1": [f"Job {order.ref} is no longer yours"],
        "D2": [f"New job {order.ref}"],
    }


def test_a_hold_lifts_by_itself_when_the_time_off_ends(office, driver, order):
    office.time_off("08:00", "10:00", "workshop", lorry="L1")
    assert reason(driver) == "L1 is off from Mon 8 Mar 08:00 to Mon 8 Mar 10:00 (workshop)."
    clock.set_to(at("10:00"))
    review()
    assert reason(driver) is None


def test_a_job_that_overruns_into_a_stop_is_stopped(firm, office, driver, order):
    firm.tap(order, "on_site")
    office.time_off("13:00", "20:00", "Typhoon signal 8")
    assert reason(driver) is None
    clock.set_to(at("13:00"))
    review()
    assert (
        reason(driver)
        == "All work stops from Mon 8 Mar 13:00 to Mon 8 Mar 20:00 (Typhoon signal 8)."
    )


def test_a_hold_does_not_lift_by_growing_old(office, driver, order):
    paper = lapse(office)
    clock.set_to(at("12:00", DAY + timedelta(days=3)))
    review()
    assert reason(driver) == LAPSED
    renew(office, paper)
    missed = f"Job {order.ref} missed its time while on hold. Wait for the office."
    assert shown(driver)["news"] == missed


def test_the_planner_sees_who_has_acknowledged_and_a_new_cause_asks_again(
    office, desk, driver, order
):
    def acknowledge(job):
        driver.post(f"/api/v1/jobs/{order.id}/seen", json={"changed_at": job["changed_at"]})
        return desk.job(order)["hold"]["acknowledged"]

    lapse(office)
    first = shown(driver)
    assert desk.job(order)["hold"]["acknowledged"] is False
    assert acknowledge(first) is acknowledge(first) is True
    office.time_off("08:00", "20:00", "stop work")
    assert acknowledge(first) is False
    assert acknowledge(shown(driver)) is True


def test_an_app_that_knows_nothing_of_holds_shows_one_as_news_while_it_lasts(office, driver, order):
    lapse(office)
    driver.post(f"/api/v1/jobs/{order.id}/seen", json={"changed_at": shown(driver)["changed_at"]})
    office.do("PUT", f"/orders/{order.id}", **order_fields(notes="East gate"))
    assert shown(driver)["news"] == f"Do not start job {order.ref}. {LAPSED}"


def test_a_tap_on_a_held_job_is_kept_and_raised(firm, office, driver, order):
    lapse(office)
    planners = firm.phone("planner")
    clock.set_to(at("09:00"))
    assert report(driver, order, "on_site")["status"] == "on_site"
    said = f"D1 (L1) reported “On site” on {order.ref} at Mon 8 Mar 09:00. "
    said += "It was put on hold at Mon 8 Mar 06:00."
    assert alerts() == {"worked-on-hold": said}
    assert [title for title, _ in pushed(planners)] == [said]


def test_finishing_ends_the_hold_in_silence_and_an_undo_brings_it_back(firm, office, driver, order):
    lapse(office)
    phones = Phones(firm, "D1")
    done = report(driver, order, "done")
    assert (done["hold"], phones.news()) == (None, {})
    assert report(driver, order, "undo", undoes=done["events"][0]["id"])["hold"]["reason"] == LAPSED
    assert phones.news() == {"D1": [f"Do not start job {order.ref}"]}


@pytest.mark.parametrize(("tapped", "raised"), [("08:30", ["worked-on-hold"]), ("09:30", [])])
def test_a_tap_that_arrives_after_the_hold_is_judged_by_its_own_time(
    office, driver, order, tapped, raised
):
    paper = lapse(office)
    clock.set_to(at("09:00"))
    renew(office, paper)
    clock.set_to(at("11:00"))
    report(driver, order, "on_site", at=at(tapped).isoformat())
    assert list(alerts()) == raised


def test_cancelling_ends_the_hold(office, order):
    lapse(office)
    cancel_order(order, None)
    assert office.do("GET", f"/orders/{order.id}")["hold"] is None


def test_whatsapp_drafts_the_warning_and_not_the_job(office, order):
    lapse(office)
    (row,) = office.items(f"/deliveries?date={DAY}")
    assert "Do%20not%20start" in row["whatsapp_url"]
    assert "Pick%20up" not in row["whatsapp_url"]


def test_a_customer_hears_of_a_stop_but_not_of_a_drivers_affairs(firm, office, order):
    customer, phone = firm.client("customer", "Acme"), firm.phone("customer", "Acme")

    def told():
        own = customer.get(f"/api/v1/orders/{order.id}").json["hold"]
        assert firm.client().get(f"/api/v1/track/{order.tracking_token}").json["hold"] == own
        return own["reason"], [title for title, _ in pushed(phone)]

    office.time_off("08:00", "20:00", "hospital", driver="D1")
    assert told() == ("The lorry that we booked cannot do this job as things stand.", [])
    office.time_off("08:00", "20:00", "stop work")
    assert told() == (
        "All work stops from Mon 8 Mar 08:00 to Mon 8 Mar 20:00.",
        ["Your order is on hold"],
    )


def test_a_subcontractors_job_is_held_when_it_outgrows_the_crane_that_was_hired(firm, desk):
    firm.subcontractor()
    order = excess_order(firm)
    answer(order, True)
    firm.tap(order, "on_site")
    phone = firm.phone("subcontractor", "Sub A")
    desk.edit(order, lift_t=10, radius_m=8)
    assert reason(firm.client("subcontractor", "Sub A")) == TOO_HEAVY
    assert (f"Stop lifting: job {order.ref}", TOO_HEAVY) in pushed(phone)


def test_a_driver_barred_by_code_holds_a_hired_job_that_names_them(firm, office, lorry):
    with transaction():
        lorry.driver.name = "Chan Tai Man"
    firm.subcontractor()
    order = excess_order(firm)
    answer(order, True, plate="XY 99", driver="chan tai man")
    firm.tap(order, "on_site")
    office.do("PUT", f"/customers/{order.customer_id}", name="Acme", barred_drivers=["D1"])
    assert reason(firm.client("subcontractor", "Sub A")) == "Driver D1 is barred from this job."


def test_nothing_is_held_or_told_if_the_edit_is_not_saved(firm, lorry, order):
    phones = Phones(firm, "D1")
    with pytest.raises(ZeroDivisionError), transaction():
        lorry.ton_metres = 10
        db.session.flush()
        raise ZeroDivisionError
    assert (holding(order).on_hold, phones.news()) == (False, {})


def test_an_ordinary_tap_reviews_nothing(driver, order):
    with counting_queries() as statements:
        report(driver, order, "en_route")
    assert [text for text in statements if "time_off" in text] == []
