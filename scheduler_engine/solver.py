"""The engine's entry point."""

from collections.abc import Mapping
from typing import Any

from scheduler_engine.day import Day
from scheduler_engine.parsing import ProblemError, parse_problem
from scheduler_engine.pins import settle_pins
from scheduler_engine.plan import Plan, write_plan
from scheduler_engine.problem import Problem
from scheduler_engine.search import HEURISTICS, cloe_search

ALGORITHMS: tuple[str, ...] = HEURISTICS
DEFAULT_ALGORITHM = "experience"
DEFAULT_TIME_LIMIT = 10.0


def solve(
    problem: Problem | Mapping[str, Any],
    algorithm: str = DEFAULT_ALGORITHM,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
) -> Plan:
    """Plans one day. Raises `ProblemError` for a bad problem."""
    if algorithm not in HEURISTICS:
        raise ProblemError(f"algorithm: {algorithm!r} is not one of {', '.join(ALGORITHMS)}")
    day = Day(parse_problem(problem))
    pins = settle_pins(day)
    return write_plan(day, pins, cloe_search(day, pins, algorithm), algorithm)
