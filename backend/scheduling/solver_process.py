"""Runs the engine in a child process, so that a long or failed solve cannot stall the server."""

import json
import logging
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import cast

import scheduler_engine
from backend.errors import Invalid
from backend.models.base import Json
from scheduler_engine import Message, Plan, ProblemError, parse_problem, solve

log = logging.getLogger(__name__)

FALLBACK_ALGORITHM = "experience"
GRACE_SECONDS = 15
CHILD_COMMAND = [sys.executable, "-m", "backend.scheduling.solver_child"]


@dataclass(frozen=True)
class Solved:
    plan: Plan
    fell_back: bool = False


def solve_apart(problem: Json, algorithm: str, time_limit: float) -> Solved:
    """If the child dies or overruns, the day still gets the paper's plan."""
    try:
        parsed = parse_problem(problem)
    except ProblemError as error:
        raise Invalid(Message("The day cannot be planned: {cause}", cause=str(error))) from None
    request = {"problem": problem, "algorithm": algorithm, "time_limit": time_limit}
    try:
        child = subprocess.run(
            CHILD_COMMAND,
            input=json.dumps(request),
            stdout=subprocess.PIPE,
            text=True,
            timeout=time_limit + GRACE_SECONDS,
            check=True,
            cwd=Path(scheduler_engine.__file__).parents[1],
        )
        return Solved(cast(Plan, json.loads(child.stdout)))
    except (subprocess.SubprocessError, OSError, ValueError):
        log.exception("The solver's process failed")
        return Solved(solve(parsed, FALLBACK_ALGORITHM), fell_back=True)
