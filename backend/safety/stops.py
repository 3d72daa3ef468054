"""Extending and ending a stop to all work, which is time off with no lorry and no driver."""

from datetime import datetime, timedelta
from functools import partial

from backend import clock
from backend.company import calendar
from backend.company.edits import fetch
from backend.company.runs import run_once
from backend.database import transaction
from backend.errors import Conflict, Invalid, NotFound
from backend.fleet.time_off import TimeOffForm, change_time_off, remove_time_off, stops_after
from backend.forms import Form, Instant
from backend.models.accounts import User
from backend.models.fleet import TimeOff
from backend.notifications.outbox import Notice
from backend.notifications.planners import tell_planners
from backend.safety.stopped_orders import announce_end
from scheduler_engine import Message

_NOTICE = timedelta(minutes=30)


class ExtensionForm(Form):
    end: Instant
    """The new end, so that sending it twice extends once."""


@transaction()
def extend_stop(stop_id: int, form: ExtensionForm, by: User) -> None:
    """It never shortens one, as a screen that had missed another planner's extension would."""
    stop = _stop(stop_id)
    if form.end <= clock.now():
        raise Invalid.of({"end": Message("That time has passed.")})
    if form.end < stop.end:
        raise Conflict(
            Message("This stop already runs to {end}.", end=calendar.time_text(stop.end))
        )
    if form.end > stop.end:
        _move_end(stop, form.end, by)


@transaction()
def end_stop(stop_id: int, by: User) -> None:
    """One that has not begun is removed."""
    stop, now = _stop(stop_id), clock.now()
    if stop.end <= now:
        return
    if stop.start < now:
        _move_end(stop, now, by)
    else:
        remove_time_off(stop, by)
    announce_end()


def warn_before_stops_end() -> None:
    """Drivers are told to go on at a stop's end, whether or not the storm has passed."""
    now = clock.now()
    for stop in stops_after(now):
        if stop.start <= now and stop.end - _NOTICE <= now:
            title = Message("The stop to work ends at {end}", end=calendar.time_text(stop.end))
            key = f"stop-ends:{stop.end.isoformat()}"
            run_once(key, title, partial(_warn_planners, title), timedelta(minutes=1))


def _warn_planners(title: Message) -> None:
    body = Message("Drivers will then be told to go on. Extend it if work is not safe yet.")
    tell_planners(Notice(title, body, "/board/stops", "stop-ends", _NOTICE))


def _stop(stop_id: int) -> TimeOff:
    off = fetch(TimeOff, stop_id)
    if off.owner is not None:
        raise NotFound(Message("This time off is not a stop to all work."))
    return off


def _move_end(stop: TimeOff, end: datetime, by: User) -> None:
    change_time_off(stop, TimeOffForm(start=stop.start, end=end, reason=stop.reason), by)
