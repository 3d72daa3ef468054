"""Drivers who take a lorry over for some days, or are called in on a day off."""

from datetime import date, timedelta
from typing import Any

from sqlalchemy import ColumnElement, or_, select

from backend.company import calendar
from backend.company.edits import apply, record_edit
from backend.database import transaction
from backend.errors import Invalid
from backend.fleet.owners import driver_named, lorry_named
from backend.fleet.working_days import ClosedDays, why_not_working
from backend.forms import Date, Form, Name
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import Driver, StandIn
from scheduler_engine import Message


class StandInForm(Form):
    lorry: Name
    driver: Name
    first_day: Date
    last_day: Date
    called_in: bool | None = None
    """They work their days off and the closed days too.

    Left out, it stays as it is. A new stand-in is called in if it has no working day in it.
    """


@transaction()
def add_stand_in(form: StandInForm, by: User | None) -> StandIn:
    return save_stand_in(StandIn(**_columns(form, None)), by)


def save_stand_in(stand_in: StandIn, by: User | None) -> StandIn:
    db.session.add(stand_in)
    record_edit(Message("Added a stand-in: {stand_in}.", stand_in=_text(stand_in)), by)
    return stand_in


@transaction()
def change_stand_in(stand_in: StandIn, form: StandInForm, by: User | None) -> StandIn:
    old = _text(stand_in)
    apply(stand_in, _columns(form, stand_in), {})
    if (new := _text(stand_in)) != old:
        # It is now the planner's own, and not for an Undo of the plan to remove.
        stand_in.plan_version_id = None
        record_edit(Message("Changed a stand-in: {old} → {new}.", old=old, new=new), by)
    return stand_in


@transaction()
def remove_stand_in(stand_in: StandIn, by: User | None) -> None:
    record_edit(Message("Removed a stand-in: {stand_in}.", stand_in=_text(stand_in)), by)
    db.session.delete(stand_in)


def end_stand_ins(whose: ColumnElement[bool]) -> None:
    """From today on. Past days stay as they were."""
    today = calendar.today()
    for row in db.session.scalars(select(StandIn).where(whose, StandIn.last_day >= today)).all():
        if row.first_day < today:
            row.last_day = today - calendar.ONE_DAY
        else:
            db.session.delete(row)


def _columns(form: StandInForm, own: StandIn | None) -> dict[str, Any]:
    lorry, driver = lorry_named(form.lorry), driver_named(form.driver)
    faults = {}
    if form.last_day < form.first_day:
        faults["last_day"] = Message("Cannot be before the first day.")
    if not lorry.active:
        faults["lorry"] = Message("{name} is retired.", name=lorry.plate)
    if not driver.active:
        faults["driver"] = Message("{name} is retired.", name=driver.label)
    called_in = form.called_in
    if called_in is None:
        called_in = own.called_in if own else _never_works(driver, form.first_day, form.last_day)
    overlapping = select(StandIn).where(
        or_(StandIn.lorry_id == lorry.id, StandIn.driver_id == driver.id),
        StandIn.first_day <= form.last_day,
        StandIn.last_day >= form.first_day,
    )
    for other in db.session.scalars(overlapping):
        calls_in = (other.lorry, other.driver) == (lorry, driver) and other.called_in != called_in
        if other is not own and not calls_in and not (own and _already_meet(own, other)):
            field = "driver" if other.driver is driver else "lorry"
            faults[field] = Message("Clashes with another stand-in: {other}.", other=_text(other))
    if faults:
        raise Invalid.of(faults)
    return form.model_dump() | {"lorry": lorry, "driver": driver, "called_in": called_in}


def _never_works(driver: Driver, first: date, last: date) -> bool:
    closed = ClosedDays.load()
    days = (first + timedelta(n) for n in range((last - first).days + 1))
    return all(why_not_working(driver, day, closed) for day in days)


def _already_meet(one: StandIn, other: StandIn) -> bool:
    """As when a re-plan has covered for a stand-in who fell ill."""
    shared = one.lorry is other.lorry or one.driver is other.driver
    return shared and one.first_day <= other.last_day and other.first_day <= one.last_day


def _text(stand_in: StandIn) -> Message:
    text = Message(
        "{driver} on {plate}, {first} to {last}",
        driver=stand_in.driver.label,
        plate=stand_in.lorry.plate,
        first=calendar.day_text(stand_in.first_day),
        last=calendar.day_text(stand_in.last_day),
    )
    return Message("{stand_in} (called in)", stand_in=text) if stand_in.called_in else text
