"""The engine's entry point."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import isfinite
from typing import Any

from scheduler_engine.day import Day, Placement
from scheduler_engine.deadline import Deadline
from scheduler_engine.optimal import Optimiser
from scheduler_engine.parsing import ProblemError, parse_problem
from scheduler_engine.pins import settle_pins
from scheduler_engine.plan import Plan, Score, score_of, write_plan
from scheduler_engine.problem import Objective, Problem
from scheduler_engine.search import HEURISTICS, cloe_search

DEFAULT_ALGORITHM = "optimal"
ALGORITHMS: tuple[str, ...] = (DEFAULT_ALGORITHM, *HEURISTICS)
DEFAULT_TIME_LIMIT = 10.0

_REPORT_EVERY_SECONDS = 0.5
# Kept back from the search, to stop it and write the plan.
_CLOSING_SHARE = 0.03
_CLOSING_SECONDS_PER_ORDER = 0.0002


@dataclass(frozen=True)
class Progress:
    objective: Objective
    """The one being worked on."""
    score: Score
    """Of the best plan so far."""


def solve(
    problem: Problem | Mapping[str, Any],
    algorithm: str = DEFAULT_ALGORITHM,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    on_progress: Callable[[Progress], object] | None = None,
) -> Plan:
    """Plans one day within `time_limit` seconds. Raises `ProblemError` for a bad problem.

    While `optimal` searches it calls `on_progress`, on this thread, at most twice a second.
    """
    if algorithm not in ALGORITHMS:
        raise ProblemError(f"algorithm: {algorithm!r} is not one of {', '.join(ALGORITHMS)}")
    if not (isfinite(time_limit) and time_limit >= 0):
        raise ProblemError(f"time_limit: must be 0 or more seconds (got {time_limit!r})")
    deadline = Deadline(time_limit * (1 - _CLOSING_SHARE))
    day = Day(parse_problem(problem))
    pins = settle_pins(day)
    if algorithm in HEURISTICS:
        return write_plan(day, pins, cloe_search(day, pins, algorithm), algorithm)

    deadline.bring_forward(_CLOSING_SECONDS_PER_ORDER * len(day.copies))
    next_report = Deadline(0)

    def report(objective: Objective, best: Placement) -> None:
        nonlocal next_report
        if on_progress and next_report.passed:
            on_progress(Progress(objective, score_of(day, best)))
            next_report = Deadline(_REPORT_EVERY_SECONDS)

    optimiser = Optimiser(day, pins, deadline, report)
    placement, proven = optimiser.run(abs(seed))
    plan = write_plan(day, pins, placement, algorithm, proven)
    plan["cost_bound"] = float(optimiser.cost_bound(placement, proven))
    return plan
