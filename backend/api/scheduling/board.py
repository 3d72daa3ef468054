"""The planner's board: a day, its versions, and changes to one job."""

from typing import Annotated

from pydantic import Field

from backend.api.http.caller import say
from backend.api.http.routing import route
from backend.api.http.views import Page, PageQuery, Said, View, page_of_rows
from backend.api.scheduling.board_views import BoardView, VersionView, board_view
from backend.api.scheduling.days import day_in_path
from backend.database import transaction
from backend.dispatching.hold_calls import CallForm, record_call
from backend.forms import Form, Id
from backend.models.accounts import PLANNERS, User
from backend.models.planning import PlanVersion
from backend.scheduling import moves
from backend.scheduling.moves import MoveForm, PinForm, SeenForm, SendOutForm, TakeOffForm
from backend.scheduling.needs import dismiss_alert
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.solver_process import warm_up
from backend.scheduling.swaps import SwapForm, swap_jobs, swaps_for
from backend.scheduling.undo import undo
from backend.scheduling.versions import versions_of
from scheduler_engine import Fault, Place
from scheduler_engine.history import Satisfaction


class VersionPage(Page[VersionView]):
    pass


class LorryChoice(View):
    lorry_id: int
    satisfaction: Satisfaction | None = None
    reasons: list[Said]
    """What speaks for the lorry or, where it is not `free`, what stops it."""
    free: bool
    waivable: bool = False


class JobAdvice(View):
    summary: Said
    reasons: list[Said]
    """What speaks for the lorry that has it."""
    choices: list[LorryChoice]
    """The other lorries: free ones, the best first, then those a waiver frees, then the rest."""


class SwapChoice(View):
    order_id: int
    to_waive: list[Said]


class SwapPage(Page[SwapChoice]):
    pass


class AlertsForm(Form):
    ids: Annotated[list[Id], Field(min_length=1, max_length=1000)]


@route("GET", "/days/<day>/board", PLANNERS)
def read_board(day: str) -> BoardView:
    """A day's lorries, jobs and figures, and what needs the planner"""
    board = board_view(day_in_path(day))
    if board.jobs:
        warm_up()
    return board


@route("GET", "/days/<day>/versions", PLANNERS)
def list_versions(day: str, query: PageQuery) -> VersionPage:
    """Every version of a day's plan, the newest first"""
    rows = versions_of(day_in_path(day))
    found, cursor = page_of_rows(rows, PlanVersion, query, newest_first=True)
    return VersionPage(items=[VersionView.model_validate(row) for row in found], next=cursor)


@route("POST", "/days/<day>/undo", PLANNERS)
def undo_change(day: str, body: SeenForm, user: User) -> None:
    """Undo the last change to a day's plan"""
    undo(day_in_path(day), body.version, user)


@route("GET", "/orders/<int:order_id>/advice", PLANNERS)
def advise(order_id: int) -> JobAdvice:
    """Why an order is where it is, and what each other lorry would mean"""
    order = moves.live_order(order_id)
    snapshot = Snapshot(order.day)
    why = moves.adviser_for(snapshot, order).why(order.ref, len(snapshot.pairs))
    ids = {plate: pair.lorry.id for plate, pair in snapshot.pairs.items()}
    free = [_free(ids[place.lorry], place) for place in why.alternatives]
    stopped = [_stopped(ids[plate], faults) for plate, faults in why.obstacles.items()]
    return JobAdvice.model_validate(
        {
            "summary": moves.summary_of(snapshot, order, why),
            "reasons": why.place.reasons if why.place else [],
            "choices": free + sorted(stopped, key=lambda choice: not choice.waivable),
        }
    )


@route("POST", "/orders/<int:order_id>/move", PLANNERS)
def move(order_id: int, body: MoveForm, user: User) -> None:
    """Put an order on a lorry, and pin it there

    409 with the code `stale`, `breaks-rule`, `needs-waiver`, `started` or `accepted` changes
    nothing.
    """
    moves.move_job(order_id, body, user)


@route("POST", "/orders/<int:order_id>/pin", PLANNERS)
def pin(order_id: int, body: PinForm, user: User) -> None:
    """Pin an order where it is, or lift its pin"""
    moves.pin_job(order_id, body, user)


@route("POST", "/orders/<int:order_id>/send-out", PLANNERS)
def send_out(order_id: int, body: SendOutForm, user: User) -> None:
    """Give an order to the subcontractors on purpose"""
    moves.send_job_out(order_id, body, user)


@route("POST", "/orders/<int:order_id>/take-off", PLANNERS)
def take_off(order_id: int, body: TakeOffForm, user: User) -> None:
    """Take a job off its lorry, and offer it to nobody"""
    moves.take_job_off(order_id, body, user)


@route("GET", "/orders/<int:order_id>/swaps", PLANNERS)
def list_swaps(order_id: int) -> SwapPage:
    """List the jobs that this one could change lorries with, the nearest in time first"""
    order = moves.live_order(order_id)
    items = [
        SwapChoice(order_id=swap.other.id, to_waive=[say(fault.message) for fault in swap.faults])
        for swap in swaps_for(Snapshot(order.day), order)
    ]
    return SwapPage(items=items, next=None)


@route("POST", "/orders/<int:order_id>/swap", PLANNERS)
def swap(order_id: int, body: SwapForm, user: User) -> None:
    """Have two jobs change lorries, and pin them there

    409 with the code `stale`, `breaks-rule`, `needs-waiver` or `started` changes nothing.
    """
    swap_jobs(order_id, body, user)


@route("POST", "/alerts/dismiss", PLANNERS)
def dismiss_several(body: AlertsForm, user: User) -> None:
    """Dismiss several alerts, or none if one of them does not exist"""
    with transaction():
        for alert_id in body.ids:
            dismiss_alert(alert_id, user)


@route("DELETE", "/alerts/<int:alert_id>", PLANNERS)
def dismiss(alert_id: int, user: User) -> None:
    """Dismiss an alert"""
    dismiss_alert(alert_id, user)


@route("POST", "/holds/calls", PLANNERS)
def record_hold_call(body: CallForm, user: User) -> None:
    """Record that you have told the holder of these jobs by phone that they are on hold"""
    record_call(body, user)


def _free(lorry_id: int, place: Place) -> LorryChoice:
    return LorryChoice(**LorryChoice.fields_of(place, lorry_id=lorry_id, free=True))


def _stopped(lorry_id: int, faults: tuple[Fault, ...]) -> LorryChoice:
    firm = [fault for fault in faults if not fault.waivable]
    reasons = [say(fault.message) for fault in firm or faults]
    return LorryChoice(lorry_id=lorry_id, reasons=reasons, free=False, waivable=not firm)
