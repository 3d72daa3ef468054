"""The demo's papers, leave, days off, stand-ins and workshop time, and the week ahead."""

from datetime import date, time, timedelta
from itertools import cycle

from sqlalchemy import select

from backend.company import calendar
from backend.database import transaction
from backend.demo.fleet import made_up_name, made_up_phone
from backend.demo.papers import add_papers
from backend.demo.trade import Trade
from backend.fleet.drivers import DriverForm, add_driver
from backend.fleet.stand_ins import StandInForm, add_stand_in
from backend.fleet.time_off import TimeOffForm, add_time_off
from backend.fleet.working_days import ClosedDays, change_closed_days
from backend.models.base import db
from backend.models.fleet import EVERY_DAY, Driver, Lorry

# Days are counted from today, so that today and tomorrow are busy on any weekday.
_CLOSED = 5
_ORDERS_AHEAD = {2: 30, 3: 44, 4: 18, _CLOSED: 1, 6: 12}


def add_roster() -> None:
    lorries = list(db.session.scalars(select(Lorry).order_by(Lorry.id)))
    covered, uncovered, serviced, failed, expiring = (lorries[n] for n in (2, 7, 11, 5, 16))
    relief = _spare_driver(len(lorries) + 1, [])
    _spare_driver(len(lorries) + 2, ["knuckle"])

    _leave(covered, 0, 4)
    cover = {"lorry": covered.plate, "driver": relief.code}
    add_stand_in(
        StandInForm.model_validate(cover | {"first_day": _day(0), "last_day": _day(4)}), None
    )
    _leave(uncovered, 6, 12)
    _workshop(serviced, 1, time(8), time(13))
    _workshop(failed, 2, time(9), time(12))

    add_papers(lorries, failed, expiring)
    _days_off(lorries)


@transaction()
def book_the_week(trade: Trade) -> None:
    for ahead, count in _ORDERS_AHEAD.items():
        trade.orders_on(_day(ahead), count)


def _days_off(lorries: list[Lorry]) -> None:
    for lorry, ahead in zip(lorries[3::3], cycle((3, 2, 3, 4, 6))):
        if lorry.driver:
            lorry.driver.working_days = [n for n in EVERY_DAY if n != _day(ahead).isoweekday()]
    closed = _day(_CLOSED)
    change_closed_days(ClosedDays(dates=[closed]), None)
    if driver := (on_call := lorries[-4]).driver:
        pair = {"lorry": on_call.plate, "driver": driver.code}
        add_stand_in(
            StandInForm.model_validate(pair | {"first_day": closed, "last_day": closed}), None
        )


def _day(ahead: int) -> date:
    return calendar.today() + timedelta(ahead)


def _spare_driver(number: int, crane_types: list[str]) -> Driver:
    details = {"name": made_up_name(number), "phone": made_up_phone(number)}
    form = DriverForm.model_validate({"code": f"D{number}", "crane_types": crane_types} | details)
    return add_driver(form, None)


def _leave(lorry: Lorry, first: int, last: int) -> None:
    start, end = calendar.at(_day(first)), calendar.at(_day(last + 1))
    code = lorry.driver.code if lorry.driver else None
    add_time_off(TimeOffForm(driver=code, start=start, end=end, reason="leave"), None)


def _workshop(lorry: Lorry, ahead: int, opens: time, closes: time) -> None:
    start, end = calendar.at(_day(ahead), opens), calendar.at(_day(ahead), closes)
    add_time_off(TimeOffForm(lorry=lorry.plate, start=start, end=end, reason="workshop"), None)
