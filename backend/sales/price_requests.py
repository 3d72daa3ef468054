"""A visitor's request for a price. It books nothing, adds no customer and mails only the office."""

from datetime import date, timedelta
from typing import Annotated

from pydantic import AfterValidator, Field
from sqlalchemy import delete, exists, select

from backend import clock
from backend.company import audit, calendar
from backend.company.places import zone_of
from backend.database import transaction
from backend.errors import NotFound
from backend.forms import Date, FieldError, Form, Line, Name, Notes, Tonnes
from backend.language import Language
from backend.models.accounts import User
from backend.models.base import db
from backend.models.quotes import PriceRequest, PriceRequestState, Quotation
from backend.notifications.mail import Mailbox
from backend.sales.quote_notices import hint_quotes, tell_of_request
from backend.sales.retries import digest_of
from scheduler_engine import Message

MOST_DETAILS = 1000
DISMISSED_KEPT = timedelta(days=90)
_SAME_WITHIN = timedelta(days=1)
_PHONE_DIGITS = range(6, 31)


def _phone(text: str) -> str:
    if sum(map(str.isdigit, text)) not in _PHONE_DIGITS:
        raise FieldError(Message("Must be a phone number."))
    return text


def _short(text: str) -> str:
    if len(text) > MOST_DETAILS:
        raise FieldError(Message("Must be at most {limit} characters.", limit=MOST_DETAILS))
    return text


def _not_past(day: date) -> date:
    if day < calendar.today():
        raise FieldError(Message("That day has passed."))
    return day


class PriceRequestForm(Form):
    name: Name
    company: Name | None = None
    phone: Annotated[Name, AfterValidator(_phone)]
    email: Mailbox | None = None
    load: Name
    lift_t: Tonnes | None = None
    pickup: Line | None = None
    dropoff: Line = Field(description="In the visitor's own words, as `pickup` is.")
    day: Annotated[Date, AfterValidator(_not_past)] | None = None
    details: Annotated[Notes, AfterValidator(_short)] | None = None


def request_numbered(request_id: int) -> PriceRequest:
    if (request := db.session.get(PriceRequest, request_id)) is None:
        raise NotFound(Message("There is no such request."))
    return request


def was_asked(form: PriceRequestForm) -> bool:
    recent = PriceRequest.asked_at > clock.now() - _SAME_WITHIN
    same = select(PriceRequest.id).filter_by(digest=_digest(form)).where(recent)
    return db.session.scalar(same.limit(1)) is not None


@transaction()
def ask_for_price(form: PriceRequestForm, language: Language) -> None:
    """The same words within a day are the same request."""
    if not was_asked(form):
        request = PriceRequest(**form.model_dump(), language=language, digest=_digest(form))
        db.session.add(request)
        tell_of_request(request)
        hint_quotes()


@transaction()
def dismiss_request(request: PriceRequest, by: User) -> None:
    if request.state == PriceRequestState.OPEN:
        request.state, request.closed_at = PriceRequestState.DISMISSED, clock.now()
        audit.record(Message("Request {number} for a price dismissed.", number=request.id), by)
        hint_quotes()


@transaction()
def reopen_request(request: PriceRequest, by: User) -> None:
    if request.state != PriceRequestState.OPEN:
        request.state, request.closed_at = PriceRequestState.OPEN, None
        audit.record(Message("Request {number} for a price brought back.", number=request.id), by)
        hint_quotes()


def zone_meant(place: str | None) -> str | None:
    try:
        return zone_of(place) if place else None
    except FieldError:
        return None


def forget_dismissed_requests() -> None:
    """They hold a stranger's name and number, for which the firm has no more use."""
    old = (
        PriceRequest.state == PriceRequestState.DISMISSED,
        PriceRequest.closed_at < clock.now() - DISMISSED_KEPT,
        ~exists().where(Quotation.request_id == PriceRequest.id),
    )
    if db.session.scalar(select(PriceRequest.id).where(*old).limit(1)):
        with transaction():
            db.session.execute(delete(PriceRequest).where(*old))


def _digest(form: PriceRequestForm) -> str:
    return digest_of(form.model_dump_json())
