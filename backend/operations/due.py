"""The scheduler's heartbeat, and the nightly backup."""

import logging
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import time, timedelta
from functools import partial

from flask import current_app
from flask.ctx import AppContext
from sqlalchemy import delete
from sqlalchemy.exc import SQLAlchemyError

from backend import clock
from backend.company import calendar
from backend.company.runs import cause_of, claim, finish, is_free
from backend.config import config
from backend.database import transaction
from backend.errors import Busy, Refusal
from backend.models.base import db
from backend.models.company import DueRun
from backend.models.notifications import Hint
from backend.operations import growth, nightly, telling, troubles
from backend.operations.backup import rescue
from backend.operations.health import HEARTBEAT
from backend.operations.soundness import is_gone
from backend.operations.troubles import RETRY_AFTER
from scheduler_engine import Message

log = logging.getLogger(__name__)

BACKUP_AT = time(3)
_BEAT_SECONDS = 60


def run_due() -> None:
    # A database that cannot take the heartbeat is just when the admins must hear of it.
    with ExitStack() as whatever_happens:
        if not config().demo:
            whatever_happens.callback(telling.tell_of_troubles)
            whatever_happens.callback(_back_up_when_due)
        _beat()


@transaction()
def _beat() -> None:
    now = clock.now()
    db.session.merge(DueRun(key=HEARTBEAT, leased_until=now, finished_at=now))
    # These pile up only while no web process runs, when no screen is there to be told.
    db.session.execute(delete(Hint).where(Hint.at < now - timedelta(hours=1)))


def _back_up_when_due() -> None:
    if is_gone():
        _note_loss()
        return
    growth.measure_today()
    today, second = calendar.today(), config().backups_copy_to
    if not (config().backups_kept and second):
        troubles.forget("copy")
    if not config().backups_kept:
        troubles.forget("backup")
    elif calendar.at(today, BACKUP_AT) <= clock.now():
        _run("backup", f"backup:{today}", Message("The nightly backup"), _back_up)
        made = db.session.get(DueRun, f"backup:{today}")
        if second and made and made.finished_at:
            name = Message("Copying the backup to its second folder")
            _run("copy", f"backup-copy:{today}", name, partial(nightly.copy_newest, second))


def _note_loss() -> None:
    if "database" not in troubles.read_state().troubles:
        try:
            rescue()
        except (OSError, SQLAlchemyError, sqlite3.Error, Refusal):
            log.exception("What the server still had of its database could not be saved")
    troubles.note_damage("it is gone")


def _back_up() -> None:
    telling.tell_of_lost(nightly.take_snapshot())
    telling.clear_old_failures()


def _run(subject: troubles.Subject, key: str, name: Message, work: Callable[[], None]) -> None:
    """Like `run_once`, but a failure is noted even if the database cannot be written."""
    failed = troubles.read_state().troubles.get(subject)
    if (failed and timedelta(0) <= clock.now() - failed.at < RETRY_AFTER) or not is_free(key):
        return
    try:
        if not claim(key, RETRY_AFTER):
            return
        with _beating():
            work()
        troubles.forget(subject)
        finish(key)
    except Busy:
        raise
    except Exception as error:
        log.exception("Scheduled run %s failed", key)
        failure = Message(
            "{run} failed and will be tried again: {cause}", run=name, cause=cause_of(error)
        )
        troubles.note(subject, failure)
        db.session.rollback()


@contextmanager
def _beating() -> Iterator[None]:
    """Reading every photo can take many minutes, and the scheduler must not seem dead."""

    def beat(context: AppContext) -> None:
        with context:
            while not done.wait(_BEAT_SECONDS):
                with suppress(Busy, SQLAlchemyError):
                    _beat()

    done = threading.Event()
    (heart := threading.Thread(target=beat, args=(current_app.app_context(),))).start()
    try:
        yield
    finally:
        done.set()
        heart.join()
