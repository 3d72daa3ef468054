"""By which ways an offer would reach each subcontractor without the planner's help."""

from typing import Literal

from sqlalchemy import select

from backend.config import config
from backend.models.accounts import Login, User
from backend.models.base import db
from backend.models.notifications import PushSubscription
from backend.models.subcontracting import Subcontractor

Channel = Literal["push", "mail"]


def channels(firms: list[Subcontractor]) -> dict[int, list[Channel]]:
    phones = select(User.subcontractor_id).join(Login).join(PushSubscription).where(User.active)
    pushed = set(db.session.scalars(phones.distinct()))
    mail_works = config().smtp_url and config().public_url
    reached: dict[int, list[Channel]] = {firm.id: [] for firm in firms}
    for firm in firms:
        if firm.id in pushed:
            reached[firm.id].append("push")
        if firm.email and mail_works:
            reached[firm.id].append("mail")
    return reached
