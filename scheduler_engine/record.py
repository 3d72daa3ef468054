"""The best placement found so far, and how much of it is known to be optimal."""

from collections.abc import Sequence
from threading import Lock

import numpy as np

from scheduler_engine.day import OUT, Placement
from scheduler_engine.goals import Goal, Standing, batches, standing
from scheduler_engine.pins import Pins


class Record:
    """Shared by the search and the proof, which run side by side."""

    def __init__(self, goals: Sequence[Goal], pins: Pins) -> None:
        self.goals = goals
        self.placement = pins.placement
        self.standing = standing(goals, pins.placement)
        self._ideal = standing(goals, _wishes(goals, pins))
        self._proved: Standing = ()
        self._lock = Lock()

    def offer(self, placement: Placement, reached: Standing | None = None) -> None:
        """Keeps the placement unless it is worse."""
        reached = reached or standing(self.goals, placement)
        with self._lock:
            if reached >= self.standing:
                self.placement, self.standing = placement.copy(), reached

    def prove(self, placement: Placement, count: int) -> None:
        """Notes that no placement beats this one on the first `count` goals."""
        self.offer(placement)
        self._proved = standing(self.goals[:count], placement)

    @property
    def settled(self) -> int:
        """How many leading goals cannot be bettered."""
        pairs = enumerate(zip(self.standing, self._ideal, strict=True))
        ideal = next((rank for rank, (got, most) in pairs if got != most), len(self.goals))
        return max(ideal, len(self._proved))

    @property
    def unbeatable(self) -> bool:
        return self.settled == len(self.goals)


def _wishes(goals: Sequence[Goal], pins: Pins) -> Placement:
    """Each order's own best choice, clashes aside. No plan stands higher than this."""
    wishes = pins.placement.copy()
    if not pins.domains.any():
        return wishes
    lorries = np.arange(pins.domains.shape[1])
    for orders in batches(len(wishes)):
        choices = pins.domains[orders]
        may_go_out = np.ones(len(orders), dtype=bool)
        for goal in goals:
            counts = goal.worth[orders] > 0
            if counts.any():
                merit = goal.merit(orders[:, None], lorries) * counts[:, None]
                best = merit.max(axis=1, where=choices, initial=np.iinfo(np.int64).min)
                best = np.where(may_go_out, np.maximum(best, 0), best)
                choices &= merit == best[:, None]
                may_go_out &= best == 0
        wishes[orders] = np.where(choices.any(axis=1), choices.argmax(axis=1), OUT)
    return np.where(pins.placement == OUT, wishes, pins.placement)
