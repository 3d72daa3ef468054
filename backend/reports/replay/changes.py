"""One lorry more or fewer, and what that does to each day's hire."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple

from backend.billing.charges import NOTHING
from backend.models.base import Json
from scheduler_engine import Plan

Kind = Literal["one-more", "one-fewer"]
# Names are stored trimmed, so no site's list of lorries or of barred drivers has this one.
_NEWCOMER = " new"


class Outcome(NamedTuple):
    """Of one solve."""

    plan: Plan
    hire_cost: Decimal
    unpriced_jobs: int
    """Those that go out, and are not in `hire_cost`."""
    proven: bool


Solve = Callable[[Json], Outcome]


class Question(NamedTuple):
    """A day, with nothing left to read from the database."""

    problem: Json
    plates: dict[int, str]
    """Of the day's lorries, by id."""
    newcomer_unavailable: list[list[str]]


@dataclass
class Change:
    """Takes the days in order, and adds up the hire that one more saves or one fewer adds."""

    kind: Kind
    lorry_id: int
    capabilities: Json
    hire_cost: Decimal = NOTHING
    unpriced_jobs: int = 0
    days: int = 0
    """On which it makes a difference."""
    _newcomers_jobs: list[Json] = field(default_factory=list)

    def replay(self, day: Question, before: Outcome, solve: Solve) -> bool:
        """False where the answer is not proven."""
        if self.kind == "one-more":
            after = self._with_one_more(day, before, solve)
            larger, smaller = after, before
        else:
            after = self._with_one_fewer(day, before, solve)
            larger, smaller = before, after
        # The larger fleet could always work the smaller one's plan, whatever its own solve found.
        if (larger.unpriced_jobs, larger.hire_cost) < (smaller.unpriced_jobs, smaller.hire_cost):
            self.days += 1
            self.unpriced_jobs += smaller.unpriced_jobs - larger.unpriced_jobs
            self.hire_cost += max(NOTHING, smaller.hire_cost - larger.hire_cost)
            self._book_newcomer(day, after.plan)
        return after.proven

    def _with_one_more(self, day: Question, before: Outcome, solve: Solve) -> Outcome:
        if not (before.hire_cost or before.unpriced_jobs):
            return before
        newcomer = self.capabilities | {
            "id": _NEWCOMER,
            "driver": _NEWCOMER,
            "unavailable": day.newcomer_unavailable,
            "other_days": self._newcomers_jobs,
        }
        return solve(day.problem | {"lorries": [*day.problem["lorries"], newcomer]})

    def _with_one_fewer(self, day: Question, before: Outcome, solve: Solve) -> Outcome:
        plate = day.plates.get(self.lorry_id)
        if plate is None or plate in before.plan["available"]:
            return before
        others = [lorry for lorry in day.problem["lorries"] if lorry["id"] != plate]
        return solve(day.problem | {"lorries": others})

    def _book_newcomer(self, day: Question, plan: Plan) -> None:
        """Or it would take a night job and the next morning's too."""
        own = {entry["order"] for entry in plan["assignments"] if entry["lorry"] == _NEWCOMER}
        self._newcomers_jobs += [
            {name: order[name] for name in ("start", "end", "pickup", "dropoff")}
            for order in day.problem["orders"]
            if order["id"] in own
        ]
