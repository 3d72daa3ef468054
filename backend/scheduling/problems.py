"""The engine's problem for a day, in each of the ways that we ask it. None has the history.

A job that stays on a lorry which is behind lasts until it is expected to end.
"""

import hashlib
import json
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, timedelta

from backend import clock
from backend.company import calendar
from backend.dispatching.assignments import booked_start
from backend.errors import Invalid
from backend.fleet.barring import barred_names
from backend.fleet.requirements import LORRY_CAPABILITIES, ORDER_REQUIREMENTS, stated
from backend.fleet.roster import Pair
from backend.fleet.site_limits import required
from backend.models.base import Json
from backend.models.dispatch import Assignment
from backend.models.sales import Order, Status
from backend.scheduling.snapshot import Booking, Snapshot
from scheduler_engine import Message, Problem, ProblemError, parse_problem

# An order's barred drivers go to the engine with its customer's.
REQUIREMENTS = tuple(name for name in ORDER_REQUIREMENTS if name != "barred_drivers")
# Stored digests list these even where a lorry does not state them. Never add to them.
_ALWAYS_DIGESTED = (
    *("id", "driver", "ton_metres", "gvw_t", "payload_t", "deck_length_m", "deck_width_m"),
    *("reach_m", "crane_type", "mounting"),
)
_SETTINGS = {"max_shift_minutes", "min_rest_minutes", "objectives", "weights"}


def replanning(snapshot: Snapshot) -> Json:
    """Everything may move, except what is settled, pinned or kept out, or was missed."""
    settled = {order.id for order in snapshot.orders.values() if snapshot.is_settled(order)}
    free = [o for o in snapshot.orders.values() if o.id not in settled and not o.kept_out]
    # A tandem lift that is partly a subcontractor's, or kept out, does not come back in part.
    for lift in snapshot.tandems():
        if any(_is_given_away(snapshot, order) for order in lift):
            free = [order for order in free if order not in lift or order.id in snapshot.held]
    # A past day that was never planned can still be, as a trial or for the record.
    if snapshot.day >= calendar.today() or snapshot.held:
        free = [order for order in free if order.end > clock.now()]
    return _around(snapshot, settled, free)


def adding(snapshot: Snapshot, orders: Sequence[Order]) -> Json:
    """Every held job stays, and these orders look for a place among them."""
    return _around(snapshot, snapshot.held.keys() - {order.id for order in orders}, orders)


def among(snapshot: Snapshot, staying: Iterable[Order], asking: Sequence[Order]) -> Json:
    """For questions on where the `asking` orders could go."""
    return _around(snapshot, {order.id for order in staying}, asking, False)


def as_it_stands(snapshot: Snapshot, focus: Order | None = None) -> Json:
    """For questions on the held jobs, and on where a planner could put `focus` by hand."""
    problem = _around(
        snapshot, snapshot.held.keys() - {focus and focus.id}, [focus] if focus else [], False
    )
    if focus:
        # A planner may ask again a driver who declined.
        problem["orders"][-1]["barred_drivers"] = barred_names(focus)
    # Rest can be waived, but being in two places at once cannot.
    for entry, pair in zip(problem["lorries"], snapshot.pairs.values(), strict=True):
        entry["unavailable"] += [
            _span(job.start, snapshot.end_of(job), job.ref) for job in snapshot.nearby_of(pair)
        ]
    return problem


def from_scratch(snapshot: Snapshot) -> Json:
    """The day's orders and fleet, as if nothing had been planned."""
    snapshot = snapshot.as_booked()
    return {
        "lorries": [_lorry(snapshot, pair, ()) for pair in snapshot.pairs.values()],
        "orders": [_demand(snapshot, order) | _group(order) for order in snapshot.orders.values()],
        **_company(snapshot),
    }


def facts_of(snapshot: Snapshot) -> str:
    """A digest that changes with the orders, the fleet and the settings, but not with the plan."""
    facts = from_scratch(snapshot)
    for lorry in facts["lorries"]:
        del lorry["other_days"]
    facts["lorries"] = [dict.fromkeys(_ALWAYS_DIGESTED) | lorry for lorry in facts["lorries"]]
    # No plan is about an order that is kept out.
    facts["orders"] = [o for o in facts["orders"] if not snapshot.orders[o["id"]].kept_out]
    for entry in facts["orders"]:
        if (order := snapshot.orders[entry["id"]]).asked_start:
            entry["window"] = [str(order.earliest_start), str(order.latest_start)]
    return digest(facts)


def digest(problem: Json) -> str:
    return hashlib.sha256(json.dumps(problem).encode()).hexdigest()


def parsed(problem: Json) -> Problem:
    try:
        return parse_problem(problem)
    except ProblemError as error:
        raise Invalid(Message("The day cannot be planned: {cause}", cause=str(error))) from None


def _around(
    snapshot: Snapshot, staying: Collection[int], free: Sequence[Order], solving: bool = True
) -> Json:
    jobs = [job for job in snapshot.held.values() if job.order_id in staying and job.lorry]
    # A job whose pair has since been split up is not the engine's to place, but keeps both busy.
    apart = [job for job in jobs if not snapshot.pair_of(job)]
    return {
        "lorries": [_lorry(snapshot, pair, apart) for pair in snapshot.pairs.values()],
        "orders": [
            *(_staying(snapshot, job, solving) for job in jobs if snapshot.pair_of(job)),
            *(_order(snapshot, order, solving, fixed=False) for order in free),
        ],
        **_company(snapshot),
    }


def _company(snapshot: Snapshot) -> Json:
    settings = snapshot.settings.model_dump(mode="json", include=_SETTINGS)
    return {"travel_minutes": snapshot.travel, **settings}


def _demand(snapshot: Snapshot, order: Order) -> Json:
    customer = order.customer
    return {
        "id": order.ref,
        "customer": customer.name,
        "nature": order.nature,
        **_trip(order),
        **required(order, REQUIREMENTS),
        "preferred_lorries": order.preferred_lorries + customer.preferred_lorries,
        "barred_drivers": barred_names(order) + snapshot.decliners.get(order.id, []),
        "priority": customer.priority if order.priority is None else order.priority,
        "subcontract_cost": snapshot.costs.get(order.id),
    }


def _group(order: Order) -> Json:
    return {"group": f"{order.hire_id}/{order.hire_day}"} if order.tandem else {}


def _is_given_away(snapshot: Snapshot, order: Order) -> bool:
    job = snapshot.held.get(order.id)
    return bool(job.subcontractor_id and job.step != Status.DECLINED) if job else order.kept_out


def _staying(snapshot: Snapshot, job: Assignment, solving: bool) -> Json:
    entry = _order(snapshot, job.order, solving, fixed=solving)
    if job.order_id in snapshot.forecasts:
        entry["end"] = _busy_until(snapshot, job).isoformat()
    return entry


def _order(snapshot: Snapshot, order: Order, solving: bool, fixed: bool) -> Json:
    # A planner moves one job at a time, so only a solve keeps a tandem lift whole.
    entry = _demand(snapshot, order) | (_group(order) if solving else {})
    job = snapshot.held.get(order.id)
    if job is None or job.lorry is None or (job.step == Status.DECLINED and not fixed):
        return entry
    waived = sorted({*job.waived, *_waived_next_door(snapshot, job)})
    entry |= {"previous_lorry": job.lorry.plate, "start": _start(job).isoformat()}
    # A driver who has not tapped may still have set off, so a job now due moves only if it must.
    due = solving and job.start <= clock.now()
    # The same goes for one whose driver has reported a delay, and it holds up their next job.
    forecast = snapshot.forecasts.get(order.id)
    if solving and forecast and not forecast.after:
        due, end = True, forecast.busy_until
        if limit := snapshot.settings.max_shift_minutes:
            # Or no lorry at all could have it.
            end = max(job.end, min(end, job.start + timedelta(minutes=limit)))
        entry["end"] = end.isoformat()
    if fixed or job.pinned or waived or due:
        entry |= {"pinned_to": job.lorry.plate, "started": fixed, "waived": waived}
    return entry


def _start(job: Assignment) -> datetime:
    return booked_start(job.order, job.relief_from)


def _busy_until(snapshot: Snapshot, job: Assignment) -> datetime:
    forecast = snapshot.forecasts.get(job.order_id)
    return forecast.busy_until if forecast else job.end


def _waived_next_door(snapshot: Snapshot, job: Assignment) -> list[str]:
    """A short rest has a job on each side. The waiver on the later booking excuses both."""
    pair = snapshot.pair_of(job)
    rest = snapshot.settings.min_rest_minutes * 60
    for other in snapshot.nearby_of(pair) if pair else ():
        gap = max(other.start - job.end, job.start - other.end).total_seconds()
        if "rest" in other.waived and other.id > job.id and gap < rest:
            return ["rest"]
    return []


def _lorry(snapshot: Snapshot, pair: Pair, apart: Iterable[Assignment]) -> Json:
    lorry, driver = pair.lorry, pair.driver
    busy = (job for job in apart if job.lorry_id == lorry.id or job.driver_id == driver.id)
    return {
        "id": lorry.plate,
        "driver": driver.code,
        **stated(lorry, LORRY_CAPABILITIES),
        "unavailable": [
            *(_span(off.start, off.end, off.reason) for off in snapshot.absences_of(pair)),
            *(_span(job.start, _busy_until(snapshot, job), job.order.ref) for job in busy),
        ],
        "other_days": [
            _trip(booking) | {"end": snapshot.end_of(booking).isoformat()}
            for booking in snapshot.nearby_of(pair)
        ],
    }


def _span(start: datetime, end: datetime, reason: str) -> list[str]:
    return [start.isoformat(), end.isoformat(), reason]


def _trip(trip: Order | Booking) -> Json:
    return {
        "start": trip.start.isoformat(),
        "end": trip.end.isoformat(),
        "pickup": trip.pickup,
        "dropoff": trip.dropoff,
    }
