from datetime import date, timedelta

import pytest

from backend import clock
from backend.fleet.absences import Absences
from backend.fleet.required_papers import RequiredPaper
from backend.language import translate
from tests.support.firm import DAY, EVE, at

TODAY = EVE.date()
WEEKLY = "Weekly crane inspection"
CHINESE = {"Accept-Language": "zh-Hant"}


def require(office, name=WEEKLY, whose="lorry", **interval):
    return office.do("POST", "/required-papers", name=name, whose=whose, **interval)["items"][-1]


def preset(office, place="hong-kong"):
    listed = office.do("POST", "/required-papers/presets", place=place)["items"]
    return {entry["name"]: entry for entry in listed}


def lacking(office):
    return {
        entry["name"]: [lorry["plate"] for lorry in entry["missing_lorries"]]
        + [driver["code"] for driver in entry["missing_drivers"]]
        for entry in office.items("/required-papers")
    }


def warnings(office):
    needs = office.do("GET", f"/days/{DAY}/board")["needs"]
    return [need["message"] for need in needs if need["kind"] == "papers"]


def planned_on(office, firm):
    firm.plan()
    return [order["lorry"] for order in office.items(f"/orders?date={DAY}")]


def test_a_company_requires_nothing_until_it_says_so(office, lorry):
    listed = office.do("GET", "/required-papers")
    assert (listed["items"], listed["missing_holds_jobs"], warnings(office)) == ([], False, [])


def test_a_preset_adds_nothing_twice_and_undoes_no_edit(office):
    weekly = preset(office)[WEEKLY]
    edit = {"name": "Form 1", "whose": "lorry", "every": 2, "unit": "weeks"}
    office.do("PUT", f"/required-papers/{weekly['id']}", **edit)
    edited = office.items("/required-papers")
    preset(office), preset(office, "uk")
    assert office.items("/required-papers") == edited
    assert (len(edited), edited[2]["interval"]) == (6, "every 2 weeks")


def test_a_paper_matches_whatever_its_case_spacing_or_language(office, firm):
    for plate, name in {
        "L1": "weekly  CRANEinspection",
        "L2": "吊機每週檢查",
        "L3": "Other",
    }.items():
        firm.lorry(plate)
        office.paper(DAY, name, lorry=plate)
    office.paper(DAY, WEEKLY, driver="D3")
    preset(office)
    assert lacking(office)[WEEKLY] == ["L3"]
    papers = office.client.get("/api/v1/papers", headers=CHINESE).json["items"]
    assert [paper["label"] for paper in papers] == ["吊機每週檢查"] * 2 + ["Other", WEEKLY]
    again = {"name": WEEKLY, "lorry": "L2", "valid_until": str(DAY)}
    assert list(office.faults("POST", "/papers", **again)) == ["name"]


def test_renaming_an_entry_takes_its_papers_along(office, firm):
    entry = require(office)
    for plate in ("L1", "L2"):
        firm.lorry(plate)
        office.paper(DAY, WEEKLY, lorry=plate)
    office.paper(DAY, "form 1", lorry="L2")
    office.do("PUT", f"/required-papers/{entry['id']}", name="Form 1", whose="lorry")
    assert lacking(office) == {"Form 1": []}
    assert [paper["name"] for paper in office.items("/papers")] == ["Form 1", WEEKLY, "form 1"]


def test_a_bad_entry_is_refused_by_its_field(office):
    path = f"/required-papers/{require(office)['id']}"
    taken = office.faults("POST", "/required-papers", name="吊機每週檢查", whose="lorry")
    assert list(taken) == ["name"]
    assert list(office.faults("PUT", path, name=WEEKLY, whose="driver")) == ["whose"]
    assert list(office.faults("PUT", path, name=WEEKLY, whose="lorry", every=0)) == ["every"]
    office.do("DELETE", path)
    assert office.ask("DELETE", path).status_code == 404


@pytest.mark.parametrize(
    ("issued", "every", "unit", "last_day"),
    [
        ("2027-03-08", 1, "weeks", "2027-03-15"),
        ("2027-03-08", 12, "months", "2028-03-07"),
        ("2027-07-01", 6, "months", "2027-12-31"),
        ("2027-08-31", 6, "months", "2028-02-29"),
        ("2028-02-29", 1, "years", "2029-02-28"),
    ],
)
def test_the_suggested_last_day_follows_the_interval(issued, every, unit, last_day):
    entry = RequiredPaper(id=1, name="Test", whose="lorry", every=every, unit=unit)
    assert str(entry.valid_until(date.fromisoformat(issued))) == last_day


@pytest.mark.parametrize(
    ("interval", "days"),
    [({"every": 1, "unit": "weeks"}, 1), ({"every": 1}, 7), ({"every": 6}, 30), ({}, 30)],
)
def test_the_warning_time_suits_the_interval(office, firm, interval, days):
    require(office, **interval)
    for plate, left in {"L1": -1, "L2": days, "L3": days + 1}.items():
        firm.lorry(plate)
        office.paper(TODAY + timedelta(left), WEEKLY, lorry=plate)
    assert [one["state"] for one in office.items("/papers")] == ["lapsed", "lapses-soon", "valid"]
    assert len(warnings(office)) == 2


def test_the_board_has_one_line_for_many_lorries(office, firm):
    preset(office, "uk")
    for number in range(5):
        firm.lorry(f"L{number}")
        office.paper(TODAY, "Lifting gear examination", lorry=f"L{number}")
        office.paper(TODAY - timedelta(1), "Crane operator's certificate", driver=f"D{number}")
        if number > 1:
            office.paper("2030-01-01", "Driving licence", driver=f"D{number}")
    assert warnings(office) == [
        "Crane operator's certificate of 5 of the drivers has run out.",
        "Lifting gear examination of 5 of the lorries runs out tonight."
        " Renew it before tomorrow is planned.",
        "Crane thorough examination is missing for 5 of the lorries.",
        "Driving licence is missing for D0, D1.",
    ]


@pytest.mark.parametrize(("whose", "owner"), [("lorry", "L1"), ("driver", "D1")])
def test_a_missing_paper_keeps_plans_off_only_by_the_setting(office, firm, lorry, whose, owner):
    firm.order()
    require(office, "Permit", whose)
    assert planned_on(office, firm) == ["L1"]
    office.do("PATCH", "/settings/papers", missing_holds_jobs=True)
    [cause] = Absences(at("09:00"), at("12:00")).of(lorry, lorry.driver)
    assert translate(cause.text, "en") == f"Permit is missing for {owner}."
    assert planned_on(office, firm) == [None]
    office.paper(DAY, "permit", **{whose: owner})
    assert planned_on(office, firm) == ["L1"]


def test_a_missing_paper_holds_a_sent_job_until_it_is_recorded_or_not_required(office, order):
    def hold():
        return office.items(f"/orders?date={DAY}")[0]["hold"]

    office.do("PATCH", "/settings/papers", missing_holds_jobs=True)
    path = f"/required-papers/{require(office, 'Permit')['id']}"
    assert hold()["reason"] == "Permit is missing for L1."
    paper = office.paper(DAY, "Permit", lorry="L1")
    office.do("PUT", path, name="Pass", whose="lorry")
    assert hold() is None
    office.do("DELETE", f"/papers/{paper['id']}")
    assert hold()["reason"] == "Pass is missing for L1."
    office.do("DELETE", path)
    assert hold() is None


def test_a_weekly_paper_that_ends_tonight_is_off_tomorrows_plan_until_renewed(office, firm, lorry):
    entry = require(office, every=1, unit="weeks")
    paper = office.paper(TODAY, WEEKLY, lorry="L1")
    firm.order()
    assert planned_on(office, firm) == [None]
    renewal = {"name": WEEKLY, "lorry": "L1", "valid_until": entry["suggested_until"]}
    office.do("PUT", f"/papers/{paper['id']}", **renewal)
    assert (planned_on(office, firm), warnings(office)) == (["L1"], [])
    clock.set_to(EVE + timedelta(6))
    assert warnings(office) == [f"{WEEKLY} of L1 runs out on Sun 14 Mar."]
