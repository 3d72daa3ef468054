"""A day as it stands in the database, read with a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterable
from copy import copy
from datetime import date, datetime, timedelta
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import exists, select

from backend import clock
from backend.company import calendar
from backend.company.settings import PlanningSettings
from backend.company.zones import travel_minutes
from backend.dispatching.forecast import SLACK, Forecast, Lateness, forecasts, lateness_of
from backend.dispatching.holdings import HELD, assignments, holdings
from backend.dispatching.order_links import read_links
from backend.dispatching.overnight import runs_into
from backend.fleet.roster import LONGEST_JOB, Absence, Pair, roster
from backend.fleet.time_off import stop_rows_after
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.sales import STARTED, Order, Status
from backend.subcontracting.excess import costs_of


class Booking(NamedTuple):
    """A job that a lorry and driver hold on one of the days around."""

    id: int
    order_id: int
    ref: str
    day: date
    lorry_id: int
    driver_id: int
    start: datetime
    end: datetime
    pickup: str
    dropoff: str
    waived: list[str]


def _whole_day(day: date) -> tuple[list[Order], list[Assignment]]:
    """Each order is read once: with its assignments, or alone if it has none."""
    ever_held = exists().where(Assignment.order_id == Order.id)
    # These first, so that one assigned between the two queries is not missed.
    never_held = db.session.scalars(select(Order).where(Order.day == day, ~ever_held)).all()
    spells = assignments(Order.day == day)
    found = {*never_held, *(job.order for job in spells)}
    live = (order for order in found if order.status != Status.CANCELLED)
    return sorted(live, key=attrgetter("start", "ref")), spells


class Snapshot:
    """To the engine, an order is its ref, a lorry its plate and a driver their code."""

    def __init__(self, day: date, only: Order | None = None) -> None:
        """`only` narrows the day to one held order and the jobs that share its lorry."""
        self.day = day
        self.settings = PlanningSettings.load()
        self.pairs = {pair.lorry.plate: pair for pair in roster(day)}
        if only:
            lorry = select(Assignment.lorry_id).where(HELD, Assignment.order_id == only.id)
            spells = assignments(HELD, Order.day == day, Assignment.lorry_id.in_(lorry))
            orders = [job.order for job in spells]
            # An edit must not take a job off its lorry because the lorry is behind.
            self.forecasts = {}
        else:
            orders, spells = _whole_day(day)
        self.orders = {order.ref: order for order in orders}
        self._links = read_links(orders)
        self.held = {job.order_id: job for job in spells if job.released_at is None}
        self.decliners: dict[int, list[str]] = defaultdict(list)
        for job in spells:
            held = self.held.get(job.order_id, job)
            asked_again = held.driver_id == job.driver_id and held.step != Status.DECLINED
            if job.step == Status.DECLINED and job.driver and not asked_again:
                self.decliners[job.order_id].append(job.driver.code)

    @cached_property
    def travel(self) -> dict[str, dict[str, float]]:
        return travel_minutes()

    @cached_property
    def forecasts(self) -> dict[int, Forecast]:
        """Of any day's jobs that are behind now, by order id."""
        return forecasts(lambda: self.travel)

    @cached_property
    def overnight(self) -> list[tuple[Order, Assignment | None]]:
        """The orders of earlier days that run into this one, each with its job."""
        midnight, ahead = calendar.at(self.day), self.forecasts.items()
        spilling = [number for number, f in ahead if f.carries_over and f.end > midnight]
        expected = [Order.id.in_(spilling) & (Order.day < self.day)] if spilling else []
        found = [
            order
            for condition in (runs_into(self.day), *expected)
            for order in db.session.scalars(select(Order).where(condition))
        ]
        held = holdings(found)
        return [(o, held.get(o.id)) for o in sorted(set(found), key=attrgetter("start", "ref"))]

    @property
    def work_in_sight(self) -> list[tuple[Order, Assignment | None]]:
        """The night's orders and then the day's own."""
        return [*self.overnight, *((o, self.held.get(o.id)) for o in self.orders.values())]

    def as_booked(self, only: Iterable[Order] | None = None) -> "Snapshot":
        """As if no job were behind, or `only` these, which are to leave the lorry that is late."""
        # Read first, so that the copy shares them.
        _ = self.travel, self.costs, self._nearby
        booked = copy(self)
        booked.forecasts = {} if only is None else dict(self.forecasts)
        for order in only or ():
            booked.forecasts.pop(order.id, None)
        return booked

    def lateness(self, job: Assignment) -> Lateness | None:
        return lateness_of(job, self.forecasts.get(job.order_id))

    def end_of(self, booking: Booking) -> datetime:
        """When another day's job is expected to end, if that is much later than booked."""
        forecast = self.forecasts.get(booking.order_id)
        counts = forecast and forecast.carries_over and forecast.end >= booking.end + SLACK
        return forecast.busy_until if forecast and counts else booking.end

    @cached_property
    def stops(self) -> list[Absence]:
        """The stops to all work, from this day on."""
        found = stop_rows_after(calendar.at(self.day))
        return [Absence(stop.start, stop.end, stop.reason) for stop in found]

    @cached_property
    def costs(self) -> dict[int, float]:
        return costs_of(list(self.orders.values()))

    @cached_property
    def nearby(self) -> list[Booking]:
        margin = timedelta(minutes=self.settings.min_rest_minutes) + calendar.ONE_DAY
        first = calendar.at(self.day)
        last = max((order.end for order in self.orders.values()), default=first)
        job = Assignment
        query = (
            select(job.id, job.order_id, Order.ref, Order.day, job.lorry_id, job.driver_id)
            .add_columns(job.start, job.end, Order.pickup, Order.dropoff, job.waived)
            .join(job.order)
            .where(HELD, job.end.between(first - margin, last + margin + LONGEST_JOB))
            .where(job.start < last + margin, Order.day != self.day)
        )
        found = (Booking(*row) for row in db.session.execute(query))
        return sorted(booking for booking in found if booking.lorry_id)

    def nearby_of(self, pair: Pair) -> list[Booking]:
        either = self._nearby["lorry", pair.lorry.id] + self._nearby["driver", pair.driver.id]
        return list({booking.id: booking for booking in either}.values())

    @cached_property
    def _nearby(self) -> dict[tuple[str, int], list[Booking]]:
        grouped = defaultdict(list)
        for booking in self.nearby:
            grouped["lorry", booking.lorry_id].append(booking)
            grouped["driver", booking.driver_id].append(booking)
        return grouped

    def pair_of(self, job: Assignment) -> Pair | None:
        """None for a subcontractor, or where the lorry no longer has the job's driver."""
        pair = self.pairs.get(job.lorry.plate) if job.lorry else None
        return pair if pair and pair.driver.id == job.driver_id else None

    def is_settled(self, order: Order) -> bool:
        """Started, over, or a subcontractor's: it never moves by itself."""
        job = self.held.get(order.id)
        if job is None or job.step == Status.DECLINED:
            return False
        return bool(job.subcontractor_id) or job.step in STARTED or job.end <= clock.now()

    def tandems(self) -> list[list[Order]]:
        lifts = defaultdict(list)
        for order in self.orders.values():
            if order.tandem:
                lifts[order.hire_id, order.hire_day].append(order)
        return list(lifts.values())

    def is_stopped(self, order: Order) -> bool:
        """All work stops during it, as in a typhoon."""
        return any(
            max(order.start, clock.now()) < stop.end and stop.start < order.end
            for stop in self.stops
        )

    def absences_of(self, pair: Pair) -> list[Absence]:
        """Without those that are over, after which the jobs that they held may go on."""
        now, is_past = clock.now(), self.day < calendar.today()
        return [
            off for off in pair.absences if off.end > now or (is_past and off not in self.stops)
        ]

    def placement(self, orders: Iterable[Order]) -> dict[str, str]:
        """The plate of each of these orders that is on a lorry of the day's roster."""
        held = (self.held[order.id] for order in orders if order.id in self.held)
        return {job.order.ref: pair.lorry.plate for job in held if (pair := self.pair_of(job))}

    def new_orders(self) -> list[Order]:
        """What an automatic run may place. A same-day order waits for the planner."""
        midnight, now = calendar.at(self.day), clock.now()
        return [
            order
            for order in self.orders.values()
            if order.status == Status.RECEIVED and not order.kept_out
            if order.created_at < midnight and order.end > now
        ]
