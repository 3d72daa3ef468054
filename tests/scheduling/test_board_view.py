"""What the board shows: "Needs you", the figures and the day sheet."""

from datetime import timedelta

import pytest

from backend import clock
from backend.database import transaction
from backend.fleet.papers import PaperForm, add_paper
from tests.support.desk import counting_queries, job_on, time_off
from tests.support.driving import report
from tests.support.firm import DAY, at, event_fields
from tests.support.offers import answer, excess_order


@pytest.fixture
def job(firm, desk, lorries):
    """09:00 to 12:00 on L1, sent to D1."""
    order = job_on(firm, lorries[0])
    desk.replan()
    firm.dispatch()
    return order


@pytest.mark.parametrize(
    ("taps", "now", "needs"),
    [
        ((), "07:00", [("unanswered", "1 job is sent but not accepted yet.")]),
        ((), "08:00", [("not-accepted", "D1 has not accepted {ref}, due at 09:00.")]),
        (("accepted",), "09:09", []),
        (("accepted",), "09:10", [("late", "D1 has not set off for {ref}, due at 09:00.")]),
        (("on_site",), "12:29", []),
        (("on_site",), "12:30", [("overrun", "D1 has not finished {ref}, due to end at 12:00.")]),
        (("done",), "15:00", []),
        (("declined",), "07:00", [("declined", "D1 declined {ref}.")]),
        (
            ("on_site", "site_problem"),
            "10:00",
            [("site-problem", "D1 (L1) reports on {ref}: Site problem")],
        ),
    ],
)
def test_a_job_needs_the_planner_by_its_taps_and_the_hour(firm, desk, job, taps, now, needs):
    clock.set_to(at(now))
    firm.tap(job, *taps)
    assert desk.needs() == [(kind, text.format(ref=job.ref)) for kind, text in needs]


def test_an_offline_tap_on_a_job_since_moved_is_a_conflict_until_dismissed(
    firm, desk, lorries, job
):
    desk.move(job, lorries[1])
    firm.tap(job, "accepted")
    firm.client("driver", "D1").post(f"/api/v1/jobs/{job.id}/events", json=event_fields("on_site"))
    (need,) = desk.board()["needs"]
    assert (need["kind"], need["order_id"]) == ("conflict", job.id)
    desk.client.delete(f"/api/v1/alerts/{need['alert_id']}")
    assert desk.needs() == []


def test_the_most_pressing_need_comes_first_and_each_comes_once(firm, desk, job):
    add_paper(PaperForm(name="Licence", driver="D2", valid_until=DAY + timedelta(days=9)), None)
    add_paper(PaperForm(name="Licence", driver="D3", valid_until=DAY + timedelta(days=90)), None)
    excess_order(firm, ton_metres=200)
    firm.tap(job, "declined")
    needs = desk.needs()
    assert [kind for kind, _ in needs] == ["declined", "offer-unfilled", "papers"]
    assert needs[-1][1] == "Licence of D2 runs out on Wed 17 Mar."


def test_a_drivers_delay_comes_before_an_unfilled_order(firm, desk, job):
    excess_order(firm, ton_metres=200)
    report(firm.client("driver", "D1"), job, "delay", minutes=30)
    assert [kind for kind, _ in desk.needs()][:2] == ["delay", "offer-unfilled"]


def test_orders_for_a_day_not_planned_yet_need_nobody(firm, desk, lorries):
    firm.order()
    assert desk.needs() == []


def test_the_figures_add_up_by_hand(firm, desk):
    firm.lorry("L1")
    firm.lorry("L2", ton_metres=24)
    firm.order("08:00", "12:00", ton_metres=50, preferred_lorries=["L1"])
    later = firm.order("14:00", "17:00", ton_metres=50)
    too_heavy = firm.order(ton_metres=80)
    desk.post(f"/days/{DAY}/plan")
    assert desk.board()["figures"] == {
        **{"jobs": 3, "kept": 2, "out": 1, "not_placed": 0, "out_tonnage": 40, "out_cost": 40},
        **{"subcontracted": 0, "uncovered": 1},
        **{"satisfied": 1, "lorries": 2, "lorries_working": 1, "utilisation": 7 / (2 * 14)},
    }
    assert desk.job(later)["travel_minutes"] > 0
    assert "80 t·m" in desk.job(too_heavy)["out_reason"]


@pytest.mark.parametrize(
    "change",
    [
        lambda firm, desk, job: desk.send_out(job),
        lambda firm, desk, job: firm.order(ton_metres=500),
        lambda firm, desk, job: firm.lorry("L4"),
        lambda firm, desk, job: time_off("09:00", "10:00", lorry="L1"),
    ],
)
def test_a_proof_outlasts_taps_but_no_change_to_the_plan_or_its_facts(firm, desk, job, change):
    firm.tap(job, "accepted")
    proof = desk.board()["proof"]
    assert proof["proven"] == proof["objectives"]
    change(firm, desk, job)
    assert desk.board()["proof"] is None


def test_the_day_sheet_lists_each_lorrys_jobs_and_then_the_rest(firm, desk, job):
    firm.subcontractor()
    answer(excess_order(firm, "07:00", "08:00", ton_metres=50, allowed_lorries=["L3"]), True)
    rows = desk.client.get(f"/api/v1/days/{DAY}/sheet").text.splitlines()
    assert [row.split(",")[:3] for row in rows[1:]] == [["L1", "D1", ""], ["", "", "Sub A"]]
    assert desk.client.get(f"/api/v1/days/{DAY}/sheet?format=xlsx").data.startswith(b"PK")


def test_the_boards_queries_do_not_grow_with_the_jobs(firm, desk):
    def grow(numbers):
        with transaction():
            for n in numbers:
                lorry = firm.lorry(f"L{n}")
                jobs = [job_on(firm, lorry, customer=f"Customer {n}")]
                job_on(firm, lorry, "19:00", "20:00", DAY - timedelta(days=1))
                time_off("20:00", "21:00", lorry=lorry.plate)
                add_paper(PaperForm(name="Licence", driver=f"D{n}", valid_until=DAY), None)
                answer(excess_order(firm, customer=f"Other {n}"), accept=True)
                excess_order(firm, ton_metres=500)
                firm.tap(jobs[0], "on_site", "breakdown")
        firm.plan()

    def queries():
        with counting_queries() as seen:
            jobs = desk.board()["jobs"]
        return len(jobs), len(seen)

    firm.subcontractor()
    grow(range(2))
    few_jobs, few = queries()
    grow(range(2, 12))
    assert (few_jobs, queries()) == (6, (36, few))
