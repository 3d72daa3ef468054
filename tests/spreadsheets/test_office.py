"""Synthetic sheets, as crane offices keep them. Each was once misread or refused."""

from datetime import date
from pathlib import Path

import pytest

from backend.company.settings import CompanySettings
from backend.models.base import db
from backend.models.hires import Hire
from backend.sales.orders import find_order
from tests.spreadsheets.sheets import asked, attempt, faults, load, records, said

pytestmark = pytest.mark.usefixtures("app")
OFFICE = Path(__file__).parent / "office"
TIMES = ("date", "start", "end")
PLACES = ("pickup", "pickup_address", "dropoff", "dropoff_address")


def sheet(number):
    (path,) = OFFICE.glob(f"{number}-*")
    return path.read_bytes()


def read(kind, number, *names):
    """With no question, and a second time with no change."""
    load(kind, sheet(number))
    assert load(kind, sheet(number)).counts.keys() == {"unchanged"}
    return records(kind, *names)


def answer(kind, number, answers, *names):
    """Exactly these are asked, and nothing is saved before they are answered."""
    before = records(kind)
    assert asked(attempt(kind, sheet(number))) == list(answers)
    assert records(kind) == before
    load(kind, sheet(number), more=answers)
    return records(kind, *names)


def rounded(rows):
    return [tuple(round(float(figure), 2) for figure in row) for row in rows]


@pytest.mark.parametrize(
    ("number", "point"),
    [("35", (5.9, 4)), ("35b", (2.99, 3.05)), ("35c", (5.9, 3.96)), ("34", (5.9, 4))],
)
def test_a_chart_is_read_in_its_headings_units_and_order(number, point):
    ((chart,),) = read("lorries", number, "load_chart")
    assert rounded([chart.split("|")[0].split("@")]) == [point]


def test_a_lift_beyond_a_chart_in_kilograms_is_not_planned(firm):
    load("lorries", sheet("35"))
    load("orders", sheet("45"))
    assert firm.plan(day=date(2027, 3, 18))["assignments"] == []
    load("orders", sheet("45").replace(b"2.9", b"2.8"))
    assert len(firm.plan(day=date(2027, 3, 18))["assignments"]) == 1


def test_a_chart_with_a_column_for_each_radius():
    charts = answer("lorries", "36", {"unit.chart_point": "kg"}, "load_chart")
    assert charts == [("5.9@4|2.8@8|1.8@12",)]


@pytest.mark.parametrize(
    ("kind", "number", "names", "figures"),
    [
        ("orders", "32", ("lift_t", "radius_m"), (0.15, 7.92)),
        ("lorries", "32b", ("deck_length_m", "reach_m"), (7.32, 12.19)),
        ("orders", "41", ("lift_t", "radius_m"), (0.15, 8)),
        ("lorries", "33b", ("deck_length_m",), (7.32,)),
        ("orders", "20b", ("lift_t",), (4.54,)),
    ],
)
def test_a_unit_is_read_wherever_it_stands(kind, number, names, figures):
    assert rounded(read(kind, number, *names)) == [figures]


def test_a_deck_in_feet_is_asked_about():
    feet = {"unit.deck_length_m": "ft", "unit.deck_width_m": "ft"}
    assert rounded(answer("lorries", "33", feet, "deck_length_m", "deck_width_m")) == [(7.32, 2.44)]


def test_a_unit_in_the_title_is_asked_about():
    ratings = answer("lorries", "19b", {"unit.ton_metres": "kNm"}, "ton_metres")
    assert rounded(ratings) == [(23.96,), (120.33,)]


def test_a_column_mapped_by_hand_keeps_its_unit():
    load("orders", sheet("20b"), columns={"Lift (short tons)": "lift_t"})
    assert rounded(records("orders", "lift_t")) == [(4.54,)]


@pytest.mark.parametrize("by_hand", [False, True])
@pytest.mark.parametrize(
    ("kind", "number", "heading", "name", "unit"),
    [
        ("lorries", "20d", "Lifting moment (ft-tons)", "ton_metres", "ft-tons"),
        ("orders", "42", "Duration (days)", "duration", "days"),
    ],
)
def test_an_unknown_unit_is_refused_by_name(kind, number, heading, name, unit, by_hand):
    run = attempt(kind, sheet(number), columns={heading: name} if by_hand else {})
    (fault,) = run.sheet.findings.faults
    assert f"is in “{unit}”" in str(fault.message)
    assert records(kind) == []


def test_a_vehicle_class_is_no_crane_rating():
    names = ("ton_metres", "payload_t", "gvw_t", "active")
    assert answer("lorries", "50", {"rating.7": "24"}, *names) == [("24", "11", "26", "no")]


def test_a_price_in_pounds_is_asked_about_unless_that_is_the_currency():
    assert asked(attempt("subcontractors", sheet("48"))) == ["currency.GBP"]
    CompanySettings.change(currency="GBP")
    assert read("subcontractors", "48", "price") == [("650.00",)]


def test_an_hourly_rate_is_no_jobs_price():
    assert answer("subcontractors", "48c", {"per.hour": "6"}, "price") == [("510.00",)]


def test_a_price_under_each_class():
    assert read("subcontractors", "23", "name", "ton_metres", "price", "phone") == [
        ("Example Haulage", "24", "2400.00", "5550 0101"),
        ("Example Haulage", "50", "3900.00", "5550 0101"),
        ("Example Haulage", "110", "6500.00", "5550 0101"),
        ("Sample Cranes", "24", "2600.00", "5550 0102"),
        ("Sample Cranes", "50", "3700.00", "5550 0102"),
    ]


def test_a_second_day_that_counts_from_one_overwrites_nothing():
    load("orders", sheet("10a"))
    assert answer("orders", "10b", {"same_ref.day": "add"}, "ref", "date", "pickup") == [
        ("1", "2027-03-18", "Sha Tin"),
        ("2", "2027-03-18", "Tuen Mun"),
        ("270319-1", "2027-03-19", "Kwun Tong"),
        ("270319-2", "2027-03-19", "Tuen Mun"),
    ]
    for number in ("10a", "10b"):
        assert load("orders", sheet(number)).counts == {"unchanged": 2}
    assert load("orders", sheet("10b").replace(b"19/3", b"20/3")).counts == {"added": 2}


@pytest.mark.parametrize(
    ("number", "hours"),
    [
        ("06", "08:00-17:00 14:00-17:00 13:30-17:30 09:00-13:00 14:00-17:00 14:00-17:00"),
        ("06b", "09:00-12:00 14:00-17:00 13:30-17:30"),
    ],
)
def test_a_twelve_hour_clock_is_asked_about(number, hours):
    spans = answer("orders", number, {"clock": "12"}, "start", "end")
    assert " ".join(map("-".join, spans)) == hours


@pytest.mark.parametrize(
    ("number", "times"),
    [("40", ("2027-03-18", "14:00", "17:00")), ("52", ("2027-03-18", "09:00", "12:00"))],
)
def test_a_column_of_am_and_pm_and_a_slot_with_dates(number, times):
    assert read("orders", number, *TIMES) == [times]


@pytest.mark.parametrize(
    ("number", "days"),
    [("07", "18 18 19 19"), ("08", "18 18 19 19"), ("09", "18 19 20"), ("09b", "18 19")],
)
def test_each_row_gets_its_own_day(number, days):
    assert read("orders", number, "date") == [(f"2027-03-{day}",) for day in days.split()]


def test_a_second_date_is_asked_about():
    assert answer("orders", "30", {"column.Delivery date": "date"}, "date") == [("2027-03-18",)]


@pytest.mark.parametrize(
    ("number", "marks", "live"),
    [
        ("13", ["struck"], "J1 J3"),
        ("14", ["cancelled", "postponed"], "A2"),
        ("15", ["cancelled"], ""),
        ("17", ["hidden"], "J1 J3"),
        ("49", ["cancelled"], "A1"),
    ],
)
def test_a_marked_row_is_asked_about(number, marks, live):
    refs = answer("orders", number, {f"marked.{mark}": "skip" for mark in marks}, "ref")
    assert refs == [(ref,) for ref in live.split()]
    assert len(records("customers")) == bool(live)


def test_a_booked_order_that_is_marked_cancelled_is_asked_about():
    load("orders", sheet("16a"))
    assert answer("orders", "16b", {"cancel.cancelled": "yes"}) == []
    assert find_order("A1").status == "cancelled"
    assert not load("orders", sheet("16b")).changes


@pytest.mark.parametrize("number", ["11", "11b"])
def test_a_count_of_lorries_is_a_hire(number):
    assert read("orders", number, "ref") == [("A1-1",), ("A1-2",), ("A1-3",)]
    hire = db.session.query(Hire).one()
    booked = [find_order(f"A1-{n}") for n in (1, 2, 3)]
    assert [(o.hire, o.hire_lorry) for o in booked] == [(hire, 1), (hire, 2), (hire, 3)]


def test_a_plate_that_is_filled_in_is_asked_about():
    assert answer("orders", "12", {"pin": "only"}, "allowed_lorries") == [("ZZ1234",)]


def test_towns_give_their_zones_and_stay_as_the_address():
    assert read("orders", "01", *PLACES) == [
        ("Kwai Tsing", "葵涌", "Sai Kung", "將軍澳"),
        ("Sha Tin", "火炭", "Islands", "Chek Lap Kok"),
        ("Sai Kung", "Tseung Kwan O", "Kwai Tsing", "Tsing Yi"),
        ("Central and Western", "Central", "Yau Tsim Mong", "Mong Kok"),
        ("Islands", "Tai O", "Tai Po", "Tai Wo"),
        ("Kwun Tong", "Kowloon Bay", "Central and Western", "Sai Wan"),
        ("Eastern", "Chai Wan", "Wong Tai Sin", "Tsz Wan Shan"),
        ("Eastern", "North Point", "North", "Sha Tau Kok"),
    ]


def test_addresses_give_their_zones():
    assert read("orders", "02", *PLACES) == [
        ("Tuen Mun", "18 Example Road, Tuen Mun, N.T.", "Sha Tin", "沙田示例街3號")
    ]


@pytest.mark.parametrize("number", ["04", "04b"])
def test_a_job_on_one_site(number):
    sites = read("orders", number, "pickup", "dropoff", "lift_only")
    assert set(sites) == {("Sha Tin", "Sha Tin", "yes")}


def test_placeholders_are_no_drivers():
    assert read("lorries", "26", "driver") == [("Dave Example",), *[("(none)",)] * 5]
    assert records("drivers", "driver") == [("Dave Example",)]


def test_ditto_marks_are_no_customers():
    assert read("orders", "29", "customer") == [("Example Build",)] * 4


def test_no_is_no_equipment():
    assert read("orders", "44", "features") == [("",), ("",)]


def test_a_lorry_that_is_sold_or_off_the_road_is_out_of_service():
    assert read("lorries", "25", "active") == [("yes",), ("no",), ("no",)]


def test_a_fleet_number_is_no_plate():
    assert read("lorries", "28", "plate") == [("ZZ70 AAA",), ("ZZ70 BBB",)]


def test_expiry_dates_are_papers():
    read("lorries", "24")
    assert dict(records("papers", "paper", "valid_until")) == {
        "牌費": "2027-02-01",
        "保險": "2027-06-01",
        "驗車": "2027-03-03",
        "吊機證書": "2026-11-01",
        "Crane thorough examination": "2026-11-01",
        "MOT": "2027-05-01",
    }


@pytest.mark.parametrize("number", ["21b", "21c", "21d"])
def test_a_web_page_saved_as_a_workbook(number):
    assert read("orders", number, "ref", *TIMES) == [("A1", "2027-03-18", "08:00", "12:00")]


def test_every_answer_that_is_offered_works():
    (question,) = attempt("orders", sheet("39")).sheet.findings.questions
    assert list(question.choices) == ["lift", "ton-metres"]
    for choice in question.choices:
        assert load("orders", sheet("39"), dry_run=True, bare_tons=choice).counts == {"added": 1}


def test_a_record_is_not_taken_for_the_header():
    headings = attempt("orders", sheet("51")).sheet.headings
    assert [heading.title for heading in headings[:2]] == ["label", "pickupStartTime"]


@pytest.mark.parametrize("wanted", ["Orders", None])
def test_another_tabs_width_does_not_matter(wanted):
    assert load("orders", sheet("53"), sheet=wanted).counts == {"added": 1}


@pytest.mark.parametrize("number", ["60", "61"])
def test_a_small_file_that_reaches_far_is_not_called_damaged(number):
    """`tests.benchmarks.workbooks` measures what such files cost."""
    run = attempt("orders", sheet(number), sheet="*" if number == "60" else None)
    assert "damaged" not in said(run)
    assert run.counts["added"] or (faults(run) and "limit" in said(run))
