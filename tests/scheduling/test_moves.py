"""A planner's own changes to one job: moves, waivers, pins, sending out and relief."""

import pytest

from backend import clock
from backend.company.settings import PlanningSettings
from tests.support.desk import Phones, job_on, refusal, time_off
from tests.support.driving import alerts, report
from tests.support.firm import DAY, at
from tests.support.offers import answer, history


@pytest.fixture
def job(firm, lorries):
    """09:00 to 12:00 on L1, in a published day. L3 is too small for it."""
    order = job_on(firm, lorries[0], ton_metres=40)
    firm.plan(algorithm="optimal")
    return order


def test_a_move_is_pinned_and_only_its_two_drivers_are_told(firm, desk, lorries, job):
    phones = Phones(firm, "D1", "D2", "D3")
    assert desk.move(job, lorries[1]).status_code == 204
    assert (desk.places(job), desk.job(job)["pinned"]) == (["L2"], True)
    assert phones.news() == {
        "D1": [f"Job {job.ref} is no longer yours"],
        "D2": [f"New job {job.ref}"],
    }


@pytest.mark.parametrize("waiver", [{}, {"waiver_reason": "The boss says so"}])
def test_a_crane_that_is_too_small_is_refused_whatever_the_reason(desk, lorries, job, waiver):
    before = desk.board()
    assert refusal(desk.move(job, lorries[2], **waiver)) == (
        409,
        "breaks-rule",
        f"L3 cannot take {job.ref}. Needs 40 t·m; the crane is 24 t·m.",
    )
    assert desk.board() == before


@pytest.mark.parametrize(
    ("times", "words"), [(("11:00", "13:00"), "Busy with"), (("12:05", "13:00"), "-minute drive")]
)
def test_a_lorry_with_another_job_in_the_way_is_refused(firm, desk, lorries, job, times, words):
    other = job_on(firm, lorries[1], *times)
    _, code, message = refusal(desk.move(job, lorries[1], waiver_reason="Please"))
    assert code == "breaks-rule" and words in message and other.ref in message


def test_a_lorry_in_the_workshop_is_refused(desk, lorries, job):
    time_off("11:00", "15:00", lorry="L2")
    assert refusal(desk.move(job, lorries[1]))[2].endswith("Not available: workshop.")


def test_the_shift_limit_is_waived_only_with_a_reason_which_is_recorded(firm, desk, lorries, job):
    PlanningSettings.change(max_shift_minutes=8 * 60)
    evening = job_on(firm, lorries[1], "18:00", "20:00")
    assert refusal(desk.move(evening, lorries[0]))[1] == "needs-waiver"
    assert refusal(desk.move(evening, lorries[0], waiver_reason="  "))[0] in (409, 422)

    desk.move(evening, lorries[0], waiver_reason="He rests at noon")
    assert desk.job(evening)["waiver_reason"] == "He rests at noon"
    latest = desk.versions()[0]
    assert latest["by"] == "Mei"
    assert latest["why"].endswith("8-hour shift limit. Reason: He rests at noon")
    assert desk.needs() == []

    assert desk.replan(aim="lowest-cost")["moves"] == []
    assert desk.job(evening)["waiver_reason"] == "He rests at noon"

    desk.pin(evening, False)
    assert [kind for kind, _ in desk.needs()] == ["breaks-rule"]


def test_a_pin_holds_against_a_cheaper_plan_until_it_is_lifted(firm, desk):
    big, _ = firm.lorry("L1"), firm.lorry("L2", ton_metres=24)
    small = job_on(firm, big)
    desk.pin(small)
    heavy = firm.order(ton_metres=50)
    desk.replan(aim="lowest-cost")
    assert desk.places(small, heavy) == ["L1", "unfilled"]

    desk.pin(small, False)
    desk.replan(aim="lowest-cost")
    assert desk.places(small, heavy) == ["L2", "L1"]


def test_a_job_sent_out_on_purpose_stays_out_until_its_pin_is_lifted(firm, desk, job):
    firm.subcontractor()
    desk.send_out(job, reason="Saving L1 for a rush job")
    assert history(job) == [("Sub A", "open")]
    assert desk.advice(job)["summary"] == "A planner sent it out: Saving L1 for a rush job"
    assert desk.replan(aim="lowest-cost")["moves"] == []

    desk.pin(job, False)
    assert desk.replan(aim="lowest-cost")["offers_withdrawn"] == 1
    assert desk.job(job)["status"] == "planned"


def test_a_planner_can_take_a_job_back_from_a_subcontractor(firm, desk, lorries, job):
    firm.subcontractor()
    desk.send_out(job)
    answer(job, accept=True)
    assert desk.advice(job)["summary"] == "Sub A has accepted it."
    desk.move(job, lorries[1], recall=True)
    assert (desk.places(job), desk.job(job)["subcontractor"]) == (["L2"], None)
    assert desk.board()["undoable"] is None


def test_a_started_job_moves_only_to_a_relief_lorry_which_is_booked_from_now(
    firm, desk, lorries, job
):
    job_on(firm, lorries[1], "07:00", "09:30", dropoff="Kwai Tsing")
    firm.dispatch()
    clock.set_to(at("10:30"))
    firm.tap(job, "on_site")
    assert refusal(desk.move(job, lorries[1]))[1] == "started"

    assert desk.move(job, lorries[1], relief=True).status_code == 204
    relief = desk.job(job)
    assert (relief["status"], relief["start"]) == ("dispatched", at("10:30").isoformat())
    assert desk.versions()[0]["why"] == f"Sent L2 as relief for {job.ref}."
    assert desk.replan()["moves"] == []


@pytest.mark.parametrize("by_undo", [False, True])
def test_a_job_done_offline_keeps_its_ticket_when_it_is_moved_back(
    firm, desk, lorries, job, by_undo
):
    firm.dispatch()
    desk.move(job, lorries[1])
    driver = firm.client("driver", "D1")
    report(driver, job, "done")
    report(driver, job, "ticket", signer="Mr Ho", revision=1)
    assert "conflict" in alerts()
    phones = Phones(firm, "D1", "D2")
    phones.news()

    assert (desk.undo() if by_undo else desk.move(job, lorries[0])).status_code == 204
    assert (desk.places(job), desk.job(job)["status"], alerts()) == (["L1"], "done", {})
    (ticket,) = desk.get(f"/orders/{job.id}/tickets")["items"]
    assert (ticket["signer"], ticket["former_holder"]) == ("Mr Ho", None)
    assert phones.news() == {
        "D1": [f"Job {job.ref} is yours again"],
        "D2": [f"Job {job.ref} is no longer yours"],
    }
    schedule = driver.get(f"/api/v1/my/schedule?date={DAY}").json
    assert [mine["status"] for mine in schedule["jobs"]] == ["done"]


def test_a_job_not_yet_begun_must_be_accepted_again_when_it_comes_back(firm, desk, lorries, job):
    clock.set_to(at("06:00"))
    firm.dispatch()
    firm.tap(job, "accepted")
    desk.move(job, lorries[1])
    desk.move(job, lorries[0])
    assert desk.job(job)["status"] == "dispatched"


def test_a_finished_or_cancelled_job_cannot_be_moved(firm, desk, lorries, job):
    gone = firm.order("14:00", "15:00")
    desk.post(f"/orders/{gone.id}/cancel")
    firm.dispatch()
    firm.tap(job, "done")
    assert refusal(desk.move(job, lorries[1], relief=True))[2] == f"{job.ref} is finished."
    assert refusal(desk.move(gone, lorries[1]))[2] == f"{gone.ref} was cancelled."


def test_no_plan_asks_again_a_driver_who_declined_but_a_planner_may(firm, desk, lorries, job):
    firm.dispatch()
    firm.tap(job, "declined")
    desk.replan()
    assert desk.places(job) == ["L2"]
    desk.move(job, lorries[0])
    assert (desk.places(job), desk.job(job)["status"]) == (["L1"], "dispatched")
    assert desk.replan()["moves"] == []


def test_advice_ranks_free_lorries_then_waivable_ones_then_the_rest(firm, desk, lorries, job):
    long_day, spare = lorries[1], firm.lorry("L4", ton_metres=80)
    job_on(firm, long_day, "22:00", "23:30")
    advice = desk.advice(job)
    assert [(c["lorry_id"], c["free"], c["waivable"]) for c in advice["choices"]] == [
        (spare.id, True, False),
        (long_day.id, False, True),
        (lorries[2].id, False, False),
    ]
    assert advice["choices"][2]["reasons"] == ["Needs 40 t·m; the crane is 24 t·m."]


def test_having_the_job_already_is_not_given_as_the_reason_for_having_it(firm, desk):
    firm.lorry("L1")
    firm.lorry("L2", ton_metres=110)
    order = firm.order(ton_metres=50)
    firm.plan(algorithm="optimal")
    advice = desk.advice(order)
    assert advice["summary"] == "L1 is closer than L2 to the size needed."
    assert advice["reasons"] == [
        "This lorry and driver are new to the customer.",
        "Needs 50 t·m; the crane is 50 t·m.",
    ]


@pytest.mark.parametrize(
    ("path", "body", "status", "named"),
    [
        ("/orders/{id}/move", {"version": 1, "lorry_id": 999}, 422, "lorry_id"),
        ("/orders/{id}/move", {"version": 1, "lorry_id": 10**30}, 422, "lorry_id"),
        ("/orders/{id}/move", {"lorry_id": 1}, 422, "version"),
        ("/orders/{id}/pin", {"version": 10**30, "pinned": True}, 409, "changed"),
        ("/orders/{id}/send-out", {"version": 1, "reason": "x" * 9999}, 422, "reason"),
        ("/orders/999/pin", {"version": 1, "pinned": True}, 404, "no such order"),
        (f"/orders/{10**30}/pin", {"version": 1, "pinned": True}, 404, ""),
        ("/days/9999-12-31/undo", {"version": 0}, 422, "day"),
        ("/days/0001-01-01/previews", {}, 422, "day"),
        (f"/days/{DAY}/previews", {"aim": "fastest"}, 422, "aim"),
        ("/previews/999/apply", {}, 404, "no such preview"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(desk, job, path, body, status, named):
    before = desk.board()
    got, _, message = refusal(desk.post(path.format(id=job.id), **body))
    assert got == status and named in message
    assert desk.board() == before
