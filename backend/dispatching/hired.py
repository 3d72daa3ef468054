"""Reaching a subcontractor, which may have an account, an e-mail address, both or neither."""

from dataclasses import replace

from sqlalchemy import select

from backend import clock
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import raise_alert
from backend.config import config
from backend.models.accounts import User
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.offers import Offer
from backend.notifications.outbox import Notice, mail, push_to_users
from scheduler_engine import Message


def tell_subcontractor(offer: Offer, notice: Notice) -> bool:
    """False if nothing that it can act on is on its way. Mail carries the offer's own link."""
    firm = offer.subcontractor
    pushed = push_to_users(User.subcontractor_id == firm.id, notice) > 0
    mailed = firm.email and mail(firm.email, replace(notice, path=offer.path), firm.language)
    return pushed or bool(mailed and config().public_url)


def tell_hired(job: Assignment, notice: Notice) -> None:
    """News of a job that a subcontractor accepted. What cannot be sent is left to the planner."""
    offer = db.session.scalar(select(Offer).filter_by(assignment_id=job.id))
    if offer is None:
        push_to_users(User.subcontractor_id == job.subcontractor_id, notice)
    elif not tell_subcontractor(offer, notice) and job.end > clock.now():
        text = Message(
            "{name} cannot be reached. Ring them to say: {news}.",
            name=offer.subcontractor.name,
            news=notice.title,
        )
        raise_alert(AlertKind.SUBCONTRACTOR_UNTOLD, offer.id, text, order=job.order)
