"""Each lorry's most profitable route, a route being the jobs that it does in a day.

A longest path through the jobs in order of time, for all lorries at once. Only neighbours are
checked against each other, so no lawful route earns more, but the one found may be unlawful.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from scheduler_engine.appeal import Floats
from scheduler_engine.day import Day
from scheduler_engine.fleet import Mask
from scheduler_engine.goals import Numbers


class Routes:
    """Its tables are `[job, lorry, shift]`, over the copies and lorries that have a choice."""

    def __init__(self, day: Day, domains: Mask) -> None:
        self.copies = copies = np.flatnonzero(domains.any(axis=1))
        self.lorries = np.flatnonzero(domains.any(axis=0))
        trips, self._drive = day.trips, day.fleet.travel.seconds
        self._start, self._end = trips.start[copies], trips.end[copies]
        self._pickup, self._dropoff = trips.pickup[copies], trips.dropoff[copies]
        self._outside = _shifts(self._start, self._end, day.problem.max_shift_minutes)
        self.size = self._outside.size * len(self.lorries)

    def ending_with(self, profit: Floats) -> Floats:
        """The most that a route earns up to and with each job.

        `profit` is `[job, lorry]`, and minus infinity where the lorry may not take the job.
        """
        return self._forwards.longest(self._table(profit))

    def through(self, profit: Floats) -> Floats:
        """`[job, lorry]`: the most that a route with the job earns."""
        both = self.ending_with(profit) + self._backwards.longest(self._table(profit))
        return np.asarray(both.max(axis=2) - np.where(np.isfinite(profit), profit, 0))

    def trace(self, earned: Floats) -> Iterator[list[int]]:
        """The best route of each column of `ending_with`."""
        columns, steps = np.arange(earned.shape[1]), []
        while (going := earned.max(axis=0) > 0).any():
            jobs = earned.argmax(axis=0)
            steps.append(np.where(going, jobs, -1))
            earned = np.where(self._forwards.before(jobs) & going, earned, 0)
        for jobs in np.array(steps, dtype=np.int64).reshape(len(steps), len(columns)).T.tolist():
            yield [job for job in jobs if job >= 0]

    @cached_property
    def _forwards(self) -> "_Sweep":
        return _Sweep(self._start, self._end, self._pickup, self._dropoff, self._drive)

    @cached_property
    def _backwards(self) -> "_Sweep":
        return _Sweep(-self._end, -self._start, self._dropoff, self._pickup, self._drive.T)

    def _table(self, profit: Floats) -> Floats:
        return profit[:, :, None] + self._outside[:, None, :]


class _Sweep:
    """Jobs with the same start and pickup can follow the same jobs, so they take one step."""

    def __init__(
        self, start: Floats, end: Floats, pickup: Numbers, dropoff: Numbers, drive: Floats
    ) -> None:
        zones, self._zone = np.unique(pickup, return_inverse=True)
        self._start, self._arrives = start, end[:, None] + drive[np.ix_(dropoff, zones)]
        # A drive that the table lacks is NaN, which sorts last and so never arrives.
        queue = np.argsort(self._arrives, axis=0).T
        times, seen = np.sort(self._arrives, axis=0).T.copy(), [0] * len(zones)
        order = np.lexsort((self._zone, start))
        cuts = np.flatnonzero((np.diff(start[order]) != 0) | (np.diff(self._zone[order]) != 0))
        self._steps = []
        for jobs in np.split(order, cuts + 1):
            zone = int(self._zone[jobs[0]])
            if arrived := int(times[zone].searchsorted(start[jobs[0]], side="right")):
                self._steps.append((zone, queue[zone, seen[zone] : arrived], jobs))
                seen[zone] = arrived

    def before(self, jobs: Numbers) -> Mask:
        """`[earlier, job]`."""
        return np.asarray(self._arrives[:, self._zone[jobs]] <= self._start[jobs])

    def longest(self, table: Floats) -> Floats:
        """Turns each job's own profit into that of the best route to it."""
        on_arrival = np.zeros((self._arrives.shape[1], *table.shape[1:]))
        for zone, arrived, jobs in self._steps:
            if len(arrived):
                np.maximum(on_arrival[zone], table[arrived].max(axis=0), out=on_arrival[zone])
            table[jobs] += on_arrival[zone]
        return table


def _shifts(start: Floats, end: Floats, limit_minutes: float | None) -> Floats:
    """`[job, shift]`: 0 where the job lies inside. Each shift reaches a job that no other did."""
    if limit_minutes is None:
        return np.zeros((len(start), 1))
    begins = np.unique(start)
    ended = end[:, None] - begins <= 60 * limit_minutes
    inside = ended & (start[:, None] >= begins)
    is_new = (inside[:, 1:] & ~ended[:, :-1]).any(axis=0)
    return np.where(inside[:, np.concatenate([[True], is_new])], 0, -np.inf)
