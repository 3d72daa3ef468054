"""Who drives which lorry on a day, and when each pair cannot work."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import NamedTuple

from sqlalchemy import select

from backend.company import calendar
from backend.fleet.absences import NOT_QUALIFIED as NOT_QUALIFIED
from backend.fleet.absences import Absences
from backend.fleet.lapses import LAPSED_PAPERS as LAPSED_PAPERS
from backend.fleet.time_off import STOP_WORK as STOP_WORK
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


def roster(day: date) -> list[Pair]:
    """The lorries that have a driver on this day, by plate."""
    pairs = pairs_on(day)
    absences = Absences(calendar.at(day), calendar.at(day + calendar.ONE_DAY) + LONGEST_JOB)
    for pair in pairs:
        causes = absences.of(pair.lorry, pair.driver)
        pair.absences = [Absence(cause.start, cause.end, cause.reason) for cause in causes]
    return pairs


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


def _in_service() -> list[Lorry]:
    return list(db.session.scalars(select(Lorry).filter_by(active=True).order_by(Lorry.plate)))


def pairs_on(day: date) -> list[Pair]:
    """The roster without its absences."""
    dated = select(StandIn).where(StandIn.first_day <= day, StandIn.last_day >= day)
    standing_in = {
        row.lorry_id: row.driver
        for row in db.session.scalars(dated)
        if row.lorry.active and row.driver.active
    }
    lent = {driver.id for driver in standing_in.values()}
    pairs = []
    for lorry in _in_service():
        driver = standing_in.get(lorry.id) or (None if lorry.driver_id in lent else lorry.driver)
        if driver and driver.active:
            pairs.append(Pair(lorry, driver))
    return pairs
