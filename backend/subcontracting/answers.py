"""What a subcontractor does with an offer, itself or by ringing the planner."""

from uuid import uuid4

from pydantic import StrictBool

from backend import clock
from backend.company import audit
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert
from backend.database import if_free, transaction
from backend.dispatching.assignments import Hired, reassign
from backend.dispatching.events import EventForm, is_office, record_event
from backend.dispatching.status import follow_holder
from backend.dispatching.taps import decline_reason, of_type
from backend.errors import Conflict, Invalid
from backend.fleet.barring import barred_as, barred_names
from backend.fleet.site_limits import limits_of
from backend.forms import Form, Line, Name
from backend.models.accounts import User
from backend.models.dispatch import Assignment, EventType
from backend.models.offers import LIVE, Offer, OfferState
from backend.models.sales import STARTED, Status
from backend.spelling import match_key
from backend.subcontracting import notices
from backend.subcontracting.cascade import close, pass_on, refuse_if_stopped
from backend.subcontracting.lookup import offers
from scheduler_engine import Message


class AnswerForm(Form):
    accept: StrictBool
    reason: Line | None = None
    plate: Name | None = None
    driver: Name | None = None


class CrewForm(Form):
    plate: Name
    driver: Name


@transaction()
def answer_offer(offer: Offer, form: AnswerForm, by: User | None) -> None:
    """Accepting confirms every requirement. `by` is None for an answer through the link."""
    by_phone = is_office(by)
    if offer.state == OfferState.STOPPED:
        raise Conflict(Message("This offer ended because all work stopped."), code="offer-closed")
    if not (offer.state in LIVE if by_phone else offer.outcome == OfferState.OPEN):
        raise closed_already()
    offer.by_phone = by_phone
    offer.sent_at = offer.sent_at or clock.now()
    if not form.accept:
        offer.reason = form.reason
        pass_on(offer, OfferState.DECLINED, by)
        return
    order = offer.order
    refuse_if_stopped(order)
    close(offer, OfferState.ACCEPTED, by)
    offer.job = job = reassign([(order, Hired(offer.subcontractor, offer.price))], by)[order.id]
    job.old_currency = offer.old_currency
    record_event(job, EventForm(id=uuid4(), type=EventType.ACCEPTED, at=clock.now()), by)
    clear_alert(AlertKind.OFFER_HANDED_BACK, order.id)
    if form.plate or form.driver:
        _set_crew(job, form.plate, form.driver, by)
    if by_phone:
        notices.tell_accepted(offer)


@transaction()
def name_crew(offer: Offer, form: CrewForm, by: User | None) -> None:
    job = offer.job
    if job is None or job.released_at:
        raise Conflict(Message("The lorry and driver can be named only for an accepted job."))
    if job.step == Status.DONE and job.hired_plate and not is_office(by):
        raise Conflict(Message("This job is done. Ask the office to correct it."))
    _set_crew(job, form.plate, form.driver, by)
    notices.hint_offer(offer)


@transaction()
def hand_back(offer: Offer, by: User | None) -> None:
    """Declines an accepted job without reading it. A second try changes nothing."""
    if offer.state == OfferState.HANDED_BACK:
        return
    job = offer.job
    if job is None or job.released_at:
        raise Conflict(Message("You have no such job."))
    if job.step in STARTED:
        raise Conflict(Message("This job has begun. Ring us if you cannot finish it."))
    # The later answer stands, and a phone's clock may have put an accept ahead of ours.
    last_accept = max((tap.at for tap in of_type(job, Status.ACCEPTED)), default=clock.now())
    at = max(clock.now(), last_accept)
    report(job, EventForm(id=uuid4(), type=EventType.DECLINED, at=at), by)


@transaction()
def report(job: Assignment, form: EventForm, by: User | None) -> None:
    """Records any holder's event. A job that a subcontractor hands back goes to the next."""
    record_event(job, form, by)
    pass_on_if_declined(job, by)


def pass_on_if_declined(job: Assignment, by: User | None) -> None:
    if job.step != Status.DECLINED or job.released_at:
        return
    for offer in offers(Offer.assignment_id == job.id):
        reassign([(job.order, None)], by)
        offer.reason = decline_reason(job)
        notices.report_handed_back(offer)
        pass_on(offer, OfferState.HANDED_BACK, by)


def mark_seen(shown: list[Offer]) -> None:
    def mark() -> None:
        for offer in unseen:
            offer.seen_at = clock.now()
            clear_alert(AlertKind.OFFER_UNREACHABLE, offer.id)
            notices.hint_offer(offer)

    if unseen := [o for o in shown if o.state == OfferState.OPEN and o.seen_at is None]:
        if_free(mark)


def closed_already() -> Conflict:
    return Conflict(Message("This offer is no longer open."), code="offer-closed")


def _set_crew(job: Assignment, plate: str | None, driver: str | None, by: User | None) -> None:
    order, faults = job.order, {}
    if driver and barred_as(driver, barred_names(order)):
        faults["driver"] = Message("This driver may not work on this job. Send another.")
    # The planner may have arranged a pass for a lorry that is not on the site's list.
    allowed = limits_of(order)["allowed_lorries"]
    if plate and allowed is not None and not is_office(by):
        admitted = {match_key(name) for name in allowed}
        if match_key(plate) not in admitted:
            faults["plate"] = Message("The site does not admit this lorry. Ring us for a pass.")
    if faults:
        raise Invalid.of(faults)
    job.hired_plate, job.hired_driver = plate and plate.upper(), driver
    named = " / ".join(filter(None, (job.hired_plate, driver)))
    audit.record(Message("The subcontractor sends {crew}.", crew=named), by, order)
    follow_holder(job)
