"""Solves each day of a period with the fleet as it was, and again with each change."""

import time
from collections import Counter
from datetime import date
from decimal import Decimal
from functools import partial

from backend.billing.charges import NOTHING
from backend.billing.forms import Period
from backend.errors import Invalid
from backend.models.base import Json, db
from backend.reports.replay.changes import Change, Outcome, Question
from backend.reports.replay.hire_prices import HirePrices, Price
from backend.reports.replay.past_days import PastDay, pairings_around
from backend.scheduling.problems import from_scratch
from backend.scheduling.solver_process import Watcher, solve_apart
from scheduler_engine import DEFAULT_ALGORITHM

# Each report is a write, for which a driver's tap may have to wait.
_REPORT_EVERY_SECONDS = 0.5
_RULES_OF_BUILD = {
    *("crane-rating", "load-chart", "reach", "payload", "deck", "gross-weight", "equipment")
}
Prices = dict[str, Price | None]
"""By the order's ref."""


def replay_days(
    period: Period, days: list[date], changes: list[Change], time_limit: float, watch: Watcher
) -> Json:
    tariff, pairings = HirePrices(period), pairings_around(period)
    solver = _Solver(len(days), time_limit, watch)
    hire_cost, unproven_days, refused = NOTHING, 0, []
    beyond_fleet: list[Price | None] = []
    jobs: Counter[str] = Counter()
    for done, day in enumerate(days):
        solver.days_done = done
        past = PastDay(day, pairings)
        prices = {ref: tariff.of(order) for ref, order in past.orders.items()}
        question, solve = _question(past, prices), partial(solver.solve, prices)
        db.session.rollback()
        try:
            before = solve(question.problem)
        except Invalid as refusal:
            refused.append({"day": day.isoformat(), "cause": refusal.message.to_json()})
            continue
        proven = [change.replay(question, before, solve) for change in changes]
        unproven_days += not (before.proven and all(proven))
        hire_cost += before.hire_cost
        out = before.plan["subcontracted"]
        beyond_fleet += [prices[job["order"]] for job in out if job["reason"] in _RULES_OF_BUILD]
        jobs.update(_source(price) for price in prices.values())
    return {
        "hire_cost": str(hire_cost),
        **{name: jobs[name] for name in ("paid_jobs", "estimated_jobs", "unpriced_jobs")},
        "beyond_fleet_jobs": len(beyond_fleet),
        "beyond_fleet_cost": str(_total(beyond_fleet)),
        "unproven_days": unproven_days,
        "refused_days": refused,
        "changes": [
            {"hire_cost": str(c.hire_cost), "unpriced_jobs": c.unpriced_jobs, "days": c.days}
            for c in changes
        ],
    }


def _total(prices: list[Price | None]) -> Decimal:
    return sum((price.amount for price in prices if price), NOTHING)


def _source(price: Price | None) -> str:
    return "unpriced_jobs" if price is None else "paid_jobs" if price.paid else "estimated_jobs"


def _question(past: PastDay, prices: Prices) -> Question:
    problem = from_scratch(past)
    for order in problem["orders"]:
        price = prices[order["id"]]
        # A job with no price is kept first. At a cost of 0 it would give way to any other.
        order["priority"] = int(price is None)
        order["subcontract_cost"] = float(price.amount) if price else 0
    problem["objectives"] = ["cost"] if all(prices.values()) else ["priority", "cost"]
    return Question(
        problem,
        {pair.lorry.id: plate for plate, pair in past.pairs.items()},
        [[off.start.isoformat(), off.end.isoformat()] for off in past.absences_of_newcomer()],
    )


class _Solver:
    """It reports days, where the engine would report its objectives."""

    def __init__(self, days: int, time_limit: float, watch: Watcher) -> None:
        self.days_done = 0
        self._days, self._time_limit, self._watch = days, time_limit, watch
        self._next_report = time.monotonic()

    def solve(self, prices: Prices, problem: Json) -> Outcome:
        self._report()
        limit = self._time_limit
        plan = solve_apart(problem, DEFAULT_ALGORITHM, limit, self._report, background=True).plan
        out = [prices[entry["order"]] for entry in plan["subcontracted"]]
        proven = not out or "cost" in plan["proven"]
        return Outcome(plan, _total(out), out.count(None), proven)

    def _report(self, _engines_progress: Json | None = None) -> None:
        if time.monotonic() >= self._next_report:
            self._watch({"days_done": self.days_done, "days": self._days})
            self._next_report = time.monotonic() + _REPORT_EVERY_SECONDS
