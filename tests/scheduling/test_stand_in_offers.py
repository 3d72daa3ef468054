"""A preview offers an idle driver for a lorry that has nobody, before a subcontractor."""

from datetime import timedelta

import pytest

from backend import clock
from backend.company.names import find
from backend.fleet.roster import pairs_on
from backend.models.fleet import Driver
from backend.scheduling.cover import CoverFinder, replanning_with
from backend.scheduling.problems import replanning
from backend.scheduling.snapshot import Snapshot
from scheduler_engine import solve
from tests.support.desk import Phones, job_on, refusal, time_off, trouble
from tests.support.firm import DAY, at

YESTERDAY = DAY - timedelta(days=1)


@pytest.fixture
def big(firm):
    """Only L1 can do these jobs. D2 has none on the small L2."""
    firm.lorry("L2", ton_metres=16)
    return firm.lorry("L1", crane_type="knuckle")


@pytest.fixture
def jobs(firm, big):
    """It is 10:00."""
    spans = (("06:00", "08:00"), ("09:00", "12:00"), ("14:00", "16:00"))
    held = [job_on(firm, big, *span) for span in spans]
    firm.plan(), firm.dispatch()
    clock.set_to(at("10:00"))
    firm.tap(held[0], "accepted")
    firm.tap(held[1], "on_site")
    return held


def sick(lorry, start="13:00"):
    return trouble("leave", start, driver_id=lorry.driver_id)


def offers(proposal):
    return [(offer["message"], offer["leaves"]) for offer in proposal["stand_ins"]]


def crews():
    return [(pair.lorry.plate, pair.driver.code) for pair in pairs_on(DAY)]


def found():
    """What a preview would try, without its solver's process."""
    snapshot = Snapshot(DAY)
    problem = replanning(snapshot)
    covers = CoverFinder(snapshot, None).find(problem, solve(problem, "size"), [])
    return [(cover.lorry.plate, cover.driver.code) for cover in covers]


def test_the_stand_in_is_saved_with_the_plan_and_undone_with_it(firm, desk, big, jobs):
    later = jobs[2]
    phones, preview = Phones(firm, "D1", "D2"), desk.preview(trouble=sick(big))
    proposal = preview["proposal"]
    assert offers(proposal) == [("D2 stands in for D1 on L1.", "L2")]
    assert [(move["ref"], move["target"]) for move in proposal["moves"]] == [(later.ref, "L1 (D2)")]
    assert (proposal["flags"], proposal["offers_made"]) == ([], 0)
    assert (crews(), phones.news()) == ([("L1", "D1"), ("L2", "D2")], {})

    assert desk.apply(preview).status_code == 204
    assert crews() == [("L1", "D2")]
    assert [(desk.job(job)["driver"], desk.job(job)["hold"]) for job in jobs] == [
        *(("D1", None), ("D1", None), ("D2", None))
    ]
    assert desk.job(jobs[1])["fault"] is None
    firm.tap(jobs[0], "done")
    assert desk.board()["proof"]["proven"]
    assert phones.news() == {
        "D1": ["D2 stands in for you on L1", f"Job {later.ref} is no longer yours"],
        "D2": [f"New job {later.ref}", "You stand in on L1"],
    }

    assert desk.undo().status_code == 204
    assert (crews(), desk.job(later)["driver"]) == ([("L1", "D1"), ("L2", "D2")], "D1")
    assert phones.news() == {
        "D1": [f"New job {later.ref}", "Nobody stands in for you on L1 now"],
        "D2": [f"Job {later.ref} is no longer yours", "You no longer stand in on L1"],
    }


def test_the_planner_can_turn_down_one_driver_or_all(office, desk, big, jobs):
    spare = office.do("POST", "/drivers", code="Spare")
    other = desk.preview(trouble=sick(big), turned_down=[spare["id"]])["proposal"]
    assert offers(other) == [("D2 stands in for D1 on L1.", "L2")]
    none = desk.replan(trouble=sick(big), stand_ins=False)
    assert (offers(none), none["offers_made"], len(crews())) == ([], 1, 2)


def test_a_spare_driver_who_goes_on_leave_meanwhile_makes_the_preview_stale(
    office, desk, big, jobs
):
    office.do("POST", "/drivers", code="Spare")
    preview = desk.preview(trouble=sick(big))
    assert offers(preview["proposal"]) == [("Spare stands in for D1 on L1.", None)]
    time_off("15:00", "23:00", "leave", driver="Spare")
    assert refusal(desk.apply(preview))[:2] == (409, "stale")
    assert office.items("/stand-ins") == []


def test_a_sick_stand_in_is_covered_for_the_day_and_no_undo_takes_a_started_job(
    office, firm, desk, big
):
    spare = office.do("POST", "/drivers", code="Spare")
    office.stand_in("L1", "Spare", YESTERDAY, DAY + timedelta(days=1))
    time_off("00:00", "23:00", "leave", driver="D1")
    order = firm.order()
    firm.plan(), firm.dispatch()
    clock.set_to(at("09:05"))
    proposal = desk.replan(trouble=trouble("leave", "09:00", driver_id=spare["id"]))
    assert [flag["message"] for flag in proposal["flags"]] == [
        f"{order.ref} is due now, and Spare may have set off. Ring them first."
    ]
    assert pairs_on(DAY + timedelta(days=1))[0].driver.code == "Spare"
    firm.tap(order, "on_site")
    assert refusal(desk.undo())[2] == f"This cannot be undone: {order.ref} has started."
    assert crews() == [("L1", "D2")]


UNFIT = {
    "day off": lambda office, firm, own: put(office, own, working_days=[2]),
    "other crane": lambda office, firm, own: put(office, own, crane_types=["telescopic"]),
    "retired": lambda office, firm, own: put(office, own, active=False),
    "closed day": lambda office, firm, own: office.do("PATCH", "/closed-days", weekdays=[1]),
    "leave": lambda office, firm, own: office.time_off("18:00", "20:00", driver="D2"),
    "lapsed": lambda office, firm, own: office.paper(YESTERDAY, driver="D2"),
    "has a job": lambda office, firm, own: job_on(firm, own, "18:00", "19:00", ton_metres=10),
    "not rested": lambda office, firm, own: job_on(firm, own, "22:00", "04:00", YESTERDAY),
    "workshop": lambda office, firm, own: time_off("08:00", "17:00", lorry="L1"),
}


def put(office, lorry, **fields):
    office.do("PUT", f"/drivers/{lorry.driver_id}", code="D2", **fields)


@pytest.mark.parametrize("spoil", UNFIT.values(), ids=UNFIT)
def test_only_an_idle_and_qualified_driver_is_offered(office, firm, big, spoil):
    firm.order()
    time_off("00:00", "23:00", "leave", driver="D1")
    assert found() == [("L1", "D2")]
    spoil(office, firm, pairs_on(DAY)[1].lorry)
    assert found() == []


def test_a_lorry_with_no_driver_gets_one_whom_the_site_has_not_barred(office, firm, big):
    office.do("DELETE", f"/drivers/{big.driver_id}")
    office.do("POST", "/drivers", code="Spare")
    job_on(firm, pairs_on(DAY)[0].lorry, "13:00", "17:00", YESTERDAY)
    firm.order(barred_drivers=["Spare"], pickup="Tuen Mun")
    assert found() == [("L1", "D2")]


def test_the_lorry_needs_time_to_drive_on_from_the_old_drivers_last_job(firm, big, jobs):
    too_soon = firm.order("12:05", "13:00", pickup="Tuen Mun")
    finder = CoverFinder(Snapshot(DAY), None)
    covers = [finder.cover(big, find(Driver, "D2"))]
    plan = solve(replanning_with(finder.suppose(covers), covers), "size")
    assert [entry["order"] for entry in plan["subcontracted"]] == [too_soon.ref]
