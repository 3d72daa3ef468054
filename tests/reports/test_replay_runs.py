"""A replay as background work: progress, cancelling, failing, and what it refuses."""

import threading
from datetime import timedelta

import pytest

from backend import clock
from backend.database import in_transaction, transaction
from backend.models.base import db
from backend.reports.replay import replaying
from backend.scheduling.solver_process import Solved, solve_apart
from scheduler_engine import solve
from tests.support.bills import held
from tests.support.firm import DAY, at
from tests.support.live import PATIENCE_SECONDS, eventually
from tests.support.replays import APRIL, PATH, Replayer, after, fewer, more


@pytest.fixture
def days(firm, lorry):
    """On each of three days L1 has a job, and another goes out for 2,000."""
    for day in map(after, range(3)):
        held(firm, day=day)
        held(firm, day=day, by="Sub A", price=2000)


class Gate:
    """Stands for the solver's process, and lets a solve through only when told."""

    def __init__(self):
        self.turns = threading.Semaphore(0)
        self.solves, self.held_the_database = 0, False

    def __call__(self, problem, *_, background):
        assert background, "A plan must not wait for a replay"
        self.solves += 1
        self.held_the_database |= in_transaction() or db.session().in_transaction()
        assert self.turns.acquire(timeout=PATIENCE_SECONDS)
        return Solved(solve(problem, time_limit=120))

    def open(self):
        self.turns.release(100)
        for thread in threading.enumerate():
            if thread.name == "FleetReplay":
                thread.join(PATIENCE_SECONDS)


@pytest.fixture
def gate(app, monkeypatch):
    monkeypatch.setattr(replaying, "solve_apart", gate := Gate())
    monkeypatch.setattr(replaying, "_REPORT_EVERY_SECONDS", 0)
    yield gate
    gate.open()


def test_a_replay_shows_its_progress_and_stops_when_cancelled(replayer, lorry, days, gate):
    replayer.start(more(lorry), last_day=after(2))
    gate.turns.release(2)
    eventually(lambda: gate.solves == 3)
    assert replayer.look()["progress"] == {"days_done": 1, "days": 3}

    assert replayer.client.delete(PATH).status_code == 204
    gate.open()
    replay = replayer.look()
    assert (replay["state"], replay["findings"], gate.solves) == ("cancelled", None, 3)
    assert not gate.held_the_database


def test_pressing_again_takes_the_place_of_the_first_replay(replayer, lorry, days, gate):
    replayer.start(more(lorry), last_day=after(2))
    eventually(lambda: gate.solves == 1)
    replayer.start(more(lorry))
    gate.open()
    assert (replayer.look()["findings"]["changes"][0]["hire_cost"], gate.solves) == (2000, 1 + 2)


def test_a_silent_replay_is_given_up_but_a_long_one_is_not(replayer, lorry, days, gate):
    replayer.start(more(lorry), last_day=after(2))
    eventually(lambda: gate.solves == 1)
    # The time limit and its grace come to 150 seconds.
    clock.set_to(APRIL + timedelta(seconds=100))
    gate.turns.release()
    eventually(lambda: gate.solves == 2)
    clock.set_to(APRIL + timedelta(seconds=249))
    assert replayer.look()["state"] == "solving"
    clock.set_to(APRIL + timedelta(seconds=250))
    assert (replayer.look()["state"], replayer.look()["progress"]) == ("failed", None)


def test_a_solve_that_cannot_differ_is_skipped(firm, replayer, lorry, gate):
    idle = firm.lorry("L2", ton_metres=10)
    held(firm)
    gate.open()
    assert (replayer.hire(more(lorry), fewer(idle), last_day=after(5)), gate.solves) == ([0, 0], 1)


@pytest.mark.parametrize("change, lorries_when_cut", [(more, 2), (fewer, 1)])
def test_a_solve_that_is_cut_short_never_gives_a_negative_figure(
    firm, replayer, lorry, days, monkeypatch, change, lorries_when_cut
):
    def cut_short(problem, *limits, **options):
        plan = solve_apart(problem, *limits, **options).plan
        if len(problem["lorries"]) == lorries_when_cut:
            everything = [{"order": o["id"], "reason": "objectives"} for o in problem["orders"]]
            plan |= {"assignments": [], "subcontracted": everything, "proven": []}
        return Solved(plan)

    monkeypatch.setattr(replaying, "solve_apart", cut_short)
    found = replayer.findings(change(lorry))
    assert (found["changes"][0]["hire_cost"], found["unproven_days"]) == (0, 1)


def test_a_day_that_the_engine_refuses_is_named_and_left_out(firm, replayer, lorry, days):
    broken = firm.order(day=after(1))
    with transaction():
        broken.end = broken.start
    found = replayer.findings(more(lorry), last_day=after(2))
    (refused,) = found["refused_days"]
    assert (refused["day"], broken.ref in refused["cause"]) == (str(after(1)), True)
    assert (found["days"], found["changes"][0]["hire_cost"], found["unproven_days"]) == (2, 4000, 0)


def test_a_replay_is_its_own_planners_and_outlasts_a_late_cancel(firm, replayer, lorry, days):
    found = replayer.findings(more(lorry))
    assert Replayer(firm, "Kit").look() is None
    replayer.client.delete(PATH)
    assert replayer.look()["findings"] == found
    sales = firm.client("sales")
    assert {sales.open(PATH, method=m).status_code for m in ("GET", "POST", "DELETE")} == {403}


def test_a_wrong_request_names_its_cause(replayer, lorry, days):
    def refusal(*changes, **period):
        answer = replayer.start(*changes, **period)
        assert answer.status_code == 422
        return answer.json["error"]["message"]

    one = more(lorry)
    assert refusal() == "changes: Has too few items."
    assert refusal(*[one] * 6) == "changes: Must have at most 5 items."
    assert refusal(one, one | {"lorry_id": 99}) == "changes.1.lorry_id: There is no such lorry."
    assert refusal(one | {"monthly_cost": "-1"}) == "changes.0.monthly_cost: Must be at least 0."
    assert refusal(one, first_day=after(1)) == "last_day: Must not be before the first day."
    empty = "This period has no orders before today. Choose an earlier one."
    assert refusal(one, first_day=after(3), last_day=after(9)) == empty
    assert refusal(one, now=at("23:00", DAY)) == empty
    assert refusal(one, last_day=after(366), now=at("12:00", after(400))) == (
        "This period has 367 days to replay. Choose at most 366."
    )
    assert replayer.look() is None
