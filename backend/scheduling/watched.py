"""Solving in the background, while a user watches.

The process that took the request does the work. Its state is a row, so any other can answer.
"""

import logging
import threading
from collections.abc import Callable
from datetime import datetime, timedelta

from flask import Flask, current_app
from sqlalchemy import delete, select, update

from backend import clock
from backend.database import transaction
from backend.models.base import Json, db
from backend.models.planning import Watched
from backend.scheduling.solver_process import GRACE_SECONDS, Watcher

log = logging.getLogger(__name__)

Work = Callable[[Watcher], Json]
"""Gives the row's result. It calls the watcher often, with no transaction open."""


class _Cancelled(Exception):
    pass


def patience(solves: int, time_limit: float) -> timedelta:
    """How long so many solves can take in a process that lives."""
    return timedelta(seconds=solves * (time_limit + 2 * GRACE_SECONDS))


def start_watched(
    row: Watched, work: Work, kept_for: timedelta, renewal: timedelta | None = None
) -> None:
    """Saves the row and starts the work. With `renewal`, progress puts off `given_up_at`."""
    table = type(row)
    with transaction():
        db.session.execute(delete(table).where(table.started_at < clock.now() - kept_for))
        running = update(table).where(row.replaces()).filter_by(state="solving")
        db.session.execute(running.values(state="cancelled"))
        db.session.add(row)
    app: Flask = current_app._get_current_object()  # type: ignore[attr-defined]
    run = _Run(table, row.id, renewal)
    threading.Thread(target=run.do, args=(app, work), name=table.__name__, daemon=True).start()


def present_state(row: Watched) -> str:
    abandoned = row.state == "solving" and row.given_up_at <= clock.now()
    return "failed" if abandoned else row.state


class _Run:
    def __init__(self, table: type[Watched], row_id: int, renewal: timedelta | None) -> None:
        self._table, self._id, self._renewal = table, row_id, renewal

    def do(self, app: Flask, work: Work) -> None:
        with app.app_context():
            try:
                self._save(state="ready", result=work(self._watch))
            except _Cancelled:
                pass
            except Exception:
                log.exception("%s %s failed", self._table.__name__, self._id)
                self._save(state="failed")

    def _watch(self, progress: Json | None) -> None:
        state = db.session.scalar(select(self._table.state).filter_by(id=self._id))
        db.session.rollback()
        if state != "solving":
            raise _Cancelled
        if progress and self._renewal:
            self._save(progress=progress, given_up_at=clock.now() + self._renewal)
        elif progress:
            self._save(progress=progress)

    @transaction()
    def _save(self, **values: str | Json | datetime) -> None:
        running = update(self._table).filter_by(id=self._id, state="solving")
        db.session.execute(running.values(values))
