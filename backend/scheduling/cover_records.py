"""Saving the stand-ins of a re-plan, taking them back, and telling their drivers."""

from collections.abc import Iterable
from datetime import date

from sqlalchemy import select

from backend.company import calendar
from backend.fleet.roster import pairs_on
from backend.fleet.stand_ins import remove_stand_in, save_stand_in
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import Driver, Lorry, StandIn
from backend.models.planning import PlanVersion
from backend.notifications.outbox import Notice, push_to_drivers
from backend.scheduling.cover import Cover
from scheduler_engine import Message


def save_covers(covers: Iterable[Cover], version: PlanVersion, by: User) -> None:
    day = version.day
    db.session.flush()
    for lorry, driver, instead_of, _ in covers:
        row = StandIn(lorry=lorry, driver=driver, first_day=day, last_day=day)
        row.plan_version_id = version.id
        save_stand_in(row, by)
        _tell(driver, Message("You stand in on {lorry}", lorry=lorry.plate), day)
        if instead_of:
            title = Message(
                "{driver} stands in for you on {lorry}", driver=driver.label, lorry=lorry.plate
            )
            _tell(instead_of, title, day)


def take_back_covers(version: PlanVersion, by: User) -> None:
    lorries: set[Lorry] = set()
    for row in db.session.scalars(select(StandIn).filter_by(plan_version_id=version.id)).all():
        title = Message("You no longer stand in on {lorry}", lorry=row.lorry.plate)
        _tell(row.driver, title, version.day)
        lorries.add(row.lorry)
        remove_stand_in(row, by)
    for pair in pairs_on(version.day) if lorries else ():
        if pair.lorry in lorries:
            title = Message("Nobody stands in for you on {lorry} now", lorry=pair.lorry.plate)
            _tell(pair.driver, title, version.day)


def _tell(driver: Driver, title: Message, day: date) -> None:
    push_to_drivers({driver.id: Notice(title, calendar.day_text(day), "/jobs", f"stand-in-{day}")})
