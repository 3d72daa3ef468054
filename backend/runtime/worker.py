"""Background work: the scheduled runs and the outbox."""

import logging
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from datetime import UTC, datetime

from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.cron import CronTrigger
from flask import Flask
from sqlalchemy.exc import SQLAlchemyError

from backend.billing import due as billing_due
from backend.company import calendar
from backend.company.runs import first_time, report_failure
from backend.database import transaction
from backend.dispatching import due as dispatching_due
from backend.errors import Busy
from backend.notifications import outbox
from backend.notifications.courier import Courier
from backend.operations import due as operations_due
from backend.operations.swapping import marked_as_served
from backend.privacy import due as privacy_due
from backend.runtime.loops import Loop
from backend.safety import due as safety_due
from backend.sales import due as sales_due
from backend.scheduling import due as scheduling_due
from backend.subcontracting import due as subcontracting_due
from scheduler_engine import Message

log = logging.getLogger(__name__)


def due_work() -> dict[str, Callable[[], None]]:
    """Each runs every minute, and does whatever of its package's work is due by now."""
    return {
        "billing": billing_due.run_due,
        "dispatching": dispatching_due.run_due,
        "operations": operations_due.run_due,
        "privacy": privacy_due.run_due,
        "safety": safety_due.run_due,
        "sales": sales_due.run_due,
        "scheduling": scheduling_due.run_due,
        "subcontracting": subcontracting_due.run_due,
    }


class Worker:
    def __init__(self, app: Flask) -> None:
        self._app = app
        self._scheduler = BackgroundScheduler(timezone=UTC)
        self._courier = Loop("courier", app, Courier().pump, outbox.queued, every_seconds=1)
        self.stopped = threading.Event()
        self._held = ExitStack()

    def start(self) -> None:
        self._held.enter_context(marked_as_served(self._app.config["CLOE"].data_dir))
        # A job each, so that a long solve holds up no dispatch. What is due is worked out from
        # the rows, so a tick that is late, missed or doubled does no harm.
        for name, work in due_work().items():
            self._scheduler.add_job(
                self._run,
                CronTrigger(minute="*", timezone=UTC),
                args=(name, work),
                name=name,
                next_run_time=datetime.now(UTC),
                misfire_grace_time=None,
                coalesce=True,
            )
        self._scheduler.start()
        self._courier.start()

    def stop(self) -> None:
        self._scheduler.shutdown()
        self._courier.stop()
        self._held.close()
        self.stopped.set()

    def _run(self, name: str, work: Callable[[], None]) -> None:
        try:
            with self._app.app_context():
                work()
        except Busy:
            # Health says so, and the next minute tries again.
            log.warning("The scheduled work of %s is waiting for another writer", name)
        except Exception as error:
            log.exception("The scheduled work of %s failed", name)
            # The database itself may be what has failed.
            with suppress(SQLAlchemyError, Busy), self._app.app_context(), transaction():
                if first_time(key := f"{name}:failed:{calendar.today()}"):
                    report_failure(key, Message("Scheduled work ({part})", part=name), error)
