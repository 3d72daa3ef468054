"""The evening run, and word to the planners of what waits for them."""

from datetime import date, timedelta
from functools import partial

from backend import clock
from backend.company import calendar
from backend.company.runs import is_free, run_once
from backend.company.settings import PlanningSettings
from backend.scheduling.planning import plan_day
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.untold import tell_planned_after_all, tell_untold
from backend.scheduling.versions import is_published
from scheduler_engine import Message


def run_due() -> None:
    try:
        _plan_due()
    finally:
        tell_untold()


def _plan_due() -> None:
    settings = PlanningSettings.load()
    lease = timedelta(seconds=60 + 4 * settings.time_limit_seconds)
    today = calendar.today()
    # Today is here for a run that was missed while the server was down overnight.
    for day in (today, today + calendar.ONE_DAY):
        key = f"plan:{day}"
        due = calendar.at(day - calendar.ONE_DAY, settings.plan_at) <= clock.now()
        # A day with no orders keeps its run for the first one that comes.
        if due and is_free(key) and (is_published(day) or Snapshot(day).new_orders()):
            name = Message("Planning {day}", day=calendar.day_text(day))
            run_once(key, name, partial(_place_new_orders, day, key), lease)


def _place_new_orders(day: date, key: str) -> None:
    if Snapshot(day).new_orders():
        plan_day(day, automatic=True)
    tell_planned_after_all(day, key)
