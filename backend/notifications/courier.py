"""Empties the outbox. A message is marked sent only after its service has taken it."""

import logging
from collections import Counter, defaultdict
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from datetime import timedelta
from functools import partial
from typing import NamedTuple

from sqlalchemy import select

from backend import clock
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert, raise_alert
from backend.database import transaction
from backend.models.base import db
from backend.models.notifications import OutboxMessage, PushSubscription
from backend.notifications import mail, outbox, web_push
from backend.notifications.drafts import AUTHORS
from backend.notifications.outcome import Outcome, Verdict
from scheduler_engine import Message

log = logging.getLogger(__name__)

LANE_WIDTH = 24
# Longer than any one send, so only a dead sender's messages are taken up by another.
LEASE = timedelta(seconds=60)
# For all lanes of mail together. Microsoft 365 allows three, which leaves one for `cloe doctor`.
MAIL_CONNECTIONS = 2
# Letters with files come by the hundred, and must leave a connection for an urgent one.
_AUTHORED_CONNECTIONS = MAIL_CONNECTIONS - 1
_AUTHORED_LEASE = timedelta(minutes=15)
_TRIES_BEFORE_ALERT = 2
_FIRST_RETRY_SECONDS = 15
_LONGEST_RETRY_SECONDS = 15 * 60
_LONGEST_UNTOLD_WAIT_SECONDS = 60
_LOGGED = {
    Verdict.RETRY: (logging.WARNING, "will be tried again"),
    Verdict.UNAUTHORISED: (logging.ERROR, "was refused, and will be tried again"),
    Verdict.REFUSED: (logging.ERROR, "is given up"),
    Verdict.GONE: (logging.INFO, "was for a browser that has unsubscribed"),
    Verdict.STALE: (logging.INFO, "is no longer worth sending"),
}


class _Sending(NamedTuple):
    number: int
    lane: str
    story: tuple[int | None, str]
    """A browser and a topic. Its pushes go one at a time, so that the last word arrives last."""
    send: Callable[[], Outcome]


class Courier:
    """Each lane has threads of its own, so a service that hangs holds up no other."""

    def __init__(self) -> None:
        self._lanes: dict[str, ThreadPoolExecutor] = defaultdict(
            lambda: ThreadPoolExecutor(LANE_WIDTH, "courier")
        )
        self._in_flight: dict[Future[Outcome], _Sending] = {}

    def pump(self) -> None:
        """Records the sends that have ended and starts those that are due. It does not wait."""
        if ended := [future for future in self._in_flight if future.done()]:
            with transaction():
                for future in ended:
                    _record(self._in_flight[future].number, future.result())
            for future in ended:
                del self._in_flight[future]
        busy = Counter(sending.lane for sending in self._in_flight.values())
        under_way = {sending.story for sending in self._in_flight.values()}
        due = select(OutboxMessage.lane).where(OutboxMessage.due_at <= clock.now()).distinct()
        for lane in sorted(db.session.scalars(due), key=lambda lane: lane in AUTHORS):
            if room := _room(lane, busy):
                for sending in _claim(lane, room, under_way):
                    busy[lane] += 1
                    future = self._lanes[lane].submit(_attempt, sending)
                    self._in_flight[future] = sending
                    future.add_done_callback(lambda _: outbox.queued.set())

    def drain(self) -> None:
        """Tries all that is due now, and returns when those tries have ended."""
        self.pump()
        while self._in_flight:
            wait(self._in_flight, return_when=FIRST_COMPLETED)
            self.pump()
        for lane in self._lanes.values():
            lane.shutdown()
        self._lanes.clear()


def _room(lane: str, busy: Counter[str]) -> int:
    authored = sum(busy[name] for name in AUTHORS)
    free = MAIL_CONNECTIONS - authored - busy[outbox.MAIL_LANE]
    if lane in AUTHORS:
        return min(free, _AUTHORED_CONNECTIONS - authored)
    return free if lane == outbox.MAIL_LANE else LANE_WIDTH - busy[lane]


@transaction()
def _claim(lane: str, most: int, under_way: set[tuple[int | None, str]]) -> list[_Sending]:
    now = clock.now()
    due = select(OutboxMessage).where(OutboxMessage.lane == lane, OutboxMessage.due_at <= now)
    claimed = []
    for message in db.session.scalars(due.order_by(OutboxMessage.id).limit(most)).all():
        story = (message.subscription_id, message.topic)
        if message.subscription_id and story in under_way:
            continue
        under_way.add(story)
        message.due_at = now + (_AUTHORED_LEASE if lane in AUTHORS else LEASE)
        message.attempts += 1
        claimed.append(_Sending(message.id, lane, story, _prepare(message)))
    return claimed


def _prepare(message: OutboxMessage) -> Callable[[], Outcome]:
    if message.expires_at <= clock.now():
        return partial(Outcome, Verdict.STALE, message.error or "expired")
    if message.attempts > 1 and _is_overtaken(message):
        return partial(Outcome, Verdict.STALE, "overtaken")
    try:
        if message.subscription:
            return web_push.prepare(message, message.subscription)
        return mail.prepare(message)
    except Exception as error:
        # One message that cannot be written must not block its lane.
        log.exception("Message %s could not be prepared", message.id)
        return partial(Outcome, Verdict.UNAUTHORISED, str(error)[:200])


def _is_overtaken(message: OutboxMessage) -> bool:
    """A late “Job changed” would take the place of “Job cancelled” on the phone."""
    newer = select(OutboxMessage.id).where(OutboxMessage.id > message.id).limit(1)
    same = newer.filter_by(subscription_id=message.subscription_id, topic=message.topic)
    return message.subscription_id is not None and db.session.scalar(same) is not None


def _attempt(sending: _Sending) -> Outcome:
    try:
        outcome = sending.send()
    except Exception as error:
        log.exception("A message could not be sent")
        outcome = Outcome(Verdict.REFUSED, type(error).__name__)
    if outcome.verdict is not Verdict.SENT:
        level, fate = _LOGGED[outcome.verdict]
        log.log(
            level, "Message %s to %s %s (%s)", sending.number, sending.lane, fate, outcome.error
        )
    return outcome


def _record(number: int, outcome: Outcome) -> None:
    message = db.session.get(OutboxMessage, number)
    if message is None:
        return
    message.error, message.due_at = outcome.error, None
    match outcome.verdict:
        case Verdict.SENT:
            message.sent_at = clock.now()
            clear_alert(AlertKind.SENDER_REFUSED, message.lane)
        case Verdict.GONE:
            db.session.delete(message.subscription)
            db.session.delete(message)
        case Verdict.REFUSED if message.subscription:
            _report_lost(message, message.subscription)
        case Verdict.REFUSED | Verdict.STALE if _is_lost_mail(message, outcome):
            _report_lost_mail(message)
        case Verdict.RETRY | Verdict.UNAUTHORISED:
            back_off = _FIRST_RETRY_SECONDS * 2 ** min(message.attempts - 1, 10)
            seconds = outcome.retry_after_seconds or min(back_off, _LONGEST_RETRY_SECONDS)
            lifetime = (message.expires_at - clock.now()).total_seconds()
            message.due_at = clock.now() + timedelta(seconds=max(1, min(seconds, lifetime)))
            if outcome.verdict is Verdict.UNAUTHORISED:
                _report_refusal(message)
            elif message.attempts >= _TRIES_BEFORE_ALERT or seconds > _LONGEST_UNTOLD_WAIT_SECONDS:
                _report_silence(message)
    if message.due_at is None:
        _forget_secret(message)
    if author := AUTHORS.get(message.lane):
        author.tried(message)


def _forget_secret(message: OutboxMessage) -> None:
    """What follows the # of a link may open an account, so it is kept only until it is sent."""
    page, _, secret = message.payload["path"].partition("#")
    if secret:
        message.payload = message.payload | {"path": page}


def _report_refusal(message: OutboxMessage) -> None:
    refusal = Message(
        "{service} refuses our notifications ({error}). Run “cloe doctor” on the server.",
        service=message.lane,
        error=message.error,
    )
    if message.mail_to:
        refusal = Message(
            "Mail cannot be sent ({error}). It waits, and is tried again. Run “cloe doctor --mail” "
            "with your address on the server.",
            error=message.error,
        )
    raise_alert(AlertKind.SENDER_REFUSED, message.lane, refusal)


def _report_silence(message: OutboxMessage) -> None:
    silence = Message(
        "Notifications are not getting through to {service} ({error}). The server keeps "
        "trying. Call anyone who must know now.",
        service=message.lane,
        error=message.error,
    )
    raise_alert(AlertKind.SENDER_REFUSED, message.lane, silence)


def _report_lost(message: OutboxMessage, browser: PushSubscription) -> None:
    """A later push that gets through does not make up for this one, so a planner clears it."""
    loss = Message(
        "Notifications through {service} were given up ({error}). The last was “{title}”, for "
        "{name}. Call anyone who must know.",
        service=message.lane,
        error=message.error,
        title=message.payload["title"],
        name=browser.login.user.username if browser.login else Message("a customer"),
    )
    raise_alert(AlertKind.SENDER_REFUSED, f"{message.lane}:lost", loss)


def _is_lost_mail(message: OutboxMessage, outcome: Outcome) -> bool:
    """Given up through no fault of its address. A lane with an author reports its own."""
    if message.lane != outbox.MAIL_LANE:
        return False
    if outcome.verdict is Verdict.STALE:
        # An offer's mail is made to expire once it is answered, and has alerts of its own.
        return not message.topic.startswith("offer-")
    return outcome.error not in (mail.RECIPIENT_REFUSED, mail.NOT_AN_ADDRESS)


def _report_lost_mail(message: OutboxMessage) -> None:
    loss = Message(
        "Mail was given up ({error}). The last was “{title}”, for {address}. Call anyone who must "
        "know.",
        error=message.error,
        title=message.payload["title"],
        address=message.mail_to,
    )
    raise_alert(AlertKind.SENDER_REFUSED, f"{message.lane}:lost", loss)
