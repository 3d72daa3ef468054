"""A day's jobs, its versions and a comparison of the algorithms, as files."""

from flask import Response

from backend.api.http.caller import say
from backend.api.http.routing import route
from backend.api.scheduling.days import day_in_path
from backend.api.scheduling.preview_views import comparison_of
from backend.company import calendar
from backend.company.zones import zone_text
from backend.forms import Form
from backend.models.accounts import PLANNERS
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.sales import Order
from backend.scheduling.previews import find_preview
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.versions import versions_of
from backend.spreadsheets.download import download
from backend.spreadsheets.writing import Format, Value
from scheduler_engine import Message

_DAY_HEADERS = (
    *(Message("Lorry"), Message("Driver"), Message("Subcontractor"), Message("Start")),
    *(Message("End"), Message("Order"), Message("Customer"), Message("Load"), Message("From")),
    *(Message("To"), Message("Crane needed (t·m)"), Message("Why it went out")),
    Message("On hold"),
)
_VERSION_HEADERS = (
    *(Message("Version"), Message("When"), Message("Who")),
    *(Message("Why"), Message("Jobs changed")),
)
_COMPARED = {
    "algorithm": Message("Algorithm"),
    "kept": Message("Jobs kept"),
    "out": Message("Jobs subcontracted"),
    "out_tonnage": Message("Tonnage subcontracted"),
    "out_cost": Message("Cost of subcontracting"),
    "satisfied": Message("Satisfied jobs"),
    "satisfied_tonnage": Message("Satisfied tonnage"),
    "lorries_working": Message("Lorries working"),
    "seconds": Message("Seconds"),
}


class BoardFileQuery(Form):
    format: Format = "csv"


@route("GET", "/days/<day>/sheet", PLANNERS)
def download_day(day: str, query: BoardFileQuery) -> Response:
    """A day's jobs, lorry by lorry, as CSV or XLSX"""
    snapshot = Snapshot(day_in_path(day))
    rows = [_row(order, snapshot.held.get(order.id)) for order in snapshot.orders.values()]
    rows.sort(key=lambda row: (row[0] is None, row[0] or ""))
    return download(f"day-{snapshot.day}", [*map(say, _DAY_HEADERS)], rows, query.format)


@route("GET", "/days/<day>/versions/download", PLANNERS)
def download_versions(day: str, query: BoardFileQuery) -> Response:
    """Every version of a day's plan, as CSV or XLSX"""
    wanted = day_in_path(day)
    rows: list[list[Value]] = [
        [v.number, calendar.local(v.at), v.by, say(v.why), v.changed_jobs]
        for v in db.session.scalars(versions_of(wanted))
    ]
    return download(f"versions-{wanted}", [*map(say, _VERSION_HEADERS)], rows, query.format)


@route("GET", "/previews/<int:preview_id>/comparison", PLANNERS)
def download_comparison(preview_id: int, query: BoardFileQuery) -> Response:
    """A comparison of the algorithms, as CSV or XLSX"""
    preview = find_preview(preview_id)
    rows = [[getattr(run, name) for name in _COMPARED] for run in comparison_of(preview)]
    return download(
        f"algorithms-{preview.day}", [*map(say, _COMPARED.values())], rows, query.format
    )


def _row(order: Order, job: Assignment | None) -> list[Value]:
    return [
        job.plate if job else None,
        (job.driver.label if job.driver else job.hired_driver) if job else None,
        job.subcontractor.name if job and job.subcontractor else None,
        calendar.local(order.start),
        calendar.local(order.end),
        order.ref,
        order.customer.name,
        order.nature,
        say(Message("Lift only") if order.lift_only else zone_text(order.pickup)),
        say(zone_text(order.dropoff)),
        order.moment,
        say(order.out_reason) if order.out_reason else None,
        say(order.hold_reason) if order.hold_reason else None,
    ]
