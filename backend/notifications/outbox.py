"""Queues pushes and mail inside the transaction that caused them. The courier sends them."""

import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from sqlalchemy import ColumnElement, Row, Select, func, insert, select

from backend import clock
from backend.config import config
from backend.database import after_commit
from backend.language import Language, translate
from backend.models.accounts import MAY_SIGN_IN, Login, User
from backend.models.base import db
from backend.models.notifications import OutboxMessage, PushSubscription
from backend.models.sales import Order
from backend.notifications.subscriptions import origin_of
from scheduler_engine import Message

MAIL_LANE = "mail"
_ADDRESS = (PushSubscription.id, PushSubscription.endpoint)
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
    return _push((browser, notice) for browser in db.session.execute(_of_users(who)))


def push_to_drivers(notices: Mapping[int | None, Notice]) -> int:
    """A notice of their own for each of many drivers, by id."""
    browsers = db.session.execute(_of_users(User.driver_id.in_(notices)))
    return _push((browser, notices[browser.driver_id]) for browser in browsers)


def push_to_trackers(order: Order, notice: Notice) -> int:
    followers = select(*_ADDRESS, PushSubscription.language).filter_by(order_id=order.id)
    return _push((browser, notice) for browser in db.session.execute(followers))


def mail(address: str, notice: Notice, language: Language | None = None) -> bool:
    """False where the server has no mail set up."""
    if config().smtp_url is None:
        return False
    _queue([_row(notice, language, lane=MAIL_LANE, mail_to=address)])
    return True


def _of_users(who: ColumnElement[bool]) -> Select[*tuple[Any, ...]]:
    language = func.coalesce(User.language, PushSubscription.language).label("language")
    browsers = select(*_ADDRESS, language, User.driver_id).select_from(PushSubscription)
    return browsers.join(Login).join(User).where(who, MAY_SIGN_IN)


def _push(sendings: Iterable[tuple[Row[*tuple[Any, ...]], Notice]]) -> int:
    rows = [
        _row(notice, to.language, lane=origin_of(to.endpoint), subscription_id=to.id)
        for to, notice in sendings
    ]
    _queue(rows)
    return len(rows)


def _row(notice: Notice, language: Language | None, **address: object) -> dict[str, object]:
    payload = {
        "title": translate(notice.title, language),
        "body": translate(notice.body, language),
        "path": notice.path,
        "lang": language or "en",
    }
    now = clock.now()
    times = {"due_at": now, "expires_at": now + notice.lifetime}
    return {"topic": notice.topic, "payload": payload, **times, **address}


def _queue(rows: list[dict[str, object]]) -> None:
    if rows:
        db.session.execute(insert(OutboxMessage), rows)
        after_commit(queued.set)
