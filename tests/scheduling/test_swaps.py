import pytest

from backend import clock
from tests.support.desk import Desk, Phones, job_on, refusal
from tests.support.firm import at
from tests.support.offers import add_pool, history


@pytest.fixture
def day(firm):
    """Two jobs at one time, on L1 and L2, sent to their drivers."""
    orders = [job_on(firm, firm.lorry(plate)) for plate in ("L1", "L2")]
    firm.plan()
    clock.set_to(at("06:00"))
    firm.dispatch()
    desk = Desk(firm)
    return desk, *sorted(orders, key=lambda order: desk.places(order))


def test_two_jobs_change_lorries_in_one_version_that_can_be_undone(firm, day):
    desk, first, second = day
    phones, version = Phones(firm, "D1", "D2"), desk.board()["version"]
    assert desk.get(f"/orders/{first.id}/swaps")["items"] == [
        {"order_id": second.id, "to_waive": []}
    ]
    assert desk.swap(first, second, reason="Nearer home").status_code == 204
    assert desk.places(first, second) == ["L2", "L1"]
    assert phones.news() == {
        "D1": [f"Job {first.ref} is no longer yours", f"New job {second.ref}"],
        "D2": [f"Job {second.ref} is no longer yours", f"New job {first.ref}"],
    }
    said = ("Mei", f"Swapped {first.ref} and {second.ref}. Reason: Nearer home")
    assert said in desk.trail(first) and said in desk.trail(second)
    assert refusal(desk.swap(first, second, version=version))[1] == "stale"
    desk.undo()
    assert desk.places(first, second) == ["L1", "L2"]


def test_a_swap_that_breaks_a_rule_for_either_job_is_neither_listed_nor_made(firm, day):
    desk, first, _ = day
    heavy = job_on(firm, firm.lorry("L3", ton_metres=110), ton_metres=100)
    assert heavy.id not in [
        row["order_id"] for row in desk.get(f"/orders/{first.id}/swaps")["items"]
    ]
    for one, other in ((first, heavy), (heavy, first)):
        _, code, text = refusal(desk.swap(one, other, waiver_reason="Please"))
        assert (code, text.startswith(f"L1 cannot take {heavy.ref}.")) == ("breaks-rule", True)
    assert desk.places(first, heavy) == ["L1", "L3"]


def test_a_swap_into_too_long_a_shift_needs_a_waiver(firm, day):
    desk, first, _ = day
    lorry = firm.lorry("L3")
    evening, _ = job_on(firm, lorry, "18:00", "19:00"), job_on(firm, lorry, "22:00", "23:30")
    assert refusal(desk.swap(first, evening))[1] == "needs-waiver"
    desk.swap(first, evening, waiver_reason="He agreed")
    assert (desk.job(first)["waiver_reason"], desk.job(evening)["waiver_reason"]) == (
        "He agreed",
        None,
    )


def test_only_jobs_that_wait_on_two_of_our_lorries_can_be_swapped(firm, day):
    desk, first, second = day
    assert desk.swap(first, first).status_code == 422
    assert desk.swap(first, firm.order()).status_code == 409
    firm.tap(second, "en_route")
    assert refusal(desk.swap(first, second))[1] == "started"
    assert desk.get(f"/orders/{first.id}/swaps")["items"] == []


def test_a_job_taken_off_waits_and_is_offered_to_nobody(firm, day):
    desk, first, second = day
    add_pool(firm)
    phones = Phones(firm, "D1")
    desk.take_off(first, reason="Site not ready")
    assert (first.status, history(first)) == ("received", [])
    assert phones.news() == {"D1": [f"Job {first.ref} is no longer yours"]}
    assert ("Mei", f"Took {first.ref} off L1. Reason: Site not ready") in desk.trail(first)
    assert desk.take_off(first).status_code == 409
    firm.tap(second, "en_route")
    assert refusal(desk.take_off(second))[1] == "started"
    assert desk.take_off(second, started=True).status_code == 204
