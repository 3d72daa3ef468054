"""Empties the outbox. A message is marked sent only after its service has taken it."""

import logging
from collections import Counter, defaultdict
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from datetime import timedelta
from functools import partial

from sqlalchemy import select

from backend import clock
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert, raise_alert
from backend.database import transaction
from backend.models.base import db
from backend.models.notifications import OutboxMessage
from backend.notifications import mail, outbox, web_push
from backend.notifications.outcome import Outcome, Verdict
from scheduler_engine import Message

log = logging.getLogger(__name__)

LANE_WIDTH = 24
# Longer than any one send, so only a dead sender's messages are taken up by another.
LEASE = timedelta(seconds=60)
_TRIES_BEFORE_ALERT = 2
_FIRST_RETRY_SECONDS = 15
_LONGEST_RETRY_SECONDS = 15 * 60


class Courier:
    """Each lane has threads of its own, so a service that hangs holds up no other."""

    def __init__(self) -> None:
        self._lanes: dict[str, ThreadPoolExecutor] = defaultdict(
            lambda: ThreadPoolExecutor(LANE_WIDTH, "courier")
        )
        self._in_flight: dict[Future[Outcome], tuple[int, str]] = {}

    def pump(self) -> None:
        """Records the sends that have ended and starts those that are due. It does not wait."""
        if ended := [future for future in self._in_flight if future.done()]:
            with transaction():
                for future in ended:
                    _record(self._in_flight[future][0], future.result())
            for future in ended:
                del self._in_flight[future]
        busy = Counter(lane for _, lane in self._in_flight.values())
        due = select(OutboxMessage.lane).where(OutboxMessage.due_at <= clock.now()).distinct()
        for lane in db.session.scalars(due).all():
            if room := LANE_WIDTH - busy[lane]:
                for number, send in _claim(lane, room):
                    future = self._lanes[lane].submit(_attempt, send)
                    self._in_flight[future] = (number, lane)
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


@transaction()
def _claim(lane: str, most: int) -> list[tuple[int, Callable[[], Outcome]]]:
    now = clock.now()
    due = select(OutboxMessage).where(OutboxMessage.lane == lane, OutboxMessage.due_at <= now)
    claimed = []
    for message in db.session.scalars(due.order_by(OutboxMessage.id).limit(most)).all():
        message.due_at = now + LEASE
        message.attempts += 1
        claimed.append((message.id, _prepare(message)))
    return claimed


def _prepare(message: OutboxMessage) -> Callable[[], Outcome]:
    if message.expires_at <= clock.now():
        return partial(Outcome, Verdict.REFUSED, message.error or "expired")
    if message.attempts > 1 and _is_overtaken(message):
        return partial(Outcome, Verdict.REFUSED, "overtaken")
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


def _attempt(send: Callable[[], Outcome]) -> Outcome:
    try:
        return send()
    except Exception as error:
        log.exception("A message could not be sent")
        return Outcome(Verdict.REFUSED, type(error).__name__)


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
        case Verdict.RETRY | Verdict.UNAUTHORISED:
            back_off = _FIRST_RETRY_SECONDS * 2 ** min(message.attempts - 1, 10)
            seconds = outcome.retry_after_seconds or min(back_off, _LONGEST_RETRY_SECONDS)
            lifetime = (message.expires_at - clock.now()).total_seconds()
            message.due_at = clock.now() + timedelta(seconds=max(1, min(seconds, lifetime)))
    if outcome.verdict is Verdict.UNAUTHORISED:
        refusal = Message(
            "{service} refuses our notifications ({error}). Run “cloe doctor” on the server.",
            service=message.lane,
            error=outcome.error,
        )
        raise_alert(AlertKind.SENDER_REFUSED, message.lane, refusal)
    elif outcome.verdict is Verdict.RETRY and message.attempts >= _TRIES_BEFORE_ALERT:
        silence = Message(
            "Notifications are not getting through to {service} ({error}). The server keeps "
            "trying. Call anyone who must know now.",
            service=message.lane,
            error=outcome.error,
        )
        raise_alert(AlertKind.SENDER_REFUSED, message.lane, silence)
