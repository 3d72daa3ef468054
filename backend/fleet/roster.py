"""Who drives which lorry on a day, and when each pair cannot work."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import NamedTuple

from sqlalchemy import select

from backend.company import calendar
from backend.models.base import db
from backend.models.fleet import Driver, Lorry, Paper, StandIn, TimeOff

LAPSED_PAPERS = "lapsed papers"
NOT_QUALIFIED = "not qualified"
STOP_WORK = "stop work"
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
    pairs = _pairs(day)
    first, last = calendar.at(day), calendar.at(day + calendar.ONE_DAY) + LONGEST_JOB
    absences: dict[tuple[int | None, int | None], list[Absence]] = defaultdict(list)
    time_off = select(TimeOff).where(TimeOff.end > first, TimeOff.start < last)
    for off in db.session.scalars(time_off.order_by(TimeOff.id)):
        absences[off.lorry_id, off.driver_id].append(Absence(off.start, off.end, off.reason))
    papers = select(Paper).where(Paper.valid_until <= day + LONGEST_JOB).order_by(Paper.id)
    for paper in db.session.scalars(papers):
        if (lapses := calendar.at(paper.valid_until + calendar.ONE_DAY)) < last:
            lapsed = Absence(max(first, lapses), last, LAPSED_PAPERS)
            absences[paper.lorry_id, paper.driver_id].append(lapsed)
    for pair in pairs:
        for owner in ((pair.lorry.id, None), (None, pair.driver.id), (None, None)):
            pair.absences += absences.get(owner, [])
        allowed, crane_type = pair.driver.crane_types, pair.lorry.crane_type
        if allowed and crane_type and crane_type not in allowed:
            pair.absences.append(Absence(first, last, NOT_QUALIFIED))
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


def _pairs(day: date) -> list[Pair]:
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
