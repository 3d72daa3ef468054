"""How long a subcontractor has to answer."""

from datetime import datetime, timedelta

from backend.company import calendar
from backend.subcontracting.settings import OfferSettings

_SHORTEST = timedelta(minutes=5)
# One silent subcontractor may use a quarter of the time left, so that others can still be asked.
_SHARES = 4


def deadline(sent_at: datetime, job_start: datetime) -> datetime:
    settings = OfferSettings.load()
    usual = timedelta(minutes=settings.answer_minutes)
    left = min(usual, max(_SHORTEST, (job_start - sent_at) / _SHARES))
    cursor = sent_at
    while True:
        dusk, dawn = _next_night(cursor, settings)
        urgent = job_start < dawn + timedelta(hours=settings.urgent_hours)
        if urgent or cursor + left <= dusk:
            return cursor + left
        left -= max(dusk - cursor, timedelta())
        cursor = dawn


def _next_night(moment: datetime, settings: OfferSettings) -> tuple[datetime, datetime]:
    """The night that this moment is in, or else the one to come."""
    day = calendar.day_of(moment)
    if calendar.at(day, settings.night_ends) <= moment:
        day += calendar.ONE_DAY
    over_midnight = settings.night_starts > settings.night_ends
    dusk = calendar.at(day - calendar.ONE_DAY if over_midnight else day, settings.night_starts)
    return dusk, calendar.at(day, settings.night_ends)
