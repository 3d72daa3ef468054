"""Opening a company's data, and making it on the first run."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from importlib.util import find_spec

from flask import Flask, has_app_context
from sqlalchemy import event
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import DBAPIError

from backend.billing.booked_terms import follow_currency
from backend.company.setting_edits import followers_of_moves
from backend.company.write_stamp import stamp_writes
from backend.company.zones import add_hong_kong_zones
from backend.config import Config
from backend.database import connect, transaction
from backend.dispatching.company_moves import follow_move
from backend.errors import Conflict, Invalid
from backend.models.base import db
from backend.notifications.keys import PushKey, make_push_key
from backend.operations.opening import has_backups, lost_company, migrate
from backend.operations.soundness import has_schema
from backend.operations.troubles import is_corruption, note_damage
from backend.safety.watch import watch_writes
from scheduler_engine import Message


def open_store(app: Flask, config: Config) -> None:
    make_folder(config)
    attach_store(app, config)
    with app.app_context(), refusing_damage():
        if has_backups() and not has_schema():
            raise lost_company()
        migrate()
        if not PushKey.load().private_pem:
            # As a restore into PostgreSQL leaves it, if it fails.
            if has_backups():
                raise lost_company()
            _found_company()


def make_folder(config: Config) -> None:
    try:
        config.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        fault = Message(
            "The data folder {path} cannot be made: {cause}",
            path=config.data_dir,
            cause=error.strerror,
        )
        raise Invalid(fault) from None


def attach_store(app: Flask, config: Config) -> None:
    """Reads and makes nothing, so it also serves where the database is damaged or missing."""
    for url, library in ((config.database_url, "psycopg"), (config.redis_url, "redis")):
        if url and not url.startswith("sqlite") and find_spec(library) is None:
            raise Invalid(Message("PostgreSQL and Redis need the extra: pip install '.[cluster]'"))
    app.config["CLOE"] = config
    connect(app, config)
    watch_writes()
    followers_of_moves.update((follow_move, follow_currency))
    with app.app_context():
        stamp_writes(db.engine)
        event.listen(db.engine, "handle_error", partial(_notice_damage, app))


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except DBAPIError as error:
        if is_corruption(error.orig):
            raise Conflict(note_damage(str(error.orig))) from None
        raise


def _notice_damage(app: Flask, failure: ExceptionContext) -> None:
    """Whichever query meets it first, so that nobody has to wait for the night to hear of it."""
    if is_corruption(failure.original_exception):
        with nullcontext() if has_app_context() else app.app_context():
            note_damage(str(failure.original_exception))


@transaction()
def _found_company() -> None:
    # Another process may have got here first.
    if not PushKey.load().private_pem:
        make_push_key()
        add_hong_kong_zones()
