"""The expected amounts are worked out in the comments, from `CARD`:

500 an hour for at least 4 hours, 750 after 8, 150 more at night, and 250 more on a holiday.
"""

from datetime import UTC, datetime, time, timedelta
from random import Random
from zoneinfo import ZoneInfo

import pytest

from backend.billing.prices import PriceList, booked_prices, quote
from backend.billing.rates import HolidayForm, save_holiday
from backend.billing.settings import BillingSettings
from backend.company.settings import CompanySettings
from tests.support.bills import rate_card
from tests.support.firm import DAY, at

NEXT_DAY = DAY + timedelta(days=1)


def amounts(start, end):
    return [str(charge.amount) for charge in quote(None, 24, start, end).charges]


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        ("09:00", "10:30", ["2000.00"]),  # the minimum: 4 × 500
        ("09:00", "13:00", ["2000.00"]),
        ("09:00", "13:01", ["2125.00"]),  # rounds up to 4¼ × 500
        ("09:00", "17:00", ["4000.00"]),  # 8 hours bring no overtime
        ("08:00", "18:20", ["4000.00", "1875.00"]),  # 8 × 500, then 2½ × 750
        ("18:00", "22:00", ["2000.00"]),  # ends as night begins
        ("05:00", "07:00", ["2000.00", "150.00"]),  # the minimum, and one night hour
        ("20:00", "22:07", ["2000.00", "17.50"]),  # 7 minutes × 2.50
    ],
)
def test_a_day_job_costs_what_its_card_says(app, start, end, expected):
    rate_card()
    assert amounts(at(start), at(end)) == expected


def test_a_job_across_midnight_into_a_holiday(app):
    rate_card()
    save_holiday(HolidayForm(day=NEXT_DAY, name="Founder's Day"), by=None)
    # 10½ hours: 8 × 500 and 2½ × 750. Night is 22:00 to 06:00, 8 × 150.
    # The holiday is midnight to 06:30, 6½ × 250.
    charged = amounts(at("20:00"), at("06:30", NEXT_DAY))
    assert charged == ["4000.00", "1875.00", "1200.00", "1625.00"]


@pytest.mark.parametrize(
    ("eve", "expected"),
    [
        # The clocks go forward: 21:00 to 07:00 is 9 hours, 7 of them at night.
        (datetime.fromisoformat("2027-03-27"), ["4000.00", "750.00", "1050.00"]),
        # They go back: 11 hours, 9 of them at night.
        (datetime.fromisoformat("2027-10-30"), ["4000.00", "2250.00", "1350.00"]),
    ],
)
def test_a_night_when_the_clocks_change_is_charged_for_the_hours_that_passed(app, eve, expected):
    CompanySettings.change(time_zone="Europe/London")
    rate_card()
    midnight = eve.replace(tzinfo=ZoneInfo("Europe/London"))
    assert amounts(midnight + timedelta(hours=21), midnight + timedelta(hours=31)) == expected


def test_half_a_cent_rounds_up_in_each_line_and_in_the_tax(app):
    rate_card(hourly_rate="333.39", minimum_hours=0, tax_percent=50)
    found = quote(None, 24, at("09:00"), at("10:30"))
    # 1½ × 333.39 = 500.085, and 50% of 500.09 is 250.045. Half-even would round both down.
    assert (str(found.net), str(found.tax), str(found.total)) == ("500.09", "250.05", "750.14")


def test_with_no_overtime_rate_every_hour_costs_the_same(app):
    rate_card(overtime_rate=None)
    assert amounts(at("08:00"), at("20:00")) == ["6000.00"]


def test_the_smallest_class_that_is_enough_is_charged_and_a_customers_own_card_wins(firm):
    rate_card(ton_metres=16, hourly_rate="400")
    rate_card(ton_metres=50, hourly_rate="900")
    rate_card(ton_metres=50, hourly_rate="800", customer_id=firm.customer("Acme").id)
    orders = [
        firm.order(ton_metres=None, lift_t=3.2, radius_m=5),  # exactly 16 t·m
        firm.order(ton_metres=16.1),
        firm.order(ton_metres=16.1, customer="Brick"),
        firm.order(ton_metres=51),
    ]
    prices = booked_prices(orders)
    assert [prices.get(order.id) for order in orders] == [1600, 3200, 3600, None]


@pytest.mark.parametrize("zone", ["Asia/Hong_Kong", "America/New_York", "Australia/Lord_Howe"])
@pytest.mark.parametrize("night", [(time(22), time(6)), (time(0), time(5, 30))])
def test_prices_agree_with_a_count_of_every_minute(app, zone, night):
    CompanySettings.change(time_zone=zone)
    BillingSettings.change(night_from=night[0], night_until=night[1], sundays_are_holidays=True)
    # Every rate is a whole number of cents a minute, so nothing is rounded.
    rate_card(hourly_rate="600", overtime_rate="900")
    prices, random = PriceList(), Random(zone)
    # The Fridays before these zones' clocks change.
    for friday in ("2027-03-12", "2027-04-02", "2027-10-01", "2027-11-05") * 5:
        start = datetime.fromisoformat(friday).replace(tzinfo=UTC)
        start += timedelta(minutes=random.randrange(3 * 1440))
        length = random.randrange(1, 2 * 1440)
        expected = 0
        for minute in range(max(240, length + -length % 15)):
            expected += 10 if minute < 480 else 15
            wall = (start + timedelta(minutes=minute)).astimezone(ZoneInfo(zone))
            if minute < length:
                expected += 3 * (wall.time() < night[1] or time(0) < night[0] <= wall.time())
                expected += 5 * (wall.weekday() == 6)
        found = prices.quote(None, 24, start, start + timedelta(minutes=length))
        assert found.net == expected, (start, length)
