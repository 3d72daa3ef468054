"""An order's times: its window, and the same hours on another day."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from backend.company import calendar
from backend.dispatching.tandems import lift_of
from backend.fleet.roster import LONGEST_JOB
from backend.models.sales import Order
from scheduler_engine import Message

WINDOW = ("earliest_start", "latest_start")
TIMES = ("start", "end", *WINDOW)
Times = dict[str, Any]
"""The four `TIMES`. The window's two may be None."""


def time_faults(times: Mapping[str, Any]) -> dict[str, Message]:
    start, end, earliest, latest = (times[name] for name in TIMES)
    faults = {}
    if end <= start:
        faults["end"] = Message("Must be after the start.")
    elif end - start > LONGEST_JOB:
        faults["end"] = Message("A job can last {days} days at most.", days=LONGEST_JOB.days)
    for name in filter(times.get, WINDOW):
        # Each day is planned on its own.
        if calendar.day_of(times[name]) != calendar.day_of(start):
            faults[name] = Message("Must be on the same day as the start.")
    if earliest and earliest > start:
        faults["earliest_start"] = Message("Must not be after the start.")
    if latest and latest < start:
        faults["latest_start"] = Message("Must not be before the start.")
    return faults


def window_columns(times: Mapping[str, Any]) -> dict[str, datetime | None]:
    """An edge that is left out is the start itself, and a window with no room is none."""
    earliest, latest = (times[name] or times["start"] for name in WINDOW)
    if earliest == latest:
        return dict.fromkeys((*WINDOW, "asked_start"))
    return {"earliest_start": earliest, "latest_start": latest, "asked_start": times["start"]}


def keep_planned_time(order: Order, columns: dict[str, Any]) -> None:
    """An edit that gives the asked start or the planned one moves neither, if both still fit.

    Nor does a new window move a time that has been told, and is still inside it.
    """
    asked, earliest, latest = order.asked_start, *(columns[name] for name in WINDOW)
    same = columns["start"] in (asked, order.start)
    new_window = columns["start"] == earliest != order.earliest_start and any(
        each.time_told for each in lift_of(order)
    )
    if asked and earliest and (same or new_window):
        if earliest <= order.start <= latest:
            length = columns["end"] - columns["start"]
            columns |= {"start": order.start, "end": order.start + length}
        if same and earliest <= asked <= latest:
            columns["asked_start"] = asked


def asked_times(order: Order) -> Times:
    start = order.asked_start or order.start
    window = {name: getattr(order, name) for name in WINDOW}
    return {"start": start, "end": start + (order.end - order.start), **window}


def days_later(times: Mapping[str, Any], days: timedelta) -> Times:
    """The same times on the company's clocks, which may have changed in between.

    A job that starts or ends in an hour that the clocks skip keeps its length.
    """
    moved = {name: times[name] and _on_the_clock(times[name], days) for name in TIMES}
    hours = [calendar.local(t[name]).time() for name in ("start", "end") for t in (times, moved)]
    if hours[0] != hours[1] or hours[2] != hours[3] or moved["end"] <= moved["start"]:
        moved["end"] = moved["start"] + (times["end"] - times["start"])
    for name, nearer in zip(WINDOW, (min, max), strict=True):
        moved[name] = moved[name] and nearer(moved[name], moved["start"])
    return moved


def _on_the_clock(moment: datetime, days: timedelta) -> datetime:
    wall = calendar.local(moment)
    return calendar.at(wall.date() + days, wall.time()) if days else moment
