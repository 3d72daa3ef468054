"""Planning a day and publishing the plan."""

from datetime import date

from sqlalchemy import func, select

from backend.company.alerts import clear_alert, raise_alert
from backend.company.hints import STAFF_ROOM, hint
from backend.company.settings import PlanningSettings
from backend.database import transaction
from backend.dispatching.assignments import InHouse, Move, reassign
from backend.errors import Conflict
from backend.models.accounts import User
from backend.models.base import db
from backend.models.planning import PlanVersion, PublishedDay
from backend.scheduling.history import history_for
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.solver_process import solve_apart
from backend.subcontracting.excess import send_out, take_back
from scheduler_engine import Message, Plan

_TRIES = 4


def is_published(day: date) -> bool:
    return db.session.get(PublishedDay, day) is not None


def plan_day(
    day: date, by: User | None = None, algorithm: str | None = None, automatic: bool = False
) -> Plan:
    """Plans and publishes. An automatic run only places new orders, and moves nothing."""
    settings = PlanningSettings.load()
    why = Message("Evening run") if automatic else Message("Planned on request")
    for _ in range(_TRIES):
        problem = Snapshot(day).problem(only_new=automatic)
        history = history_for(day)
        db.session.rollback()
        solved = solve_apart(
            problem | {"history": history},
            algorithm or settings.algorithm,
            settings.time_limit_seconds,
        )
        with transaction():
            snapshot = Snapshot(day)
            if snapshot.problem(only_new=automatic) == problem:
                started = {entry["id"] for entry in problem["orders"] if entry.get("started")}
                _publish(snapshot, solved.plan, started, by, why)
                _report_fallback(day, solved.fell_back)
                return solved.plan
    raise Conflict(Message("The day kept changing while it was planned. Try again."))


def _publish(
    snapshot: Snapshot, plan: Plan, fixed: set[str], by: User | None, why: Message
) -> None:
    day, orders = snapshot.day, snapshot.orders
    published_before = is_published(day)
    if not published_before:
        db.session.add(PublishedDay(day=day))
    placed = [entry for entry in plan["assignments"] if entry["order"] not in fixed]
    moves: list[Move] = [(orders[entry["order"]], None) for entry in plan["subcontracted"]]
    for entry in placed:
        order, pair = orders[entry["order"]], snapshot.pairs[entry["lorry"]]
        take_back(order, by)
        moves.append((order, InHouse(pair.lorry, pair.driver)))
    held = reassign(moves, by, announce=published_before)
    for entry in placed:
        held[orders[entry["order"]].id].satisfaction = entry["satisfaction"]
    for excess in plan["subcontracted"]:
        send_out(orders[excess["order"]], Message.from_json(excess["message"]), by)
    latest = db.session.scalar(select(func.max(PlanVersion.number)).filter_by(day=day)) or 0
    db.session.add(
        PlanVersion(
            day=day, number=latest + 1, by=by and by.username, why=why.to_json(), plan=dict(plan)
        )
    )
    hint(STAFF_ROOM, "orders", day)


def _report_fallback(day: date, fell_back: bool) -> None:
    if fell_back:
        text = Message("The optimiser failed, so this day has the simpler “experience” plan.")
        raise_alert("solver-failed", day, text, day)
    else:
        clear_alert("solver-failed", day)
