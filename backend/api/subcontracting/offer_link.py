"""An offer's link, which needs no account: the answer, the crew, then the job itself."""

from uuid import UUID

from flask import Response, request

from backend.api.dispatching.file_views import file_response, holders_files
from backend.api.dispatching.jobs import JobView, job_view
from backend.api.dispatching.tickets import PhotoUpload, photo_response
from backend.api.http.caller import login_if_any
from backend.api.http.description import PDF, PICTURES, gives_file
from backend.api.http.routing import ANYONE, api, route
from backend.api.subcontracting.offer_views import OfferView, offer_view
from backend.company.photo_files import MOST_BYTES
from backend.dispatching import receipts
from backend.dispatching.events import EventForm
from backend.dispatching.photos import add_photo
from backend.dispatching.receipts import NewsSeenForm
from backend.errors import NotFound
from backend.models.accounts import STAFF
from backend.models.dispatch import Assignment
from backend.subcontracting import answers
from backend.subcontracting.answers import AnswerForm, CrewForm
from backend.subcontracting.lookup import linked_offer
from scheduler_engine import Message


@api.before_request
def _link_before_upload() -> None:
    # Or a stranger could have the server take megabytes apart.
    if request.endpoint == "api.offer_link_upload_linked_photo":
        linked_offer((request.view_args or {})["token"])


@route("GET", "/offer/<token>", ANYONE)
def read_linked_offer(token: str) -> OfferView:
    """Read an offer through its link"""
    offer, login = linked_offer(token), login_if_any()
    # A planner who tries the link has not reached the subcontractor by that.
    if login is None or not (login.user.role in STAFF or login.read_only):
        answers.mark_seen([offer])
    return offer_view(offer)


@route("POST", "/offer/<token>/answer", ANYONE)
def answer_linked_offer(token: str, body: AnswerForm) -> OfferView:
    """Accept or decline an offer through its link"""
    offer = linked_offer(token)
    answers.answer_offer(offer, body, None)
    return offer_view(offer)


@route("PUT", "/offer/<token>/crew", ANYONE)
def name_linked_crew(token: str, body: CrewForm) -> OfferView:
    """Name the lorry and driver through the link"""
    offer = linked_offer(token)
    answers.name_crew(offer, body, None)
    return offer_view(offer)


@route("POST", "/offer/<token>/hand-back", ANYONE)
def hand_linked_job_back(token: str) -> OfferView:
    """Hand an accepted job back through the link, with or without a crew. It cannot be undone."""
    offer = linked_offer(token)
    answers.hand_back(offer, None)
    return offer_view(offer)


@route("GET", "/offer/<token>/job", ANYONE)
def read_linked_job(token: str) -> JobView:
    """Read the job of an accepted offer"""
    return job_view(_job(token), f"/offer/{token}/job/photos", f"/offer/{token}/job/files")


@route("POST", "/offer/<token>/job/events", ANYONE)
def report_linked_event(token: str, body: EventForm) -> JobView:
    """Report a step, a problem or the job ticket through the link"""
    answers.report(_job(token), body, None)
    return read_linked_job(token)


@route("POST", "/offer/<token>/job/seen", ANYONE)
def mark_linked_seen(token: str, body: NewsSeenForm) -> JobView:
    """Say through the link that a change to the job was seen"""
    receipts.mark_seen(_job(token), body)
    return read_linked_job(token)


@route("POST", "/offer/<token>/job/photos", ANYONE, most_bytes=MOST_BYTES)
def upload_linked_photo(token: str, upload: PhotoUpload) -> None:
    """Add a photo or a signature to the ticket through the link"""
    add_photo(_job(token), upload.id, upload.kind, upload.file.stream, None, upload.seal)


@route("GET", "/offer/<token>/job/photos/<uuid:photo_id>", ANYONE)
@gives_file(*PICTURES)
def read_linked_photo(token: str, photo_id: UUID) -> Response:
    """Get a photo or the signature of the ticket through the link"""
    return photo_response([_job(token)], photo_id)


@route("GET", "/offer/<token>/job/files/<digest>", ANYONE)
@gives_file(*PICTURES, PDF)
def read_linked_file(token: str, digest: str) -> Response:
    """Get a file of the job through the link, for as long as the job is theirs"""
    return file_response(holders_files(_job(token)), digest)


def _job(token: str) -> Assignment:
    if (job := linked_offer(token).job) is None:
        raise NotFound(Message("You have no such job."))
    return job
