"""The solver's process dies, hangs, is cancelled, or is overtaken by a change."""

import json
import os
import signal
import subprocess
import sys
from datetime import timedelta

import pytest

from backend import clock
from backend.company.settings import PlanningSettings
from backend.scheduling import planning, solver_process
from backend.scheduling.due import run_due
from tests.support.firm import DAY, at
from tests.support.live import ROOT, eventually

KILLED = "import os; input(); os.kill(os.getpid(), 9)"
GARBLED = "input(); print('Segmentation fault')"
HANGS = "import signal; signal.pause()"
TOLD = "The optimiser failed, so Mon 8 Mar has the simpler “experience” plan. Re-plan to try again."


@pytest.fixture
def order(firm, lorries):
    return firm.order(ton_metres=50)


@pytest.fixture
def solver_is(monkeypatch):
    """Puts another program in the solver's place, or with None the solver back."""
    real = solver_process.CHILD_COMMAND

    def use(program):
        solver_process.end_idle_child()
        command = [sys.executable, "-c", program] if program else real
        monkeypatch.setattr(solver_process, "CHILD_COMMAND", command)

    yield use
    solver_process.end_idle_child()


def is_running(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


@pytest.mark.parametrize("program", [KILLED, GARBLED, HANGS])
def test_a_solver_that_dies_or_overruns_leaves_the_experience_plan_and_the_planner_is_told(
    desk, order, solver_is, monkeypatch, program
):
    solver_is(program)
    PlanningSettings.change(time_limit_seconds=1)
    clock.set_to(at("18:00", DAY - timedelta(days=1)))
    with monkeypatch.context() as patch:
        patch.setattr(solver_process, "GRACE_SECONDS", 0)
        run_due()
    assert order.status == "planned"
    assert desk.needs() == [("solver-failed", TOLD)]
    assert desk.board()["proof"]["proven"] == []


def test_a_preview_says_that_it_fell_back_and_a_good_re_plan_clears_the_alert(
    desk, order, solver_is
):
    solver_is(KILLED)
    assert desk.replan()["fell_back"]
    assert desk.needs() == [("solver-failed", TOLD)]
    solver_is(None)
    assert not desk.replan()["fell_back"]
    assert desk.needs() == []


def test_the_child_that_opening_the_board_warms_up_solves_the_next_plan(desk, order, solver_is):
    solver_is(None)
    desk.board()
    (warm,) = solver_process._idle
    assert not desk.replan()["fell_back"]
    assert solver_process._idle == [warm]


def test_a_solve_shows_its_progress_and_cancelling_ends_its_process(
    desk, order, solver_is, tmp_path
):
    progress = '{"progress": {"objective": "cost", "score": {"subcontract_tonnage": 7}}}'
    pid = tmp_path / "pid"
    solver_is(
        f"import os; print(os.getpid(), file=open({str(pid)!r}, 'w'), flush=True); "
        f"print({progress!r}, flush=True); {HANGS}"
    )
    preview = desk.start_preview()
    shown = eventually(lambda: desk.look_again(preview)["progress"])
    assert shown == {"objective": "cost", "out_tonnage": 7}

    desk.client.delete(f"/api/v1/previews/{preview['id']}")
    eventually(lambda: not is_running(int(pid.read_text())))
    assert (desk.look_again(preview)["state"], order.status) == ("cancelled", "received")


def test_a_day_that_changes_during_the_solve_is_solved_again(firm, desk, order, monkeypatch):
    arrived = []

    def solve_while_an_order_comes(*question):
        solved = solver_process.solve_apart(*question)
        if not arrived:
            arrived.append(firm.order("14:00", "16:00"))
        return solved

    monkeypatch.setattr(planning, "solve_apart", solve_while_an_order_comes)
    firm.plan()
    assert [order.status, arrived[0].status, len(desk.versions())] == ["planned", "planned", 1]


def test_a_child_that_nobody_wants_gives_its_memory_back(solver_is, monkeypatch):
    solver_is(HANGS)
    solver_process.warm_up()
    (warm,) = solver_process._idle
    monkeypatch.setattr(solver_process, "LINGER_SECONDS", 0)
    solver_process.warm_up()
    eventually(lambda: not is_running(warm.process.pid))
    assert solver_process._idle == []


@pytest.mark.sqlite_only
def test_a_child_whose_server_was_killed_ends_without_a_word():
    problem = json.loads((ROOT / "tests/engine/days/30x45.json").read_bytes())
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [sys.executable, "-m", "backend.scheduling.solver_child"]
    with subprocess.Popen(command, cwd=ROOT, text=True, **pipes) as child:
        child.stdout.close()
        print(json.dumps({"problem": problem}), file=child.stdin, flush=True)
        assert (child.stderr.read(), child.wait()) == ("", -signal.SIGPIPE)
