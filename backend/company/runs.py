"""Scheduled work that must happen once, however many workers there are and whenever they start."""

import logging
import sqlite3
from collections.abc import Callable
from datetime import timedelta

from sqlalchemy.exc import OperationalError

from backend import clock
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert, raise_alert
from backend.database import transaction
from backend.models.base import db
from backend.models.company import DueRun
from scheduler_engine import Message

log = logging.getLogger(__name__)


def run_once(key: str, name: Message, work: Callable[[], object], lease: timedelta) -> None:
    """Work that fails, or whose worker dies, is taken up again when its lease ends."""
    if not is_free(key) or not claim(key, lease):
        return
    try:
        work()
    except Exception as error:
        log.exception("Scheduled run %s failed", key)
        report_failure(key, name, error)
        return
    finish(key)


@transaction()
def finish(key: str) -> None:
    db.session.get_one(DueRun, key).finished_at = clock.now()
    clear_alert(AlertKind.FAILED_RUN, key)


def report_failure(key: str, name: Message, error: Exception) -> None:
    cause = cause_of(error)
    failure = Message("{run} failed and will be tried again: {cause}", run=name, cause=cause)
    raise_alert(AlertKind.FAILED_RUN, key, failure)


def cause_of(error: BaseException) -> Message | str:
    """In words where they can hold no firm's data, and otherwise by the error's name."""
    match getattr(error, "orig", error):
        case OSError(strerror=str(words), filename=file):
            return f"{words} ({file})" if file else words
        case sqlite3.Error() as fault:
            return str(fault)
        case fault if isinstance(error, OperationalError):
            return str(fault).partition("\n")[0]
    return getattr(error, "message", type(error).__name__)


@transaction()
def first_time(key: str) -> bool:
    """For work that is done in the caller's transaction, and so needs no lease."""
    if free := is_free(key):
        db.session.merge(DueRun(key=key, leased_until=clock.now(), finished_at=clock.now()))
    return free


def is_free(key: str) -> bool:
    run = db.session.get(DueRun, key)
    return run is None or (run.finished_at is None and run.leased_until <= clock.now())


@transaction()
def claim(key: str, lease: timedelta) -> bool:
    if free := is_free(key):
        db.session.merge(DueRun(key=key, leased_until=clock.now() + lease))
    return free
