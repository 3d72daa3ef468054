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
from backend.dispatching.forecast import Lateness
from backend.fleet.time_off import reason_text
from backend.models.base import Json, db
from backend.models.dispatch import Assignment
from backend.models.planning import PlanVersion, PublishedDay
from backend.models.sales import Order, Status
from backend.scheduling.faults import broken_rules
from backend.scheduling.figures import day_figures, present_allocations
from backend.scheduling.needs import Need, needs_of
from backend.scheduling.problems import facts_of
from backend.scheduling.remedies import remedies
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.strip import strip_of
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
    day: date | None = None
    expected_start: LocalTime | None = None
    expected_end: LocalTime | None = None
    """Each is null unless it is later than booked."""
    lateness: Lateness | None = None
    """`overrun` is on site past its end. A `knock-on` waits for its lorry's job before."""
    earliest_start: LocalTime | None = None
    latest_start: LocalTime | None = None
    time_open: bool = False
    tandem: bool = False


class MoveTo(View):
    lorry_id: int
    plate: str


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
    driver_id: int | None = None
    driver: str | None = None
    """The name of the job's holder, who may be a subcontractor."""
    move_to: MoveTo | None = None
    """The best lorry that is free for a knock-on job. Only the first few rows are given one."""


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
    subcontracted: int = 0
    """Accepted by a subcontractor. `out` also counts those that none has taken."""
    uncovered: int = 0


class BoardStrip(View):
    """Order ids, with those of the night before."""

    uncovered: list[int] = Field(default_factory=list)
    late: list[int] = Field(default_factory=list)
    on_site: list[int] = Field(default_factory=list)
    free: list[int] = Field(default_factory=list)
    """Ids of the lorries that can work and have no job: now, or on another day, all day."""


class PlanProof(View):
    objectives: list[Objective]
    proven: list[Objective]
    cost_gap: float | None = None
    """The greatest part of its cost that a plan as good on the earlier objectives could save."""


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
    """None while a job is late, and once the plan, the orders or the fleet have changed."""
    needs: list[BoardNeed]
    figures: DayFigures
    lorries: list[BoardLorry]
    jobs: list[BoardJob]
    overnight: list[BoardJob] = Field(default_factory=list)
    """The jobs of earlier days that run into this one."""
    strip: BoardStrip = Field(default_factory=BoardStrip)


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
            "needs": _needs(snapshot, needs_of(snapshot, faults)),
            "figures": day_figures(snapshot, present_allocations(snapshot)),
            "lorries": _lorries(snapshot),
            "jobs": _jobs(snapshot, faults),
            "overnight": [_job(snapshot, order, job) for order, job in snapshot.overnight],
            "strip": strip_of(snapshot),
        }
    )


def _still_proven(latest: PlanVersion | None, snapshot: Snapshot) -> bool:
    if any(snapshot.lateness(job) in ("late", "knock-on") for job in snapshot.held.values()):
        return False
    return bool(latest and latest.facts and latest.facts == facts_of(snapshot))


def _lorries(snapshot: Snapshot) -> list[BoardLorry]:
    first = calendar.at(snapshot.day)
    last = first + 2 * calendar.ONE_DAY
    rows = {
        job.lorry.id: BoardLorry(
            **BoardLorry.fields_of(job.lorry, driver_id=None, driver=None, time_off=[], carried=[])
        )
        for _, job in snapshot.work_in_sight
        if job and job.lorry and job.lorry.plate not in snapshot.pairs
    }
    for pair in snapshot.pairs.values():
        time_off = [(off.start, off.end, reason_text(off.reason)) for off in pair.absences]
        carried = [(job.start, snapshot.end_of(job), job.ref) for job in snapshot.nearby_of(pair)]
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
        _job(snapshot, o, snapshot.held.get(o.id), travel.get(o.id, 0), faults.get(o.id))
        for o in snapshot.orders.values()
    ]


def _job(
    snapshot: Snapshot,
    order: Order,
    job: Assignment | None,
    travel: float = 0,
    fault: Message | None = None,
) -> BoardJob:
    given = {"customer": order.customer.name, "travel_minutes": travel, "fault": fault}
    given["hold"] = hold_view(order, job)
    if job is None:
        return BoardJob(**BoardJob.fields_of(order, **given))
    given |= {
        "start": job.start,
        "driver": job.driver and job.driver.label,
        "subcontractor": job.subcontractor and job.subcontractor.name,
        "lateness": snapshot.lateness(job),
    }
    if (forecast := snapshot.forecasts.get(order.id)) and forecast.lateness:
        given["expected_start"] = forecast.start if forecast.start > job.start else None
        given["expected_end"] = forecast.end
    return BoardJob(**BoardJob.fields_of(order, job, **given))


def _needs(snapshot: Snapshot, needs: list[Need]) -> list[BoardNeed]:
    spoken = languages_of_drivers() if any(need.holders for need in needs) else {}
    held_up = [need.job for need in needs if need.job and need.kind == AlertKind.KNOCK_ON]
    lorries = remedies(snapshot, held_up)
    views = []
    for need in needs:
        holders = [holder_view(holder, spoken) for holder in need.holders]
        given: Json = {"kind": need.stored_kind or need.kind.value, "holders": holders}
        if job := need.job:
            given |= {"driver_id": job.driver_id, "driver": job.who}
            if need.kind == AlertKind.KNOCK_ON and (lorry := lorries.get(job.order_id)):
                given["move_to"] = MoveTo(lorry_id=lorry.id, plate=lorry.plate)
        views.append(BoardNeed(**BoardNeed.fields_of(need, need.kind, **given)))
    return views
