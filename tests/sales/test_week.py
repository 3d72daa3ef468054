"""A week's orders against the fleet. `DAY` is a Monday."""

from datetime import timedelta

import pytest

from backend.sales.week import week_from
from tests.support.desk import Desk, counting_queries, time_off
from tests.support.firm import DAY, at
from tests.support.offers import answer

TUESDAY = DAY + timedelta(days=1)


@pytest.fixture(autouse=True)
def fleet(firm):
    firm.lorry("L1", ton_metres=24), firm.lorry("L2", ton_metres=50)


def loads(day=DAY):
    """Needed, able and short, from the smallest class."""
    found = week_from(DAY).days[(day - DAY).days]
    return [(load.needed, load.able, load.short) for load in found.loads]


def test_demand_is_the_most_at_one_time_and_a_larger_crane_does_a_smaller_job(firm):
    firm.order("08:00", "10:00"), firm.order("10:00", "12:00")
    assert loads() == [(1, 1, 0), (0, 1, 0)]
    firm.order("09:00", "11:00", ton_metres=10)
    assert loads() == [(2, 1, 0), (0, 1, 0)]
    assert [[load.spare for load in day.loads] for day in week_from(DAY).days[:2]] == [
        [0, 0],
        [1, 1],
    ]
    firm.order("10:30", "13:00", ton_metres=None, lift_t=5, radius_m=5)
    assert loads() == [(2, 1, 1), (1, 1, 0)]
    assert week_from(DAY).days[0].loads[0].short_at == at("10:30")


def test_a_smaller_crane_is_no_help_and_an_order_beyond_the_fleet_shows(firm):
    firm.order(ton_metres=50), firm.order(ton_metres=50), firm.order(ton_metres=51)
    assert loads() == [(0, 1, 0), (2, 1, 1), (1, 0, 1)]
    week = week_from(DAY)
    assert ([one.ton_metres for one in week.classes], week.days[0].short) == ([24, 50, None], 2)


def test_cancelled_and_subcontracted_orders_are_no_demand(office, firm):
    firm.subcontractor(prices=((80, 5000),))
    hired = firm.order(ton_metres=80)
    assert office.ask("POST", f"/orders/{firm.order().id}/cancel", {}).status_code == 200
    firm.plan()
    assert loads()[-1] == (1, 0, 1)
    answer(hired, True)
    day = week_from(DAY).days[0]
    assert (loads(), day.orders, day.subcontracted) == ([(0, 1, 0), (0, 1, 0)], 1, 1)


def test_the_week_says_who_is_away_and_what_a_renewal_would_mend(office, firm):
    firm.order(ton_metres=50), firm.order(day=TUESDAY, ton_metres=50)
    time_off("11:00", "17:00", lorry="L2")
    office.paper(DAY, driver="D2")
    office.do("PUT", "/drivers/1", code="D1", working_days=[1])
    monday, tuesday, *_ = Desk(firm).get(f"/days/{DAY}/week")["days"]
    assert (monday["short"], monday["short_if_renewed"]) == (1, 1)
    assert monday["away"] == [{"reason": "workshop", "plates": ["L2"]}]
    assert monday["lapsing"] == ["Licence of D2 is not valid after Mon 8 Mar."]
    assert (tuesday["short"], tuesday["short_if_renewed"], tuesday["lapsing"]) == (1, 0, [])
    assert [(away["reason"], away["plates"]) for away in tuesday["away"]] == [
        *(("day off", ["L1"]), ("lapsed papers", ["L2"]))
    ]


def test_a_night_job_takes_a_lorry_next_morning_but_may_run_into_a_closed_day(office, firm):
    firm.order("22:00", "07:00", ton_metres=50)
    office.do("PATCH", "/closed-days", weekdays=[2])
    assert loads(TUESDAY) == [(0, 0, 0), (0, 0, 0)]
    office.do("PATCH", "/closed-days", weekdays=[])
    firm.order("06:00", "09:00", TUESDAY, ton_metres=50)
    assert loads(TUESDAY) == [(0, 1, 0), (2, 1, 1)]


def test_a_busier_week_takes_no_more_queries(office, firm):
    desk = Desk(firm)

    def queries_with(numbers):
        for number in numbers:
            day = DAY + timedelta(number - 3)
            firm.lorry(f"L{number}", ton_metres=number), firm.order(day=day)
            office.stand_in(f"L{number}", "D1", day, day)
            office.paper(day, driver=f"D{number}")
            time_off("08:00", "12:00", lorry=f"L{number}")
        with counting_queries() as statements:
            desk.get(f"/days/{DAY}/week")
        return len(statements)

    assert queries_with([3]) == queries_with(range(4, 9)) <= 16
