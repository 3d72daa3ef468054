"""Orders that arrive or change after their day is planned."""

import pytest

from backend import clock
from backend.database import transaction
from backend.scheduling.due import run_due
from tests.support.desk import Desk, Phones, job_on
from tests.support.firm import DAY, at
from tests.support.offers import history

NEXT_DAY = DAY.replace(day=9)


@pytest.fixture
def job(firm, desk):
    """09:00 to 12:00 on L1, though the smaller L2 could do it."""
    big, _ = firm.lorry("L1"), firm.lorry("L2", ton_metres=24)
    order = job_on(firm, big)
    desk.replan()
    return order


def test_a_late_order_is_fitted_in_and_only_its_driver_is_told(firm, desk, job):
    phones = Phones(firm, "D1", "D2")
    late = firm.order("10:00", "11:00")
    assert desk.places(job, late) == ["L1", "L2"]
    assert phones.news() == {"D2": [f"New job {late.ref}"]}
    latest = desk.versions()[0]
    assert (latest["by"], latest["why"]) == (None, f"Placed the late order {late.ref}.")


def test_a_late_order_that_needs_a_job_moved_goes_to_the_planner(firm, desk, job):
    firm.subcontractor()
    late = firm.order(ton_metres=50)
    assert (desk.places(job, late), history(late)) == (["L1", "received"], [])
    assert desk.needs() == [("not-placed", f"{late.ref} for Acme has no lorry.")]
    assert Desk(firm, day=NEXT_DAY).needs() == [
        ("other-day", "1 order on Mon 8 Mar needs a lorry.")
    ]


def test_orders_that_come_together_are_fitted_as_one_version(firm, desk, job):
    with transaction():
        late = [firm.order("14:00", "16:00", ton_metres=size) for size in (24, 50, 80)]
    assert desk.places(job, *late) == ["L1", "L2", "L1", "received"]
    assert [version["why"] for version in desk.versions()[:-1]] == ["Placed 2 late orders."]


def test_a_same_day_order_waits_for_the_planners_tap(firm, desk, job):
    clock.set_to(at("00:05"))
    late = firm.order("14:00", "16:00")
    run_due()
    assert desk.needs() == [("not-placed", f"{late.ref} for Acme has no lorry.")]

    advice = desk.advice(late)
    assert advice["summary"] == "It fits without moving another job."
    best = advice["choices"][0]["lorry_id"]
    desk.post(f"/orders/{late.id}/move", version=desk.board()["version"], lorry_id=best)
    assert (desk.job(late)["lorry_id"], desk.needs()) == (best, [])


def test_an_edit_that_still_fits_keeps_its_lorry_and_the_driver_is_told(firm, desk, job):
    phones = Phones(firm, "D1", "D2")
    desk.edit(job, "10:00", "13:00")
    assert (desk.places(job), desk.job(job)["start"]) == (["L1"], at("10:00").isoformat())
    assert phones.news() == {"D1": [f"Job {job.ref} has changed"]}


def test_an_edit_that_clashes_moves_that_order_and_no_other(firm, desk, job):
    other = firm.order("14:00", "16:00", ton_metres=50)
    desk.edit(job, "13:00", "15:00")
    assert desk.places(job, other) == ["L2", "L1"]


def test_an_edit_that_fits_nowhere_goes_to_the_planner(firm, desk, job):
    phones = Phones(firm, "D1", "D2")
    desk.edit(job, ton_metres=80)
    assert desk.needs() == [("not-placed", f"{job.ref} for Acme has no lorry.")]
    assert phones.news() == {"D1": [f"Job {job.ref} is no longer yours"]}


def test_a_started_job_that_runs_into_the_next_pushes_that_one_to_the_planner(firm, desk, job):
    following = firm.order("14:00", "16:00", ton_metres=50)
    firm.dispatch()
    clock.set_to(at("11:00"))
    firm.tap(job, "on_site")
    desk.edit(job, "09:00", "15:00")
    assert desk.places(job, following) == ["L1", "received"]
    assert desk.needs() == [("not-placed", f"{following.ref} for Acme has no lorry.")]


def test_an_order_put_off_to_another_planned_day_is_fitted_there(firm, desk, job):
    firm.order(day=NEXT_DAY, ton_metres=50)
    firm.plan(NEXT_DAY)
    desk.edit(job, day=NEXT_DAY)
    assert desk.board()["jobs"] == []
    assert Desk(firm, day=NEXT_DAY).places(job) == ["L2"]


def test_a_cancelled_order_frees_its_lorry_and_the_driver_is_told(firm, desk, job):
    phones = Phones(firm, "D1", "D2")
    desk.post(f"/orders/{job.id}/cancel")
    assert phones.news() == {"D1": [f"Job {job.ref} is cancelled"]}
    assert desk.places(firm.order(ton_metres=50)) == ["L1"]
