"""Connecting, and the one way to write: `with transaction():` or `@transaction()`."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from flask import Flask
from sqlalchemy import Engine, event, text

from backend.config import Config
from backend.models.base import db

_BUSY_SECONDS = 60
# Any number will do, so long as every process uses the same.
WRITER_LOCK = 0xC10E
# Threads queue here, in order, rather than in SQLite's sleeping busy loop.
_writers = threading.Lock()


def connect(app: Flask, config: Config) -> None:
    url = config.database_url or f"sqlite:///{config.data_dir / 'cloe.db'}"
    scheme, _, rest = url.partition("://")
    options: dict[str, Any] = {"pool_size": 10, "max_overflow": 20, "hide_parameters": True}
    if scheme.startswith("postgres"):
        url = f"postgresql+psycopg://{rest}"
        options |= {"pool_pre_ping": True, "connect_args": {"connect_timeout": 5}}
    else:
        options |= {"connect_args": {"timeout": _BUSY_SECONDS}}
    app.config.update(SQLALCHEMY_DATABASE_URI=url, SQLALCHEMY_ENGINE_OPTIONS=options)
    db.init_app(app)
    with app.app_context():
        if on_sqlite():
            event.listen(db.engine, "connect", _prepare_sqlite)


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


def on_sqlite() -> bool:
    return db.engine.dialect.name == "sqlite"


def take_writer_lock(engine: Engine) -> str:
    """The statement that waits until this connection is the only writer."""
    if engine.dialect.name == "sqlite":
        return "BEGIN IMMEDIATE"
    return f"SELECT pg_advisory_xact_lock({WRITER_LOCK})"


@contextmanager
def transaction() -> Iterator[None]:
    """All or nothing, and one writer at a time on either database.

    So a check made inside still holds at the commit. Rows loaded earlier are read again on first
    use. A use case called by another joins its transaction.
    """
    session = db.session()
    if in_transaction():
        yield
        session.flush()
        return
    session.rollback()
    after: dict[Callable[[], None], None] = {}
    with _writers:
        session.info.clear()
        session.info["after_commit"] = after
        try:
            session.execute(text(take_writer_lock(db.engine)))
            yield
            settle_now()
            _take_last_steps(session.info.get("before_commit", {}))
            session.commit()
        except BaseException:
            session.rollback()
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
