"""The crane-lorry optimising engine. It has no web server, database or calendar of its own."""

from scheduler_engine.messages import Message
from scheduler_engine.parsing import ProblemError, parse_problem
from scheduler_engine.plan import Plan
from scheduler_engine.problem import Problem
from scheduler_engine.solver import ALGORITHMS, DEFAULT_ALGORITHM, DEFAULT_TIME_LIMIT, solve

__all__ = [
    "ALGORITHMS",
    "DEFAULT_ALGORITHM",
    "DEFAULT_TIME_LIMIT",
    "Message",
    "Plan",
    "Problem",
    "ProblemError",
    "parse_problem",
    "solve",
]
