"""Column generation: a linear programme picks a route for each lorry, and asks for better ones.

Its dual prices give a bound that no plan passes. Unlike a bottleneck's, this one keeps each job on
one lorry, and some plan nearly always reaches it.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import floor

import numpy as np
from ortools.linear_solver import pywraplp
from scipy.sparse import csr_array, vstack

from scheduler_engine.appeal import Floats
from scheduler_engine.day import Day, Placement
from scheduler_engine.deadline import Deadline
from scheduler_engine.fleet import Mask
from scheduler_engine.goals import Goal
from scheduler_engine.routes import Routes
from scheduler_engine.ties import Ties

_Route = tuple[int, tuple[int, ...]]
"""A lorry and its jobs, as `Routes` numbers them."""

# Gains are scaled to this, well above the solver's tolerances.
_GREATEST_GAIN = 1000
# For falling short of what must be kept, so that the programme always has a solution.
_PENALTY = 100 * _GREATEST_GAIN
# Prices that jump about give useless routes, so they are drawn towards the best so far.
_SMOOTHING = (0.8, 0.5, 0)
_LEAST_ROUTES_A_ROUND = 120
# Lorries that could earn the same then ask for different routes.
_JITTER = 1e-8
_TOLERANCE = 1e-6
# Far more than a float's rounding in the sums below, so that a bound is never too low.
_ROUNDING = 1e-12
# Of the least step in a goal.
_CLOSE_ENOUGH = 0.02


@dataclass(frozen=True)
class Branch:
    """The plans that use only these pairs, and keep these orders."""

    domains: Mask
    required: Mask


@dataclass(frozen=True)
class Bound:
    branch: Branch
    height: float
    """No plan in the branch gains more, pins aside. It is a multiple of `unit`."""
    unit: Fraction
    prices: Floats
    share: Floats
    """`[order, lorry]`: how much of each pair the programme uses."""
    at_best: Floats
    """`[order, lorry]`: the height for plans that use the pair."""

    @property
    def most(self) -> int:
        return floor(Fraction(self.height) * self.unit)

    def narrow(self, reached: int) -> Branch:
        """Without the pairs that no plan gaining `reached` can use."""
        return Branch(self.at_best >= float(reached / self.unit), self.branch.required)


class Master:
    """For plans that are as good as `start` on every goal but the last, which is the one sought.

    Its rows are the orders, the links, the earlier goals and the lorries.
    """

    def __init__(
        self, day: Day, routes: Routes, links: Ties, goals: Sequence[Goal], start: Placement
    ) -> None:
        self._routes, self._random = routes, np.random.default_rng(0)
        self._pairs = np.ix_(routes.copies, routes.lorries)
        *earlier, (self._gain, self._unit) = (_scaled(goal, routes) for goal in goals)
        self._held = np.array([gain for gain, _ in earlier]).reshape(-1, *self._gain.shape)
        jobs, takers = np.nonzero(start[routes.copies, None] == routes.lorries)
        least = self._held[:, jobs, takers].sum(axis=1) - _TOLERANCE

        self._orders = orders = len(day.copies)
        once = csr_array((np.ones(len(start)), (day.origin, np.arange(len(start)))))
        linked = csr_array(links.entries, (len(links.limits), len(start)))
        self._uses = csr_array(csr_array(vstack([once, linked]))[:, routes.copies].T)
        self._limits = np.concatenate([np.ones(orders), links.limits, -least])

        self._solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        # Presolving would throw away the last round's basis.
        solver.SetSolverSpecificParametersAsString("use_preprocessing: false")
        solver.Objective().SetMaximization()
        self._rows = [solver.Constraint(-np.inf, limit) for limit in self._limits.tolist()]
        self._lorry_rows = [solver.Constraint(-np.inf, 1) for _ in routes.lorries]
        self._excused: set[int] = set()
        for row in range(self._uses.shape[1], len(self._rows)):
            self._excuse(row, -1)
        self._columns: dict[_Route, pywraplp.Variable] = {}
        self._add((n, tuple(jobs[takers == n].tolist())) for n in np.unique(takers).tolist())

    def bound(
        self, branch: Branch, reached: int, deadline: Deadline, wider: Bound | None = None
    ) -> Bound | None:
        """Stops early if it falls below `reached`, or time runs out. It is true all the same."""
        barred = self._enter(branch)
        lowest, centre = (wider.height, wider.prices) if wider else (np.inf, None)
        # The price of an order that must be kept may be a subsidy.
        floors = np.zeros(len(self._rows))
        floors[: self._orders][branch.required] = -np.inf
        used: list[tuple[_Route, float]] = []
        while not deadline.passed and lowest + _TOLERANCE >= reached / self._unit:
            self._solver.SetTimeLimit(1 + int(1000 * min(deadline.seconds_left, 3600)))
            if self._solver.Solve() != pywraplp.Solver.OPTIMAL:
                break
            used = [(route, column.solution_value()) for route, column in self._columns.items()]
            if lowest - self._solver.Objective().Value() < _CLOSE_ENOUGH / self._unit:
                break
            prices, fees = np.maximum(_duals(self._rows), floors), _duals(self._lorry_rows)
            for pull in (0,) if centre is None else _SMOOTHING:
                tried = prices if centre is None else pull * centre + (1 - pull) * prices
                jitter = _JITTER * self._random.random(barred.shape)
                earned = self._routes.ending_with(self._profit(tried) + barred + jitter)
                best = earned.max(axis=0, initial=0)
                if (height := tried @ self._limits + best.max(axis=1).sum()) < lowest:
                    lowest, centre = height, tried
                if self._add(self._worth_adding(earned, best, self._profit(prices), fees)):
                    break
            else:
                break
        return None if centre is None else self._bound_at(centre, branch, barred, used)

    def _enter(self, branch: Branch) -> Floats:
        """Shuts the routes that the branch does not allow. Gives minus infinity for its pairs."""
        allowed = branch.domains[self._pairs]
        by_lorry = allowed.T.tolist()
        for (lorry, jobs), column in self._columns.items():
            column.SetUb(np.inf if all(by_lorry[lorry][job] for job in jobs) else 0)
        for order, required in enumerate(branch.required.tolist()):
            self._rows[order].SetLb(1 if required else -np.inf)
            if required and order not in self._excused:
                self._excuse(order, 1)
        return np.where(allowed, 0, -np.inf)

    def _excuse(self, row: int, by: int) -> None:
        self._excused.add(row)
        self._new_column(-_PENALTY, {row: by})

    def _profit(self, prices: Floats) -> Floats:
        of_jobs, of_held = np.split(prices, [self._uses.shape[1]])
        charged = self._gain - (self._uses @ of_jobs)[:, None]
        return np.asarray(charged + np.einsum("g,gjl->jl", of_held, self._held))

    def _worth_adding(
        self, earned: Floats, best: Floats, profit: Floats, fees: Floats
    ) -> Iterator[_Route]:
        """Each lorry's best route, and in a small fleet those of a few other shifts too."""
        lorries, shifts = best.shape
        each = min(shifts, -(-_LEAST_ROUTES_A_ROUND // lorries))
        draws = self._random.random(best.shape) - (best == best.max(axis=1, keepdims=True))
        takers, chosen = np.repeat(np.arange(lorries), each), draws.argsort(axis=1)[:, :each]
        routes = self._routes.trace(earned[:, takers, chosen.ravel()])
        for lorry, jobs in zip(takers.tolist(), routes, strict=True):
            if jobs and sum(profit[job, lorry] for job in jobs) > fees[lorry] + _TOLERANCE:
                yield lorry, tuple(sorted(jobs))

    def _add(self, routes: Iterable[_Route]) -> bool:
        """Says whether any was new."""
        before, uses = len(self._columns), self._uses
        for lorry, jobs in (route for route in routes if route not in self._columns):
            held = -self._held[:, jobs, lorry].sum(axis=1)
            adds: Counter[int] = Counter(dict(enumerate(held.tolist(), uses.shape[1])))
            for job in jobs:
                own = slice(uses.indptr[job], uses.indptr[job + 1])
                adds.update(dict(zip(uses.indices[own].tolist(), uses.data[own], strict=True)))
            column = self._new_column(self._gain[jobs, lorry].sum(), adds)
            self._lorry_rows[lorry].SetCoefficient(column, 1)
            self._columns[lorry, jobs] = column
        return len(self._columns) > before

    def _new_column(self, gain: float, adds: dict[int, int]) -> pywraplp.Variable:
        column = self._solver.NumVar(0, np.inf, "")
        self._solver.Objective().SetCoefficient(column, gain)
        for row, add in adds.items():
            self._rows[row].SetCoefficient(column, add)
        return column

    def _bound_at(
        self, prices: Floats, branch: Branch, barred: Floats, used: list[tuple[_Route, float]]
    ) -> Bound:
        """Any prices give a true bound, so it does not rest on the solver's accuracy."""
        routes = self._routes
        through = routes.through(self._profit(prices) + barred)
        best = through.max(axis=0, initial=0)
        size = abs(prices) @ abs(self._limits) + (abs(prices).sum() + 1) * _GREATEST_GAIN
        height = prices @ self._limits + best.sum() + _ROUNDING * (size + best.sum())
        at_best, share = np.full(branch.domains.shape, -np.inf), np.zeros(branch.domains.shape)
        at_best[self._pairs] = height - best + through
        for (lorry, jobs), part in used:
            if part > _TOLERANCE:
                share[routes.copies[list(jobs)], routes.lorries[lorry]] += part
        return Bound(branch, height, self._unit, prices, share, at_best)


def _scaled(goal: Goal, routes: Routes) -> tuple[Floats, Fraction]:
    """The gain of each job on each lorry, and what 1 of it stands for."""
    gains = goal.gain(routes.copies[:, None], routes.lorries)
    greatest = int(abs(gains).max()) or 1
    return (gains / greatest).astype(float) * _GREATEST_GAIN, Fraction(greatest, _GREATEST_GAIN)


def _duals(rows: list[pywraplp.Constraint]) -> Floats:
    return np.array([row.dual_value() for row in rows])
