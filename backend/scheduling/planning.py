"""Planning a day and publishing the plan."""

from datetime import date
from typing import Any

from backend.company import calendar
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert, raise_alert
from backend.database import transaction
from backend.errors import Conflict
from backend.models.accounts import User
from backend.models.base import Json, db
from backend.models.planning import PlanVersion, PublishedDay
from backend.models.sales import Order
from backend.scheduling.allocations import Allocation
from backend.scheduling.crews import with_crews
from backend.scheduling.figures import tonnage_of
from backend.scheduling.history import history_for
from backend.scheduling.problems import adding, facts_of, replanning
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.solver_process import solve_apart
from backend.scheduling.versions import is_published, reallocate
from backend.scheduling.windows import with_windows
from backend.subcontracting.lookup import OUT
from scheduler_engine import Message, Plan
from scheduler_engine.plan import Subcontracted, cost_gap
from scheduler_engine.problem import time_text

_TRIES = 4


def plan_day(
    day: date, by: User | None = None, algorithm: str | None = None, automatic: bool = False
) -> Plan:
    """Plans and publishes. An automatic run only places new orders, and moves nothing."""

    def problem_of(snapshot: Snapshot) -> Json:
        problem = adding(snapshot, snapshot.new_orders()) if automatic else replanning(snapshot)
        return with_windows(with_crews(problem, snapshot), snapshot)

    why = Message("Evening run.") if automatic else Message("Planned on request.")
    for _ in range(_TRIES):
        snapshot = Snapshot(day)
        settings, problem, history = snapshot.settings, problem_of(snapshot), history_for(day)
        behind = snapshot.forecasts
        db.session.rollback()
        solved = solve_apart(
            problem | {"history": history},
            algorithm or settings.algorithm,
            settings.time_limit_seconds,
        )
        with transaction():
            snapshot = Snapshot(day)
            # An overrun's estimate moves with the clock, and a long solve would never catch up.
            snapshot.forecasts = behind
            if problem_of(snapshot) == problem:
                fixed = {entry["id"] for entry in problem["orders"] if entry.get("started")}
                whole = _with_the_rest(snapshot, solved.plan)
                version = publish(snapshot, solved.plan, fixed, by, why)
                # What is best around jobs that were not allowed to move is not the day's best.
                if not (automatic and fixed):
                    # Jobs that were retimed now come in another order.
                    after = Snapshot(day) if "retiming" in problem["objectives"] else snapshot
                    mark_proven(version, after, solved.plan, problem["objectives"])
                report_fallback(day, solved.fell_back)
                return whole
    raise Conflict(Message("The day kept changing while it was planned. Try again."))


def publish(
    snapshot: Snapshot, plan: Plan, fixed: set[str], by: User | None, why: Message
) -> PlanVersion:
    allocations = {
        o: allocation
        for o, allocation in allocations_of(snapshot, plan).items()
        if o.ref not in fixed
    }
    version = reallocate(snapshot, allocations, by, why)
    if not is_published(snapshot.day):
        db.session.add(PublishedDay(day=snapshot.day))
    return version


def allocations_of(snapshot: Snapshot, plan: Plan) -> dict[Order, Allocation]:
    """A pin that holds keeps its waiver. One that was released loses both."""
    released = {pin["order"] for pin in plan["released_pins"]}
    allocations = {}
    for entry in plan["assignments"]:
        order, pair = snapshot.orders[entry["order"]], snapshot.pairs[entry["lorry"]]
        was = Allocation.of(order, snapshot.held.get(order.id))
        kept = was.model_dump(include={"relief_from"})
        if was.start and not was.relief_from:
            kept["start"] = entry["start"]
        if was.lorry_id == pair.lorry.id and order.ref not in released:
            kept |= was.model_dump(include={"pinned", "waived", "waiver_reason"})
        allocations[order] = Allocation.on(pair, satisfaction=entry["satisfaction"], **kept)
    for excess in plan["subcontracted"]:
        order = snapshot.orders[excess["order"]]
        # The storm that stops our cranes stops theirs, so the planner decides.
        waits = order.status not in OUT and snapshot.is_stopped(order)
        allocations[order] = Allocation() if waits else Allocation(out_reason=excess["message"])
    return allocations


def mark_proven(version: PlanVersion, snapshot: Snapshot, plan: Plan, aims: list[str]) -> None:
    version.objectives, version.proven = aims, list(plan["proven"])
    version.facts, version.cost_gap = facts_of(snapshot), cost_gap(plan)


def report_fallback(day: date, fell_back: bool) -> None:
    if fell_back:
        text = Message(
            "The optimiser failed, so {day} has the simpler “experience” plan. "
            "Re-plan to try again.",
            day=calendar.day_text(day),
        )
        raise_alert(AlertKind.SOLVER_FAILED, day, text, day)
    else:
        clear_alert(AlertKind.SOLVER_FAILED, day)


def _with_the_rest(snapshot: Snapshot, plan: Plan) -> Plan:
    """Adds the orders that were not the engine's to place, so that the plan is the whole day."""
    placed, out, score = [*plan["assignments"]], [*plan["subcontracted"]], plan["score"].copy()
    listed = {entry["order"] for entry in placed} | {entry["order"] for entry in out}
    for order in (order for ref, order in snapshot.orders.items() if ref not in listed):
        job = snapshot.held.get(order.id)
        if job and job.lorry and job.driver:
            entry: Any = {"order": order.ref, "lorry": job.lorry.plate, "driver": job.driver.code}
            entry |= {"start": time_text(job.start), "end": time_text(job.end)}
            placed.append(entry | {"satisfaction": job.satisfaction or "average"})
            continue
        if job and job.subcontractor:
            reason, text = (
                "accepted",
                Message("{name} has accepted it.", name=job.subcontractor.name),
            )
        elif order.kept_out:
            reason, text = "kept-out", Message("A planner sent it out.")
        else:
            reason, text = "waiting", Message("An automatic run leaves it to the planner.")
        out.append(
            Subcontracted(order=order.ref, reason=reason, detail=str(text), message=text.to_json())
        )
        score["subcontract_tonnage"] += tonnage_of(order)
        score["subcontract_cost"] += snapshot.costs.get(order.id, tonnage_of(order))
    working = {entry["lorry"] for entry in placed}
    whole = plan.copy()
    whole["available"] = [plate for plate in plan["available"] if plate not in working]
    whole["assignments"], whole["subcontracted"], whole["score"] = placed, out, score
    if "cost_bound" in plan:
        gap = plan["score"]["subcontract_cost"] - plan["cost_bound"]
        whole["cost_bound"] = score["subcontract_cost"] - gap
    return whole
