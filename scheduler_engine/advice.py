"""Answers a planner's questions about a plan as it stands: check, why and suggest."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any, get_args

import numpy as np

from scheduler_engine import merits
from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.goals import GoalTotals, goals_of
from scheduler_engine.history import Satisfaction
from scheduler_engine.messages import Message
from scheduler_engine.parsing import ProblemError, parse_problem
from scheduler_engine.plan import Score, score_of, why_out
from scheduler_engine.plan_rules import plan_breaches
from scheduler_engine.problem import Problem, Waivable, read_time, time_text

Assignments = Mapping[str, str | None]
"""Order id to lorry id. An order that is missing, or maps to None, is subcontracted."""
Starts = Mapping[str, datetime | str]
"""Order id to the start chosen for it, as a plan gives it. A missing one is as booked."""
_Opening = tuple[int, int]
"""A copy of an order, and a lorry that could take it."""


@dataclass(frozen=True)
class Fault:
    """A rule that an order breaks, or would break, on a lorry."""

    order: str
    lorry: str
    rule: str
    message: Message
    other_order: str | None
    """The job on that lorry that is in the way, where there is one."""

    @property
    def waivable(self) -> bool:
        return self.rule in get_args(Waivable)


@dataclass(frozen=True)
class Check:
    faults: tuple[Fault, ...]
    before: Score
    after: Score

    @property
    def allowed(self) -> bool:
        return not self.faults

    @property
    def waivable(self) -> bool:
        """It breaks rules, but only those that a planner may waive."""
        return bool(self.faults) and all(fault.waivable for fault in self.faults)


@dataclass(frozen=True)
class Place:
    """A lorry that can take an order with nothing else moved."""

    lorry: str
    driver: str
    satisfaction: Satisfaction
    experience: float
    reasons: tuple[Message, ...]
    start: str | None = None
    """The nearest to the booked start at which it can."""


@dataclass(frozen=True)
class Why:
    order: str
    place: Place | None
    """Where the order is; None if it is subcontracted."""
    reason: str
    """`pinned`, `only-choice`, `equal`, `not-best`, `objectives`, an objective or a rule."""
    summary: Message
    alternatives: tuple[Place, ...]
    """The best other lorries that could take it now."""
    obstacles: dict[str, tuple[Fault, ...]]
    """What stops each lorry that could not."""


class Adviser:
    """One problem and one plan for it. Make it once to ask several questions.

    An id that the problem lacks raises `ProblemError`, as does a start that its order may not take.
    """

    def __init__(
        self,
        problem: Problem | Mapping[str, Any],
        assignments: Assignments,
        starts: Starts | None = None,
    ) -> None:
        self._day = day = Day(parse_problem(problem))
        self._goals = goals_of(day)
        self._placement = np.full(len(day.orders), OUT, dtype=np.int64)
        for order, lorry in assignments.items():
            self._placement[self._copy(order, (starts or {}).get(order))] = self._lorry(lorry)

    def check(self) -> Check:
        """Every rule that the plan breaks. A clash is listed once, under the later job."""
        score = score_of(self._day, self._placement)
        faults = [
            fault
            for lorry, jobs in _jobs_by_lorry(self._day, self._placement).items()
            for position, order in enumerate(jobs)
            for fault in self._faults(self._placement, order, lorry, jobs[:position])
        ]
        return Check(tuple(faults), score, score)

    def check_move(
        self, order: str, lorry: str | None, start: datetime | str | None = None
    ) -> Check:
        """What the order would break on this lorry; None subcontracts it."""
        return self.check_moves({order: lorry}, {order: start} if start else None)

    def check_moves(self, moves: Assignments, starts: Starts | None = None) -> Check:
        """What the moved orders would break once all have moved, as in a swap.

        An order keeps its present start unless `starts` gives another.
        """
        day, placement = self._day, self._placement.copy()
        moved = {
            self._copy(order, (starts or {}).get(order)): self._lorry(lorry)
            for order, lorry in moves.items()
        }
        placement[np.isin(day.origin, day.origin[list(moved)])] = OUT
        placement[list(moved)] = list(moved.values())
        jobs = _jobs_by_lorry(day, placement)
        faults: list[Fault] = []
        for order, lorry in moved.items():
            if lorry != OUT:
                jobs[lorry].remove(order)
                faults += self._faults(placement, order, lorry, jobs[lorry])
        gone = {day.orders[order].id for order, lorry in moved.items() if lorry == OUT}
        for order in np.flatnonzero((day.group_number > 0) & (placement != OUT)).tolist():
            if order not in moved:
                left = self._faults(placement, order, int(placement[order]), [])
                faults += [fault for fault in left if fault.other_order in gone]
        before, after = score_of(self._day, self._placement), score_of(self._day, placement)
        return Check(tuple(faults), before, after)

    def obstacles(self, order: str) -> dict[str, tuple[Fault, ...]]:
        """For every lorry, what stops it from taking the order; nothing if it can at some start."""
        return self._openings(self._copy(order))[1]

    def suggest(self, order: str, count: int = 3) -> tuple[Place, ...]:
        """The best lorries for the order by the problem's objectives, moving nothing else."""
        openings, _ = self._openings(self._copy(order))
        return tuple(self._place(*opening) for opening in openings[:count])

    def why(self, order: str, count: int = 3) -> Why:
        """Why the order is on its lorry, or why it is on none."""
        number = self._copy(order)
        lorry = int(self._placement[number])
        openings, obstacles = self._openings(number)
        others = [opening for opening in openings if opening[1] != lorry]
        if lorry == OUT:
            out = why_out(self._day, self._placement, number)
            reason, summary = out.rule, out.message
        else:
            reason, summary = self._why_here(number, lorry, others)
        return Why(
            order,
            None if lorry == OUT else self._place(number, lorry),
            reason,
            summary,
            tuple(self._place(*other) for other in others[:count]),
            {name: faults for name, faults in obstacles.items() if faults},
        )

    def _why_here(self, order: int, lorry: int, others: list[_Opening]) -> tuple[str, Message]:
        day = self._day
        name = day.lorries[lorry].id
        if day.orders[order].pinned_to == name:
            return "pinned", Message("It is pinned to {lorry}.", lorry=name)
        if not others:
            return "only-choice", Message("No other lorry is both able and free.")
        rival = day.lorries[others[0][1]].id
        here, there = self._gains([(order, lorry), others[0]])
        if here == there:
            return "equal", Message("{other} would do equally well.", other=rival)
        deciding = next(
            goal.name for goal, a, b in zip(self._goals, here, there, strict=True) if a != b
        )
        if here > there:
            return deciding, merits.advantage(deciding, name, rival)
        better = merits.advantage(deciding, rival, name)
        return "not-best", Message("A better lorry is free. {reason}", reason=better)

    def _openings(self, order: int) -> tuple[list[_Opening], dict[str, tuple[Fault, ...]]]:
        """Where the order could go, the best first, and what stops each of the other lorries."""
        day, placement = self._day, self._placement
        jobs, copies = _jobs_by_lorry(day, placement), day.copies[day.origin[order]]
        found, obstacles = [], {}
        for n, lorry in enumerate(day.lorries):
            beside = [job for job in jobs[n] if job != order]
            faults = {}
            for copy in copies:
                faults[copy] = self._faults(placement, copy, n, beside)
                if not faults[copy]:
                    found.append((copy, n))
                    break
            obstacles[lorry.id] = faults[order] if all(faults.values()) else ()
        gains = dict(zip(found, self._gains(found), strict=True))
        return sorted(found, key=gains.__getitem__, reverse=True), obstacles

    def _gains(self, openings: list[_Opening]) -> list[GoalTotals]:
        pairs = np.array(openings, dtype=np.int64).reshape(-1, 2).T
        by_goal = [goal.gain(*pairs).tolist() for goal in self._goals]
        return [tuple(gains[n] for gains in by_goal) for n in range(len(openings))]

    def _place(self, order: int, lorry: int) -> Place:
        day = self._day
        job, vehicle = day.orders[order], day.lorries[lorry]
        return Place(
            vehicle.id,
            vehicle.driver,
            day.history.satisfaction(job, lorry),
            int(day.history.experience(job)[lorry]) / 1000,
            (*merits.merits(day, job, lorry), *merits.retiming(int(day.moved_by[order]))),
            time_text(job.start),
        )

    def _faults(
        self, placement: Placement, order: int, lorry: int, beside: list[int]
    ) -> tuple[Fault, ...]:
        job, vehicle = self._day.orders[order], self._day.lorries[lorry]
        breaches = self._day.breaches(order, lorry, beside)
        if self._day.is_tied:
            breaches += plan_breaches(self._day, placement, order)
        return tuple(Fault(job.id, vehicle.id, b.rule, b.message, b.other_order) for b in breaches)

    def _copy(self, name: str, start: datetime | str | None = None) -> int:
        """The order at that start, or else at its present one."""
        day = self._day
        if name not in day.order_index:
            raise ProblemError(f"order {name!r} is not in the problem")
        copies = day.copies[day.order_index[name]]
        if start is None:
            return next((copy for copy in copies if self._placement[copy] != OUT), copies[0])
        with suppress(ValueError):
            place: int = day.trips.start[copies].tolist().index(read_time(start).timestamp())
            return copies[place]
        raise ProblemError(f"order {name}: {start} is not one of the starts that it may take")

    def _lorry(self, name: str | None) -> int:
        if name is None:
            return OUT
        if name not in self._day.fleet.index:
            raise ProblemError(f"lorry {name!r} is not in the problem")
        return self._day.fleet.index[name]


def _jobs_by_lorry(day: Day, placement: Placement) -> defaultdict[int, list[int]]:
    """Each lorry's orders, earliest first."""
    jobs = defaultdict(list)
    for order in np.argsort(day.trips.start, kind="stable").tolist():
        if placement[order] != OUT:
            jobs[int(placement[order])].append(order)
    return jobs
