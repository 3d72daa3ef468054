from datetime import date, time, timedelta

import pytest

from backend import clock
from backend.company.settings import CompanySettings
from backend.subcontracting.settings import OfferSettings
from backend.subcontracting.timer import deadline
from tests.support.firm import DAY, at
from tests.support.offers import add_pool, answer, excess_order, wait

EVE = DAY - timedelta(days=1)


def test_the_time_to_answer_follows_the_night_and_the_nearness_of_the_job(app):
    cases = {
        "by day": (at("12:00", EVE), at("14:00"), at("12:30", EVE)),
        "two hours ahead": (at("12:00"), at("14:00"), at("12:30")),
        "an hour ahead": (at("13:00"), at("14:00"), at("13:15")),
        "never under five minutes": (at("13:55"), at("14:00"), at("14:00")),
        "ends as night falls": (at("21:30", EVE), at("14:00"), at("22:00", EVE)),
        "ten minutes before night": (at("21:50", EVE), at("14:00"), at("07:20")),
        "before midnight": (at("23:00", EVE), at("14:00"), at("07:30")),
        "after midnight": (at("03:00"), at("14:00"), at("07:30")),
        "just not urgent": (at("23:00", EVE), at("10:00"), at("07:30")),
        "urgent": (at("23:00", EVE), at("09:59"), at("23:30", EVE)),
    }
    found = {name: deadline(sent, start) for name, (sent, start, _) in cases.items()}
    assert found == {name: expected for name, (*_, expected) in cases.items()}


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"night_starts": time(0), "night_ends": time(0)}, at("00:20")),
        ({"night_starts": time(0), "night_ends": time(6)}, at("06:20")),
        # Fifteen hours on the first day, and the sixteenth on the next.
        ({"answer_minutes": 16 * 60}, at("08:00", DAY + timedelta(days=1))),
    ],
)
def test_the_settings_move_the_deadline(app, settings, expected):
    OfferSettings.change(**settings)
    assert deadline(at("23:50", EVE), at("14:00", DAY + timedelta(days=9))) == expected


def test_the_night_ends_by_the_wall_clock_when_the_clocks_change(app):
    CompanySettings.change(time_zone="Europe/London")
    sunday = date(2027, 3, 28)
    due = deadline(at("07:00", sunday), at("23:00", sunday))
    assert due.isoformat() == "2027-03-28T06:30:00+00:00"


def test_an_offer_can_be_accepted_while_its_timer_is_paused(firm):
    add_pool(firm)
    clock.set_to(at("23:00", EVE))
    order = excess_order(firm, "14:00", "16:00")
    wait(180)
    assert answer(order, True).subcontractor.name == "Sub A"
