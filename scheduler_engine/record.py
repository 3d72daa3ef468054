"""The best placement found so far, and how much of it is known to be optimal."""

from collections.abc import Sequence
from operator import le
from threading import Lock

import numpy as np

from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.deadline import Deadline
from scheduler_engine.goals import Goal, GoalTotals, batches, goal_totals
from scheduler_engine.pins import Pins


class Record:
    """Shared by the two threads of a solve."""

    def __init__(self, goals: Sequence[Goal], pins: Pins) -> None:
        self.goals = goals
        self.placement = pins.least_placement
        self.totals = goal_totals(goals, self.placement)
        self.pins = pins
        self._ceilings: dict[GoalTotals, int] = {}
        movable = pins.domains.any(axis=1)
        self._ideal_alone = {
            rank: self.totals[rank]
            for rank, goal in enumerate(goals)
            if not goal.worth[movable].any()
        }
        self.focus = 0
        """The rank of the goal that is being worked on."""
        self._lock = Lock()

    def offer(self, placement: Placement, reached: GoalTotals | None = None) -> None:
        """Keeps the placement unless it is worse."""
        reached = reached or goal_totals(self.goals, placement)
        with self._lock:
            if reached >= self.totals:
                self.placement, self.totals = placement.copy(), reached

    def cap(self, earlier: GoalTotals, most: int) -> None:
        """Notes that no placement that stands so on the earlier goals passes `most` on the next."""
        with self._lock:
            self._ceilings[earlier] = min(most, self._ceilings.get(earlier, most))

    def most(self, rank: int) -> int | None:
        """The lowest known ceiling on a goal, for placements as good as this on those before."""
        reached = self.totals[:rank]
        with self._lock:
            known = [
                most
                for earlier, most in self._ceilings.items()
                if len(earlier) == rank and all(map(le, earlier, reached))
            ]
        return min(known, default=self._ideal_alone.get(rank))

    def cap_by_wishes(self, deadline: Deadline, day: Day | None = None) -> None:
        """No plan does better than every order on its own best lorry. Copies need the `day`."""
        if deadline.passed:
            return
        ideal = goal_totals(self.goals, _wishes(self.goals, self.pins, day))
        for rank, goal in enumerate(self.goals):
            self.cap(ideal[:rank], ideal[rank])
            if rank not in self._ideal_alone and not deadline.passed:
                self._ideal_alone[rank] = goal_totals([goal], _wishes([goal], self.pins, day))[0]

    @property
    def settled(self) -> int:
        """How many leading goals cannot be bettered."""
        reached = self.totals
        for rank, total in enumerate(reached):
            if total not in (self._ceilings.get(reached[:rank]), self._ideal_alone.get(rank)):
                return rank
        return len(reached)

    @property
    def unbeatable(self) -> bool:
        return self.settled == len(self.goals)


def _wishes(goals: Sequence[Goal], pins: Pins, day: Day | None) -> Placement:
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
    if day and day.can_retime:
        wished = np.flatnonzero(wishes != OUT)
        gains = [goal.gain(wished, wishes[wished]).tolist() for goal in goals]
        best_copy = {
            day.origin[copy]: copy for *_, copy in sorted(zip(*gains, wished, strict=True))
        }
        wishes[np.setdiff1d(wished, list(best_copy.values()))] = OUT
    return np.where(pins.placement == OUT, wishes, pins.placement)
