"""A driver's check of a lorry before use. It may arrive late or twice, and is kept as it came."""

from datetime import date, datetime, timedelta
from typing import Annotated
from uuid import UUID

from pydantic import ConfigDict, Field
from sqlalchemy import exists, or_, select

from backend import clock
from backend.company import calendar
from backend.company.calendar import PhoneTime
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.database import transaction
from backend.errors import Conflict, NotFound
from backend.fleet.checklist import MOST_ITEMS, CheckItem
from backend.forms import Form, Id
from backend.models.base import db
from backend.models.checks import LorryCheck
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver, Lorry, StandIn
from scheduler_engine import Message

_LONGEST_WITHOUT_SIGNAL = timedelta(days=30)
# A driver sets off before midnight for a job just after it.
_EVE = timedelta(hours=3)


class LorryReport(Form):
    # An entry written by another release of the app must still be taken.
    model_config = ConfigDict(extra="ignore")

    id: UUID
    lorry_id: Id
    at: PhoneTime

    def is_unlikely(self) -> bool:
        now = clock.now()
        return not now - _LONGEST_WITHOUT_SIGNAL <= self.at <= now + calendar.CLOCK_SLACK

    def safe_time(self) -> datetime:
        return clock.now() if self.is_unlikely() else min(self.at, clock.now())


class CheckAnswer(CheckItem):
    model_config = ConfigDict(extra="ignore")

    ok: bool


class CheckForm(LorryReport):
    answers: Annotated[list[CheckAnswer], Field(min_length=1, max_length=MOST_ITEMS)]
    day: date | None = Field(None, description="In the 3 hours before midnight, may be the next")


@transaction()
def record_check(driver: Driver, form: CheckForm) -> LorryCheck:
    """Neither today's list nor the setting is asked: the phone may have had older ones."""
    if known := db.session.scalar(select(LorryCheck).filter_by(uuid=str(form.id))):
        if (known.driver_id, known.lorry_id) != (driver.id, form.lorry_id):
            raise Conflict(Message("This id belongs to another report."))
        return known
    at = form.safe_time()
    coming_day = calendar.day_of(at + _EVE)
    check = LorryCheck(
        uuid=str(form.id),
        lorry=lorry_driven(driver, form.lorry_id),
        driver=driver,
        day=coming_day if form.day == coming_day else calendar.day_of(at),
        at=at,
        unlikely_time=form.is_unlikely(),
        answers=[answer.model_dump() for answer in form.answers],
    )
    db.session.add(check)
    hint(STAFF_ROOM, Topic.FLEET)
    return check


def lorry_driven(driver: Driver, lorry_id: int) -> Lorry:
    """One that is or ever was theirs, since its job may have moved while they had no signal."""
    once_theirs = (
        exists().where(record.lorry_id == Lorry.id, record.driver_id == driver.id)
        for record in (Assignment, StandIn, LorryCheck)
    )
    theirs = select(Lorry).filter_by(id=lorry_id)
    if lorry := db.session.scalar(theirs.where(or_(Lorry.driver_id == driver.id, *once_theirs))):
        return lorry
    raise NotFound(Message("This lorry is not one of yours. Ring the office."))


def checks_on(day: date) -> list[LorryCheck]:
    made = select(LorryCheck).filter_by(day=day)
    return list(db.session.scalars(made.order_by(LorryCheck.at, LorryCheck.id)))


def current_checks(driver: Driver) -> list[LorryCheck]:
    made = select(LorryCheck).filter_by(driver_id=driver.id).order_by(LorryCheck.at)
    return list(db.session.scalars(made.where(LorryCheck.day >= calendar.today())))
