"""Drivers' hours, from their taps."""

import csv
import io
from datetime import date, time, timedelta

import pytest
from python_calamine import CalamineWorkbook

from backend import clock
from backend.company import calendar
from backend.company.settings import CompanySettings
from backend.database import transaction
from backend.dispatching.assignments import InHouse, reassign
from backend.models.base import db
from backend.models.rates import Holiday
from tests.support.bills import finished, held, report
from tests.support.firm import DAY, at
from tests.support.office import Office

NEXT = DAY + timedelta(days=1)
MARCH = "first_day=2027-03-01&last_day=2027-03-31"


def drive(order, set_off, arrived, done):
    for step, when in (("en_route", set_off), ("on_site", arrived), ("done", done)):
        if when:
            report(order, step, at(when) if isinstance(when, str) else when)
    return order


def rows(office, query=MARCH):
    """Without the headings and the name."""
    sheet = office.ask("GET", f"/timesheet/download?{query}").data.decode("utf-8-sig")
    return [",".join([row[0], *row[2:]]) for row in csv.reader(io.StringIO(sheet))][1:]


def test_a_day_counts_overlaps_once_and_leaves_out_the_gaps(firm, office):
    drive(held(firm, "08:00", "12:00"), "07:30", "08:00", "12:45")
    drive(held(firm, "12:30", "14:00"), "12:15", "12:45", "14:00")
    drive(held(firm, "15:00", "18:00"), "14:45", "15:00", "18:00")
    finished(firm, by="Sub A", price=1500)
    assert rows(office) == [
        "D1,2027-03-08,07:30,18:00,3,9.75,1.75,0,0,0,",
        "D1,Total,,,3,9.75,1.75,0,0,0,",
        "Total,,,,3,9.75,1.75,0,0,0,",
    ]
    assert office.do("GET", f"/timesheet?{MARCH}&normal_hours=9.5")["total"]["overtime"] == 0.25
    book = office.ask("GET", f"/timesheet/download?{MARCH}&format=xlsx").data
    cells = CalamineWorkbook.from_filelike(io.BytesIO(book)).get_sheet_by_index(0).to_python()
    assert cells[1][2:8] == [DAY, "07:30", "18:00", 3, 9.75, 1.75]


def test_a_night_shift_is_one_day_and_its_holiday_starts_at_midnight(firm, office):
    with transaction():
        db.session.add(Holiday(day=NEXT, name="Feast"))
    drive(held(firm, "20:00", "23:30"), "19:30", "20:00", "23:30")
    second = held(firm, "01:00", "06:30", NEXT)
    drive(second, *(at(tap, NEXT) for tap in ("00:30", "01:00", "06:30")))
    assert rows(office)[0] == "D1,2027-03-08,19:30,06:30,2,10,2,7,6,0,"
    assert office.do("GET", f"/timesheet?first_day={NEXT}&last_day={NEXT}")["drivers"] == []


@pytest.mark.parametrize(("eve", "hours"), [(date(2027, 3, 27), 7), (date(2027, 10, 30), 9)])
def test_a_clock_change_counts_the_hours_that_passed(firm, office, eve, hours):
    with transaction():
        CompanySettings.change(time_zone="Europe/London")
    start, end = (calendar.at(eve + timedelta(n), time(hour)) for n, hour in ((0, 22), (1, 6)))
    order = firm.order(day=eve)
    with transaction():
        order.start, order.end = start, end
    lorry = firm.lorry()
    reassign([(order, InHouse(lorry, lorry.driver))], None)
    drive(order, start, start, end)
    total = Office(firm.client("planner")).do("GET", f"/timesheet?first_day={eve}&last_day={eve}")
    assert (total["total"]["worked"], total["total"]["night"]) == (hours, hours)


def test_a_relieved_driver_keeps_the_hours_worked(firm, office):
    order, relief = drive(held(firm), "08:30", "09:00", None), firm.lorry("L2")
    clock.set_to(at("10:30"))
    reassign([(order, InHouse(relief, relief.driver, at("10:30")))], None)
    drive(order, "10:30", "11:00", "13:30")
    sheet = office.do("GET", f"/timesheet?{MARCH}")
    assert [(each["code"], each["worked"]) for each in sheet["drivers"]] == [("D1", 2), ("D2", 3)]
    assert [flag["why"] for flag in sheet["flags"]] == [
        "Counted until the driver was taken off it."
    ]


@pytest.mark.parametrize(
    ("taps", "hours", "why"),
    [
        ((None, None, None), 0, "no taps"),
        (("08:30", "09:00", None), 0, "nobody tapped Done"),
        (("08:30", None, "13:00"), 0, "nobody tapped On site"),
        (("08:30", "13:00", "13:02"), 0, "tapped together"),
        (("08:30", "09:00", "20:00"), 0, "over 6 hours late"),
        (("08:30", "09:00", "16:00"), 7.5, "over 2 hours late"),
        ((None, "09:00", "13:00"), 4, "nobody tapped Set off"),
        (("04:00", "09:00", "13:00"), 4, "setting off is unlikely"),
    ],
)
def test_a_missing_or_doubtful_tap_is_flagged(firm, office, taps, hours, why):
    order = drive(held(firm), *taps)
    held(firm, day=NEXT)
    clock.set_to(at("22:00"))
    sheet = office.do("GET", f"/timesheet?{MARCH}")
    assert (sheet["total"]["worked"], sheet["total"]["uncounted"]) == (hours, 0 if hours else 4)
    assert why in rows(office)[0].partition(f"{order.ref}: ")[2]


def test_a_time_that_the_office_records_clears_the_flag(firm, office):
    order = drive(held(firm), "08:30", "09:00", "20:00")
    done = {"step": "done", "at": at("19:30").isoformat()}
    office.do("POST", f"/orders/{order.id}/progress", reason="Rang in", **done)
    sheet = office.do("GET", f"/timesheet?{MARCH}")
    assert (sheet["total"]["worked"], sheet["flags"]) == (11, [])


def test_bad_periods_and_days_are_named(office):
    long = "first_day=2026-01-01&last_day=2027-03-31"
    assert office.faults("GET", f"/timesheet?{long}") == {
        "last_day": "A timesheet covers at most 366 days."
    }
    assert "normal_hours" in office.faults("GET", f"/timesheet/download?{MARCH}&normal_hours=0")
