"""Replans a few lorries at a time exactly, which finds what a matching of whole blocks cannot."""

import numpy as np

from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.deadline import Deadline
from scheduler_engine.fleet import Mask
from scheduler_engine.goals import Goal
from scheduler_engine.programme import Programme
from scheduler_engine.record import Record

_FIRST_LORRIES, _MOST_LORRIES = 8, 60
_USUAL_SECONDS, _MOST_SECONDS = 0.15, 0.5
_SAMPLE = 200


class Repair:
    def __init__(
        self, day: Day, domains: Mask, record: Record, random: np.random.Generator
    ) -> None:
        self._day, self._domains, self._record = day, domains, record
        self._movable = domains.any(axis=1)
        self._random = random
        self._size = _FIRST_LORRIES

    def step(self, deadline: Deadline) -> None:
        """Replans one part of the record, up to the goal in focus."""
        record = self._record
        start, goals = record.placement, record.goals[: record.focus + 1]
        usual, part = Deadline(_USUAL_SECONDS), self._part(start, goals[-1], self._size)
        until = deadline.within(_MOST_SECONDS)
        programme = Programme(self._day, part, start, until, record.pins.ties)
        for goal in goals:
            if not programme.maximise(goal):
                break
        record.offer(programme.placement)
        size = self._size * 3 // 4 if usual.passed else self._size + 2
        self._size = min(size, _MOST_LORRIES)

    def _part(self, placement: Placement, goal: Goal, size: int) -> Mask:
        """Domains for one order that could do better, and a chain of lorries that bear on it."""
        day, random, domains = self._day, self._random, self._domains
        first, wished = self._wanting(placement, goal)
        limited = day.problem.max_retimed is not None
        # Where few jobs may be retimed, one must give up its turn for another to have it.
        retimed = placement[(placement != OUT) & (day.moved_by != 0) & limited]
        # Every copy goes where its order goes.
        placement = placement[day.chosen(placement)]
        lorries = {wished, int(placement[first]), *random.permutation(retimed)[:1].tolist()}
        chosen = day.fleet.only(lorries - {OUT})
        orders = [first, *np.flatnonzero(self._movable & chosen[placement] & (placement != OUT))]
        for _ in range(size):
            if len(able := np.flatnonzero(domains[random.choice(orders)] & ~chosen)):
                chosen[lorry := random.choice(able)] = True
                orders += np.flatnonzero(self._movable & (placement == lorry)).tolist()
        left_out = np.flatnonzero((placement == OUT) & domains[:, chosen].any(axis=1))
        orders += random.permutation(np.unique(day.origin[left_out]))[:size].tolist()
        if day.is_tied:
            wanted = {m for n in orders if placement[n] == OUT for m in day.group_of(n)}
            orders += [copy for n in wanted if placement[n] == OUT for copy in day.copies[n]]
        part = np.zeros_like(domains)
        part[orders] = domains[orders] & chosen
        return part

    def _wanting(self, placement: Placement, goal: Goal) -> tuple[int, int]:
        """An order and a lorry on which it would gain more, if a sample of orders has such."""
        chosen = self._day.chosen(placement)
        for order in self._random.permutation(np.flatnonzero(self._movable))[:_SAMPLE, None]:
            able = self._random.permutation(np.flatnonzero(self._domains[order]))
            gains = goal.gain(order, able)
            if gains.max() > goal.total(chosen[order], placement[chosen[order]]):
                break
        return int(order[0]), int(able[gains.argmax()])
