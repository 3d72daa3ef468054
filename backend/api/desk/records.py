"""The office's corrections to one order."""

from uuid import UUID

from flask import Response

from backend.api.dispatching.tickets import ExtraView
from backend.api.http.description import PICTURES, gives_file
from backend.api.http.photos import photo_file
from backend.api.http.routing import PREFIX, route
from backend.api.http.views import LocalTime, Page, Said, View
from backend.api.sales.order_views import OrderView, order_view
from backend.desk import late_reports, recording, restoring
from backend.desk.late_reports import LateAnswer, report_text, reports_on
from backend.desk.recording import ProgressForm, ReasonForm
from backend.desk.restoring import RightCustomerForm
from backend.dispatching.notices import holder_text
from backend.errors import NotFound
from backend.models.accounts import PLANNERS, STAFF, User
from backend.models.dispatch import LateReport
from backend.sales.orders import order_for
from scheduler_engine import Message


class LateReportView(View):
    id: str
    holder: str
    received_at: LocalTime
    what: Said
    at: LocalTime | None = None
    signer: str | None = None
    note: str | None = None
    extras: list[ExtraView] | None = None
    photo_url: str | None


class LateReportPage(Page[LateReportView]):
    pass


@route("POST", "/orders/<int:order_id>/progress", PLANNERS)
def record_progress(order_id: int, body: ProgressForm, user: User) -> OrderView:
    """Record how far a job has got, with its real times, its paper ticket and who did it"""
    recording.record_progress(order := order_for(user, order_id), body, user)
    return order_view(order, user)


@route("POST", "/orders/<int:order_id>/reopen", PLANNERS)
def reopen(order_id: int, body: ReasonForm, user: User) -> OrderView:
    """Take back a Done

    409 with the code `invoiced` or `paid` changes nothing.
    """
    recording.reopen(order := order_for(user, order_id), body, user)
    return order_view(order, user)


@route("POST", "/orders/<int:order_id>/restore", PLANNERS)
def restore(order_id: int, body: ReasonForm, user: User) -> OrderView:
    """Take back a cancellation, with any work that was done meanwhile"""
    restoring.restore(order := order_for(user, order_id), body, user)
    return order_view(order, user)


@route("PUT", "/orders/<int:order_id>/customer", STAFF)
def move_to_customer(order_id: int, body: RightCustomerForm, user: User) -> OrderView:
    """Move an order to another customer, until it is invoiced"""
    restoring.move_to_customer(order := order_for(user, order_id), body, user)
    return order_view(order, user)


@route("GET", "/orders/<int:order_id>/late-reports", STAFF)
def list_late_reports(order_id: int, user: User) -> LateReportPage:
    """List what was sent after the job became final, and waits for the office"""
    return LateReportPage(items=map(_view, reports_on(order_for(user, order_id))), next=None)


@route("GET", "/orders/<int:order_id>/late-reports/<uuid:photo_id>", STAFF)
@gives_file(*PICTURES)
def read_late_photo(order_id: int, photo_id: UUID, user: User) -> Response:
    """Get a photo that waits for the office"""
    for report in reports_on(order_for(user, order_id)):
        if report.id == str(photo_id) and report.photo_file:
            return photo_file(report.photo_file)
    raise NotFound(Message("There is no such photo."))


@route("POST", "/orders/<int:order_id>/late-reports", PLANNERS)
def answer_late_reports(order_id: int, body: LateAnswer, user: User) -> None:
    """Apply late reports, or set them aside"""
    late_reports.answer_reports(order_for(user, order_id), body, user)


def _view(report: LateReport) -> LateReportView:
    job = report.assignment
    url = f"{PREFIX}/orders/{job.order_id}/late-reports/{report.id}" if report.photo_file else None
    given = {"holder": holder_text(job), "what": report_text(report), "photo_url": url}
    return LateReportView(**(report.event or {}) | LateReportView.fields_of(report, **given))
