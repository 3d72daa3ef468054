"""Idle drivers who could take over a lorry that has nobody, so that its work stays in the fleet."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from sqlalchemy import select

from backend import clock
from backend.company import calendar
from backend.fleet.roster import Pair, Rota
from backend.models.base import Json, db
from backend.models.fleet import Driver, Lorry
from backend.scheduling.problems import digest, from_scratch, parsed, replanning
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.trouble import Trouble
from scheduler_engine import Message, Plan
from scheduler_engine.fleet import Fleet
from scheduler_engine.problem import Order, Problem
from scheduler_engine.rules import RULES

Span = tuple[datetime, datetime]


class Cover(NamedTuple):
    """A stand-in for one day, that is not saved yet."""

    lorry: Lorry
    driver: Driver
    instead_of: Driver | None
    leaves: Lorry | None
    """The stand-in's own lorry."""

    def text(self) -> Message:
        facts = {"driver": self.driver.label, "lorry": self.lorry.plate}
        if self.instead_of:
            other = self.instead_of.label
            return Message("{driver} stands in for {other} on {lorry}.", other=other, **facts)
        return Message("{driver} stands in on {lorry}.", **facts)


class CoverFinder:
    """For a snapshot in which the trouble, if any, is already supposed."""

    def __init__(self, snapshot: Snapshot, trouble: Trouble | None) -> None:
        self._snapshot, self._trouble, self._day = snapshot, trouble, snapshot.day
        self._rota = Rota(self._day, self._day)
        self._whole_day = calendar.at(self._day), calendar.at(self._day + calendar.ONE_DAY)
        self._driver_of = {pair.lorry: pair.driver for pair in snapshot.pairs.values()}
        self._lorry_of = {driver: lorry for lorry, driver in self._driver_of.items()}

    def find(self, problem: Json, plan: Plan, turned_down: Collection[int]) -> list[Cover]:
        """Who could save orders that this plan sends out. It is a guess, for a solve to confirm."""
        unmanned = {lorry: off for lorry in self._rota.lorries if (off := self._unmanned(lorry))}
        if not (unmanned and plan["subcontracted"]):
            return []
        orders = {order.id: order for order in parsed(problem).orders}
        out = [orders[entry["order"]] for entry in plan["subcontracted"]]
        given = defaultdict(list)
        for entry in plan["assignments"]:
            given[entry["driver"]].append(orders[entry["order"]])
        options = {
            driver: [lorry for lorry in unmanned if not self._driver_off(lorry, driver)]
            for driver in self._idle_drivers()
            if driver.id not in turned_down
            # One who would only pick up the off driver's jobs is idle. One with new work is not.
            if all(order.previous_lorry for order in given[driver.code])
        }
        covers = []
        # Those whom nothing else needs come first, and of them the one with the least choice.
        for driver in sorted(
            options, key=lambda d: (len(given[d.code]), d in self._lorry_of, len(options[d]))
        ):
            own, lorries = given[driver.code], [one for one in options[driver] if one in unmanned]
            work = self._work_for(driver, {one: unmanned[one] for one in lorries}, out, own)
            best = max(work, key=lambda lorry: _worth(work[lorry]), default=None)
            if best and _worth(work[best]) > _worth(own):
                covers.append(self.cover(best, driver))
                del unmanned[best]
                out = [order for order in (*out, *own) if order not in work[best]]
        return covers

    def cover(self, lorry: Lorry, driver: Driver) -> Cover:
        return Cover(lorry, driver, self._driver_of.get(lorry), self._lorry_of.get(driver))

    def suppose(self, covers: Iterable[Cover]) -> Snapshot:
        """The day as saving these stand-ins would leave it. It saves nothing."""
        new = {cover.lorry.plate: self._pair(cover.lorry, cover.driver) for cover in covers}
        lent = {pair.driver for pair in new.values()}
        kept = {key: pair for key, pair in self._snapshot.pairs.items() if pair.driver not in lent}
        supposed = copy(self._snapshot)
        supposed.pairs = dict(sorted((kept | new).items()))
        return supposed

    def facts_of(self, cover: Cover) -> str:
        """A digest of the new pair, since the day's own leaves out a driver who has no lorry."""
        return digest(self._fleet_of([cover.lorry], cover.driver))

    def _fleet_of(self, lorries: Iterable[Lorry], driver: Driver) -> Json:
        trial = self._snapshot.as_booked()
        trial.pairs = {lorry.plate: self._pair(lorry, driver) for lorry in lorries}
        trial.orders = {}
        return from_scratch(trial)

    def _idle_drivers(self) -> list[Driver]:
        busy = {job.driver_id for job in self._snapshot.held.values()}
        drivers = db.session.scalars(select(Driver).filter_by(active=True).order_by(Driver.code))
        return [driver for driver in drivers if driver.id not in busy]

    def _unmanned(self, lorry: Lorry) -> list[Span]:
        driver = self._driver_of.get(lorry)
        return self._driver_off(lorry, driver) if driver else [self._whole_day]

    def _driver_off(self, lorry: Lorry, driver: Driver) -> list[Span]:
        """When, in what is left of the day, it is the driver who keeps this pair from working."""
        causes = self._rota.absences.of(lorry, driver)
        spans = [(cause.start, cause.end) for cause in causes if cause.driver_id]
        if self._rota.day_off(driver, self._day):
            spans.append(self._whole_day)
        if (trouble := self._trouble) and trouble.kind == "leave":
            spans += [(trouble.start, trouble.end)] if trouble.driver_id == driver.id else []
        first, last = max(self._whole_day[0], clock.now()), self._whole_day[1]
        return [(start, end) for start, end in spans if start < last and end > first]

    def _pair(self, lorry: Lorry, driver: Driver) -> Pair:
        pair = self._rota.pair(lorry, driver, self._day)
        if self._trouble:
            self._trouble.befall([pair])
        return pair

    def _work_for(
        self, driver: Driver, unmanned: dict[Lorry, list[Span]], out: list[Order], own: list[Order]
    ) -> dict[Lorry, list[Order]]:
        """The day that the driver could have on each lorry, by the engine's rules."""
        if not (unmanned and out):
            return {}
        orders = sorted((*out, *own), key=lambda order: _worth([order]), reverse=True)
        trial = Problem.model_validate(self._fleet_of(unmanned, driver))
        fleet = Fleet(trial.model_copy(update={"orders": tuple(orders)}))
        work: dict[Lorry, list[Order]] = {lorry: [] for lorry in unmanned}
        for order in orders:
            able = np.logical_and.reduce([rule.allows(fleet, order) for rule in RULES])
            for (lorry, spans), allowed in zip(unmanned.items(), able, strict=True):
                busy = ((job.start, job.end) for job in work[lorry])
                if allowed and _touches(order, spans) and not _touches(order, busy):
                    work[lorry].append(order)
        return work


def replanning_with(supposed: Snapshot, covers: Iterable[Cover]) -> Json:
    """A job that stays with the old driver is not the engine's, so its drive is barred here."""
    problem = replanning(supposed)
    lorries = {entry["id"]: entry for entry in problem["lorries"]}
    plates = {cover.lorry.plate for cover in covers}
    for job in supposed.held.values():
        if job.plate in plates and supposed.is_settled(job.order):
            forecast = supposed.forecasts.get(job.order_id)
            end = forecast.busy_until if forecast else job.end
            for order in supposed.orders.values():
                drive = timedelta(minutes=supposed.travel[job.order.dropoff][order.pickup])
                if end <= order.start < end + drive:
                    span = order.start, order.start + timedelta(seconds=1)
                    blocked = [*(moment.isoformat() for moment in span), job.order.ref]
                    lorries[job.plate]["unavailable"].append(blocked)
    return problem


def worth_out(problem: Json, plan: Plan) -> tuple[int, Decimal, int]:
    out = {entry["order"] for entry in plan["subcontracted"]}
    return _worth([order for order in parsed(problem).orders if order.id in out])


def _worth(orders: Sequence[Order]) -> tuple[int, Decimal, int]:
    cost = sum((order.cost for order in orders), Decimal())
    return sum(order.priority for order in orders), cost, len(orders)


def _touches(order: Order, spans: Iterable[Span]) -> bool:
    return any(start < order.end and order.start < end for start, end in spans)
