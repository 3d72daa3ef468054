"""Leave, workshop time, breakdowns, and spells when the whole fleet stops work."""

from collections.abc import Iterator
from datetime import datetime
from functools import reduce
from typing import Any

from sqlalchemy import bindparam, select

from backend import clock
from backend.company import calendar
from backend.company.edits import apply, record_edit
from backend.database import transaction
from backend.errors import Invalid
from backend.fleet.causes import Cause
from backend.fleet.owners import OwnerForm, owner_of
from backend.forms import Instant, Name
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import TimeOff
from scheduler_engine import Message
from scheduler_engine.reasons import TIME_OFF

STOP_WORK = "stop work"
# Built once, since a tap can ask, and building them takes longer than running them.
_AFTER = select(TimeOff).where(TimeOff.end > bindparam("first"))
_TOUCHING = _AFTER.where(TimeOff.start < bindparam("last")).order_by(TimeOff.id)
_STOPS = _AFTER.filter_by(lorry_id=None, driver_id=None).order_by(TimeOff.start, TimeOff.id)


class TimeOffForm(OwnerForm):
    """With no lorry and no driver, the whole fleet stops work."""

    start: Instant
    end: Instant
    reason: Name


@transaction()
def add_time_off(form: TimeOffForm, by: User | None) -> TimeOff:
    off = TimeOff(**_columns(form))
    # A stop that was called twice would have to be ended twice.
    for stop in stop_rows_after(off.start) if off.owner is None else ():
        if (stop.start, stop.end, stop.reason) == (off.start, off.end, off.reason):
            return stop
    db.session.add(off)
    record_edit(Message("Added time off: {time_off}.", time_off=_text(off)), by)
    return off


@transaction()
def change_time_off(off: TimeOff, form: TimeOffForm, by: User | None) -> TimeOff:
    old = _text(off)
    apply(off, _columns(form), {})
    record_edit(Message("Changed time off: {old} → {new}.", old=old, new=_text(off)), by)
    return off


@transaction()
def remove_time_off(off: TimeOff, by: User | None) -> None:
    record_edit(Message("Removed time off: {time_off}.", time_off=_text(off)), by)
    db.session.delete(off)


def reason_text(reason: str) -> Message:
    """A usual reason follows the reader's language. Any other stays as it was typed."""
    return TIME_OFF.get(reason) or Message("{text}", text=reason)


def time_off_causes(first: datetime, last: datetime) -> Iterator[Cause]:
    return map(_cause, db.session.scalars(_TOUCHING, {"first": first, "last": last}).all())


def stops_after(moment: datetime) -> list[Cause]:
    """The stops to all work that have not ended by then, the earliest first.

    Those that meet are one, so that nobody is told of an end at which work cannot go on.
    """
    runs: list[list[TimeOff]] = []
    for stop in stop_rows_after(moment):
        if runs and any(stop.start <= earlier.end for earlier in runs[-1]):
            runs[-1].append(stop)
        else:
            runs.append([stop])
    return [_joined(run) for run in runs]


def stop_rows_after(moment: datetime) -> list[TimeOff]:
    return list(db.session.scalars(_STOPS, {"first": moment}))


def stop_during(start: datetime, end: datetime) -> Cause | None:
    """The first in what is left of this time. Ask here, since holds are set only at the commit."""
    now = clock.now()
    ahead = stops_after(now) if end > now else []
    return next((stop for stop in ahead if stop.touches(start, end)), None)


def _cause(off: TimeOff) -> Cause:
    if off.owner is None:
        return _joined([off])
    text = Message(
        "{who} is off from {start} to {end} ({reason}).",
        who=off.owner,
        start=calendar.time_text(off.start),
        end=calendar.time_text(off.end),
        reason=reason_text(off.reason),
    )
    return Cause(off.start, off.end, off.reason, text, off.lorry_id, off.driver_id)


def _joined(stops: list[TimeOff]) -> Cause:
    start, end = stops[0].start, max(stop.end for stop in stops)
    span = {"start": calendar.time_text(start), "end": calendar.time_text(end)}
    text = Message("All work stops from {start} to {end}.", **span)
    if named := dict.fromkeys(stop.reason for stop in stops if stop.reason != STOP_WORK):
        reason = reduce(
            lambda a, b: Message("{first}, {second}", first=a, second=b), map(reason_text, named)
        )
        text = Message("All work stops from {start} to {end} ({reason}).", reason=reason, **span)
    return Cause(start, end, stops[0].reason, text)


def _columns(form: TimeOffForm) -> dict[str, Any]:
    if form.end <= form.start:
        raise Invalid.of({"end": Message("Must be after the start.")})
    reason = form.reason.lower() if form.reason.lower() in TIME_OFF else form.reason
    return form.model_dump() | owner_of(form) | {"reason": reason}


def _text(off: TimeOff) -> Message:
    return Message(
        "{who}, {start} to {end} ({reason})",
        who=off.owner or Message("Whole fleet"),
        start=calendar.time_text(off.start),
        end=calendar.time_text(off.end),
        reason=reason_text(off.reason),
    )
