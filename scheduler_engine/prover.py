"""Proves one goal after another by branch and price, with CP-SAT for the few pairs that it leaves.

It takes nothing from other threads, so a proof gives the same plan on every run.
"""

from operator import attrgetter

import numpy as np

from scheduler_engine.branching import Splitter
from scheduler_engine.day import Day
from scheduler_engine.deadline import Deadline
from scheduler_engine.fleet import Mask
from scheduler_engine.goals import Goal, goal_totals
from scheduler_engine.master import Bound, Branch, Master
from scheduler_engine.programme import Programme
from scheduler_engine.record import Record
from scheduler_engine.routes import Routes
from scheduler_engine.ties import links_of

# CP-SAT needs no help with the first, and gets nowhere past the second.
_FEW_PAIRS, _MOST_PAIRS = 300, 30_000
_MOST_ROUTE_CELLS = 10**7
# Each bound holds a few tables of orders by lorries.
_MOST_BOUND_CELLS = 10**7
# In CP-SAT's own count of work, which is the same on every machine.
_GUESS_EFFORT = 1.0


class Prover:
    """Works as a `Programme` does. The record also hears of each bound and each better plan."""

    def __init__(self, day: Day, domains: Mask, record: Record, deadline: Deadline) -> None:
        self._day, self._record, self._deadline = day, record, deadline
        self._pins = pins = record.pins
        self._links = links_of(day, pins.domains)
        required = np.isin(np.arange(len(day.copies)), day.origin[list(pins.seats)])
        self._branches = [Branch(domains, required)]
        """Between them they hold every plan that is best on the goals so far."""
        self._goals: list[Goal] = []
        self._programme: Programme | None = None
        self.placement = record.placement

    def maximise(self, goal: Goal, *, settled: bool = False) -> bool:
        """Holds the goal at its best from now on, or returns False if that is not proved."""
        self._goals.append(goal)
        domains = _joined(self._branches)
        if not goal.worth[domains.any(axis=1)].any():
            return True
        routes = Routes(self._day, domains) if domains.sum() > _FEW_PAIRS else None
        if routes is None or routes.size > _MOST_ROUTE_CELLS:
            return settled or self._solve(domains)
        master = Master(self._day, routes, self._links, self._goals, self.placement)
        if (leaves := self._search(master, settled)) is None:
            return settled or self._solve(domains)
        in_doubt = [leaf.narrow(self._gained + 1) for leaf in leaves if leaf.most > self._gained]
        if in_doubt and not (settled or self._solve(_joined(in_doubt))):
            return False
        self._branches = [leaf.narrow(self._gained) for leaf in leaves if leaf.most >= self._gained]
        # A step that time cut short may have led to another plan than usual.
        return not self._deadline.passed

    def stop(self) -> None:
        """May be called from another thread."""
        self._deadline.expire()
        if self._programme:
            self._programme.stop()

    def _search(self, master: Master, settled: bool) -> list[Bound] | None:
        """Splits the branch with the highest bound while that can help, and returns those left."""
        first = [master.bound(branch, self._gained, self._deadline) for branch in self._branches]
        waiting, stuck = [bound for bound in first if bound], list[Bound]()
        if len(waiting) < len(first):
            return None
        splitter = Splitter(self._day, self._goals)
        while waiting and not settled:
            self._tell(waiting + stuck)
            # The newest among equals, which dives to a plan.
            top = max(reversed(waiting), key=attrgetter("most"))
            cells = top.share.size * len(waiting + stuck)
            if top.most <= self._gained or cells > _MOST_BOUND_CELLS or self._deadline.passed:
                break
            # A good plan is seldom far from the linear programme's.
            self._solve(top.share > 0, _GUESS_EFFORT)
            if top.most > self._gained:
                waiting = [bound for bound in waiting if bound is not top]
                if split := splitter.split(top.narrow(self._gained), top.share):
                    halves = [self._bound_within(master, half, top) for half in split.halves]
                    splitter.learn(split, sum(half.most < top.most for half in halves))
                    waiting = [b for b in waiting + halves if b.most >= self._gained]
                else:
                    stuck.append(top)
        return waiting + stuck

    def _bound_within(self, master: Master, branch: Branch, wider: Bound) -> Bound:
        return master.bound(branch, self._gained, self._deadline, wider) or wider

    def _tell(self, bounds: list[Bound]) -> None:
        *earlier, reached = goal_totals(self._goals, self.placement)
        room = max(bound.most for bound in bounds) - self._gained
        self._record.cap(tuple(earlier), reached + max(room, 0))

    def _solve(self, pairs: Mask, effort: float | None = None) -> bool:
        """Takes the best plan of these pairs and its own, and says whether that is proved."""
        day, pins, goals = self._day, self._pins, self._goals
        pairs = pins.domains & (pairs | (self.placement[:, None] == np.arange(len(day.lorries))))
        if pairs.sum() > _MOST_PAIRS or self._deadline.passed:
            return False
        programme = Programme(day, pairs, self.placement, self._deadline, pins.ties, effort)
        self._programme = programme
        for held in goals[:-1]:
            programme.maximise(held, settled=True)
        proved = programme.maximise(goals[-1])
        if goal_totals(goals, programme.placement) > goal_totals(goals, self.placement):
            self.placement = programme.placement
            self._record.offer(self.placement)
        return proved

    @property
    def _gained(self) -> int:
        """On the goal in hand, pins aside."""
        goal, orders = self._goals[-1], np.arange(len(self.placement))
        return goal.total(orders, self.placement) - goal.total(orders, self._pins.placement)


def _joined(branches: list[Branch]) -> Mask:
    return np.asarray(np.any([branch.domains for branch in branches], axis=0))
