"""Travel times between zones."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from scheduler_engine.parsing import ProblemError
from scheduler_engine.problem import Order, Problem, Trip


class Travel:
    def __init__(self, problem: Problem) -> None:
        self._table = problem.travel_minutes
        trips = [*problem.orders, *(t for lorry in problem.lorries for t in lorry.other_days)]
        zones = list(dict.fromkeys(z for trip in trips for z in (trip.pickup, trip.dropoff)))
        if self._table is None:
            self.index = dict.fromkeys(zones, 0)
            zones = [None]
        else:
            self.index = {zone: number for number, zone in enumerate(zones)}
        self.seconds: NDArray[np.float64] = np.array(
            [[60 * self.minutes(origin, to) for to in zones] for origin in zones]
        ).reshape(len(zones), len(zones))
        self.has_gaps = bool(np.isnan(self.seconds).any())

    def minutes(self, origin: str | None, to: str | None) -> float:
        """NaN where the table lacks the pair."""
        if self._table is None or origin is None or to is None:
            return 0
        return self._table.get(origin, {}).get(to, np.nan)

    def missing(self, item: str, earlier: Trip, later: Trip) -> ProblemError:
        return ProblemError(
            f"{item}: travel_minutes has no time from dropoff {earlier.dropoff!r} "
            f"to pickup {later.pickup!r}"
        )


class Trips:
    """Trips as columns, so that one trip can be set against all of them at once."""

    def __init__(self, trips: Sequence[Trip], travel: Travel) -> None:
        self._trips = trips
        self._travel = travel
        self.start = np.array([trip.start.timestamp() for trip in trips])
        self.end = np.array([trip.end.timestamp() for trip in trips])
        self.pickup = np.array([travel.index[trip.pickup] for trip in trips], dtype=int)
        self.dropoff = np.array([travel.index[trip.dropoff] for trip in trips], dtype=int)
        self._leave_by: dict[int, NDArray[np.float64]] = {}
        self._arrive_at: dict[int, NDArray[np.float64]] = {}

    def too_close(self, trip: Trip, item: str, least_gap_seconds: float = 0) -> NDArray[np.bool_]:
        """Which trips leave less than the travel time, or the least gap, to or from `trip`."""
        travel = self._travel
        start, end = trip.start.timestamp(), trip.end.timestamp()
        pickup, dropoff = travel.index[trip.pickup], travel.index[trip.dropoff]
        if dropoff not in self._leave_by:
            self._leave_by[dropoff] = self.start - travel.seconds[dropoff, self.pickup]
        if pickup not in self._arrive_at:
            self._arrive_at[pickup] = self.end + travel.seconds[self.dropoff, pickup]
        leave_by, arrive_at = self._leave_by[dropoff], self._arrive_at[pickup]
        if travel.has_gaps:
            later = self.start >= start
            for number in np.flatnonzero(np.isnan(np.where(later, leave_by, arrive_at))).tolist():
                if not _same_job(other := self._trips[number], trip):
                    raise travel.missing(item, *((trip, other) if later[number] else (other, trip)))
        close = ~((leave_by >= end) | (arrive_at <= start))
        if least_gap_seconds:
            close |= (self.start - end < least_gap_seconds) & (start - self.end < least_gap_seconds)
        return close


def _same_job(one: Trip, other: Trip) -> bool:
    return isinstance(one, Order) and isinstance(other, Order) and one.id == other.id
