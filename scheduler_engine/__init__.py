"""The crane-lorry optimising engine. It has no web server, database or calendar of its own.

`solve(problem)` plans a day. `Adviser(problem, {order id: lorry id})` answers questions on a plan,
given also `{order id: start}` where jobs were retimed:

    check()                    every rule that the plan breaks
    check_move(order, lorry)   what a move would break, and the score before and after
    obstacles(order)           for each lorry, what stops it from taking the order
    why(order)                 why it is on its lorry, or on none
    suggest(order)             the best lorries for it, with nothing else moved
"""

import cloe_compat  # noqa: F401
from scheduler_engine.advice import Adviser, Check, Fault, Place, Why
from scheduler_engine.messages import Message
from scheduler_engine.parsing import ProblemError, parse_problem, unknown_fields
from scheduler_engine.plan import Plan, Score
from scheduler_engine.problem import Problem
from scheduler_engine.solver import (
    ALGORITHMS,
    DEFAULT_ALGORITHM,
    DEFAULT_TIME_LIMIT,
    Progress,
    solve,
)

__all__ = [
    "ALGORITHMS",
    "DEFAULT_ALGORITHM",
    "DEFAULT_TIME_LIMIT",
    "Adviser",
    "Check",
    "Fault",
    "Message",
    "Place",
    "Plan",
    "Problem",
    "ProblemError",
    "Progress",
    "Score",
    "Why",
    "parse_problem",
    "solve",
    "unknown_fields",
]
