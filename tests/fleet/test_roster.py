from datetime import timedelta

import pytest

from backend.database import transaction
from backend.fleet.papers import expiring_papers
from backend.fleet.roster import roster
from tests.support.firm import DAY, at

NEXT_DAY = DAY + timedelta(days=1)
DAY_BEFORE = DAY - timedelta(days=1)


def pairs_on(day):
    return [(pair.lorry.plate, pair.driver.code) for pair in roster(day)]


def kept(firm):
    return {entry["order"] for entry in firm.plan()["assignments"]}


def test_a_stand_in_leaves_their_own_lorry_for_those_days_only(office, firm):
    firm.lorry("L1"), firm.lorry("L2")
    office.stand_in("l1", "d2")
    assert pairs_on(DAY) == [("L1", "D2")]
    assert pairs_on(DAY_BEFORE) == pairs_on(NEXT_DAY) == [("L1", "D1"), ("L2", "D2")]
    assert [row["driver"] for row in office.items(f"/roster?date={DAY}")][1] is None

    office.stand_in("L2", "D1")
    assert pairs_on(DAY) == [("L1", "D2"), ("L2", "D1")]


def test_a_driver_cannot_stand_on_two_lorries_nor_two_drivers_on_one(office, firm):
    firm.lorry("L1"), firm.lorry("L2"), firm.lorry("L3")
    first = office.stand_in("L1", "D3", DAY_BEFORE, DAY)
    days = {"first_day": str(DAY), "last_day": str(NEXT_DAY)}
    assert list(office.faults("POST", "/stand-ins", lorry="L2", driver="D3", **days)) == ["driver"]
    assert list(office.faults("POST", "/stand-ins", lorry="L1", driver="D2", **days)) == ["lorry"]

    office.stand_in("L2", "D3", NEXT_DAY, NEXT_DAY)
    path = f"/stand-ins/{first['id']}"
    assert list(office.faults("PUT", path, lorry="L1", driver="D3", **days)) == ["driver"]
    office.do("PUT", path, lorry="L1", driver="D2", **days)
    office.do("DELETE", path)
    assert pairs_on(DAY) == [("L1", "D1"), ("L2", "D2"), ("L3", "D3")]


def test_a_stand_in_on_a_lorry_that_an_import_retired_goes_back_to_their_own(office, firm):
    lorry, _ = firm.lorry("L1"), firm.lorry("L2")
    office.stand_in("L1", "D2")
    with transaction():
        lorry.active = False
    assert pairs_on(DAY) == [("L2", "D2")]


@pytest.mark.parametrize("owner", [{"lorry": "L1"}, {"driver": "D1"}, {}])
def test_time_off_stops_only_the_jobs_that_touch_it(office, firm, owner):
    firm.lorry("L1")
    before, _ = firm.order("08:00", "10:00"), firm.order("11:59", "13:00")
    office.time_off("10:00", "12:00", **owner)
    assert kept(firm) == {before.ref}


def test_the_leave_of_a_standing_driver_does_not_stop_the_stand_in(office, firm):
    firm.lorry("L1")
    office.do("POST", "/drivers", code="Spare")
    office.time_off("00:00", "23:59", driver="D1")
    office.stand_in("L1", "Spare")
    firm.order()
    assert [entry["driver"] for entry in firm.plan()["assignments"]] == ["Spare"]


def test_time_off_can_be_shortened_and_removed(office, firm):
    firm.lorry("L1")
    path = f"/time-off/{office.time_off('08:00', '18:00', 'Workshop', lorry='L1')['id']}"
    body = {"lorry": "L1", "reason": "workshop", "start": at("08:00").isoformat()}
    assert list(office.faults("PUT", path, end=body["start"], **body)) == ["end"]
    office.do("PUT", path, end=at("09:00").isoformat(), **body)
    assert roster(DAY)[0].absences == [(at("08:00"), at("09:00"), "workshop")]
    office.do("DELETE", path)
    assert roster(DAY)[0].absences == []
    assert (
        office.trail()[0] == "Removed time off: L1, Mon 8 Mar 08:00 to Mon 8 Mar 09:00 (workshop)."
    )


@pytest.mark.parametrize(("end", "is_kept"), [("00:00", True), ("00:01", False)])
@pytest.mark.parametrize("owner", [{"lorry": "L1"}, {"driver": "D1"}])
def test_a_paper_must_hold_until_the_job_ends(office, firm, owner, end, is_kept):
    firm.lorry("L1")
    firm.order("22:00", end)
    office.paper(DAY, **owner)
    assert bool(kept(firm)) == is_kept


def test_a_paper_is_renewed_by_its_date_and_not_by_a_second_copy(office, firm):
    firm.lorry("L1")
    order = firm.order()
    paper = office.paper(DAY_BEFORE, driver="D1")
    assert [lapsing.owner for lapsing in expiring_papers()] == ["D1"]
    renewed = {"driver": "D1", "name": "LICENCE", "valid_until": "2030-01-01"}
    assert list(office.faults("POST", "/papers", **renewed)) == ["name"]
    office.paper("2030-01-01", lorry="L1")

    office.do("PUT", f"/papers/{paper['id']}", **renewed)
    assert (expiring_papers(), kept(firm)) == ([], {order.ref})


def test_a_paper_has_exactly_one_known_owner(office, firm):
    firm.lorry("L1")
    paper = {"name": "Licence", "valid_until": str(DAY)}
    for owner in ({}, {"lorry": "L9"}, {"driver": "D9"}, {"lorry": "L1", "driver": "D1"}):
        assert office.faults("POST", "/papers", **paper, **owner)


def test_a_driver_is_not_planned_on_a_crane_that_they_may_not_operate(office, firm):
    path = f"/drivers/{firm.lorry('L1', crane_type='telescopic').driver_id}"
    order = firm.order()
    office.do("PUT", path, code="D1", crane_types=["Knuckle"])
    assert kept(firm) == set()
    [absence] = office.items(f"/roster?date={DAY}")[0]["absences"]
    assert absence["reason"] == "the driver may not operate this type of crane"

    office.do("PUT", path, code="D1", crane_types=["knuckle", "Telescopic"])
    assert kept(firm) == {order.ref}


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("roster", "2027-03-08,L1,D1,D2,workshop"),
        ("stand-ins", "L1,D2,2027-03-08,2027-03-08"),
        ("time-off", "L1,,2027-03-08 08:00,2027-03-08 09:00,workshop"),
        ("papers", ",D1,Licence,2027-03-08"),
        ("zones", "Sha Tin,沙田區,yes"),
        (
            "audit",
            '2027-03-07 12:00,admin,,"Added a paper: Licence of D1, valid until Mon 8 Mar 2027."',
        ),
    ],
)
def test_each_list_downloads(office, firm, name, row):
    firm.lorry("L1"), firm.lorry("L2")
    office.stand_in("L1", "D2")
    office.time_off("08:00", "09:00", "workshop", lorry="L1")
    office.paper(DAY, driver="D1")
    path = f"/fleet-lists?list={name}&date={DAY}"
    assert row in office.ask("GET", path).text.splitlines()
    assert office.ask("GET", f"{path}&format=xlsx").data.startswith(b"PK")
