"""Keeping one lorry and driver on a hire for all its days, though each day is planned alone.

The crew is not stored. It is the pair that holds the most of those days, so it follows a
planner's moves and an undo. The first day to be planned chooses among pairs that can do the rest.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from backend import clock
from backend.dispatching.holdings import holdings
from backend.fleet.roster import Pair
from backend.models.base import Json, db
from backend.models.dispatch import Assignment
from backend.models.sales import Order, Status
from backend.scheduling.problems import among, parsed
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.windows import with_windows
from scheduler_engine import Adviser


class Crew(NamedTuple):
    lorry_id: int
    driver_id: int

    @classmethod
    def of(cls, pair: Pair) -> "Crew":
        return cls(pair.lorry.id, pair.driver.id)

    @classmethod
    def holding(cls, job: Assignment | None) -> "Crew | None":
        if job and job.lorry_id and job.driver_id and job.step != Status.DECLINED:
            return cls(job.lorry_id, job.driver_id)
        return None


def wants_same_crew(order: Order) -> bool:
    return order.hire is not None and order.hire.same_crew


class Crews:
    """Who has the other days of these orders' hires."""

    def __init__(self, orders: Iterable[Order]) -> None:
        live = select(Order).where(
            Order.hire_id.in_({order.hire_id for order in orders}), Order.status != Status.CANCELLED
        )
        found = db.session.scalars(live.order_by(Order.day, Order.id)).all()
        self.held = holdings(found)
        self._runs: dict[tuple[int | None, int | None], list[Order]] = defaultdict(list)
        for order in found:
            self._runs[order.hire_id, order.hire_lorry].append(order)

    def other_days(self, order: Order) -> list[Order]:
        """The orders for the same one of its hire's lorries."""
        return [o for o in self._runs[order.hire_id, order.hire_lorry] if o.day != order.day]

    def days_to_plan(self, order: Order) -> list[Order]:
        return [o for o in self.other_days(order) if o.id not in self.held and o.end > clock.now()]

    def so_far(self, order: Order) -> list[Crew]:
        """Those with the most of its other days first, and then whoever had one first."""
        jobs = (self.held[o.id] for o in self.other_days(order) if o.id in self.held)
        crews = map(Crew.holding, sorted(jobs, key=lambda job: job.id))
        return [crew for crew, _ in Counter(filter(None, crews)).most_common()]


def with_known_crews(problem: Json, snapshot: Snapshot) -> Json:
    """For a question that is asked often. It reads no other day, and chooses no crew."""
    if not (orders := _to_place(problem, snapshot)):
        return problem
    plates = _known_plates(snapshot, orders) | snapshot.placement(orders)
    return _changed(problem, {ref: {"pinned_to": plate} for ref, plate in plates.items()})


def with_crews(problem: Json, snapshot: Snapshot) -> Json:
    if not (orders := _to_place(problem, snapshot)):
        return problem
    crews = Crews(orders)
    free = {entry["id"] for entry in problem["orders"] if not entry.get("pinned_to")}
    able = able_pairs(snapshot, orders, movable=free)
    changes: dict[str, Json] = {}
    for order in orders:
        # With its driver off, the same lorry is the next best thing.
        known = (
            pair
            for crew in crews.so_far(order)
            for pair in able[order.id]
            if pair.lorry.id == crew.lorry_id
        )
        if pair := next(known, None):
            changes[order.ref] = {"pinned_to": pair.lorry.plate}
    taken = {change["pinned_to"] for change in changes.values()}
    choosing = [o for o in orders if o.ref not in changes and crews.days_to_plan(o) and able[o.id]]
    priorities = {entry["id"]: entry["priority"] for entry in problem["orders"]}
    for ref, plates in _choices(choosing, able, crews, taken).items():
        # It stands for all its days, so it is not sent out to make room for a job of one.
        changes[ref] = {"allowed_lorries": plates, "priority": priorities[ref] + 1}
    return _changed(problem, changes)


def able_pairs(
    snapshot: Snapshot, orders: Sequence[Order], movable: Collection[str] = ()
) -> dict[int, list[Pair]]:
    """By order id. All but the `movable` refs stay, and so do other hires' crews."""
    held = [job.order for job in snapshot.held.values()]
    staying = [order for order in held if order.ref not in movable and order not in orders]
    waiting = [
        order
        for order in snapshot.orders.values()
        if wants_same_crew(order) and order not in (*orders, *staying) and not order.kept_out
    ]
    promised = _known_plates(snapshot, waiting)
    free = [*orders, *(snapshot.orders[ref] for ref in promised)]
    problem = with_windows(among(snapshot, staying, free), snapshot)
    adviser = Adviser(parsed(problem), snapshot.placement(staying) | promised)
    return {
        order.id: [
            snapshot.pairs[plate] for plate, no in adviser.obstacles(order.ref).items() if not no
        ]
        for order in orders
    }


def crews_able(orders: Iterable[Order], only: Collection[Crew] = ()) -> dict[int, set[Crew]]:
    """The same for orders of any days, with each day as it stands."""
    by_day: dict[date, list[Order]] = defaultdict(list)
    for order in orders:
        by_day[order.day].append(order)
    found: dict[int, set[Crew]] = {}
    for day, own in by_day.items():
        snapshot = Snapshot(day)
        if only:
            snapshot.pairs = {k: p for k, p in snapshot.pairs.items() if Crew.of(p) in only}
        found |= {n: set(map(Crew.of, pairs)) for n, pairs in able_pairs(snapshot, own).items()}
    return found


def _choices(
    orders: list[Order], able: dict[int, list[Pair]], crews: Crews, taken: set[str]
) -> dict[str, list[str]]:
    """The plates that can do the most of each order's other days.

    Where several orders want the same few, the later ones may also have the next best.
    """
    elsewhere = crews_able(other for order in orders for other in crews.days_to_plan(order))
    days: dict[str, dict[str, int]] = {}
    for order in orders:
        others = [elsewhere[other.id] for other in crews.days_to_plan(order)]
        smallest_first = sorted(able[order.id], key=lambda pair: pair.lorry.ton_metres)
        days[order.ref] = {
            pair.lorry.plate: sum(Crew.of(pair) in each for each in others)
            for pair in smallest_first
        }
    choices = {}
    for ref in sorted(days, key=lambda ref: [*days[ref].values()].count(max(days[ref].values()))):
        counts = days[ref]
        best = max([p for p in counts if p not in taken] or counts, key=counts.__getitem__)
        taken = taken | {best}
        choices[ref] = [plate for plate, count in counts.items() if count >= counts[best]]
    return choices


def _to_place(problem: Json, snapshot: Snapshot) -> list[Order]:
    """A planner's own pin comes first."""
    free = (snapshot.orders[e["id"]] for e in problem["orders"] if not e.get("pinned_to"))
    return [order for order in free if wants_same_crew(order)]


def _known_plates(snapshot: Snapshot, orders: Sequence[Order]) -> dict[str, str]:
    if not orders:
        return {}
    crews = Crews(orders)
    plates = {pair.lorry.id: plate for plate, pair in snapshot.pairs.items()}
    return {
        order.ref: plates[crew.lorry_id]
        for order in orders
        for crew in crews.so_far(order)[:1]
        if crew.lorry_id in plates
    }


def _changed(problem: Json, changes: dict[str, Json]) -> Json:
    return problem | {"orders": [e | changes.get(e["id"], {}) for e in problem["orders"]]}
