"""Queues pushes and mail inside the transaction that caused them. The courier sends them."""

import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from sqlalchemy import ColumnElement, Row, Select, func, insert, select

from backend import clock
from backend.config import config
from backend.database import after_commit, before_commit, remembered
from backend.language import Language, translate
from backend.models.accounts import MAY_SIGN_IN, Login, User
from backend.models.base import Json, db
from backend.models.notifications import OutboxMessage, PushSubscription
from backend.models.sales import Order
from backend.notifications.bundles import as_one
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
    """A newer notice with the same topic replaces this one on the phone, except on iOS."""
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
    _queue([(address.lower(), _row(notice, language, lane=MAIL_LANE, mail_to=address))])
    return True


def mail_unwritten(lane: str, address: str, language: Language, topic: str) -> OutboxMessage:
    """The lane's author writes it as it leaves. It is never gathered with others."""
    now = clock.now()
    message = OutboxMessage(
        lane=lane,
        mail_to=address,
        topic=topic,
        payload={"title": "", "body": "", "path": "", "lang": language},
        due_at=now,
        expires_at=now + Notice.lifetime,
    )
    db.session.add(message)
    after_commit(queued.set)
    return message


def gather(title: Message, topic: str) -> None:
    """From here on, this transaction sends each browser and each mailbox one message.

    Where there were several it has this title, and starts with the notice of this topic.
    """
    if not (gathering := remembered("gathering")):
        gathering |= {"title": title, "topic": topic, "rows": {}}
        before_commit(_send_gathered)


def _of_users(who: ColumnElement[bool]) -> Select[*tuple[Any, ...]]:
    language = func.coalesce(User.language, PushSubscription.language).label("language")
    browsers = select(*_ADDRESS, language, User.driver_id).select_from(PushSubscription)
    return browsers.join(Login).join(User).where(who, MAY_SIGN_IN)


def _push(sendings: Iterable[tuple[Row[*tuple[Any, ...]], Notice]]) -> int:
    rows = [
        (to.endpoint, _row(notice, to.language, lane=origin_of(to.endpoint), subscription_id=to.id))
        for to, notice in sendings
    ]
    _queue(rows)
    return len(rows)


def _row(notice: Notice, language: Language | None, **address: object) -> Json:
    payload = {
        "title": translate(notice.title, language),
        "body": translate(notice.body, language),
        "path": notice.path,
        "lang": language or "en",
    }
    now = clock.now()
    times = {"due_at": now, "expires_at": now + notice.lifetime}
    return {"topic": notice.topic, "payload": payload, **times, **address}


def _queue(addressed: list[tuple[str, Json]]) -> None:
    gathering, rows = remembered("gathering"), []
    for reader, row in addressed:
        # A warning to stop must not be buried among other news.
        if gathering and not row["topic"].startswith("hold-"):
            gathering["rows"].setdefault(reader, {})[row["topic"]] = row
        else:
            rows.append(row)
    _insert(rows)


def _send_gathered() -> None:
    """The last step of its transaction, since other last steps have news too."""
    if db.session.info["before_commit"]:
        before_commit(_send_gathered)
        return
    gathering = remembered("gathering")
    title, topic = gathering["title"], gathering["topic"]
    _insert([as_one([*rows.values()], title, topic) for rows in gathering["rows"].values()])


def _insert(rows: list[Json]) -> None:
    if rows:
        db.session.execute(insert(OutboxMessage), rows)
        after_commit(queued.set)
