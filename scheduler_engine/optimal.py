"""The `optimal` algorithm: start from the paper's plans, improve, and prove what time allows."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.deadline import ANNEALING, PROGRAMME, Deadline
from scheduler_engine.goals import goal_totals, goals_of, previous_lorries
from scheduler_engine.pins import Pins
from scheduler_engine.problem import Objective
from scheduler_engine.record import Record
from scheduler_engine.search import HEURISTICS, cloe_search

if TYPE_CHECKING:
    from scheduler_engine.annealing import Annealing
    from scheduler_engine.programme import Programme

# Counted in the ways to put one order on one lorry.
_QUICK_PROOF_PAIRS = 2_000
_MOST_PROOF_PAIRS = 30_000
_HEAD_START_SECONDS = 1.0
_GLANCE_SECONDS = 0.05


class Optimiser:
    def __init__(
        self,
        day: Day,
        pins: Pins,
        deadline: Deadline,
        report: Callable[[Objective, Placement], None],
    ) -> None:
        self._day, self._pins, self._deadline, self._report = day, pins, deadline, report
        self._record = Record(goals_of(day), pins)
        self._domains = pins.domains

    def run(self, seed: int) -> tuple[Placement, list[Objective]]:
        """The best placement found, and the leading objectives on which none is better."""
        record, names = self._record, list(self._day.problem.objectives)
        for heuristic in reversed(HEURISTICS):
            record.offer(cloe_search(self._day, self._pins, heuristic))
        start = self._as_before() if "stability" in names else None
        if start is not None:
            record.offer(start)
        record.cap_by_wishes(self._deadline)
        if not record.unbeatable and self._domains.sum() > _QUICK_PROOF_PAIRS:
            if not self._deadline.load(ANNEALING):
                return self._unfinished()
            self._annealing.open(record.placement if start is None else start, self._deadline)
            self._domains = self._annealing.domains
        if record.unbeatable:
            return self._filled(record.placement), names

        if self._domains.sum() > _MOST_PROOF_PAIRS or not self._deadline.load(PROGRAMME):
            self._anneal(seed)
        elif (proven := self._prove_and_anneal(seed)) is not None:
            return self._filled(proven), names
        return self._unfinished()

    def _unfinished(self) -> tuple[Placement, list[Objective]]:
        record, names = self._record, list(self._day.problem.objectives)
        # A fully proven plan must be the same on every run, and this one hangs on the timing.
        return self._filled(record.placement), names[: min(record.settled, len(names) - 1)]

    def _as_before(self) -> Placement | None:
        """Each order on its previous lorry where it can be, and the paper's search for the rest."""
        day, previous = self._day, previous_lorries(self._day)
        placement, domains = self._pins.placement.copy(), self._pins.domains.copy()
        returning = np.flatnonzero(previous != OUT).tolist()
        if not returning:
            return None
        for order in sorted(returning, key=lambda number: day.trips.end[number]):
            if domains[order, previous[order]]:
                placement[order] = previous[order]
                domains[order] = False
                domains[day.clash[order], previous[order]] = False
        rest = replace(self._pins, placement=placement, domains=domains)
        return cloe_search(day, rest, "experience")

    def _filled(self, placement: Placement) -> Placement:
        """Also keeps each subcontracted order that fits as it is and harms no objective."""
        placement, domains = placement.copy(), self._pins.domains
        kept = np.flatnonzero(domains.any(axis=1) & (placement != OUT))
        by_lorry = domains.T.copy()
        for order in kept:
            by_lorry[placement[order]] &= ~self._day.clash[order]
        for order in np.flatnonzero(by_lorry.any(axis=0) & (placement == OUT)):
            lorries, orders = np.flatnonzero(by_lorry[:, order]), np.array([order])
            gains = [goal.gain(orders, lorries).tolist() for goal in self._record.goals]
            *gain, lorry = max(zip(*gains, lorries.tolist(), strict=True), default=[OUT])
            if lorry != OUT and gain >= [0] * len(gain):
                placement[order] = lorry
                by_lorry[lorry] &= ~self._day.clash[order]
        return placement

    @cached_property
    def _annealing(self) -> "Annealing":
        from scheduler_engine.annealing import Annealing

        return Annealing(self._day, self._pins, self._record, self._tell)

    def _anneal(self, seed: int) -> None:
        if self._deadline.load(ANNEALING):
            self._annealing.run(seed, self._deadline)

    def _prove_and_anneal(self, seed: int) -> Placement | None:
        from scheduler_engine.programme import Programme

        deadline, record = self._deadline, self._record
        # Orders that the opening ruled out are already subcontracted in the record.
        start, settled = record.placement, record.settled
        programme = Programme(self._day, self._domains, start, deadline)
        quick = self._domains.sum() <= _QUICK_PROOF_PAIRS
        head_start = Deadline(min(_HEAD_START_SECONDS, deadline.seconds_left / 2) if quick else 0)
        with ThreadPoolExecutor(1) as second_core:
            proving = second_core.submit(self._prove, programme, settled)

            def watch(until: Deadline) -> None:
                while not (until.passed or proving.done()):
                    self._tell()
                    wait([proving], min(_GLANCE_SECONDS, until.seconds_left))

            try:
                watch(head_start)
                if not proving.done():
                    self._anneal(seed)
                watch(deadline)
            finally:
                programme.stop()
        return proving.result()

    def _prove(self, programme: "Programme", settled: int) -> Placement | None:
        """The optimal placement, or None if time ran out. The record hears of every step."""
        record = self._record
        for rank, goal in enumerate(record.goals):
            proved = programme.maximise(goal, settled=rank < settled)
            reached = goal_totals(record.goals, programme.placement)
            record.offer(programme.placement, reached)
            if not proved:
                return None
            record.cap(reached[:rank], reached[rank])
        return programme.placement

    def _tell(self) -> None:
        record = self._record
        rank = min(max(record.focus, record.settled), len(record.goals) - 1)
        self._report(record.goals[rank].name, record.placement)
