"""A day as it stands in the database, and the engine's problem for it."""

from collections import defaultdict
from datetime import date, datetime, timedelta

from sqlalchemy import select

from backend import clock
from backend.company import calendar
from backend.company.settings import PlanningSettings
from backend.company.zones import travel_minutes
from backend.dispatching.holdings import HELD, assignments
from backend.fleet.roster import Pair, roster
from backend.models.base import Json, db
from backend.models.dispatch import Assignment
from backend.models.sales import STARTED, Order, Status
from backend.subcontracting.excess import costs_of

_LORRY_FIELDS = (
    *("ton_metres", "gvw_t", "payload_t", "deck_length_m", "deck_width_m", "reach_m"),
    *("crane_type", "mounting", "features", "load_chart"),
)
REQUIREMENTS = (
    *("ton_metres", "lift_t", "radius_m", "payload_t", "length_m", "width_m"),
    *("min_gvw_t", "max_gvw_t", "crane_type", "mounting", "features", "allowed_lorries"),
)


class Snapshot:
    """In the problem, an order is its ref, a lorry its plate and a driver their code."""

    def __init__(self, day: date) -> None:
        self.day = day
        live = select(Order).where(Order.day == day, Order.status != Status.CANCELLED)
        self.orders = {o.ref: o for o in db.session.scalars(live.order_by(Order.start, Order.ref))}
        self.pairs = {pair.lorry.plate: pair for pair in roster(day)}
        spells = assignments(Order.day == day)
        self.held = {job.order_id: job for job in spells if job.released_at is None}
        self._decliners: dict[int, list[str]] = defaultdict(list)
        for job in spells:
            if job.step == Status.DECLINED and job.driver:
                self._decliners[job.order_id].append(job.driver.code)

    def problem(self, only_new: bool = False) -> Json:
        """Without history. `only_new` fixes every placed job and adds only `new_orders`."""
        settings = PlanningSettings.load()
        fixed = {
            job.order_id
            for job in self.held.values()
            if only_new or job.subcontractor_id or job.step in STARTED
        }
        # A fixed job whose pair has since been split up is not the engine's to place.
        apart = [self.held[n] for n in sorted(fixed) if not self._on_roster(self.held[n])]
        left_out = {job.order_id for job in apart}
        orders = [
            order
            for order in self.orders.values()
            if order.id not in left_out
            and not order.kept_out
            and (not only_new or order.id in fixed or self._is_new(order))
        ]
        costs = costs_of(orders)
        nearby = _by_holder(self._other_days(settings))
        busy = _by_holder(apart)
        return {
            "lorries": [_lorry(pair, nearby, busy) for pair in self.pairs.values()],
            "orders": [self._order(o, o.id in fixed, costs.get(o.id)) for o in orders],
            "travel_minutes": travel_minutes(),
            **settings.model_dump(
                mode="json",
                include={"max_shift_minutes", "min_rest_minutes", "objectives", "weights"},
            ),
        }

    def new_orders(self) -> list[Order]:
        """What an automatic run may place. A same-day order waits for the planner."""
        return [order for order in self.orders.values() if self._is_new(order)]

    def _is_new(self, order: Order) -> bool:
        in_time = order.created_at < calendar.at(self.day) and order.end > clock.now()
        return order.status == Status.RECEIVED and in_time

    def _on_roster(self, job: Assignment) -> bool:
        pair = self.pairs.get(job.lorry.plate) if job.lorry else None
        return pair is not None and pair.driver.id == job.driver_id

    def _other_days(self, settings: PlanningSettings) -> list[Assignment]:
        margin = timedelta(minutes=settings.min_rest_minutes) + calendar.ONE_DAY
        first = calendar.at(self.day)
        last = max((order.end for order in self.orders.values()), default=first)
        return assignments(
            HELD,
            Order.day != self.day,
            Assignment.end > first - margin,
            Assignment.start < last + margin,
        )

    def _order(self, order: Order, fixed: bool, cost: float | None) -> Json:
        customer = order.customer
        entry = {
            "id": order.ref,
            "customer": customer.name,
            "nature": order.nature,
            **_trip(order),
            **{name: getattr(order, name) for name in REQUIREMENTS},
            "preferred_lorries": order.preferred_lorries + customer.preferred_lorries,
            "barred_drivers": [
                *order.barred_drivers,
                *customer.barred_drivers,
                *self._decliners.get(order.id, []),
            ],
            "priority": customer.priority if order.priority is None else order.priority,
            "subcontract_cost": cost,
        }
        if (job := self.held.get(order.id)) and job.lorry:
            entry["previous_lorry"] = job.lorry.plate
            if fixed or job.pinned:
                entry |= {"pinned_to": job.lorry.plate, "started": fixed, "waived": job.waived}
        return entry


_ByHolder = dict[tuple[str, int | None], list[Assignment]]


def _by_holder(jobs: list[Assignment]) -> _ByHolder:
    grouped = defaultdict(list)
    for job in jobs:
        grouped["lorry", job.lorry_id].append(job)
        grouped["driver", job.driver_id].append(job)
    return grouped


def _lorry(pair: Pair, nearby: _ByHolder, busy: _ByHolder) -> Json:
    def own(jobs: _ByHolder) -> list[Assignment]:
        either = jobs.get(("lorry", pair.lorry.id), []) + jobs.get(("driver", pair.driver.id), [])
        return list(dict.fromkeys(either))

    spans = [*pair.absences, *((job.start, job.end, job.order.ref) for job in own(busy))]
    return {
        "id": pair.lorry.plate,
        "driver": pair.driver.code,
        **{name: getattr(pair.lorry, name) for name in _LORRY_FIELDS},
        "unavailable": [[_time(start), _time(end), reason] for start, end, reason in spans],
        "other_days": [_trip(job.order) for job in own(nearby)],
    }


def _trip(order: Order) -> Json:
    return {
        "start": _time(order.start),
        "end": _time(order.end),
        "pickup": order.pickup,
        "dropoff": order.dropoff,
    }


def _time(moment: datetime) -> str:
    return calendar.local(moment).isoformat()
