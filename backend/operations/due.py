"""The scheduler's heartbeat, and the nightly backup."""

import shutil
from datetime import time, timedelta

from sqlalchemy import delete

from backend import clock
from backend.company import calendar
from backend.company.runs import run_once
from backend.config import config
from backend.database import transaction
from backend.models.base import db
from backend.models.company import DueRun
from backend.models.notifications import Hint
from backend.operations.backup import back_up, own_backup_path
from backend.operations.health import HEARTBEAT
from scheduler_engine import Message

BACKUP_AT = time(3)


def run_due() -> None:
    now, today = clock.now(), calendar.today()
    with transaction():
        db.session.merge(DueRun(key=HEARTBEAT, leased_until=now, finished_at=now))
        # These pile up only while no web process runs, when no screen is there to be told.
        db.session.execute(delete(Hint).where(Hint.at < now - timedelta(hours=1)))
    if config().backups_kept and not config().demo and calendar.at(today, BACKUP_AT) <= now:
        run_once(f"backup:{today}", Message("The nightly backup"), _back_up, timedelta(hours=1))


def _back_up() -> None:
    file = own_backup_path("nightly")
    for left_by_a_crash in file.parent.glob(".partial-*"):
        shutil.rmtree(left_by_a_crash, ignore_errors=True)
    back_up(file)
    for old in sorted(file.parent.glob("nightly-*.zip"))[: -config().backups_kept]:
        old.unlink()
