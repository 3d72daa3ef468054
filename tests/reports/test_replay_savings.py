"""What one lorry more or fewer does to the hire cost, on days small enough to check by hand."""

import pytest

from backend.company.settings import PlanningSettings
from backend.database import transaction
from backend.fleet.time_off import TimeOffForm, add_time_off
from backend.fleet.working_days import ClosedDays
from backend.sales.orders import cancel_order
from backend.subcontracting.settings import OfferSettings
from tests.support.bills import MARCH, held
from tests.support.firm import DAY, at
from tests.support.replays import after, fewer, more


def hired(firm, *times, price, **fields):
    """Sub A lists 3,900 for up to 50 t·m, which is what a job of our own would cost."""
    return held(firm, *times, by="Sub A", price=price, **fields)


def by_times_alone(firm):
    query = MARCH | {"name": "subcontracting"}
    rows = firm.client("planner").get("/api/v1/reports", query_string=query).json["rows"]
    return sum(row["figures"]["saving"] for row in rows)


def time_off(start, end, day=DAY, **whose):
    add_time_off(TimeOffForm(start=at(start, day), end=at(end, day), reason="x", **whose), None)


@pytest.mark.parametrize(
    "short, enough",
    [
        ({"reach_m": 10}, {"reach_m": 12}),
        ({"reach_m": 12, "load_chart": [[12, 1.9]]}, {"reach_m": 12, "load_chart": [[12, 2]]}),
    ],
    ids=["reach", "load chart"],
)
def test_a_crane_of_the_right_class_saves_nothing_if_it_cannot_make_the_lift(
    firm, replayer, short, enough
):
    lorries = firm.lorry("L1", **short), firm.lorry("L2", **enough)
    lift = {"ton_metres": None, "lift_t": 2, "radius_m": 12}
    held(firm, by="L2", **lift)
    hired(firm, price=3000, **lift)
    assert by_times_alone(firm) == 3000
    assert replayer.hire(*map(more, lorries)) == [0, 3000]


def test_jobs_beyond_every_lorry_are_counted_and_one_not_in_service_can_be_copied(
    firm, replayer, lorry
):
    longer = firm.lorry("L2", reach_m=20, active=False)
    held(firm)
    hired(firm, price=20)
    hired(firm, price=3000, ton_metres=None, lift_t=1, radius_m=20)
    found = replayer.findings(more(lorry), more(longer))
    assert (found["beyond_fleet_jobs"], found["beyond_fleet_cost"]) == (1, 3000)
    assert [change["hire_cost"] for change in found["changes"]] == [20, 3000]


def test_one_lorry_cannot_take_two_hires_with_no_time_to_travel_between(firm, replayer, lorry):
    held(firm, "08:00", "16:00")
    hired(firm, "08:00", "12:00", price=2000)
    hired(firm, "12:00", "16:00", price=1500)
    assert (by_times_alone(firm), replayer.hire(more(lorry))) == (3500, [2000])


def test_a_small_lorry_saves_a_large_hire_by_freeing_the_large_crane(firm, replayer, lorry):
    small = firm.lorry("L2", ton_metres=24)
    for plate in ("L1", "L2"):
        held(firm, by=plate)
    hired(firm, price=3000, ton_metres=50)
    # No hire was of its class, so the times alone would credit it with nothing.
    assert replayer.hire(more(small)) == [3000]


def test_a_hire_that_the_fleet_could_have_done_is_no_saving(firm, replayer, lorry):
    hired(firm, price=3000)
    found = replayer.findings(more(lorry))
    assert (by_times_alone(firm), found["hire_cost"]) == (3000, 0)
    assert found["changes"][0]["hire_cost"] == 0


def test_one_fewer_adds_the_cheapest_hires_that_make_up_for_it(firm, replayer, lorry):
    small, idle = firm.lorry("L2", ton_metres=24), firm.lorry("L3", ton_metres=10)
    firm.subcontractor(prices=[(24, 2400), (50, 3900)])
    held(firm, ton_metres=50)
    held(firm, by="L2")
    held(firm, day=after(1))
    found = replayer.findings(*map(fewer, (lorry, small, idle)), last_day=after(1))
    assert [(c["hire_cost"], c["days"]) for c in found["changes"]] == [(3900, 1), (2400, 1), (0, 0)]


def test_a_months_hire_is_set_against_the_monthly_cost(firm, replayer, lorry):
    held(firm)
    hired(firm, price=1600)
    changes = more(lorry, monthly_cost="5,000"), fewer(lorry, monthly_cost=8000), more(lorry)
    # The records begin on the 8th and the 18th is today, which leaves ten days.
    period = {"first_day": after(-7), "last_day": after(30), "now": at("12:00", after(10))}
    found = replayer.findings(*changes, **period)
    assert found["days"] == 10
    assert [(c["monthly_hire_cost"], c["monthly_gain"]) for c in found["changes"]] == [
        (4870, -130),  # 160 a day for 30.4375 days
        (11870.62, -3870.62),  # 390 a day
        (4870, None),
    ]


def test_a_job_costs_what_was_paid_or_else_the_best_estimate(firm, replayer):
    lorry = firm.lorry(ton_metres=200)
    firm.subcontractor("Sub B", [(24, 2400), (32, 2300)])
    OfferSettings.change(cost_basis="prices")
    hired(firm, price=7000, ton_metres=110)
    held(firm, day=after(1), subcontract_cost=10)
    held(firm, day=after(2))
    held(firm, day=after(3), ton_metres=80)
    held(firm, day=after(4), ton_metres=160)
    found = replayer.findings(fewer(lorry), last_day=after(4))
    assert (found["paid_jobs"], found["estimated_jobs"], found["unpriced_jobs"]) == (1, 3, 1)
    (change,) = found["changes"]
    assert (change["hire_cost"], change["unpriced_jobs"]) == (7000 + 10 + 2300 + 7000, 1)


def test_an_orders_own_cost_in_tonnes_is_not_taken_for_money(firm, replayer, lorry):
    firm.subcontractor()
    held(firm, subcontract_cost=10)
    assert replayer.hire(fewer(lorry)) == [3900]


def test_a_job_with_no_price_does_not_give_way_to_hide_a_hire(firm, replayer):
    lorry = firm.lorry(ton_metres=110)
    held(firm, ton_metres=110)
    hired(firm, price=2000)
    assert replayer.hire(more(lorry)) == [2000]


def test_an_order_that_nobody_took_counts_and_a_cancelled_one_does_not(firm, replayer, lorry):
    firm.subcontractor()
    for day in (DAY, after(1)):
        held(firm, day=day)
    firm.order()
    cancel_order(firm.order(day=after(1)), by=None)
    assert replayer.hire(more(lorry), last_day=after(1)) == [3900]


def test_the_new_lorry_has_its_own_driver_and_days_and_is_on_no_sites_list(firm, replayer, lorry):
    held(firm, "22:00", "06:00", after(-1))
    hired(firm, price=1)
    time_off("08:00", "18:00", after(1), lorry="L1")
    hired(firm, day=after(1), price=20)
    hired(firm, day=after(2), price=300, barred_drivers=["D1"])
    held(firm, day=after(3), allowed_lorries=["L1"])
    hired(firm, day=after(3), price=3000, allowed_lorries=["L1"])
    assert replayer.hire(more(lorry), last_day=after(3)) == [321]


def test_the_new_lorry_rests_after_its_own_night_job(firm, replayer, lorry):
    hired(firm, "22:00", "06:00", price=2000, barred_drivers=["D1"])
    hired(firm, day=after(1), price=300, barred_drivers=["D1"])
    assert replayer.hire(more(lorry), last_day=after(1)) == [2000]


def test_the_new_lorry_works_only_when_the_firm_does(firm, replayer, lorry):
    for days, price in enumerate((1, 20, 300, 4000)):
        hired(firm, day=after(days), price=price, barred_drivers=["D1"])
    time_off("08:00", "18:00")
    ClosedDays.change(dates=[after(1)])
    with transaction():
        lorry.driver.working_days = [1, 2, 4]
    assert replayer.hire(more(lorry), last_day=after(3)) == [4000]


def test_a_pair_that_worked_a_closed_day_was_called_in(firm, replayer, lorry):
    firm.subcontractor()
    held(firm)
    ClosedDays.change(dates=[DAY])
    found = replayer.findings(fewer(lorry))
    assert (found["hire_cost"], found["changes"][0]["hire_cost"]) == (0, 3900)


def test_a_retired_lorry_counts_up_to_its_last_job(firm, replayer, lorry):
    held(firm)
    hired(firm, day=after(1), price=20)
    held(firm, day=after(2))
    hired(firm, day=after(3), price=300)
    with transaction():
        lorry.driver.active = False
        lorry.active, lorry.driver = False, None
    assert replayer.hire(more(lorry), fewer(lorry), last_day=after(3)) == [300, 2 * 3900 + 20]


def test_the_firms_shift_limit_binds_the_new_lorry(firm, replayer, lorry):
    PlanningSettings.change(max_shift_minutes=8 * 60)
    for times, price in ((("06:00", "08:00"), 2000), (("13:00", "15:00"), 300)):
        hired(firm, *times, price=price, barred_drivers=["D1"])
    assert replayer.hire(more(lorry)) == [2000]
