"""Finds the best few calls together, and then what each one keeps and which others it needs.

Every figure sets one solved day against another, so that a call gets no credit for what
re-planning would keep without it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import chain, combinations
from math import inf
from typing import NamedTuple

from backend.calls.question import MOST_CALLS, STEP, Question
from backend.models.base import Json
from scheduler_engine import Plan
from scheduler_engine.problem import Order, exact

Solve = Callable[[Json], Plan]
# For each list that is tried: one to find it, and one for each choice of who agrees.
MOST_SOLVES = (1 + MOST_CALLS) * (1 + 2**MOST_CALLS)


class _Move(NamedTuple):
    ref: str
    start: datetime
    end: datetime


_Moves = frozenset[_Move]
_NONE: _Moves = frozenset()
_Gain = tuple[int, Decimal]
"""Priority and then cost, as the engine takes them."""
_NO_GAIN = (0, Decimal())


@dataclass(frozen=True)
class _Outcome:
    out: frozenset[str]
    priority: int
    cost: Decimal
    least_cost: Decimal
    """What a plan that is not proven might yet come down to."""

    def gain_over(self, other: "_Outcome") -> _Gain:
        return other.priority - self.priority, other.least_cost - self.cost

    def is_worse_than(self, other: "_Outcome") -> bool:
        return (self.priority, self.cost) > (other.priority, other.cost)

    def change_from(self, other: "_Outcome") -> Json:
        return {"keeps": sorted(other.out - self.out), "gives_up": sorted(self.out - other.out)}


def find_calls(question: Question, solve: Solve, as_previewed: Json, listed: list[Json]) -> Json:
    """`calls` in the order to make them, and how the present plan stands against a re-plan.

    `as_previewed` is the objectives and history of the preview that follows a call. The calls that
    were `listed` before stay unless others are better, since a planner may be making one.
    """
    day = _Day(question, solve, as_previewed)
    moves = day.best_moves(MOST_CALLS)
    if not (staying := day.still_possible(listed)) <= moves:
        steadier = day.best_moves(MOST_CALLS, staying)
        moves = moves if day.after(steadier).is_worse_than(day.after(moves)) else steadier
    calls = day.calls(moves)
    # Two customers moving half an hour each is no better to the engine than one moving an hour.
    while any(call["needs"] for call in calls):
        fewer = day.best_moves(len(moves) - 1)
        if day.after(fewer).is_worse_than(day.after(moves)):
            break
        moves, calls = fewer, day.calls(fewer)
    unmoved, now = day.after(_NONE), day.as_planned()
    return {
        "calls": calls,
        "replan": unmoved.change_from(now) if unmoved.gain_over(now) > _NO_GAIN else None,
        "cost_gap": max(0, float(1 - unmoved.least_cost / now.cost)) if now.cost else 0,
    }


class _Day:
    def __init__(self, question: Question, solve: Solve, as_previewed: Json) -> None:
        self._question, self._solve, self._as_previewed = question, solve, as_previewed
        self._orders = {e["id"]: Order.model_validate(e) for e in question.problem["orders"]}
        self._solved: dict[_Moves, _Outcome] = {}

    def still_possible(self, calls: list[Json]) -> _Moves:
        moves = set()
        for call in calls:
            start, booked = (datetime.fromisoformat(call[name]) for name in ("start", "booked"))
            window = self._question.windows.get(ref := call["ref"])
            if window and window[0] <= start <= window[1] and self._orders[ref].start == booked:
                moves.add(_Move(ref, start, start + (self._orders[ref].end - booked)))
        return frozenset(moves)

    def best_moves(self, most: int, given: _Moves = _NONE) -> _Moves:
        windows = {
            ref: {"earliest_start": first.isoformat(), "latest_start": last.isoformat()}
            for ref, (first, last) in self._question.windows.items()
        }
        if not windows or len(given) == most:
            return given
        plan = self._plan(
            windows | _times(given),
            objectives=["priority", "cost", "retiming"],
            start_step_minutes=STEP // timedelta(minutes=1),
            max_retimed=most - len(given),
        )
        read = datetime.fromisoformat
        kept = (_Move(j["order"], read(j["start"]), read(j["end"])) for j in plan["assignments"])
        return frozenset(move for move in kept if move.start != self._orders[move.ref].start)

    def calls(self, moves: _Moves) -> list[Json]:
        return [
            {
                "ref": move.ref,
                "booked": self._orders[move.ref].start.isoformat(),
                "start": move.start.isoformat(),
                "needs": sorted(other.ref for other in (earlier | together) - {move}),
                "shares_saving": len(together) > 1,
                "harms_alone": self._harms_alone(move),
                **self._change(together, earlier),
            }
            for earlier, together in self._steps(moves)
            for move in sorted(sorted(together), key=self._harms_alone)
        ]

    def after(self, agreed: _Moves) -> _Outcome:
        if agreed not in self._solved:
            plan = self._plan(_times(agreed), **self._as_previewed)
            out = frozenset(job["order"] for job in plan["subcontracted"])
            self._solved[agreed] = self._outcome(out, plan["cost_bound"])
        return self._solved[agreed]

    def as_planned(self) -> _Outcome:
        return self._outcome(frozenset(self._orders).difference(self._question.placed), inf)

    def _steps(self, moves: _Moves) -> Iterator[tuple[_Moves, _Moves]]:
        """The fewest more calls that gain anything, each after the earlier ones that they need.

        They need none if, without them, they gain as much and by jobs that no other call names.
        """
        made, named = _NONE, set[str]()
        while useful := [s for s in _subsets(moves - made) if self._gain(s, made) > _NO_GAIN]:
            best = max(useful, key=lambda some: (-len(some), self._gain(some, made)))
            enough = (
                earlier
                for earlier in _subsets(made)
                if self._gain(best, earlier) == self._gain(best, made)
                and named.isdisjoint(chain(*self._change(best, earlier).values()))
            )
            yield (needed := next(enough, made)), best
            named.update(*self._change(best, needed).values())
            made |= best

    def _change(self, moves: _Moves, earlier: _Moves) -> Json:
        return self.after(earlier | moves).change_from(self.after(earlier))

    def _gain(self, moves: _Moves, earlier: _Moves) -> _Gain:
        return self.after(earlier | moves).gain_over(self.after(earlier))

    def _harms_alone(self, move: _Move) -> bool:
        return self.after(frozenset([move])).is_worse_than(self.after(_NONE))

    def _plan(self, changes: dict[str, Json], **settings: object) -> Plan:
        problem = self._question.problem
        orders = [entry | changes.get(entry["id"], {}) for entry in problem["orders"]]
        return self._solve(problem | settings | {"orders": orders})

    def _outcome(self, out: frozenset[str], bound: float) -> _Outcome:
        cost = sum((self._orders[ref].cost for ref in out), Decimal())
        # A float cannot always hold the exact sum, and a proven plan must gain nothing on itself.
        least = cost if bound >= float(cost) else exact(bound)
        return _Outcome(out, sum(self._orders[ref].priority for ref in out), cost, least)


def _times(moves: _Moves) -> dict[str, Json]:
    return {m.ref: {"start": m.start.isoformat(), "end": m.end.isoformat()} for m in moves}


def _subsets(moves: _Moves) -> list[_Moves]:
    """The smallest first."""
    sizes = range(len(moves) + 1)
    return [frozenset(some) for size in sizes for some in combinations(sorted(moves), size)]
