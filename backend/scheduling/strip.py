"""What a dispatch desk counts: uncovered, late, on site and free."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from backend import clock
from backend.company import calendar
from backend.fleet.roster import Pair
from backend.models.dispatch import Assignment
from backend.models.sales import UNDER_WAY, Order, Status
from backend.scheduling.snapshot import Snapshot


@dataclass(frozen=True)
class Strip:
    uncovered: list[int]
    late: list[int]
    on_site: list[int]
    free: list[int]
    """Lorry ids. The others are order ids."""


def strip_of(snapshot: Snapshot) -> Strip:
    work = snapshot.work_in_sight
    return Strip(
        uncovered=[order.id for order, job in work if _is_uncovered(order, job)],
        late=[order.id for order, job in work if job and snapshot.lateness(job)],
        on_site=[order.id for order, _ in work if order.status == Status.ON_SITE],
        free=_free(snapshot, [job for _, job in work if job and job.step != Status.DECLINED]),
    )


def _is_uncovered(order: Order, job: Assignment | None) -> bool:
    return job.step == Status.DECLINED if job else order.status != Status.DONE


def _free(snapshot: Snapshot, jobs: list[Assignment]) -> list[int]:
    """Today, at this moment. On any other day, for the whole of it."""
    first, last = calendar.at(snapshot.day), calendar.at(snapshot.day + calendar.ONE_DAY)
    now, pairs = clock.now(), list(snapshot.pairs.values())
    if first <= now < last:
        first, last = now, now + timedelta(seconds=1)
        jobs = [job for job in jobs if _is_busy(snapshot, job, now)]
        pairs = [pair for pair in pairs if not _is_resting(snapshot, pair, now)]
    lorries, drivers = {job.lorry_id for job in jobs}, {job.driver_id for job in jobs}
    return [
        pair.lorry.id
        for pair in pairs
        if pair.lorry.id not in lorries and pair.driver.id not in drivers
        if not any(off.start < last and first < off.end for off in pair.absences)
    ]


def _is_busy(snapshot: Snapshot, job: Assignment, now: datetime) -> bool:
    forecast = snapshot.forecasts.get(job.order_id)
    has_begun = job.step in UNDER_WAY or job.start <= now
    return job.step != Status.DONE and has_begun and now < (forecast or job).end


def _is_resting(snapshot: Snapshot, pair: Pair, now: datetime) -> bool:
    rest = timedelta(minutes=snapshot.settings.min_rest_minutes)
    earlier = (job for job in snapshot.nearby_of(pair) if job.day < snapshot.day)
    return bool(rest) and any(now < snapshot.end_of(job) + rest for job in earlier)
