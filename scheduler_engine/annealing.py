"""Repeats the rematch move on one goal at a time, under noise that fades."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from scheduler_engine.appeal import Appeal, scale_of
from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.deadline import Deadline
from scheduler_engine.goals import standing
from scheduler_engine.pins import Pins
from scheduler_engine.problem import Objective
from scheduler_engine.record import Record
from scheduler_engine.rematch import Rematcher

# Each goal's part of the time, and its noise at the start as a part of a usual gain.
_EFFORT: dict[Objective, tuple[float, float]] = {
    "priority": (3, 0.1),
    "cost": (12, 0.08),
    "stability": (2, 0.2),
    "satisfaction": (4, 0.2),
    "kept": (1, 0.1),
    "experience": (2, 0.1),
    "fit": (1, 0.01),
}
_COOLING = 0.1
_OPENING_MOVES = 100
_CRAVING = 0.0
_CRAVING_FADE = 0.99


class Annealing:
    def __init__(
        self, day: Day, pins: Pins, record: Record, report: Callable[[Objective], None]
    ) -> None:
        self._day, self._pins, self._record, self._report = day, pins, record, report
        scales = {rank: scale_of(goal, pins.domains) for rank, goal in enumerate(record.goals)}
        self._ranks = [rank for rank, scale in scales.items() if scale]
        self._scales = [scale for scale in scales.values() if scale]

    def open(self, start: Placement, deadline: Deadline) -> None:
        """A set number of moves that are the same on every run."""
        rematcher = Rematcher(self._day, self._pins, seed=0)
        moves = iter([1.0] * _OPENING_MOVES)
        for focus, rank in enumerate(self._ranks):
            if rank >= self._record.settled and not deadline.passed:
                self._walk(rematcher, start, focus, moves, deadline)
                start = self._record.placement
                if rank >= self._record.settled:
                    return

    def run(self, seed: int, deadline: Deadline) -> None:
        """Uses all the time that is left, unless every goal is settled first."""
        rematcher = Rematcher(self._day, self._pins, seed)
        parts = [_EFFORT[scale.goal.name][0] for scale in self._scales]
        for focus, rank in enumerate(self._ranks):
            if rank >= self._record.settled and not deadline.passed:
                seconds = deadline.seconds_left * parts[focus] / sum(parts[focus:])
                self._walk(rematcher, self._record.placement, focus, _timed(seconds), deadline)

    def _walk(
        self,
        rematcher: Rematcher,
        start: Placement,
        focus: int,
        stages: Iterable[float],
        deadline: Deadline,
    ) -> None:
        """Makes a move at each stage, from 0 (hot) to 1 (cold). Earlier goals never slip."""
        record, rank = self._record, self._ranks[focus]
        name = record.goals[rank].name
        appeal = Appeal(self._scales, focus, self._pins.domains)
        placement, reached = start.copy(), standing(record.goals, start)
        craving = np.zeros(len(placement))
        for stage in stages:
            if deadline.passed or record.settled > rank:
                return
            self._report(name)
            if record.standing[:rank] > reached[:rank]:
                placement = record.placement.copy()
                reached = standing(record.goals, placement)
            heat = _EFFORT[name][1] * _COOLING**stage
            orders, lorries = rematcher.propose(placement, appeal, heat, craving)
            moved = lorries != placement[orders]
            orders, lorries = orders[moved], lorries[moved]
            after = tuple(
                total + goal.total(orders, lorries) - goal.total(orders, placement[orders])
                for total, goal in zip(reached, record.goals, strict=True)
            )
            if after[:rank] >= reached[:rank]:
                placement[orders], reached = lorries, after
                record.offer(placement, reached)
            craving = _CRAVING_FADE * craving + _CRAVING * heat * (placement == OUT)


def _timed(seconds: float) -> Iterator[float]:
    end = Deadline(seconds)
    while left := end.seconds_left:
        yield 1 - left / seconds
