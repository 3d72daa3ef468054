"""Hints cross between a company's web processes through Redis, and never wait for it."""

import hashlib
import logging
import threading
import time
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from flask import Flask
from socketio import PubSubManager
from sqlalchemy import text

from backend.api.http.switchboard import Rooms
from backend.database import on_sqlite
from backend.models.base import db
from backend.notifications.keys import PushKey
from backend.operations.health import REDIS_OPTIONS

log = logging.getLogger(__name__)

MOST_UNSENT = 2000
_RETRY_SECONDS = 1
_QUIET_SECONDS = 10


def redis_prefix(app: Flask) -> str:
    """What this company's channel and keys start with, on a Redis that others may use.

    It names the database itself: not its address, which machines may spell differently, nor only
    its contents, which a restored copy shares.
    """
    import redis

    # Redis keeps keys apart by this number, but not channels.
    number = redis.connection.parse_url(app.config["CLOE"].redis_url).get("db", 0)  # type: ignore[no-untyped-call]
    with app.app_context():
        identity = repr((number, *_database_identity()))
    return f"cloe:{hashlib.sha256(identity.encode()).hexdigest()[:16]}"


def _database_identity() -> tuple[object, ...]:
    if on_sqlite():
        return Path(db.engine.url.database or "").parent.stat().st_ino, PushKey.load().public()
    name = db.session.scalar(text("SELECT current_database()"))
    if db.session.scalar(text("SELECT has_function_privilege('pg_control_system()', 'EXECUTE')")):
        # A standby has its primary's, so a failover changes nothing.
        return name, db.session.scalar(text("SELECT system_identifier FROM pg_control_system()"))
    return name, PushKey.load().public()


class SharedHints(PubSubManager, Rooms):  # type: ignore[misc]
    """The library's own manager publishes from the thread that emits, which a hung Redis holds."""

    name = "redis"

    def __init__(self, url: str, channel: str) -> None:
        import redis

        PubSubManager.__init__(self, channel)
        self._redis = redis.Redis.from_url(url, **REDIS_OPTIONS)
        self._unsent = deque[Any](maxlen=MOST_UNSENT)
        self._queued = threading.Event()
        self._answers = True
        threading.Thread(target=self._keep_publishing, name="redis", daemon=True).start()

    def _publish(self, data: Any) -> None:
        self._unsent.append(data)
        self._queued.set()

    def _keep_publishing(self) -> None:
        while self._queued.wait():
            self._queued.clear()
            try:
                while self._unsent:
                    self._redis.publish(self.channel, self.json.dumps(self._unsent.popleft()))
                    self._note(None)
            except Exception as error:
                # Screens fetch by themselves each minute, and an old step would mislead them.
                self._unsent.clear()
                self._note(error)

    def _listen(self) -> Iterator[bytes]:
        while True:
            try:
                yield from self._messages()
            except Exception as error:
                self._note(error)
                time.sleep(_RETRY_SECONDS)

    def _messages(self) -> Iterator[bytes]:
        with self._redis.pubsub() as subscription:
            subscription.subscribe(self.channel)
            while message := subscription.get_message(timeout=_QUIET_SECONDS) or _ask(subscription):
                self._note(None)
                if message["type"] == "message":
                    yield message["data"]
        raise TimeoutError("No answer to a ping")

    def _note(self, error: Exception | None) -> None:
        """Once for each outage."""
        if error and self._answers:
            log.warning("Redis does not answer, so hints stay within this process: %s", error)
        elif not (error or self._answers):
            log.info("Redis answers again")
        self._answers = error is None


def _ask(subscription: Any) -> Any:
    """A lost machine closes no connection, and would pass for a quiet one."""
    subscription.ping()
    return subscription.get_message(timeout=_QUIET_SECONDS)
