"""A day as the planner's board draws it."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from itertools import pairwise
from typing import Annotated

from pydantic import Field, WithJsonSchema

from backend.api.dispatching.hold_views import HoldView, hold_view
from backend.api.http.views import LocalTime, Said, View
from backend.api.scheduling.holder_views import HolderView, holder_view
from backend.company import calendar
from backend.company.alert_kinds import AlertKind, Concern, Tone
from backend.dispatching.delivery import languages_of_drivers
from backend.fleet.time_off import reason_text
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.planning import PlanVersion, PublishedDay
from backend.models.sales import Order, Status
from backend.scheduling.faults import broken_rules
from backend.scheduling.figures import day_figures, present_allocations
from backend.scheduling.needs import Need, needs_of
from backend.scheduling.problems import facts_of
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.undo import undoable
from backend.scheduling.versions import latest_version
from scheduler_engine import Message
from scheduler_engine.history import Satisfaction
from scheduler_engine.problem import Objective


class BoardSpan(View):
    start: LocalTime
    end: LocalTime
    label: Said


class BoardLorry(View):
    id: int
    plate: str
    ton_metres: float
    driver_id: int | None
    driver: str | None
    """None for a lorry that holds jobs but is not on the day's roster."""
    time_off: list[BoardSpan]
    carried: list[BoardSpan]
    """Jobs of the days around."""


class BoardJob(View):
    id: int
    ref: str
    status: Status
    customer: str
    nature: str | None
    start: LocalTime
    end: LocalTime
    pickup: str
    dropoff: str
    pickup_address: str | None
    dropoff_address: str | None
    site_phone: str | None
    moment: float
    reach_unconfirmed: bool
    lift_only: bool = False
    kept_out: bool
    out_reason: Said | None
    lorry_id: int | None = None
    driver_id: int | None = None
    driver: str | None = None
    subcontractor: str | None = None
    pinned: bool = False
    waiver_reason: str | None = None
    satisfaction: Satisfaction | None = None
    delay_minutes: int | None = None
    travel_minutes: float = 0
    """The drive from the lorry's job before."""
    fault: Said | None = None
    hold: HoldView | None = None


class BoardNeed(View):
    # Described as the list, but not held to it: a stored alert may be of any kind.
    kind: Annotated[str, WithJsonSchema({"type": "string", "enum": list(map(str, AlertKind))})]
    label: Said = ""
    tone: Tone = "warn"
    concern: Concern | None = None
    message: Said
    day: date | None
    order_id: int | None
    alert_id: int | None
    lorry_id: int | None
    """Of a reported breakdown, a doubted figure or an unsafe defect."""
    doubt_key: str | None = None
    """What confirms the figure, if it may be right."""
    defect_id: int | None = None
    holders: list[HolderView] = Field(default_factory=list)
    """Of the jobs that it has on hold, the most urgent first."""


class DayFigures(View):
    jobs: int
    kept: int
    out: int
    not_placed: int
    out_tonnage: float
    out_cost: float
    satisfied: int
    lorries: int
    lorries_working: int
    utilisation: float


class PlanProof(View):
    objectives: list[Objective]
    proven: list[Objective]


class VersionView(View):
    number: int
    at: LocalTime
    by: str | None
    why: Said
    changed_jobs: int | None
    undone_at: LocalTime | None


class BoardView(View):
    day: date
    published_at: LocalTime | None
    dispatched_at: LocalTime | None
    version: int
    latest: VersionView | None
    undoable: VersionView | None
    proof: PlanProof | None
    """None once the plan, the orders or the fleet have changed since the solve."""
    needs: list[BoardNeed]
    figures: DayFigures
    lorries: list[BoardLorry]
    jobs: list[BoardJob]


def board_view(day: date) -> BoardView:
    # Read before the day is, so that a change made in between shows as stale.
    latest = latest_version(day)
    snapshot = Snapshot(day)
    published = db.session.get(PublishedDay, day)
    faults = broken_rules(snapshot)
    return BoardView.model_validate(
        {
            "day": day,
            "published_at": published and published.published_at,
            "dispatched_at": published and published.dispatched_at,
            "version": latest.number if latest else 0,
            "latest": latest,
            "undoable": undoable(day),
            "proof": latest if _still_proven(latest, snapshot) else None,
            "needs": _needs(needs_of(snapshot, faults)),
            "figures": day_figures(snapshot, present_allocations(snapshot)),
            "lorries": _lorries(snapshot),
            "jobs": _jobs(snapshot, faults),
        }
    )


def _still_proven(latest: PlanVersion | None, snapshot: Snapshot) -> bool:
    return bool(latest and latest.facts and latest.facts == facts_of(snapshot))


def _lorries(snapshot: Snapshot) -> list[BoardLorry]:
    first = calendar.at(snapshot.day)
    last = first + 2 * calendar.ONE_DAY
    rows = {
        job.lorry.id: BoardLorry(
            **BoardLorry.fields_of(job.lorry, driver_id=None, driver=None, time_off=[], carried=[])
        )
        for job in snapshot.held.values()
        if job.lorry and job.lorry.plate not in snapshot.pairs
    }
    for pair in snapshot.pairs.values():
        time_off = [(off.start, off.end, reason_text(off.reason)) for off in pair.absences]
        carried = [(job.start, job.end, job.ref) for job in snapshot.nearby_of(pair)]
        spans = {
            name: [
                {"start": start, "end": end, "label": label}
                for start, end, label in found
                if end > first and start < last
            ]
            for name, found in (("time_off", time_off), ("carried", carried))
        }
        driver = {"driver_id": pair.driver.id, "driver": pair.driver.label}
        rows[pair.lorry.id] = BoardLorry(**BoardLorry.fields_of(pair.lorry, **driver, **spans))
    return sorted(rows.values(), key=lambda row: (-row.ton_metres, row.plate))


def _jobs(snapshot: Snapshot, faults: Mapping[int, Message]) -> list[BoardJob]:
    by_lorry = defaultdict(list)
    for job in snapshot.held.values():
        if job.lorry_id:
            by_lorry[job.lorry_id].append(job.order)
    travel = {
        later.id: snapshot.travel[earlier.dropoff][later.pickup]
        for orders in by_lorry.values()
        for earlier, later in pairwise(orders)
    }
    return [
        _job(order, snapshot.held.get(order.id), travel.get(order.id, 0), faults.get(order.id))
        for order in snapshot.orders.values()
    ]


def _job(order: Order, job: Assignment | None, travel: float, fault: Message | None) -> BoardJob:
    given = {"customer": order.customer.name, "travel_minutes": travel, "fault": fault}
    given["hold"] = hold_view(order, job)
    if job is None:
        return BoardJob(**BoardJob.fields_of(order, **given))
    given |= {
        "start": job.start,
        "driver": job.driver and job.driver.label,
        "subcontractor": job.subcontractor and job.subcontractor.name,
    }
    return BoardJob(**BoardJob.fields_of(order, job, **given))


def _needs(needs: list[Need]) -> list[BoardNeed]:
    spoken = languages_of_drivers() if any(need.holders for need in needs) else {}
    views = []
    for need in needs:
        holders = [holder_view(holder, spoken) for holder in need.holders]
        kind = need.stored_kind or need.kind.value
        views.append(BoardNeed(**BoardNeed.fields_of(need, need.kind, kind=kind, holders=holders)))
    return views
