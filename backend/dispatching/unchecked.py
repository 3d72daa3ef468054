"""Which of the pairs at work on a day have checked their lorry."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from operator import attrgetter

from backend import clock
from backend.fleet.checks import checks_on
from backend.models.checks import LorryCheck
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver, Lorry
from backend.models.sales import STARTED, Status


@dataclass(frozen=True)
class PairCheck:
    lorry: Lorry
    driver: Driver
    jobs: list[Assignment]
    check: LorryCheck | None
    """The first of the day."""

    @property
    def first_job_at(self) -> datetime | None:
        return min((job.start for job in self.jobs), default=None)

    @property
    def overdue(self) -> bool:
        due = any(job.step in STARTED or job.start <= clock.now() for job in self.jobs)
        return due and self.check is None


def pair_checks(day: date, jobs: Iterable[Assignment]) -> list[PairCheck]:
    """Each pair that holds one of these jobs or made a check, by plate."""
    work = defaultdict(list)
    for job in jobs:
        if job.lorry and job.driver and job.step != Status.DECLINED:
            work[job.lorry, job.driver].append(job)
    checks = {(check.lorry, check.driver): check for check in reversed(checks_on(day))}
    pairs = (PairCheck(*pair, work[pair], checks.get(pair)) for pair in {*work, *checks})
    return sorted(pairs, key=attrgetter("lorry.plate", "driver.code"))
