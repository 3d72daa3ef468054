"""What the days around, the papers and the roster forbid."""

from datetime import timedelta

import pytest

from backend.company.settings import PlanningSettings
from backend.fleet.papers import PaperForm, add_paper
from backend.fleet.stand_ins import StandInForm, add_stand_in
from tests.support.desk import Desk, job_on, refusal
from tests.support.firm import DAY, at

NEXT_DAY = DAY + timedelta(days=1)
either_day_first = pytest.mark.parametrize("days", [(DAY, NEXT_DAY), (NEXT_DAY, DAY)])


def plan_in_turn(firm, days):
    """How many jobs each day keeps."""
    return [len(firm.plan(day, "optimal")["assignments"]) for day in days]


def stand_in(lorry, driver, day):
    add_stand_in(StandInForm(lorry=lorry, driver=driver, first_day=day, last_day=day), None)


@either_day_first
def test_a_job_across_midnight_blocks_the_lorry_on_both_days(firm, days):
    PlanningSettings.change(min_rest_minutes=0)
    firm.lorry("L1")
    firm.order("22:00", "03:00")
    firm.order("02:00", "05:00", NEXT_DAY)
    assert plan_in_turn(firm, days) == [1, 0]


@either_day_first
def test_a_job_across_midnight_blocks_its_driver_on_another_lorry(firm, days):
    PlanningSettings.change(min_rest_minutes=0)
    firm.lorry("L1")
    firm.lorry("L2")
    stand_in("L2", "D1", NEXT_DAY)
    firm.order("22:00", "03:00", allowed_lorries=["L1"])
    firm.order("02:00", "05:00", NEXT_DAY)
    assert plan_in_turn(firm, days) == [1, 0]


@either_day_first
@pytest.mark.parametrize(("start", "kept"), [("07:59", [1, 0]), ("08:00", [1, 1])])
def test_a_driver_rests_ten_hours_between_days(firm, days, start, kept):
    firm.lorry("L1")
    firm.order("19:00", "22:00")
    firm.order(start, "11:00", NEXT_DAY)
    assert plan_in_turn(firm, days) == kept


def test_the_next_days_board_shows_the_job_carried_over_and_no_waiver_overlaps_it(firm):
    lorry, tomorrow = firm.lorry("L1"), Desk(firm, day=NEXT_DAY)
    night, early = job_on(firm, lorry, "22:00", "03:00"), firm.order("02:00", "05:00", NEXT_DAY)
    (carried,) = tomorrow.board()["lorries"][0]["carried"]
    assert (carried["label"], carried["end"]) == (night.ref, at("03:00", NEXT_DAY).isoformat())
    assert refusal(tomorrow.move(early, lorry, waiver_reason="Please"))[1] == "breaks-rule"


def test_a_waived_rest_is_a_fault_on_neither_day_and_outlasts_a_re_plan(firm, desk):
    lorry, tomorrow = firm.lorry("L1"), Desk(firm, day=NEXT_DAY)
    late, early = job_on(firm, lorry, "19:00", "22:00"), firm.order("07:00", "09:00", NEXT_DAY)
    assert refusal(tomorrow.move(early, lorry))[1] == "needs-waiver"
    tomorrow.move(early, lorry, waiver_reason="He lives next door")
    assert (desk.needs(), tomorrow.needs()) == ([], [])
    desk.replan()
    tomorrow.replan()
    assert desk.places(late) + tomorrow.places(early) == ["L1", "L1"]


def test_a_preview_is_stale_once_the_next_day_has_taken_its_lorry(firm, desk):
    firm.lorry("L1")
    late = firm.order("19:00", "23:00")
    firm.order("06:00", "09:00", NEXT_DAY)
    preview = desk.preview()
    firm.plan(NEXT_DAY)
    assert refusal(desk.apply(preview))[:2] == (409, "stale")
    assert desk.places(late) == ["received"]


def test_a_preview_is_stale_once_the_next_day_has_booked_the_same_hours(firm, desk):
    firm.lorry("L1")
    firm.order("22:00", "03:00")
    firm.order("02:00", "05:00", NEXT_DAY)
    preview = desk.preview()
    firm.plan(NEXT_DAY)
    assert refusal(desk.apply(preview))[:2] == (409, "stale")


@pytest.mark.parametrize("whose", [{"lorry": "L1"}, {"driver": "D1"}])
def test_papers_that_lapse_before_a_job_ends_keep_the_pair_off_it(firm, desk, whose):
    lorry = firm.lorry("L1")
    add_paper(PaperForm(name="Certificate", valid_until=DAY, **whose), None)
    in_time, too_late = firm.order("14:00", "16:00"), firm.order("22:00", "01:00")
    desk.replan()
    assert desk.places(in_time, too_late) == ["L1", "unfilled"]
    refused = desk.move(too_late, lorry, waiver_reason="It is being renewed")
    assert refusal(refused)[2].endswith("Not available: lapsed papers.")


def test_a_stand_in_named_after_planning_gets_the_job_by_a_re_plan(firm, desk):
    lorry, _ = firm.lorry("L1"), firm.lorry("L2")
    job = job_on(firm, lorry)
    desk.replan()
    stand_in("L1", "D2", DAY)
    assert desk.needs() == [("breaks-rule", f"{job.ref} cannot stay on L1. D2 now drives L1.")]
    assert desk.replan()["drivers_told"] == ["D1", "D2"]
    assert (desk.job(job)["driver"], desk.needs()) == ("D2", [])
