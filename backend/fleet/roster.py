"""Who drives which lorry on a day, and when each pair cannot work."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import select

from backend.company import calendar
from backend.fleet.absences import NOT_QUALIFIED as NOT_QUALIFIED
from backend.fleet.absences import Absences
from backend.fleet.lapses import LAPSED_PAPERS as LAPSED_PAPERS
from backend.fleet.time_off import STOP_WORK as STOP_WORK
from backend.fleet.working_days import ClosedDays, why_not_working
from backend.models.base import db
from backend.models.fleet import Driver, Lorry, StandIn

# No order is longer, so nothing later can touch one of the day's jobs.
LONGEST_JOB = timedelta(days=7)


class Absence(NamedTuple):
    start: datetime
    end: datetime
    reason: str


@dataclass
class Pair:
    lorry: Lorry
    driver: Driver
    absences: list[Absence] = field(default_factory=list)


class Rota:
    """The roster of each day from a first to a last, read with a fixed number of queries."""

    def __init__(self, first: date, last: date) -> None:
        self._first, self._last = first, last
        dated = select(StandIn).where(StandIn.first_day <= last, StandIn.last_day >= first)
        found = db.session.scalars(dated.order_by(StandIn.id))
        self._stand_ins = [row for row in found if row.lorry.active and row.driver.active]
        self.lorries = _in_service()

    def pairs_on(self, day: date) -> list[Pair]:
        """Without their absences. A re-plan's stand-in goes over an older one for its day."""
        rows = self._stand_ins_on(day)
        standing_in = {row.lorry_id: row.driver for row in rows}
        lent_to = {row.driver_id: row.lorry_id for row in rows}
        pairs = []
        for lorry in self.lorries:
            driver = standing_in.get(lorry.id, lorry.driver)
            if driver and driver.active and lent_to.get(driver.id, lorry.id) == lorry.id:
                pairs.append(Pair(lorry, driver))
        return pairs

    def roster(self, day: date) -> list[Pair]:
        return [self.pair(pair.lorry, pair.driver, day) for pair in self.pairs_on(day)]

    def pair(self, lorry: Lorry, driver: Driver, day: date) -> Pair:
        """These two with their absences, whether or not they are a pair on this day."""
        absences = [Absence(c.start, c.end, c.reason) for c in self.absences.of(lorry, driver)]
        # Only this day's, so that a night job may run on into a day off.
        if reason := self.day_off(driver, day):
            absences.append(Absence(calendar.at(day), calendar.at(day + calendar.ONE_DAY), reason))
        return Pair(lorry, driver, absences)

    def day_off(self, driver: Driver, day: date) -> str | None:
        """Why this is not one of their working days, unless they are called in."""
        reason = why_not_working(driver, day, self.closed)
        if reason and any(r.called_in and r.driver is driver for r in self._stand_ins_on(day)):
            return None
        return reason

    @cached_property
    def closed(self) -> ClosedDays:
        return ClosedDays.load()

    @cached_property
    def absences(self) -> Absences:
        end = calendar.at(self._last + calendar.ONE_DAY) + LONGEST_JOB
        return Absences(calendar.at(self._first), end)

    def _stand_ins_on(self, day: date) -> list[StandIn]:
        return [row for row in self._stand_ins if row.first_day <= day <= row.last_day]


def roster(day: date) -> list[Pair]:
    """The lorries that have a driver on this day, by plate."""
    return Rota(day, day).roster(day)


def day_table(day: date) -> list[tuple[Lorry, Driver | None, list[Absence]]]:
    """Every lorry in service, with its driver if it has one, and their absences within the day."""
    first, last = calendar.at(day), calendar.at(day + calendar.ONE_DAY)
    pairs = {pair.lorry.id: pair for pair in roster(day)}
    table: list[tuple[Lorry, Driver | None, list[Absence]]] = []
    for lorry in _in_service():
        pair = pairs.get(lorry.id)
        absences = {
            Absence(max(start, first), min(end, last), reason)
            for start, end, reason in (pair.absences if pair else ())
            if start < last
        }
        table.append((lorry, pair.driver if pair else None, sorted(absences)))
    return table


def pairs_on(day: date) -> list[Pair]:
    """The roster without its absences."""
    return Rota(day, day).pairs_on(day)


def _in_service() -> list[Lorry]:
    return list(db.session.scalars(select(Lorry).filter_by(active=True).order_by(Lorry.plate)))
