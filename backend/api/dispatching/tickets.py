"""Job tickets and their photos, for those who may see the job."""

from collections.abc import Sequence
from decimal import Decimal
from uuid import UUID

from apiflask.fields import UploadFile
from flask import Response
from pydantic import Field, Json

from backend.api.http.description import PICTURES, gives_file
from backend.api.http.photos import photo_file
from backend.api.http.routing import HOLDERS, PREFIX, SIGNED_IN, route
from backend.api.http.views import LocalTime, Page, View
from backend.company.photo_files import MOST_BYTES
from backend.dispatching.events import job_to_record
from backend.dispatching.holdings import HELD, assignments, belongs_to
from backend.dispatching.notices import holder_text
from backend.dispatching.photos import add_photo
from backend.dispatching.seals import Seal
from backend.dispatching.taps import undone
from backend.dispatching.tickets import ExtraKind, ticket_of
from backend.errors import NotFound
from backend.forms import Form
from backend.models.accounts import PLANNERS, STAFF, Role, User
from backend.models.base import db
from backend.models.dispatch import Assignment, JobPhoto, PhotoKind
from backend.models.sales import Order
from scheduler_engine import Message


class PhotoUpload(Form):
    id: UUID
    kind: PhotoKind = PhotoKind.PHOTO
    file: UploadFile
    seal: Json[Seal] | None = Field(None, description="For a signature: what its signer was shown")


class PhotoView(View):
    id: str
    url: str


class ExtraView(View):
    kind: ExtraKind
    amount: Decimal
    note: str | None


class SignedView(View):
    on_site_at: LocalTime | None
    done_at: LocalTime | None
    extras: list[ExtraView]


class TicketView(View):
    revision: int
    signer: str | None
    note: str | None
    """To the office. A customer always gets null."""
    extras: list[ExtraView]
    signature: PhotoView | None
    photos: list[PhotoView]
    on_site_at: LocalTime | None
    done_at: LocalTime | None
    times_estimated: bool
    at_delivery_at: LocalTime | None = None
    signed: SignedView | None = None
    """What the signature vouches for."""
    changed_after_signing: bool = False
    customer_ref: str | None = None
    """The customer's own order number."""
    signature_removed: bool = False
    """It was signed, but the picture is no longer kept."""
    photos_removed: int = 0


class HolderTicket(TicketView):
    former_holder: str | None


class TicketPage(Page[HolderTicket]):
    pass


@route("POST", "/jobs/<int:job_id>/photos", HOLDERS | PLANNERS, most_bytes=MOST_BYTES)
def upload_photo(job_id: int, upload: PhotoUpload, user: User) -> None:
    """Add a photo or a signature to my job's ticket

    Sending its id again succeeds and changes nothing. An `undo` event takes it off. A planner
    adds it for whoever has the job.
    """
    job = job_to_record(user, job_id)
    add_photo(job, upload.id, upload.kind, upload.file.stream, user, upload.seal)


@route("GET", "/orders/<int:order_id>/tickets", SIGNED_IN)
def list_tickets(order_id: int, user: User) -> TicketPage:
    """Read an order's job ticket. The office also gets any that a former holder wrote."""
    tickets = []
    for job in _visible_spells(user, order_id):
        ticket = customers_ticket_view(job) if user.role == Role.CUSTOMER else ticket_view(job)
        if ticket.revision or ticket.done_at or _had_pictures(ticket):
            former = holder_text(job) if job.released_at else None
            tickets.append(HolderTicket(**dict(ticket), former_holder=former))
    return TicketPage(items=tickets, next=None)


@route("GET", "/orders/<int:order_id>/photos/<uuid:photo_id>", SIGNED_IN)
@gives_file(*PICTURES)
def read_photo(order_id: int, photo_id: UUID, user: User) -> Response:
    """Get a ticket's photo or signature"""
    return photo_response(_visible_spells(user, order_id), photo_id)


def ticket_view(job: Assignment, photos_at: str | None = None) -> TicketView:
    """`photos_at` is the path of a link's own photo route, as in `/track/TOKEN/photos`."""
    folder = PREFIX + (photos_at or f"/orders/{job.order_id}/photos")

    def view(photo: JobPhoto) -> PhotoView:
        return PhotoView(id=photo.id, url=f"{folder}/{photo.id}")

    ticket = ticket_of(job)
    signature = view(ticket.signature) if ticket.signature and ticket.signature.file else None
    photos = [view(photo) for photo in ticket.photos if photo.file]
    # A former holder learns of no later change.
    number = (
        (job.last_seen or {}).get("customer_ref") if job.released_at else job.order.customer_ref
    )
    fields = TicketView.fields_of(ticket, signature=signature, photos=photos, customer_ref=number)
    return TicketView(
        **fields,
        signature_removed=bool(ticket.signature) and not signature,
        photos_removed=len(ticket.photos) - len(photos),
    )


def customers_ticket_view(job: Assignment, photos_at: str | None = None) -> TicketView:
    """A link gets no extras either, which are sums of money."""
    ticket = ticket_view(job, photos_at)
    ticket.note = None
    if photos_at:
        ticket.extras = []
        if ticket.signed:
            ticket.signed.extras = []
    return ticket


def photo_response(jobs: Sequence[Assignment], photo_id: UUID) -> Response:
    """Serves the photo only if it is on the ticket of one of these jobs."""
    photo = db.session.get(JobPhoto, str(photo_id))
    if photo is None or not any(
        job.id == photo.assignment_id and photo.id not in undone(job.events) for job in jobs
    ):
        raise NotFound(Message("There is no such photo."))
    if not photo.file:
        raise NotFound(Message("This picture is no longer kept."), code="removed")
    return photo_file(photo.file)


def _had_pictures(ticket: TicketView) -> bool:
    removed = ticket.photos_removed or ticket.signature_removed
    return bool(ticket.photos or ticket.signature or removed)


def _visible_spells(user: User, order_id: int) -> list[Assignment]:
    order = db.session.get(Order, order_id)
    this_order = Assignment.order_id == order_id
    if order and user.role in STAFF:
        return sorted(assignments(this_order), key=lambda job: (bool(job.released_at), -job.id))
    if order and user.role == Role.CUSTOMER and order.customer_id == user.customer_id:
        return assignments(this_order, HELD)
    if user.role in HOLDERS and (own := assignments(this_order, belongs_to(user))):
        return own
    raise NotFound(Message("There is no such order."))
