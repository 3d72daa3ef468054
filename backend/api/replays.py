"""Which crane to buy next. Each user has one replay, their latest."""

from datetime import date
from typing import Literal

from backend.api.http.routing import route
from backend.api.http.views import LocalTime, Said, View
from backend.models.accounts import PLANNERS, User
from backend.models.planning import FleetReplay
from backend.reports.replay.changes import Kind
from backend.reports.replay.findings import findings_of
from backend.reports.replay.replays import ReplayForm, cancel_replay, latest_replay, start_replay
from backend.scheduling.watched import present_state


class FleetChangeView(View):
    kind: Kind
    lorry_id: int
    plate: str
    ton_metres: float
    monthly_cost: float | None


class FleetChangeFinding(FleetChangeView):
    hire_cost: float
    """Saved by one more, or added by one fewer, over the period. Never negative."""
    unpriced_jobs: int
    """Kept by one more, or sent out by one fewer, and not in `hire_cost`."""
    days: int
    """On which it makes a difference."""
    monthly_hire_cost: float
    monthly_gain: float | None
    """After `monthly_cost`. A loss is negative."""


class RefusedDay(View):
    day: date
    cause: Said


class ReplayFindings(View):
    days: int
    """Over which the monthly figures are worked out."""
    hire_cost: float
    """The least that the fleet as it was could have spent."""
    paid_jobs: int
    estimated_jobs: int
    unpriced_jobs: int
    beyond_fleet_jobs: int
    """No lorry of their day had the crane, reach, chart, deck or equipment for them."""
    beyond_fleet_cost: float
    unproven_days: int
    refused_days: list[RefusedDay]
    changes: list[FleetChangeFinding]


class ReplayProgress(View):
    days_done: int
    days: int
    """Those that have orders."""


class ReplayView(View):
    id: int
    state: Literal["solving", "ready", "failed", "cancelled"]
    started_at: LocalTime
    first_day: date
    last_day: date
    changes: list[FleetChangeView]
    progress: ReplayProgress | None
    findings: ReplayFindings | None


class LatestReplay(View):
    replay: ReplayView | None


@route("POST", "/fleet-replay", PLANNERS, status=202)
def start(body: ReplayForm, user: User) -> LatestReplay:
    """Start to replay past days with a lorry more or fewer. It replaces the caller's last one."""
    return _view(start_replay(body, user))


@route("GET", "/fleet-replay", PLANNERS)
def read(user: User) -> LatestReplay:
    """The caller's latest replay: its progress, and then the hire cost saved or added"""
    return _view(latest_replay(user))


@route("DELETE", "/fleet-replay", PLANNERS)
def cancel(user: User) -> None:
    """Stop the caller's replay, if it is still running"""
    cancel_replay(user)


def _view(replay: FleetReplay | None) -> LatestReplay:
    if replay is None:
        return LatestReplay(replay=None)
    state = present_state(replay)
    progress = replay.progress if state == "solving" else None
    fields = ReplayView.fields_of(
        replay, state=state, progress=progress, findings=findings_of(replay)
    )
    return LatestReplay(replay=ReplayView(**fields))
