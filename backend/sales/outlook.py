"""What a customer can expect of an open order. How we find its lorry is our own business."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Literal

from backend import clock
from backend.dispatching.forecast import (
    LATE_AFTER,
    SLACK,
    Forecast,
    expected_arrival,
    forecasts_of,
    load_taps,
    minutes_late,
)
from backend.dispatching.overnight import LONGEST_OVERRUN
from backend.dispatching.taps import delivery_time
from backend.models.dispatch import Assignment
from backend.models.sales import CLOSED, Order, Status
from backend.scheduling.trouble import reported_breakdowns

Site = Literal["pickup", "site"]


class Outlook(StrEnum):
    ARRANGING = "arranging"
    NO_LORRY = "no-lorry"
    """Nobody has taken it, and nobody is being asked."""
    MISSED = "missed"
    """Its time has come with no lorry."""
    ON_HOLD = "on-hold"
    EXPECTED = "expected"
    DUE = "due"
    """The expected time has only just gone by."""
    DELAYED = "delayed"
    """By a breakdown or a stop to all work, with no new time."""
    NO_WORD = "no-word"
    """Its lorry should have arrived, or finished long ago, and has not said so."""
    AT_PICKUP = "at-pickup"
    AT_DELIVERY = "at-delivery"
    ON_SITE = "on-site"
    """Of a lift-only job, which has one site."""


@dataclass(frozen=True)
class Expectation:
    outlook: Outlook | None
    """None once the order is done or cancelled."""
    delay_minutes: int | None = None
    expected_at: datetime | None = None
    """Always in the future."""
    expected_site: Site | None = None


def expectations(orders: Sequence[Order], held: Mapping[int, Assignment]) -> dict[int, Expectation]:
    """By order id, as `held` is. It takes as many queries for a list as for one order."""
    jobs = [job for job in held.values() if job.step not in (Status.DONE, Status.DECLINED)]
    behind = forecasts_of(jobs)
    broken = reported_breakdowns() if jobs else {}
    load_taps([job.id for job in jobs if job.step == Status.ON_SITE and not job.order.lift_only])
    return {o.id: _expectation(o, held.get(o.id), behind.get(o.id), broken) for o in orders}


def _expectation(
    order: Order, job: Assignment | None, forecast: Forecast | None, broken: Collection[int]
) -> Expectation:
    minutes = minutes_late(job, forecast) if job else None
    if order.status in CLOSED:
        return Expectation(None, minutes)
    if order.hold_kind:
        return Expectation(Outlook.ON_HOLD, minutes)
    if job is None or job.step == Status.DECLINED:
        return Expectation(_with_no_lorry(order), minutes)
    if job.step == Status.ON_SITE:
        return Expectation(_once_arrived(job), minutes)
    now, arrival = clock.now(), expected_arrival(job, forecast)
    if job.id in broken or (order.stop_mark and arrival <= now):
        return Expectation(Outlook.DELAYED, minutes)
    site: Site = "site" if order.lift_only else "pickup"
    if now < arrival:
        return Expectation(Outlook.EXPECTED, minutes, arrival, site)
    # A drive that ends a little late is not forecast, so a lorry on the road gets longer.
    if now < arrival + (SLACK if job.step == Status.EN_ROUTE else LATE_AFTER):
        return Expectation(Outlook.DUE, minutes, None, site)
    return Expectation(Outlook.NO_WORD, minutes)


def _with_no_lorry(order: Order) -> Outlook:
    if ((order.latest_start if order.time_open else None) or order.start) <= clock.now():
        return Outlook.MISSED
    return Outlook.NO_LORRY if order.status == Status.UNFILLED else Outlook.ARRANGING


def _once_arrived(job: Assignment) -> Outlook:
    if max(job.end, job.on_site_at or job.end) + LONGEST_OVERRUN <= clock.now():
        return Outlook.NO_WORD
    if job.order.lift_only:
        return Outlook.ON_SITE
    return Outlook.AT_DELIVERY if delivery_time(job) else Outlook.AT_PICKUP
