"""Queues pushes and mail inside the transaction that caused them. The courier sends them."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import ColumnElement, select

from backend import clock
from backend.config import config
from backend.database import after_commit
from backend.language import Language, translate
from backend.models.accounts import Login, User
from backend.models.base import db
from backend.models.notifications import OutboxMessage, PushSubscription
from backend.models.sales import Order
from backend.notifications.subscriptions import origin_of
from scheduler_engine import Message

MAIL_LANE = "mail"
queued = threading.Event()


@dataclass(frozen=True)
class Notice:
    title: Message
    body: Message
    path: str
    """The page that a tap opens."""
    topic: str
    """A newer notice with the same topic replaces this one on the phone."""
    lifetime: timedelta = timedelta(hours=24)


def push_to_users(who: ColumnElement[bool], notice: Notice) -> int:
    """`who` is a condition on `User`. Returns the number of browsers that will get it."""
    subscriptions = select(PushSubscription).join(Login).join(User).where(who, User.active)
    return _push(db.session.scalars(subscriptions), notice)


def push_to_trackers(order: Order, notice: Notice) -> int:
    return _push(db.session.scalars(select(PushSubscription).filter_by(order_id=order.id)), notice)


def mail(address: str, notice: Notice, language: Language | None = None) -> bool:
    """False where the server has no mail set up."""
    if config().smtp_url is None:
        return False
    _queue(notice, language, lane=MAIL_LANE, mail_to=address)
    return True


def _push(subscriptions: Iterable[PushSubscription], notice: Notice) -> int:
    browsers = list(subscriptions)
    for browser in browsers:
        language = (browser.login and browser.login.user.language) or browser.language
        _queue(notice, language, lane=origin_of(browser.endpoint), subscription_id=browser.id)
    return len(browsers)


def _queue(notice: Notice, language: Language | None, **address: object) -> None:
    payload = {
        "title": translate(notice.title, language),
        "body": translate(notice.body, language),
        "path": notice.path,
        "lang": language or "en",
    }
    now = clock.now()
    db.session.add(
        OutboxMessage(
            topic=notice.topic,
            payload=payload,
            due_at=now,
            expires_at=now + notice.lifetime,
            **address,
        )
    )
    after_commit(queued.set)
