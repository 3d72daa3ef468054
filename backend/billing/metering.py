"""Turning hours into charges on one tariff, fast enough for a year's jobs.

Times here are whole minutes since 1970, so a night when the clocks change counts what passed.
"""

from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from functools import cache, lru_cache
from zoneinfo import ZoneInfo

from backend.billing.charges import NOTHING, Charge
from backend.billing.tariffs import Tariff
from backend.company import calendar

Span = tuple[int, int]
_DAY = 24 * 60
_SUNDAY = 6


def minute_of(moment: datetime) -> int:
    return int(moment.timestamp()) // 60


class Meter:
    def __init__(self, tariff: Tariff, decimals: int) -> None:
        self.tariff, self.decimals = tariff, tariff.decimals or decimals
        self._card, self._step = tariff.card, tariff.step_minutes
        self.early_seconds = tariff.early_minutes * 60
        self._at_night_and_on_holiday = night_and_holiday_counter(
            calendar.zone(),
            tariff.night_from,
            tariff.night_until,
            tariff.sundays_are_holidays,
            tariff.holidays,
        )
        self._nets: dict[tuple[int, int, int], Decimal] = {}

    def charges(self, start: int, end: int, waiting: int = 0) -> list[Charge]:
        """The minutes of waiting are a part of the span, and come off the hours worked."""
        worked, night, holiday = self._minutes(start, end, waiting)
        return [
            *self._card.hire(worked, self.decimals),
            *self._card.waiting(waiting, self.decimals),
            *self._card.surcharges(night, holiday, self.decimals),
        ]

    def net(self, start: int, end: int) -> Decimal:
        """The sum of the same charges. Most jobs are like one that came before."""
        minutes = self._minutes(start, end, 0)
        if (net := self._nets.get(minutes)) is None:
            net = self._nets[minutes] = sum((c.amount for c in self.charges(start, end)), NOTHING)
        return net

    def _minutes(self, start: int, end: int, waiting: int) -> tuple[int, int, int]:
        night, holiday = self._at_night_and_on_holiday(start, end)
        return -((start - end) // self._step) * self._step - waiting, night, holiday


@lru_cache(maxsize=8)
def night_and_holiday_counter(
    zone: ZoneInfo, night_from: time, night_until: time, sundays: bool, holidays: tuple[date, ...]
) -> Callable[[int, int], tuple[int, int]]:
    """From one minute to another: how many are at night, and how many on a holiday."""

    def span(first_day: date, opens: time, last_day: date, closes: time) -> Span:
        first = minute_of(datetime.combine(first_day, opens, zone))
        return first, minute_of(datetime.combine(last_day, closes, zone))

    def within(day: int, spans: Iterator[Span]) -> list[Span]:
        cut = ((max(opens, day * _DAY), min(closes, (day + 1) * _DAY)) for opens, closes in spans)
        return [(opens, closes) for opens, closes in cut if opens < closes]

    @cache
    def spans(day: int) -> tuple[list[Span], list[Span]]:
        """The nights and the holidays of a day in UTC."""
        middle = datetime.fromtimestamp(day * _DAY * 60, UTC).date()
        days = [middle + timedelta(days=shift) for shift in range(-2, 2)]
        overnight = timedelta(days=night_until < night_from)
        free = (d for d in days if d in holidays or (sundays and d.weekday() == _SUNDAY))
        return (
            within(day, (span(d, night_from, d + overnight, night_until) for d in days)),
            within(day, (span(d, time.min, d + calendar.ONE_DAY, time.min) for d in free)),
        )

    def count(start: int, end: int) -> tuple[int, int]:
        night = holiday = 0
        for day in range(start // _DAY, end // _DAY + 1):
            nights, feasts = spans(day)
            for opens, closes in nights:
                if opens < end and start < closes:
                    night += min(end, closes) - max(start, opens)
            for opens, closes in feasts:
                if opens < end and start < closes:
                    holiday += min(end, closes) - max(start, opens)
        return night, holiday

    return count
