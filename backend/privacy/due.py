"""The nightly purge."""

from datetime import time, timedelta

from backend import clock
from backend.company import calendar
from backend.company.runs import run_once
from backend.privacy.files import delete_discarded_files
from backend.privacy.purging import purge_expired
from backend.privacy.spent import clear_spent_rows
from scheduler_engine import Message

PURGE_AT = time(1)


def run_due() -> None:
    today = calendar.today()
    if calendar.at(today, PURGE_AT) <= clock.now():
        run_once(f"purge:{today}", Message("The nightly purge"), _purge, timedelta(hours=1))
    delete_discarded_files()


def _purge() -> None:
    clear_spent_rows()
    purge_expired()
