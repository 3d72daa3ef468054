"""Taking the right to write, within a time limit, and noticing when nobody can."""

import sqlite3
import threading
import time
from datetime import datetime, timedelta

from sqlalchemy import Engine, text
from sqlalchemy.exc import OperationalError

from backend import clock, lost_file
from backend.errors import Busy
from backend.models.base import UtcTime, db

LONGEST_WAIT_SECONDS = 15
# Any number will do, so long as every process uses the same.
WRITER_LOCK = 0xC10E
# PostgreSQL ends a writer that has said nothing for this long, and so frees its lock.
SILENT_WRITER_SECONDS = 45
# Each waiting write holds a thread. Past this many, reads would soon find none.
MOST_WAITING = 100
_STANDSTILL_SECONDS = 2
_TIMED_OUT = ("57014", "55P03")
_OLDEST_HOLDER = text(f"""
    SELECT min(xact_start) AT TIME ZONE 'UTC' AS began
    FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND objid = {WRITER_LOCK} AND objsubid = 1
      AND datname = current_database()
      AND xact_start < statement_timestamp() - make_interval(secs => :seconds)
""").columns(began=UtcTime)
# SQLite does not say who has its lock or since when, so this is what the process has seen.
_refused_since: dict[Engine, float] = {}


class Queue:
    """Threads wait here, and not in SQLite's sleeping loop or on a connection that a read needs."""

    def __init__(self, places: int) -> None:
        self._places = threading.BoundedSemaphore(places) if places > 1 else threading.Lock()
        self._waiting: set[int] = set()
        self._moved_at = 0.0

    def __enter__(self) -> None:
        if not self._places.acquire(blocking=False):
            self._waiting.add(threading.get_ident())
            try:
                self._wait(is_spare=len(self._waiting) > MOST_WAITING)
            finally:
                self._waiting.discard(threading.get_ident())
        self._moved_at = time.monotonic()

    def __exit__(self, *_: object) -> None:
        self._places.release()

    def _wait(self, is_spare: bool) -> None:
        while (left := seconds_left()) > 0:
            if is_spare:
                left = min(left, self._moved_at + _STANDSTILL_SECONDS - time.monotonic())
                if left <= 0:
                    break
            if self._places.acquire(timeout=left):
                return
        raise _refusal()


def start_waiting(seconds: float | None) -> None:
    now = time.monotonic()
    db.session.info["wait"] = (now, now + (LONGEST_WAIT_SECONDS if seconds is None else seconds))


def seconds_left() -> float:
    left: float = db.session.info["wait"][1] - time.monotonic()
    return left


def take_writer_lock(engine: Engine) -> str:
    """The statement that waits until this connection is the only writer."""
    if engine.dialect.name == "sqlite":
        return "BEGIN IMMEDIATE"
    return f"SELECT pg_advisory_xact_lock({WRITER_LOCK})"


def take_job_lock(order_id: int) -> str:
    """PostgreSQL's statement that keeps out every writer but those of other jobs."""
    return (
        f"SELECT pg_advisory_xact_lock({WRITER_LOCK}, {order_id:d}),"
        f" pg_advisory_xact_lock_shared({WRITER_LOCK})"
    )


def take(statement: str) -> None:
    """Runs one of the two statements above, in the time that is left."""
    connection, milliseconds = db.session.connection(), max(1, round(seconds_left() * 1000))
    try:
        if connection.dialect.name == "sqlite":
            lost_file.check(connection)
            _take_on_sqlite(connection.connection.driver_connection, statement, milliseconds)
        else:
            connection.exec_driver_sql(
                f"SET LOCAL statement_timeout = {milliseconds}; {statement};"
                " SET LOCAL statement_timeout TO DEFAULT;"
                f" SET LOCAL lock_timeout = '{LONGEST_WAIT_SECONDS}s';"
                f" SET LOCAL idle_in_transaction_session_timeout = '{SILENT_WRITER_SECONDS}s'"
            )
    except OperationalError as error:
        if getattr(error.orig, "sqlstate", None) in _TIMED_OUT:
            raise _refusal() from None
        raise
    _refused_since.pop(connection.engine, None)


def _take_on_sqlite(driver: object, statement: str, milliseconds: int) -> None:
    assert isinstance(driver, sqlite3.Connection)
    usual = LONGEST_WAIT_SECONDS * 1000
    # Nearly every write has all its time left, and is spared two statements.
    is_short = milliseconds < usual - 100
    if is_short:
        driver.execute(f"PRAGMA busy_timeout = {milliseconds}")
    try:
        driver.execute(statement)
    except sqlite3.Error as error:
        if error.sqlite_errorname.startswith("SQLITE_BUSY"):
            raise _refusal() from None
        raise OperationalError(statement, None, error) from error
    finally:
        if is_short:
            driver.execute(f"PRAGMA busy_timeout = {usual}")


def _refusal() -> Busy:
    began = db.session.info["wait"][0]
    _refused_since[db.engine] = min(began, _refused_since.get(db.engine, began))
    return Busy()


def held_since() -> datetime | None:
    """Since when one writer has kept the others out, if that is longer than they may wait."""
    if db.engine.dialect.name != "sqlite":
        began: datetime | None = db.session.scalar(
            _OLDEST_HOLDER, {"seconds": LONGEST_WAIT_SECONDS}
        )
        return began
    seconds = time.monotonic() - _refused_since.get(db.engine, time.monotonic())
    return clock.now() - timedelta(seconds=seconds) if seconds >= LONGEST_WAIT_SECONDS else None
