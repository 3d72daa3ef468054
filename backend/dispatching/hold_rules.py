"""Whether a job may go ahead, by the engine's own rules. Nothing here writes."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any, get_args

from sqlalchemy import select

from backend import clock
from backend.fleet.absences import Absences
from backend.fleet.barring import barred_as, barred_names
from backend.fleet.causes import Cause
from backend.fleet.requirements import LORRY_CAPABILITIES, ORDER_REQUIREMENTS, Needs, stated
from backend.fleet.roster import pairs_on
from backend.fleet.site_limits import required
from backend.fleet.time_off import stops_after
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver, Lorry
from backend.models.offers import Offer
from backend.models.sales import STARTED, HoldKind, Order
from scheduler_engine import Message, problem
from scheduler_engine.fleet import Fleet
from scheduler_engine.rules import RULES

# What a planner may waive is no hold.
_FIRM_RULES = [rule for rule in RULES if rule.name not in get_args(problem.Waivable)]
# All that we know of a subcontractor's lorry is the class that was hired, and who drives it.
_HIRED_RULES = [rule for rule in RULES if rule.name in ("crane-rating", "site-access")]
_MOMENT = timedelta(minutes=1)


@dataclass(frozen=True)
class Hold:
    kind: HoldKind
    reason: Message


@dataclass(frozen=True)
class Task:
    """What is left to do of an order, as it is stored or as an edit would leave it."""

    needs: Order | Needs
    barred: list[str]
    day: date
    start: datetime
    end: datetime

    @classmethod
    def of(cls, order: Order) -> "Task":
        return cls(order, barred_names(order), order.day, order.start, order.end)


class HoldRules:
    """For tasks that end by `last`. The fleet is read once, and only if a task needs it."""

    def __init__(self, last: datetime) -> None:
        self._now = clock.now()
        self._last = max(last, self._now + _MOMENT)
        self.stops = stops_after(self._now)
        self._fleets: dict[tuple[int, int], Fleet] = {}
        self._rosters: dict[date, dict[int, Driver]] = {}

    def hold_of(self, task: Task, job: Assignment | None) -> Hold | None:
        if stop := _first(self.stops, *self._time_left(task, job)):
            return Hold(HoldKind.STOP_WORK, stop)
        return self.breach_of(task, job) if job else None

    def breach_of(self, task: Task, job: Assignment) -> Hold | None:
        """The hold that a stop to all work would hide until it ends."""
        start, end = self._time_left(task, job)
        lift = problem.Order.model_validate(
            _asked(task.needs)
            | {"id": "job", "start": start, "end": end, "barred_drivers": task.barred}
        )
        if job.lorry and job.driver:
            reason = self._ours(job.lorry, job.driver, lift)
            # One that was over before its lorry changed hands lacks only a tap.
            to_do = task.end > self._now or job.on_hold
            if reason is None and job.step not in STARTED and to_do:
                reason = self._parted(job.lorry, job.driver, task.day)
        else:
            reason = _hired(job, lift)
        return Hold(HoldKind.RULE, reason) if reason else None

    def _time_left(self, task: Task, job: Assignment | None) -> tuple[datetime, datetime]:
        """What is past cannot hurt, and a job that runs early or late is being done now."""
        started = job is not None and job.step in STARTED
        start = self._now if started else max(task.start, self._now)
        return start, max(task.end, self._now + _MOMENT)

    @cached_property
    def _absences(self) -> Absences:
        return Absences(self._now, self._last)

    def _ours(self, lorry: Lorry, driver: Driver, lift: problem.Order) -> Message | None:
        if not (lorry.active and driver.active):
            return Message("{name} is retired.", name=driver.label if lorry.active else lorry.plate)
        causes = [c for c in self._absences.of(lorry, driver) if c.lorry_id or c.driver_id]
        if (lorry.id, driver.id) not in self._fleets:
            self._fleets[lorry.id, driver.id] = _fleet_of_one(
                id=lorry.plate,
                driver=driver.code,
                unavailable=[(cause.start, cause.end) for cause in causes],
                **stated(lorry, LORRY_CAPABILITIES),
            )
        fleet = self._fleets[lorry.id, driver.id]
        for rule in _FIRM_RULES:
            if not rule.allows(fleet, lift)[0]:
                # The engine knows only that the pair is off. The cause says which paper, and whose.
                told = _first(causes, lift.start, lift.end) if rule.name == "availability" else None
                return told or rule.why_not(fleet, fleet.lorries[0], lift)
        return None

    def _parted(self, lorry: Lorry, driver: Driver, day: date) -> Message | None:
        if day not in self._rosters:
            self._rosters[day] = {pair.lorry.id: pair.driver for pair in pairs_on(day)}
        present = self._rosters[day].get(lorry.id)
        return None if present is driver else parted_text(lorry.plate, present)


def parted_text(plate: str | None, present: Driver | None) -> Message:
    """For a job whose lorry has another driver that day, or none."""
    if present:
        return Message("{driver} now drives {lorry}.", driver=present.label, lorry=plate)
    return Message("{lorry} is out of service or has no driver on this day.", lorry=plate)


def _hired(job: Assignment, lift: problem.Order) -> Message | None:
    hired = db.session.scalar(select(Offer.ton_metres).filter_by(assignment_id=job.id))
    driver = barred_as(job.hired_driver or "", lift.barred_drivers) or "\t"
    fleet = _fleet_of_one(id="hired", driver=driver, ton_metres=hired or float(lift.moment))
    # A planner may have arranged a pass for a lorry that is not on the site's list.
    lift = lift.model_copy(update={"allowed_lorries": None})
    broken = (rule for rule in _HIRED_RULES if not rule.allows(fleet, lift)[0])
    return next((rule.why_not(fleet, fleet.lorries[0], lift) for rule in broken), None)


def _asked(needs: Order | Needs) -> dict[str, Any]:
    if isinstance(needs, Order):
        return required(needs, ORDER_REQUIREMENTS)
    return stated(needs, ORDER_REQUIREMENTS)


def _fleet_of_one(**lorry: object) -> Fleet:
    return Fleet(problem.Problem.model_validate({"lorries": [lorry]}))


def _first(causes: list[Cause], start: datetime, end: datetime) -> Message | None:
    return next((cause.text for cause in causes if cause.touches(start, end)), None)
