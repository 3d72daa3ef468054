from itertools import permutations

import pytest

from backend.fleet.time_off import TimeOffForm, add_time_off
from backend.scheduling.untold import tell_untold
from tests.support.desk import Desk, Phones, job_on
from tests.support.firm import at, order_fields
from tests.support.hires import MON, TUE, WED, Booked, plates
from tests.support.offers import alerts

DAYS = (MON, TUE, WED)


def same_crew(firm, order=None, **terms):
    return Booked(firm.client("sales"), order, **{"last_day": WED, "same_crew": True} | terms)


def off(day, **whose):
    span = {"start": at("00:00", day), "end": at("23:00", day)}
    add_time_off(
        TimeOffForm(reason="workshop" if "lorry" in whose else "leave", **span, **whose), None
    )


@pytest.mark.parametrize("days", [*permutations(DAYS)][::2])
def test_the_crew_is_free_on_every_day_whichever_is_planned_first(firm, lorries, days):
    firm.lorry("L4", ton_metres=110)
    off(MON, lorry="L1"), off(WED, driver="D3")
    Desk(firm, day=TUE).pin(job_on(firm, lorries[1], "08:00", "10:00", TUE))
    hire = same_crew(firm)
    for day in days:
        firm.plan(day, "optimal")
    assert (plates(hire.orders), alerts("crew")) == (["L4"] * 3, [])


def test_a_larger_job_on_a_later_day_does_not_take_the_crew(firm):
    firm.lorry("L1")
    hire = same_crew(firm)
    firm.plan(MON)
    large = firm.order(day=TUE, ton_metres=50)
    firm.plan(TUE, "optimal")
    assert plates([hire.orders[1], large]) == ["L1", "unfilled"]


def test_another_hire_does_not_choose_a_crew_that_is_promised_on_a_day_not_yet_planned(firm):
    firm.lorry("L1", ton_metres=24), firm.lorry("L2")
    first = same_crew(firm, weekdays=[1, 3])
    second = same_crew(firm, order_fields(day=TUE))
    for day in DAYS:
        firm.plan(day, "optimal")
    assert plates(first.orders + second.orders) == ["L1", "L1", "L2", "L2"]


def test_with_too_few_free_crews_the_next_best_is_used_and_the_planner_is_told_at_once(firm):
    firm.lorry("L1"), firm.lorry("L2")
    off(WED, lorry="L2")
    hire, planner = same_crew(firm, lorries=2), firm.phone("planner")
    firm.plan(MON, "optimal")
    assert sorted(plates(hire.orders[:2])) == ["L1", "L2"]
    (alert,) = alerts("crew")
    assert alert.endswith("on Wed 10 Mar asks for the same crew, but L2 (D2) cannot do that day.")
    tell_untold()
    Phones(firm).news()
    assert planner.titles == [alert]


def test_after_a_day_in_the_workshop_the_crew_comes_back_and_the_planner_was_told(firm, desk):
    firm.lorry("L1", ton_metres=24), firm.lorry("L2")
    hire = same_crew(firm)
    firm.plan(MON, "optimal")
    off(TUE, lorry="L1")
    warning = f"{hire.orders[1].ref} on Tue 9 Mar asks for the same crew, L1 (D1), but has L2 (D2)."
    assert [flag["message"] for flag in Desk(firm, day=TUE).replan()["flags"]] == [warning]
    firm.plan(WED, "optimal")
    assert plates(hire.orders) == ["L1", "L2", "L1"]
    assert ("crew", warning) in desk.needs()


def test_the_crew_follows_a_planners_move_and_the_warning_ends_with_its_cause(firm, desk):
    small, large = firm.lorry("L1", ton_metres=24), firm.lorry("L2")
    hire = same_crew(firm, last_day=TUE)
    firm.plan(MON, "optimal")
    desk.move(hire.orders[0], large)
    firm.plan(TUE, "optimal")
    assert plates(hire.orders) == ["L2", "L2"]
    desk.move(hire.orders[0], small)
    assert len(alerts("crew")) == 1
    Desk(firm, day=TUE).move(hire.orders[1], small)
    assert alerts("crew") == []


def test_a_hire_booked_after_its_days_are_planned_gets_one_crew(firm, lorries):
    firm.order(day=TUE, allowed_lorries=["L3"]), firm.order(day=WED, allowed_lorries=["L1"])
    for day in DAYS:
        firm.plan(day)
    assert plates(same_crew(firm).orders) == ["L2"] * 3
