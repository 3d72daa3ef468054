"""Proves the goals one after another with CP-SAT, each with those before it held at their best.

One worker with a fixed seed and no input from other threads takes the same path on every run.
"""

import numpy as np
from ortools.sat.python import cp_model

from scheduler_engine.cliques import covering_cliques
from scheduler_engine.day import Day, Placement
from scheduler_engine.deadline import Deadline
from scheduler_engine.goals import Goal
from scheduler_engine.pins import Pins
from scheduler_engine.record import Record

_Terms = list[tuple[cp_model.IntVar, int]]
# Wider gains are taken this many bits at a time, so that no sum overflows or is rounded.
_GAIN_BITS = 30


class Proof:
    def __init__(self, day: Day, pins: Pins, record: Record, deadline: Deadline) -> None:
        self._day, self._pins, self._record, self._deadline = day, pins, record, deadline
        self._start = record.placement
        self._orders, self._lorries = np.nonzero(pins.domains)
        self._model = cp_model.CpModel()
        self._takes: list[cp_model.IntVar] = []
        self._kept: dict[int, cp_model.IntVar] = {}
        self._solution: list[int] = []
        self._solver = _solver()

    def run(self) -> Placement | None:
        """The optimal placement, or None if time ran out. The record hears of every step."""
        if not self._build():
            return None
        for rank, goal in enumerate(self._record.goals):
            if not self._maximise(self._terms(goal)):
                self._record.offer(self._placement())
                return None
            self._record.prove(self._placement(), rank + 1)
        return self._placement()

    def stop(self) -> None:
        self._deadline.bring_forward(self._deadline.seconds_left)
        self._solver.stop_search()

    def _build(self) -> bool:
        model, day = self._model, self._day
        self._takes = takes = [model.new_bool_var("") for _ in self._orders]
        self._solution = (1 * (self._start[self._orders] == self._lorries)).tolist()
        for order, pairs in self._by_order():
            self._kept[order] = model.new_bool_var("")
            self._solution.append(sum(self._solution[pair] for pair in pairs))
            model.add_exactly_one([~self._kept[order], *(takes[pair] for pair in pairs)])
        by_start = np.argsort(day.trips.start[self._orders], kind="stable")
        for lorry in range(len(day.lorries)):
            if self._deadline.passed:
                return False
            own = by_start[self._lorries[by_start] == lorry]
            orders, choices = self._orders[own], [takes[pair] for pair in own]
            for clique in covering_cliques(day.clash[np.ix_(orders, orders)]):
                model.add_at_most_one([choices[member] for member in clique])
        return True

    def _by_order(self) -> list[tuple[int, range]]:
        orders, firsts, counts = np.unique(self._orders, return_index=True, return_counts=True)
        return list(zip(orders.tolist(), map(range, firsts, firsts + counts), strict=True))

    def _terms(self, goal: Goal) -> _Terms:
        gains = goal.gain(self._orders, self._lorries).tolist()
        terms: _Terms = []
        for order, pairs in self._by_order():
            if len({gains[pair] for pair in pairs}) == 1:
                terms.append((self._kept[order], gains[pairs[0]]))
            else:
                terms += [(self._takes[pair], gains[pair]) for pair in pairs]
        return [(choice, gain) for choice, gain in terms if gain]

    def _maximise(self, terms: _Terms) -> bool:
        """Holds the sum at its greatest, or returns False if time runs out."""
        while terms:
            shift = max(0, max(abs(gain) for _, gain in terms).bit_length() - _GAIN_BITS)
            leading = [(choice, gain >> shift) for choice, gain in terms]
            if not self._solve(leading):
                return False
            if not shift:
                self._model.add(_sum(leading) >= self._value(leading))
                break
            # The bits cut off add less than 1 for each order, so the best plan is within that
            # margin of this one. What it makes of the margin is weighed with the next bits.
            margin = len(self._kept)
            above = self._model.new_int_var(0, margin, "")
            self._model.add(_sum(leading) == self._value(leading) - margin + above)
            self._solution.append(margin)
            rest = [(choice, gain % (1 << shift)) for choice, gain in terms]
            terms = [(above, 1 << shift), *((choice, gain) for choice, gain in rest if gain)]
        return True

    def _solve(self, terms: _Terms) -> bool:
        if self._deadline.passed:
            return False
        model, solver = self._model, self._solver
        model.maximize(_sum(terms))
        model.proto.clear_solution_hint()
        model.proto.solution_hint.vars.extend(range(len(self._solution)))
        model.proto.solution_hint.values.extend(self._solution)
        solver.parameters.max_time_in_seconds = self._deadline.seconds_left
        status = solver.solve(model)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self._solution = list(solver.response_proto.solution)
        return bool(status == cp_model.OPTIMAL)

    def _value(self, terms: _Terms) -> int:
        return sum(gain * self._solution[choice.index] for choice, gain in terms)

    def _placement(self) -> Placement:
        placement = self._pins.placement.copy()
        taken = np.flatnonzero(self._solution[: len(self._orders)])
        placement[self._orders[taken]] = self._lorries[taken]
        return placement


def _sum(terms: _Terms) -> cp_model.LinearExpr:
    return cp_model.LinearExpr.weighted_sum([c for c, _ in terms], [gain for _, gain in terms])


def _solver() -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers = 1
    settings.absolute_gap_limit = 0
    settings.catch_sigint_signal = False
    # The linear relaxation of the cliques is nearly exact, so solving it whole and following it
    # is quicker than presolving, probing or cutting.
    settings.linearization_level = 2
    settings.add_lp_constraints_lazily = False
    settings.root_lp_iterations = 100_000
    settings.search_branching = cp_model.LP_SEARCH
    settings.cp_model_presolve = False
    settings.cp_model_probing_level = 0
    settings.symmetry_level = 0
    settings.cut_level = 0
    return solver
