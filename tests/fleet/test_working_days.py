"""Drivers' days off and the firm's closed days. `DAY` is a Monday."""

from datetime import timedelta

import pytest

from backend import clock
from backend.sales.availability import PencilledDay
from backend.scheduling.problems import facts_of
from backend.scheduling.snapshot import Snapshot
from backend.spelling import SpellingError
from backend.spreadsheets.weekdays import read_weekdays
from tests.spreadsheets.sheets import attempt, exported, faults, load, records
from tests.support.desk import Desk, Phones, refusal
from tests.support.firm import DAY, at

TUESDAY = DAY + timedelta(days=1)
NOT_MONDAY = [2, 3, 4, 5, 6, 7]


def works(office, lorry, days):
    path = f"/drivers/{lorry.driver_id}"
    return office.do("PUT", path, code=lorry.driver.code, working_days=days)


def why_off(office, day=DAY):
    rows = office.items(f"/roster?date={day}")
    return [([off["reason"] for off in row["absences"]], row["can_call_in"]) for row in rows]


def call_in(office, driver="D1"):
    days = {"first_day": str(DAY), "last_day": str(DAY)}
    return office.do("POST", "/stand-ins", lorry="L1", driver=driver, called_in=True, **days)


def test_no_plan_late_order_move_or_enquiry_uses_a_driver_on_their_day_off(office, firm):
    resting, desk = firm.lorry("L1"), Desk(firm)
    firm.lorry("L2")
    works(office, resting, NOT_MONDAY)
    (morning, *_) = PencilledDay(DAY).free_in_slots("Sha Tin")
    assert [lorry.plate for lorry in morning.lorries] == ["L2"]
    first = firm.order()
    firm.plan()
    assert desk.places(first, firm.order()) == ["L2", "received"]
    assert refusal(desk.move(first, resting))[2].endswith("Not available: day off.")
    assert why_off(office) == [(["day off"], True), ([], False)]
    assert why_off(office, TUESDAY) == [([], False), ([], False)]


@pytest.mark.parametrize("closed", [{"weekdays": [1]}, {"dates": [str(DAY)]}])
def test_a_closed_day_leaves_its_work_to_subcontractors_and_holds_nothing(
    office, firm, order, closed
):
    firm.subcontractor()
    office.do("PATCH", "/closed-days", **closed)
    firm.plan()
    job = Desk(firm).job(order)
    assert (job["status"], job["hold"]) == ("offered", None)
    assert why_off(office) == [(["closed day"], True)]


def test_a_night_job_may_run_into_a_closed_day(office, firm, lorry):
    night = firm.order("22:00", "04:00")
    facts = facts_of(Snapshot(DAY))
    office.do("PATCH", "/closed-days", weekdays=[2])
    works(office, lorry, [1])
    assert facts_of(Snapshot(DAY)) == facts
    firm.plan()
    clock.set_to(at("01:00", TUESDAY))
    job = Desk(firm).job(night)
    assert (job["lorry_id"], job["fault"], job["hold"]) == (lorry.id, None, None)


def test_a_new_day_off_under_planned_jobs_is_for_the_planner_and_alarms_no_driver(
    office, firm, lorry, order
):
    later = firm.order("14:00", "16:00")
    firm.plan(), firm.dispatch()
    clock.set_to(at("10:00"))
    firm.tap(order, "on_site")
    phones, desk = Phones(firm, "D1"), Desk(firm)
    works(office, lorry, NOT_MONDAY)
    assert office.do("GET", "/broken-jobs")["days"][0]["refs"] == [order.ref, later.ref]
    assert desk.job(later)["fault"] == "Not available: day off."
    assert (desk.job(order)["hold"], desk.job(later)["hold"], phones.news()) == (None, None, {})

    call_in(office)
    assert (office.do("GET", "/broken-jobs")["days"], phones.news()) == ([], {})


def test_a_stand_in_keeps_their_days_off_until_they_are_called_in(office, firm, lorry):
    office.do("POST", "/drivers", code="Spare", working_days=NOT_MONDAY)
    cover = office.stand_in("L1", "Spare", DAY, TUESDAY)
    assert why_off(office) == [(["day off"], True)]
    call_in(office, "Spare")
    assert why_off(office) == [([], False)]
    assert office.trail()[0].endswith("Spare on L1, Mon 8 Mar to Mon 8 Mar (called in).")
    days = {"lorry": "L1", "driver": "Spare", "first_day": str(DAY), "last_day": str(DAY)}
    assert list(office.faults("POST", "/stand-ins", called_in=True, **days)) == ["driver"]
    office.do("PUT", f"/stand-ins/{cover['id']}", **days)


def test_a_stand_in_for_a_closed_day_alone_is_called_in_but_leave_still_counts(office, lorry):
    office.do("PATCH", "/closed-days", weekdays=[1])
    office.time_off("00:00", "23:00", driver="D1")
    assert office.stand_in("L1", "D1")["called_in"]
    assert why_off(office) == [(["leave"], False)]


def test_a_program_that_knows_no_working_days_leaves_them_alone(office, lorry):
    assert works(office, lorry, [6, 1, 1])["working_days"] == [1, 6]
    assert office.trail()[0].endswith("Sat, Sun → Mon, Sat.")
    assert office.do("PUT", f"/drivers/{lorry.driver_id}", code="D1")["working_days"] == [1, 6]
    assert office.do("POST", "/drivers", code="New")["working_days"] == [1, *NOT_MONDAY]
    assert office.faults("POST", "/drivers", code="Bad", working_days=[0]) == {
        "working_days.0": "Must be at least 1."
    }


def test_closed_weekdays_and_dates_change_apart_and_go_in_the_trail(office):
    office.do("PATCH", "/closed-days", weekdays=[7])
    closed = office.do("PATCH", "/closed-days", dates=[str(DAY), str(DAY)])
    assert closed == office.do("GET", "/closed-days") == {"weekdays": [7], "dates": [str(DAY)]}
    assert office.trail()[:2] == [
        "Made Mon 8 Mar 2027 a closed day.",
        "Changed the settings: Closed every week on none → Sun.",
    ]


def test_a_sheet_sets_working_days_and_an_empty_cell_changes_nothing(app):
    load("drivers", "driver,working days\nD1,Mon-Wed\nD2,(none)\nD3,")
    assert load("drivers", "driver,working days\nD1,\nD2,").counts == {"unchanged": 2}
    assert [days for (days,) in records("drivers", "working_days")] == [
        *("Mon|Tue|Wed", "(none)", "Mon|Tue|Wed|Thu|Fri|Sat|Sun")
    ]
    assert load("drivers", exported("drivers")).counts == {"unchanged": 3}
    assert faults(attempt("drivers", "driver,working_days\nD1,5")) == [(2, "working_days", "5")]


def test_days_of_the_week_are_read_as_people_write_them():
    written = {
        "Mon to Fri": "12345",
        "Mon. – Sat.": "123456",
        "Tues, Thurs and Sundays": "247",
        "Fri-Mon": "1567",
        "mon/wed": "13",
        "逢星期一至五": "12345",
        "週一、三、日": "137",
        "一三五": "135",
        "Daily": "1234567",
    }
    assert {text: "".join(map(str, read_weekdays(text))) for text in written} == written
    for text in ("T", "Mon-", "1-5", "not Sunday", ",", "Mon-Wed-Fri"):
        with pytest.raises(SpellingError):
            read_weekdays(text)
