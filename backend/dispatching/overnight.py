"""Jobs that began on an earlier day, and belong to a later one too."""

from datetime import date, timedelta

from sqlalchemy import ColumnElement

from backend import clock
from backend.company import calendar
from backend.fleet.roster import LONGEST_JOB
from backend.models.sales import UNDER_WAY, Order, Status

LONGEST_OVERRUN = timedelta(hours=12)
"""So long after its booked end may a started job still be going on. Then its Done is forgotten."""


def runs_into(day: date) -> ColumnElement[bool]:
    """Booked to go on past this day's start, or today, still under way."""
    going_on = Order.end > calendar.at(day)
    if day == calendar.today():
        going_on |= Order.status.in_(UNDER_WAY) & (Order.end > clock.now() - LONGEST_OVERRUN)
    earlier = Order.day.between(day - LONGEST_JOB - calendar.ONE_DAY, day - calendar.ONE_DAY)
    return earlier & going_on & (Order.status != Status.CANCELLED)
