"""Versions of a day's plan, undo, and two planners at once."""

import pytest

from backend import clock
from tests.support.desk import Desk, Phones, job_on, refusal, time_off, trouble
from tests.support.firm import DAY, EVE, at
from tests.support.offers import answer, history


@pytest.fixture
def job(firm, desk, lorries):
    order = job_on(firm, lorries[0], ton_metres=40)
    desk.replan()
    return order


def test_every_change_is_a_version_with_who_when_and_why(firm, desk, lorries, job):
    clock.set_to(at("07:00"))
    Desk(firm, "Raj").move(job, lorries[1])
    desk.pin(job, False)
    assert [(v["number"], v["by"], v["at"], v["why"]) for v in desk.versions()] == [
        (3, "Mei", at("07:00").isoformat(), f"Lifted the pin on {job.ref}."),
        (2, "Raj", at("07:00").isoformat(), f"Moved {job.ref} to L2."),
        (1, "Mei", EVE.isoformat(), "Re-planned for the fewest changes."),
    ]
    sheet = desk.client.get(f"/api/v1/days/{DAY}/versions/download").text.splitlines()
    assert sheet[2].endswith(f"Raj,Moved {job.ref} to L2.,1")


def test_undo_puts_the_job_back_without_its_pin_and_tells_both_drivers(firm, desk, lorries, job):
    desk.move(job, lorries[1])
    phones = Phones(firm, "D1", "D2", "D3")
    assert desk.undo().status_code == 204
    assert (desk.places(job), desk.job(job)["pinned"]) == (["L1"], False)
    assert phones.news() == {
        "D1": [f"New job {job.ref}"],
        "D2": [f"Job {job.ref} is no longer yours"],
    }
    undoing, undone, _ = desk.versions()
    assert undoing["why"] == f"Undid: Moved {job.ref} to L2." and undone["undone_at"]


def test_undo_goes_back_one_change_at_a_time(firm, desk, lorries, job):
    firm.subcontractor()
    desk.move(job, lorries[1])
    desk.send_out(job)
    desk.undo()
    assert (desk.places(job), history(job)) == (["L2"], [("Sub A", "taken_back")])
    desk.undo()
    assert desk.places(job) == ["L1"]
    assert refusal(desk.undo())[2] == "There is no change that can be undone."


def test_undo_passes_over_a_re_plan_that_changed_nothing(desk, lorries, job):
    desk.move(job, lorries[1])
    desk.replan()
    assert desk.board()["undoable"]["why"] == f"Moved {job.ref} to L2."


def test_undoing_a_breakdown_removes_its_time_off_too(desk, lorries, job):
    desk.replan(trouble=trouble("breakdown", lorry_id=lorries[0].id))
    assert desk.places(job) == ["L2"]
    desk.undo()
    assert (desk.places(job), desk.board()["lorries"][0]["time_off"]) == (["L1"], [])


def test_undo_is_refused_once_the_job_has_started(firm, desk, lorries, job):
    desk.move(job, lorries[1])
    firm.dispatch()
    firm.tap(job, "en_route")
    assert refusal(desk.undo())[2] == f"This cannot be undone: {job.ref} has started."


def test_undo_is_refused_once_a_subcontractor_has_accepted(firm, desk, job):
    firm.subcontractor()
    desk.send_out(job)
    answer(job, accept=True)
    assert refusal(desk.undo())[2] == f"This cannot be undone: Sub A has accepted {job.ref}."


def test_an_undo_that_would_break_a_rule_changes_and_sends_nothing(firm, desk, lorries, job):
    desk.move(job, lorries[1])
    time_off("08:00", "10:00", lorry="L1")
    phones, before = Phones(firm, "D1", "D2"), desk.board()
    assert refusal(desk.undo())[2].endswith("cannot go back. Not available: workshop.")
    assert (desk.board(), phones.news()) == (before, {})


def test_a_stale_planner_is_told_who_changed_what_and_can_then_go_on(firm, desk, lorries, job):
    seen = desk.board()["version"]
    Desk(firm, "Raj").move(job, lorries[1])
    news = (409, "stale", f"Raj changed this day first: Moved {job.ref} to L2.")
    assert refusal(desk.move(job, lorries[0], version=seen)) == news
    assert refusal(desk.pin(job, False, version=seen)) == news
    assert refusal(desk.send_out(job, version=seen)) == news
    assert refusal(desk.undo(version=seen)) == news
    assert desk.places(job) == ["L2"]
    assert desk.move(job, lorries[0]).status_code == 204


def test_a_drivers_tap_makes_no_planner_stale(firm, desk, lorries, job):
    seen = desk.board()["version"]
    firm.dispatch()
    firm.tap(job, "accepted")
    assert desk.move(job, lorries[1], version=seen).status_code == 204
