"""The `optimal` algorithm: start from the paper's plans, improve, and prove what time allows."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from itertools import takewhile
from typing import TYPE_CHECKING

import numpy as np

from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.deadline import ANNEALING, PROGRAMME, PROVER, Deadline
from scheduler_engine.finishing import filled, least_retimed
from scheduler_engine.fleet import Mask
from scheduler_engine.goals import Goal, goal_totals, goals_of, previous_lorries
from scheduler_engine.pins import Pins
from scheduler_engine.problem import Objective
from scheduler_engine.record import Record
from scheduler_engine.search import HEURISTICS, cloe_search
from scheduler_engine.seating import seat

if TYPE_CHECKING:
    from scheduler_engine.annealing import Annealing
    from scheduler_engine.programme import Programme
    from scheduler_engine.prover import Prover

# Counted in the ways to put one order on one lorry.
_QUICK_PROOF_PAIRS = 2_000
_MOST_PROOF_PAIRS = 30_000
_HEAD_START_SECONDS = 1.0
_GLANCE_SECONDS = 0.05
# Parts of the time that is left.
_BOOKED_TIMES_SHARE = 0.5
_PROVER_SHARE = 0.5


class Optimiser:
    def __init__(
        self,
        day: Day,
        pins: Pins,
        deadline: Deadline,
        report: Callable[[Objective, Placement], None],
        goals: Sequence[Goal] | None = None,
    ) -> None:
        self._day, self._pins, self._deadline, self._report = day, pins, deadline, report
        self._record = Record(goals_of(day) if goals is None else goals, pins)
        self._names = [goal.name for goal in self._record.goals]
        self._domains = pins.domains

    def run(self, seed: int) -> tuple[Placement, list[Objective]]:
        """The best placement found, and the leading objectives on which none is better."""
        record, names = self._record, self._names
        for heuristic in reversed(HEURISTICS):
            record.offer(cloe_search(self._day, self._pins, heuristic))
        start = self._as_before() if "stability" in names else None
        if start is not None:
            record.offer(start)
        record.cap_by_wishes(self._deadline, self._day)
        # A plan that hangs on the timing may not be called proven.
        steady = True
        if self._can_retime and not record.unbeatable:
            steady = self._plan_at_booked_times(seed)
        elif not record.unbeatable and self._domains.sum() > _QUICK_PROOF_PAIRS:
            if not self._deadline.load(ANNEALING):
                return self._unfinished()
            self._annealing.open(record.placement if start is None else start, self._deadline)
            self._domains = self._annealing.domains
        is_large = self._domains.sum() > _MOST_PROOF_PAIRS
        if is_large:
            self._prove_awhile()
        if record.unbeatable:
            return (self._filled(record.placement), names) if steady else self._unfinished()

        if is_large or not self._deadline.load(PROVER if self._day.is_tied else PROGRAMME):
            self._anneal(seed)
        elif (proven := self._prove_and_anneal(seed)) is not None and steady:
            return self._filled(proven), names
        return self._unfinished()

    def cost_bound(self, placement: Placement, proven: Sequence[Objective]) -> Decimal:
        """No plan that is as good as `placement` on the objectives ahead of cost costs less."""
        day, pins = self._day, self._pins
        costs = [order.cost for order in day.problem.orders]
        total = sum(costs, Decimal())

        def cost_without(kept: Mask) -> Decimal:
            return total - sum(costs[order] for order in np.unique(day.origin[kept]))

        if "cost" in proven:
            return cost_without(placement != OUT)
        bound = cost_without(pins.domains.any(axis=1) | (pins.placement != OUT))
        if "cost" in self._names and total:
            rank = self._names.index("cost")
            if (most := self._record.most(rank)) is not None:
                whole = sum(self._record.goals[rank].worth[: len(costs)].tolist())
                bound = max(bound, total - total * most / whole)
        return bound

    @cached_property
    def _can_retime(self) -> bool:
        """Some order has a choice of starts, or could be kept at another than its booked one."""
        return self._day.can_retime and bool((self._pins.domains != self._booked.domains).any())

    @cached_property
    def _booked(self) -> Pins:
        return self._pins.at_booked_times(self._day)

    def _plan_at_booked_times(self, seed: int) -> bool:
        """So that windows never make a day dearer. Says whether that plan is proven."""
        count = self._names.index("cost") + 1 if "cost" in self._names else 1
        goals = self._record.goals[:count]
        until = self._deadline.within(self._deadline.seconds_left * _BOOKED_TIMES_SHARE)
        placement, proven = Optimiser(self._day, self._booked, until, self._report, goals).run(seed)
        self._record.offer(placement)
        return len(proven) == count

    def _prove_awhile(self, unless: Future[Placement | None] | None = None) -> None:
        """Gives branch and price part of the time, or until `unless` is done.

        At fixed times annealing does better on the goals that tell lorries apart.
        """
        # Read before the prover takes its start, since the other thread may settle more.
        record, settled = self._record, self._record.settled
        goals = list(takewhile(lambda goal: goal.any_lorry or self._day.is_tied, record.goals))
        if settled < len(goals) and self._deadline.load(PROVER):
            until = self._deadline.within(self._deadline.seconds_left * _PROVER_SHARE)
            prover = self._prover(until)
            if unless:
                unless.add_done_callback(lambda _: prover.stop())
            self._prove(prover, settled, len(goals))

    def _unfinished(self) -> tuple[Placement, list[Objective]]:
        record, names = self._record, self._names
        # A fully proven plan must be the same on every run, and this one hangs on the timing.
        return self._filled(record.placement), names[: min(record.settled, len(names) - 1)]

    def _as_before(self) -> Placement | None:
        """Each order on its previous lorry where it can be, and the paper's search for the rest."""
        day, previous = self._day, previous_lorries(self._day)
        placement, domains = self._pins.open_to_search(day)
        returning = np.flatnonzero(previous != OUT).tolist()
        if not returning:
            return None
        for order in sorted(returning, key=lambda number: day.trips.end[number]):
            seats = {order: int(previous[order])} if domains[order, previous[order]] else {}
            if seats and day.group_number[order]:
                members = day.group_of(order)
                before = previous[members, None] == np.arange(len(day.lorries))
                seats = seat(day, members, domains[members] & before) or {}
            for member, lorry in seats.items():
                placement[member] = lorry
                domains[member] = False
                domains[day.clash[member], lorry] = False
        rest = replace(self._pins, placement=placement, domains=domains, seats={})
        return cloe_search(day, rest, "experience")

    def _filled(self, placement: Placement) -> Placement:
        day, pins = self._day, self._pins
        return filled(day, pins, self._record.goals, least_retimed(day, pins, placement))

    @cached_property
    def _annealing(self) -> "Annealing":
        from scheduler_engine.annealing import Annealing

        return Annealing(self._day, self._pins, self._record, self._tell)

    def _programme(self) -> "Programme":
        from scheduler_engine.programme import Programme

        # Orders that the opening ruled out are already subcontracted in the record.
        return Programme(self._day, self._domains, self._record.placement, self._deadline)

    def _prover(self, deadline: Deadline) -> "Prover":
        from scheduler_engine.prover import Prover

        return Prover(self._day, self._domains, self._record, deadline)

    def _anneal(self, seed: int) -> None:
        if self._deadline.load(ANNEALING):
            self._annealing.run(seed, self._deadline)

    def _prove_and_anneal(self, seed: int) -> Placement | None:
        deadline, record = self._deadline, self._record
        if self._day.is_tied:
            programme: Programme | Prover = self._prover(deadline)
            # Much of its work is in Python, where two threads would only take turns.
            head_start = Deadline(deadline.seconds_left * _PROVER_SHARE)
        else:
            programme = self._programme()
            quick = self._domains.sum() <= _QUICK_PROOF_PAIRS
            head_start = Deadline(min(_HEAD_START_SECONDS, deadline.seconds_left / 2) * quick)
        with ThreadPoolExecutor(1) as second_core:
            proving = second_core.submit(self._prove, programme, record.settled, len(record.goals))

            def watch(until: Deadline) -> None:
                while not (until.passed or proving.done()):
                    self._tell()
                    wait([proving], min(_GLANCE_SECONDS, until.seconds_left))

            try:
                watch(head_start)
                if not (proving.done() or self._day.is_tied):
                    self._prove_awhile(unless=proving)
                if not proving.done():
                    self._anneal(seed)
                watch(deadline)
            finally:
                programme.stop()
        return proving.result()

    def _prove(self, programme: "Programme | Prover", settled: int, count: int) -> Placement | None:
        """The best on the first `count` goals, or None if unproved. The record hears each step."""
        record = self._record
        for rank, goal in enumerate(record.goals[:count]):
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
