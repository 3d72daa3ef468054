"""Solves that a planner watches: a re-plan before it is sent, or the four algorithms compared."""

import time
from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial
from typing import Literal

from pydantic import Field

from backend import clock
from backend.database import transaction
from backend.errors import NotFound
from backend.forms import Form, Id
from backend.models.accounts import User
from backend.models.base import Json, db
from backend.models.planning import PlanPreview
from backend.scheduling.cover import CoverFinder, replanning_with, worth_out
from backend.scheduling.crews import with_crews
from backend.scheduling.history import history_for
from backend.scheduling.problems import facts_of, from_scratch, parsed, replanning
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.solver_process import Watcher, solve_apart
from backend.scheduling.trouble import Trouble
from backend.scheduling.versions import latest_number
from backend.scheduling.watched import log as log
from backend.scheduling.watched import patience, present_state, start_watched
from backend.scheduling.windows import with_windows
from scheduler_engine import ALGORITHMS, DEFAULT_ALGORITHM, Message

Aim = Literal["fewest-changes", "lowest-cost", "compare"]
State = Literal["solving", "ready", "failed", "cancelled", "applied"]
_FIRST_OBJECTIVES = {
    "fewest-changes": ("stability",),
    "lowest-cost": ("priority", "cost", "stability"),
    "compare": (),
}


class PreviewForm(Form):
    aim: Aim = "fewest-changes"
    trouble: Trouble | None = None
    stand_ins: bool = True
    """Whether to offer idle drivers for lorries that have nobody, before subcontractors."""
    turned_down: list[Id] = Field(default_factory=list, max_length=200)
    """The drivers who are not to be offered as stand-ins."""


def start_preview(day: date, form: PreviewForm, by: User) -> PlanPreview:
    # Read before the day is, so that a change made in between shows as stale.
    version = latest_number(day)
    snapshot = Snapshot(day)
    facts, limit = facts_of(snapshot), snapshot.settings.time_limit_seconds
    if form.trouble:
        form.trouble.suppose(snapshot)
    comparing = form.aim == "compare"
    problem = from_scratch(snapshot) if comparing else replanning(snapshot)
    problem["objectives"] = objectives_for(form.aim, problem["objectives"])
    if not comparing:
        problem = with_windows(with_crews(problem, snapshot), snapshot, previewed=True)
    parsed(problem)
    problem["history"] = history_for(day)
    algorithms = ALGORITHMS if comparing else (DEFAULT_ALGORITHM,)
    covering = form.stand_ins and not comparing
    solves = len(algorithms) + covering
    preview = PlanPreview(
        day=day,
        by=by.username,
        aim=form.aim,
        trouble=form.trouble and form.trouble.model_dump(mode="json"),
        version=version,
        facts=facts,
        objectives=problem["objectives"],
        given_up_at=clock.now() + patience(solves, limit),
    )
    work = partial(_solve, problem, algorithms, limit)
    if covering:
        work = partial(_solve_with_cover, day, form, facts, problem, limit)
    start_watched(preview, work, kept_for=timedelta(days=1))
    return preview


def objectives_for(aim: Aim, usual: Sequence[str]) -> list[str]:
    return list(dict.fromkeys([*_FIRST_OBJECTIVES[aim], *usual]))


def find_preview(preview_id: int) -> PlanPreview:
    if preview := db.session.get(PlanPreview, preview_id):
        return preview
    raise NotFound(Message("There is no such preview."))


def state_of(preview: PlanPreview) -> str:
    return present_state(preview)


@transaction()
def cancel_preview(preview_id: int) -> None:
    preview = find_preview(preview_id)
    if preview.state != "applied":
        preview.state = "cancelled"


def _solve(problem: Json, algorithms: Sequence[str], limit: float, watch: Watcher) -> Json:
    runs = []
    for algorithm in algorithms:
        began = time.monotonic()
        solved = solve_apart(problem, algorithm, limit, watch)
        took = time.monotonic() - began
        runs.append(
            {
                "algorithm": algorithm,
                "plan": solved.plan,
                "fell_back": solved.fell_back,
                "seconds": took,
            }
        )
    fixed = [entry["id"] for entry in problem["orders"] if entry.get("started")]
    return {"runs": runs, "fixed": fixed}


def _solve_with_cover(
    day: date, form: PreviewForm, facts: str, problem: Json, limit: float, watch: Watcher
) -> Json:
    """Solves the day as it is. If orders go out, it tries again with stand-ins."""
    result = _solve(problem, (DEFAULT_ALGORITHM,), limit, watch)
    plan = result["runs"][0]["plan"]
    # A day that has changed meanwhile makes the preview stale, with or without stand-ins.
    if not plan["subcontracted"] or facts_of(snapshot := Snapshot(day)) != facts:
        return result
    if form.trouble:
        form.trouble.suppose(snapshot)
    finder = CoverFinder(snapshot, form.trouble)
    if not (covers := finder.find(problem, plan, form.turned_down)):
        return result
    supposed = finder.suppose(covers)
    covered = with_crews(replanning_with(supposed, covers), supposed)
    covered = with_windows(covered, supposed, previewed=True)
    covered |= {name: problem[name] for name in ("objectives", "history")}
    offered = {
        cover.lorry.plate: {
            "lorry_id": cover.lorry.id,
            "driver_id": cover.driver.id,
            "facts": finder.facts_of(cover),
        }
        for cover in covers
    }
    db.session.rollback()
    better = _solve(covered, (DEFAULT_ALGORITHM,), limit, watch)
    new_plan = better["runs"][0]["plan"]
    used = sorted(offered.keys() & {entry["lorry"] for entry in new_plan["assignments"]})
    if not used or worth_out(covered, new_plan) >= worth_out(problem, plan):
        return result
    if len(used) < len(offered):
        # The proof is of a fleet with stand-ins that will not be saved.
        new_plan["proven"] = []
        new_plan.pop("cost_bound", None)
    return better | {"stand_ins": [offered[plate] for plate in used]}
