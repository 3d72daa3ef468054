"""Orders' windows, as far as the engine may use them now."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from backend import clock
from backend.models.base import Json
from backend.models.sales import Order
from backend.scheduling.snapshot import Snapshot

# Time for the site and the driver to hear of a new start.
NOTICE = timedelta(hours=1)
_STEPS = tuple(timedelta(minutes=minutes) for minutes in (15, 30, 60, 120, 240, 480))
# Each start is planned as an order of its own, so past this many the steps grow.
_MOST_STARTS = 4000


def with_windows(problem: Json, snapshot: Snapshot, previewed: bool = False) -> Json:
    """A time that someone has been told is open only to a plan that is `previewed`."""
    edges = {
        entry["id"]: window
        for entry in problem["orders"]
        if (window := _open_window(entry, snapshot, previewed))
    }
    # The cranes of a tandem lift start together, so one whose time is fixed fixes the rest.
    for lift in snapshot.tandems():
        if any(order.ref not in edges and not order.time_open for order in lift):
            for order in lift:
                edges.pop(order.ref, None)
    if not edges:
        return problem
    room = sum((last - first for first, last in edges.values()), timedelta())
    step = next((step for step in _STEPS if room / step <= _MOST_STARTS), _STEPS[-1])
    orders = [
        entry | _times(snapshot.orders[entry["id"]], *edges[entry["id"]])
        if entry["id"] in edges
        else entry
        for entry in problem["orders"]
    ]
    told = any(snapshot.orders[ref].time_told for ref in edges)
    return problem | {
        "orders": orders,
        "start_step_minutes": step // timedelta(minutes=1),
        "objectives": _with_retiming(problem["objectives"], told),
    }


def _open_window(
    entry: Json, snapshot: Snapshot, previewed: bool
) -> tuple[datetime, datetime] | None:
    order = snapshot.orders.get(entry["id"])
    if not (order and order.earliest_start and order.latest_start) or entry.get("started"):
        return None
    soonest = clock.now()
    if order.time_told:
        soonest += NOTICE
        # A job that is behind, or in a relief's hands, has no firm time to move.
        job = snapshot.held.get(order.id)
        firm = order.id not in snapshot.forecasts and not (job and job.relief_from)
        if not (previewed and firm and order.start >= soonest):
            return None
    # In whole steps, so that the problem does not change with each tick of the clock.
    steps_back = (order.start - max(order.earliest_start, soonest)) // _STEPS[0]
    first = order.start - steps_back * _STEPS[0]
    return (first, order.latest_start) if first <= order.latest_start else None


def _times(order: Order, first: datetime, last: datetime) -> Json:
    start = max(order.start, first)
    times = {"start": start, "end": start + (order.end - order.start)}
    times |= {"earliest_start": first, "latest_start": last}
    return {name: moment.isoformat() for name, moment in times.items()}


def _with_retiming(objectives: Sequence[str], told: bool) -> list[str]:
    """A time that was told moves to keep work in house, but not for a better-liked driver."""
    ahead = {"priority", "cost", "stability", *(() if told else ("satisfaction",))}
    places = (number + 1 for number, name in enumerate(objectives) if name in ahead)
    place = max(places, default=len(objectives))
    return [*objectives[:place], "retiming", *objectives[place:]]
