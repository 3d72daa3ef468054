"""Scheduled work that must happen once, however many workers there are and whenever they start."""

import logging
from collections.abc import Callable
from datetime import timedelta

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
    if not is_free(key) or not _claim(key, lease):
        return
    try:
        work()
    except Exception as error:
        log.exception("Scheduled run %s failed", key)
        report_failure(key, name, error)
        return
    with transaction():
        db.session.get_one(DueRun, key).finished_at = clock.now()
        clear_alert(AlertKind.FAILED_RUN, key)


def report_failure(key: str, name: Message, error: Exception) -> None:
    cause = getattr(error, "message", type(error).__name__)
    failure = Message("{run} failed and will be tried again: {cause}", run=name, cause=cause)
    raise_alert(AlertKind.FAILED_RUN, key, failure)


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
def _claim(key: str, lease: timedelta) -> bool:
    if free := is_free(key):
        db.session.merge(DueRun(key=key, leased_until=clock.now() + lease))
    return free
