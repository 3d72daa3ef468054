"""What subcontractors and planners are told of offers."""

from datetime import datetime

from sqlalchemy import update

from backend import clock
from backend.company import calendar
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert, raise_alert
from backend.company.hints import STAFF_ROOM, Topic, hint, room
from backend.company.money import money_text
from backend.company.settings import CompanySettings
from backend.dispatching.hired import tell_subcontractor
from backend.dispatching.job_changes import changed_terms
from backend.dispatching.last_seen import as_before_edit
from backend.dispatching.notices import trip_text
from backend.fleet.time_off import stop_during
from backend.language import as_lines
from backend.models.base import db
from backend.models.notifications import OutboxMessage
from backend.models.offers import Offer
from backend.models.sales import Order
from backend.notifications.outbox import Notice
from backend.notifications.planners import tell_planners
from backend.subcontracting.lookup import offers_of
from backend.subcontracting.ranking import is_outdated_accept
from scheduler_engine import Message


def topic_of(offer: Offer) -> str:
    return f"offer-{offer.id}"


def hint_offer(offer: Offer) -> None:
    hint(STAFF_ROOM, Topic.OFFERS, offer.order.day)
    if offer.sent_at:
        hint(room("subcontractor", offer.subcontractor_id), Topic.OFFERS, offer.order.day)


def invitation(offer: Offer, expires_at: datetime) -> Notice:
    about = {"company": CompanySettings.load().name, "ref": offer.order.ref}
    had_it = [
        earlier.job
        for earlier in offers_of(offer.order)
        if earlier.subcontractor is offer.subcontractor and is_outdated_accept(earlier)
    ]
    title = (
        Message("Job {ref} has changed, and {company} offers it to you again", **about)
        if had_it
        else Message("{company} offers you job {ref}", **about)
    )
    lines = (
        *(changed_terms(had_it[-1]) if had_it and had_it[-1] else ()),
        _trip(offer.order),
        Message("{size} t·m crane, {price}", size=offer.ton_metres, price=money_text(offer.price)),
        Message("See the requirements and answer by {time}.", time=calendar.time_text(expires_at)),
    )
    body = as_lines(lines)
    return Notice(title, body, "/offers", topic_of(offer), expires_at - clock.now())


def tell_offered(offer: Offer, expires_at: datetime) -> None:
    if not tell_subcontractor(offer, invitation(offer, expires_at)):
        report_unreachable(offer)


def confirmation(offer: Offer) -> Notice:
    title = Message("Job {ref} is yours", ref=offer.order.ref)
    return Notice(title, _trip(offer.order), "/offers", topic_of(offer))


def tell_accepted(offer: Offer) -> None:
    tell_subcontractor(offer, confirmation(offer))


def tell_ended(offer: Offer) -> None:
    title = Message("The offer of job {ref} has ended", ref=offer.order.ref)
    # An edit may be what ended it, and they know the job only as it was offered.
    body = _trip(as_before_edit(offer.order))
    if stop := stop_during(offer.order.start, offer.order.end):
        body = as_lines([body, stop.text])
    tell_subcontractor(offer, Notice(title, body, "/offers", topic_of(offer)))


def stop_inviting(offer: Offer) -> None:
    """An invitation still waiting for a slow service must not arrive after its offer has closed."""
    waiting = update(OutboxMessage).filter_by(topic=topic_of(offer), sent_at=None)
    db.session.execute(waiting.values(expires_at=clock.now()))
    clear_alert(AlertKind.OFFER_UNREACHABLE, offer.id)
    clear_alert(AlertKind.OFFER_HELD, offer.id)


def report_unreachable(offer: Offer) -> None:
    offer.unreachable = True
    text = Message(
        "{name} cannot be reached about {ref}. Share the offer on WhatsApp, or ring them.",
        name=offer.subcontractor.name,
        ref=offer.order.ref,
    )
    _report(AlertKind.OFFER_UNREACHABLE, offer.id, text, offer.order)
    hint_offer(offer)


def report_held(offer: Offer) -> None:
    text = Message(
        "The offer of {ref} to {name} at {price} waits for your approval.",
        ref=offer.order.ref,
        name=offer.subcontractor.name,
        price=money_text(offer.price),
    )
    _report(AlertKind.OFFER_HELD, offer.id, text, offer.order)


def report_handed_back(offer: Offer) -> None:
    text = Message("{name} handed {ref} back.", name=offer.subcontractor.name, ref=offer.order.ref)
    _report(AlertKind.OFFER_HANDED_BACK, offer.order_id, text, offer.order)


def report_unfilled(order: Order, why: Message) -> None:
    text = Message("{ref} is unfilled. {why}", ref=order.ref, why=why)
    _report(AlertKind.OFFER_UNFILLED, order.id, text, order)


def _report(kind: AlertKind, subject: int, text: Message, order: Order) -> None:
    raise_alert(kind, subject, text, order=order)
    # One topic for a kind and a day, so that a plan with twenty such orders leaves one notice.
    path, topic = f"/subcontracting?date={order.day}", f"{kind}-{order.day}"
    tell_planners(Notice(text, _trip(order), path, topic))


def _trip(order: Order) -> Message:
    return trip_text(order, order.start)
