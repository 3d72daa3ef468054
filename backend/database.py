"""Connecting, and the one way to write: `with transaction():` or `@transaction()`."""

import json
import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from flask import Flask
from pydantic_core import from_json
from sqlalchemy import event, inspect
from sqlalchemy.exc import IntegrityError, OperationalError
from sqlalchemy.orm.attributes import set_committed_value

from backend import lost_file, write_lock
from backend.config import Config
from backend.errors import Busy
from backend.models.base import Base, db
from backend.write_lock import WRITER_LOCK as WRITER_LOCK
from backend.write_lock import take_writer_lock as take_writer_lock

_Result = TypeVar("_Result")
_writers = write_lock.Queue(1)
_job_writers = write_lock.Queue(8)
# Each end gives up on the other's lost machine within a minute, where TCP would take two hours.
_KEEPALIVES = {"keepalives_idle": 20, "keepalives_interval": 5, "keepalives_count": 4}
_UNANSWERED_MS = 40_000


class _BeyondTheJob(BaseException):
    """Not an `Exception`, so that nothing on its way out mistakes it for a failure."""


def connect(app: Flask, config: Config) -> None:
    url = config.database_url or f"sqlite:///{config.data_dir / 'cloe.db'}"
    scheme, _, rest = url.partition("://")
    options: dict[str, Any] = {"pool_size": 10, "max_overflow": 20, "hide_parameters": True}
    options["json_deserializer"] = _read_json
    if scheme.startswith("postgres"):
        url = f"postgresql+psycopg://{rest}"
        patience = {"connect_timeout": 5, "tcp_user_timeout": _UNANSWERED_MS, **_KEEPALIVES}
        options |= {"pool_pre_ping": True, "connect_args": patience}
    else:
        # A connection forgets its cached pages when another writes, so one does all that it can.
        options |= {
            "pool_use_lifo": True,
            "connect_args": {"timeout": write_lock.LONGEST_WAIT_SECONDS},
        }
    app.config.update(SQLALCHEMY_DATABASE_URI=url, SQLALCHEMY_ENGINE_OPTIONS=options)
    db.init_app(app)
    with app.app_context():
        event.listen(db.engine, "connect", _prepare_sqlite if on_sqlite() else _prepare_postgresql)
        if on_sqlite():
            lost_file.watch(db.engine)


def _read_json(text: str | bytes) -> Any:
    """Several times quicker than Python's own, which is left what only it takes."""
    try:
        return from_json(text)
    except ValueError:
        return json.loads(text)


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


def _prepare_postgresql(connection: Any, _record: object) -> None:
    settings = {**_KEEPALIVES, "user_timeout": _UNANSWERED_MS}
    connection.execute("; ".join(f"SET tcp_{name} = {value}" for name, value in settings.items()))
    connection.commit()


def on_sqlite() -> bool:
    return db.engine.dialect.name == "sqlite"


@contextmanager
def transaction(wait_seconds: float | None = None) -> Iterator[None]:
    """All or nothing, and the only writer on either database.

    So a check made inside still holds at the commit. Rows loaded earlier are read again on first
    use. A use case called by another joins its transaction. It raises `Busy` if another writer
    keeps it waiting too long.
    """
    if in_transaction():
        yield
        db.session.flush()
    else:
        with _writing(None, wait_seconds):
            yield


def on_one_job(order_id: int, work: Callable[[], _Result], keep: Sequence[Base] = ()) -> _Result:
    """A transaction that, on PostgreSQL, does not wait for those on other jobs.

    If `work` turns out to reach beyond its job, it is undone and run again as the only writer.
    The rows in `keep` are not read again.
    """
    began = time.monotonic()
    if not in_transaction():
        read = [(row, inspect(row).dict.copy()) for row in keep]
        with suppress(_BeyondTheJob), _writing(order_id, None):
            for row, values in read:
                for name in values.keys() & row.__table__.c.keys():
                    set_committed_value(row, name, values[name])
            return work()
    with transaction(write_lock.LONGEST_WAIT_SECONDS - (time.monotonic() - began)):
        return work()


def job_in_hand() -> int | None:
    """The order that this transaction has kept to so far, if it is `on_one_job`."""
    order_id: int | None = db.session.info.get("job")
    return order_id


def reach_beyond_the_job() -> None:
    """Call it before relying on what a tap on another job could change."""
    if db.session.info.pop("job", None) is not None and not on_sqlite():
        raise _BeyondTheJob


def if_free(write: Callable[[], object]) -> None:
    """For what a read notes in passing. It must not wait for a writer, nor fail on a full disk."""
    with suppress(Busy, OperationalError), transaction(wait_seconds=0):
        write()


@contextmanager
def _writing(order_id: int | None, wait_seconds: float | None) -> Iterator[None]:
    session = db.session()
    session.rollback()
    session.info.clear()
    after: dict[Callable[[], None], None] = {}
    alone = order_id is None or on_sqlite()
    lock = take_writer_lock(db.engine) if alone else write_lock.take_job_lock(order_id or 0)
    write_lock.start_waiting(wait_seconds)
    with _writers if alone else _job_writers:
        session.info.update(after_commit=after, job=order_id)
        try:
            write_lock.take(lock)
            yield
            settle_now()
            _take_last_steps(session.info.get("before_commit", {}))
            session.commit()
        except BaseException as error:
            session.rollback()
            # Such as one event id sent to two jobs at once, which the only writer would refuse.
            if isinstance(error, IntegrityError) and not alone:
                raise _BeyondTheJob from None
            raise
        finally:
            session.info.clear()
    for callback in after:
        callback()


def _take_last_steps(steps: dict[Callable[[], None], None]) -> None:
    """In turn. One may ask for another."""
    while steps:
        del steps[step := next(iter(steps))]
        step()


def in_transaction() -> bool:
    return "after_commit" in db.session.info


def settle(callback: Callable[[], None]) -> None:
    """Runs once, when all the work is flushed. It may write more, or refuse the whole."""
    db.session.info.setdefault("settle", {})[callback] = None


def settle_now() -> None:
    """For an answer that is made before the commit, and must show what settling brings."""
    db.session.flush()
    for step in list(db.session.info.get("settle", ())):
        step()
    db.session.flush()
    db.session.info.pop("settle", None)


def before_commit(callback: Callable[[], None]) -> None:
    db.session.info.setdefault("before_commit", {})[callback] = None


def after_commit(callback: Callable[[], None]) -> None:
    db.session.info["after_commit"][callback] = None


def remembered(name: str) -> dict[Any, Any]:
    """A scratch dictionary that lasts until a transaction next begins or ends."""
    memo: dict[Any, Any] = db.session.info.setdefault(name, {})
    return memo
