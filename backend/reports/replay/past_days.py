"""A day that is over, with the fleet as the records show it to have been."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import func

from backend.billing.forms import Period
from backend.company import calendar
from backend.fleet.lapses import MISSING_PAPERS
from backend.fleet.roster import Absence, Pair, Rota
from backend.fleet.working_days import CLOSED_DAY, DAY_OFF
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver, Lorry
from backend.models.sales import Order, Status
from backend.reports.groups import held_jobs
from backend.scheduling.snapshot import Snapshot

# A pair that stood idle as the period began or ended has its nearest job outside it.
_MARGIN = timedelta(days=31)
_NOT_WORKED = (Status.CANCELLED, Status.DECLINED)


class Pairing(NamedTuple):
    """A lorry and a driver, from their first job together to their last."""

    lorry_id: int
    driver_id: int
    first_day: date
    last_day: date


def pairings_around(period: Period) -> list[Pairing]:
    """The busiest first."""
    wider = period.model_copy(
        update={"first_day": period.first_day - _MARGIN, "last_day": period.last_day + _MARGIN}
    )
    pair = (Assignment.lorry_id, Assignment.driver_id)
    jobs = held_jobs(wider, *pair, func.min(Order.day), func.max(Order.day))
    own = jobs.where(*(column.is_not(None) for column in pair)).group_by(*pair)
    return [Pairing(*row) for row in db.session.execute(own.order_by(func.count().desc(), *pair))]


class PastDay(Snapshot):
    """Today's roster knows no retired lorry and no former driver, so the jobs fill those in."""

    def __init__(self, day: date, pairings: list[Pairing]) -> None:
        super().__init__(day)
        self.forecasts, self.costs = {}, {}
        self._rota = Rota(day, day)
        pairs: dict[str, Pair] = {}
        drivers = set()
        for lorry, driver, worked in self._likeliest_pairs(pairings):
            if lorry.plate not in pairs and driver.id not in drivers:
                pairs[lorry.plate] = self._pair(lorry, driver, worked)
                drivers.add(driver.id)
        self.pairs = dict(sorted(pairs.items()))

    def absences_of(self, pair: Pair) -> list[Absence]:
        return pair.absences

    def absences_of_newcomer(self) -> list[Absence]:
        """A new lorry's driver works when the firm does."""
        weekdays = {day for pair in self.pairs.values() for day in pair.driver.working_days}
        if self._rota.closed.include(self.day) or (
            weekdays and self.day.isoweekday() not in weekdays
        ):
            whole = calendar.at(self.day), calendar.at(self.day + calendar.ONE_DAY)
            return [*self.stops, Absence(*whole, CLOSED_DAY)]
        return self.stops

    def _likeliest_pairs(self, pairings: list[Pairing]) -> Iterator[tuple[Lorry, Driver, bool]]:
        """Each with whether it had a job on the day."""
        for job in self.held.values():
            if job.lorry and job.driver and job.order.status not in _NOT_WORKED:
                yield job.lorry, job.driver, True
        for pair in self.pairs.values():
            yield pair.lorry, pair.driver, False
        for lorry_id, driver_id, first_day, last_day in pairings:
            if first_day <= self.day <= last_day:
                yield (
                    db.session.get_one(Lorry, lorry_id),
                    db.session.get_one(Driver, driver_id),
                    False,
                )

    def _pair(self, lorry: Lorry, driver: Driver, worked: bool) -> Pair:
        # These have no dates. They are today's facts, and may not have been that day's.
        doubtful = (MISSING_PAPERS, DAY_OFF, CLOSED_DAY) if worked else (MISSING_PAPERS,)
        absences = self._rota.pair(lorry, driver, self.day).absences
        return Pair(lorry, driver, [off for off in absences if off.reason not in doubtful])
