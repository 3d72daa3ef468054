"""A day, or part of one, as an integer programme that CP-SAT solves one goal after another.

One worker with a fixed seed and no input from other threads takes the same path on every run.
"""

import numpy as np
from ortools.sat.python import cp_model

from scheduler_engine.cliques import covering_cliques
from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.deadline import Deadline
from scheduler_engine.fleet import Mask
from scheduler_engine.goals import Goal
from scheduler_engine.ties import Ties

_Terms = list[tuple[cp_model.IntVar, int]]
# Wider gains are taken this many bits at a time, so that no sum overflows or is rounded.
_GAIN_BITS = 30


class Programme:
    """Places the orders that have a choice in `domains`. All others stay as in `start`."""

    def __init__(
        self,
        day: Day,
        domains: Mask,
        start: Placement,
        deadline: Deadline,
        ties: Ties | None = None,
        effort: float | None = None,
    ) -> None:
        """`effort` limits each solve by CP-SAT's deterministic time."""
        self._day, self._start, self._deadline = day, start, deadline
        self._ties = ties or Ties()
        self._orders, self._lorries = np.nonzero(domains)
        self._model = cp_model.CpModel()
        self._takes: list[cp_model.IntVar] = []
        self._kept: dict[int, cp_model.IntVar] = {}
        self._solution = (1 * (start[self._orders] == self._lorries)).tolist()
        self._solver = _solver()
        if effort:
            self._solver.parameters.max_deterministic_time = effort

    def maximise(self, goal: Goal, *, settled: bool = False) -> bool:
        """Holds the goal at its best from now on, or returns False if time runs out.

        `settled` says that the start is known to be best already, which saves proving it.
        """
        if not (self._takes or self._build()):
            return False
        terms = self._terms(goal)
        if settled and not _excess_bits(terms):
            self._hold(terms)
            return True
        return self._maximise(terms)

    @property
    def placement(self) -> Placement:
        placement = self._start.copy()
        placement[self._orders] = OUT
        taken = np.flatnonzero(self._solution[: len(self._orders)])
        placement[self._orders[taken]] = self._lorries[taken]
        return placement

    def stop(self) -> None:
        """May be called from another thread."""
        self._deadline.expire()
        self._solver.stop_search()

    def _build(self) -> bool:
        model, day = self._model, self._day
        self._takes = takes = [model.new_bool_var("") for _ in self._orders]
        for order, pairs in self._by_order():
            self._kept[order] = model.new_bool_var("")
            self._solution.append(sum(self._solution[pair] for pair in pairs))
            model.add_exactly_one([~self._kept[order], *(takes[pair] for pair in pairs)])
        for adds, limit in self._ties.rows:
            terms = [(self._kept[copy], add) for copy, add in adds.items() if copy in self._kept]
            if terms:
                staying = (c for c in adds if c not in self._kept and self._start[c] != OUT)
                model.add(_sum(terms) <= limit - sum(adds[copy] for copy in staying))
        by_start = np.argsort(day.trips.start[self._orders], kind="stable")
        for lorry in np.unique(self._lorries):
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
            shift = _excess_bits(terms)
            leading = [(choice, gain >> shift) for choice, gain in terms]
            if not self._solve(leading):
                return False
            if not shift:
                self._hold(leading)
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

    def _hold(self, terms: _Terms) -> None:
        self._model.add(_sum(terms) >= self._value(terms))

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


def _excess_bits(terms: _Terms) -> int:
    return max(0, max((abs(gain) for _, gain in terms), default=0).bit_length() - _GAIN_BITS)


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
