"""Defects, from the report to the sign-off. None is ever deleted."""

from collections.abc import Iterator
from datetime import datetime
from typing import IO, Annotated, Any
from uuid import UUID, uuid4

from pydantic import Field
from sqlalchemy import ColumnElement, bindparam, select

from backend import clock
from backend.company import photo_files
from backend.company.edits import record_edit
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.database import transaction
from backend.errors import Conflict, NotFound
from backend.fleet.causes import Cause
from backend.fleet.checklist import CheckItem, item_text
from backend.fleet.checks import LorryReport, lorry_driven
from backend.fleet.owners import lorry_named
from backend.forms import Form, Line, Name
from backend.models.accounts import User
from backend.models.base import db
from backend.models.checks import Defect, DefectAction, DefectActionKind
from backend.models.dispatch import PhotoKind
from backend.models.fleet import Driver, Lorry
from backend.notifications.outbox import Notice
from backend.notifications.planners import tell_planners
from scheduler_engine import Message

UNSAFE_DEFECT = "unsafe defect"
OPEN = Defect.mended_at.is_(None)
_UNSAFE = select(Defect).where(OPEN, Defect.unsafe_since < bindparam("last")).order_by(Defect.id)


class _Finding(Form):
    item: CheckItem | None = None
    note: Line
    unsafe: bool


class DefectReport(LorryReport, _Finding):
    model_config = LorryReport.model_config


class DefectForm(_Finding):
    """One that was phoned in, or found in the yard."""

    lorry: Name
    id: Annotated[UUID | None, Field(description="Sending it again changes nothing")] = None


class SignOffForm(Form):
    note: Line


@transaction()
def report_defect(driver: Driver, form: DefectReport, by: User) -> Defect:
    return _add(
        form.id,
        lorry_driven(driver, form.lorry_id),
        form,
        by,
        reported_by=driver.label,
        at=form.safe_time(),
        unlikely_time=form.is_unlikely(),
    )


@transaction()
def raise_defect(form: DefectForm, by: User) -> Defect:
    lorry = lorry_named(form.lorry)
    return _add(form.id or uuid4(), lorry, form, by, reported_by=by.username, at=clock.now())


def add_photo(report_id: UUID, upload: IO[bytes], by: User) -> None:
    """A defect keeps the first photo that comes for it."""
    defect = _reported_as(report_id)
    if defect is None or defect.reporter_id != by.id:
        raise NotFound(Message("You have reported no such defect."))
    if defect.photo is None:
        # Outside the transaction: decoding must hold up no other writer.
        file = photo_files.store(upload, PhotoKind.PHOTO)
        with transaction():
            defect.photo = defect.photo or file
            hint(STAFF_ROOM, Topic.FLEET)


@transaction()
def make_unsafe(defect: Defect, by: User) -> None:
    _refuse_if_mended(defect)
    if not defect.unsafe:
        defect.unsafe_since = clock.now()
        defect.actions.append(DefectAction(kind=DefectActionKind.MADE_UNSAFE, by=by.username))
        _announce(Message("Marked a defect unsafe: {defect}", defect=_named(defect)), defect, by)


@transaction()
def sign_off(defect: Defect, form: SignOffForm, by: User) -> None:
    _refuse_if_mended(defect)
    defect.mended_at = clock.now()
    action = DefectAction(kind=DefectActionKind.SIGNED_OFF, by=by.username, note=form.note)
    defect.actions.append(action)
    text = Message("Signed off as mended: {defect} ({note})", defect=_named(defect), note=form.note)
    record_edit(text, by)


@transaction()
def take_back_sign_off(defect: Defect, by: User) -> None:
    if defect.mended_at:
        defect.mended_at = None
        defect.actions.append(DefectAction(kind=DefectActionKind.REOPENED, by=by.username))
        _announce(Message("Took back a sign-off: {defect}", defect=_named(defect)), defect, by)


def open_defects(*conditions: ColumnElement[bool]) -> list[Defect]:
    return list(db.session.scalars(select(Defect).where(OPEN, *conditions).order_by(Defect.id)))


def defect_causes(first: datetime, last: datetime) -> Iterator[Cause]:
    """Whether or not checks are turned on."""
    for defect in db.session.scalars(_UNSAFE, {"last": last}).all():
        start = max(first, defect.unsafe_since or first)
        yield Cause(start, last, UNSAFE_DEFECT, unsafe_text(defect), defect.lorry_id)


def unsafe_text(defect: Defect) -> Message:
    return Message("{lorry} is unsafe to use. {what}", lorry=defect.owner, what=defect_text(defect))


def defect_text(defect: Defect) -> Message:
    if defect.item is None:
        return Message("{text}", text=defect.note)
    return Message("{field}: {fault}", field=item_text(defect.item), fault=defect.note)


def _named(defect: Defect) -> Message:
    return Message("{first}, {second}", first=defect.owner, second=defect_text(defect))


def _reported_as(report_id: UUID) -> Defect | None:
    return db.session.scalar(select(Defect).filter_by(uuid=str(report_id)))


def _add(report_id: UUID, lorry: Lorry, found: _Finding, by: User, **facts: Any) -> Defect:
    if known := _reported_as(report_id):
        if (known.lorry_id, known.reporter_id) != (lorry.id, by.id):
            raise Conflict(Message("This id belongs to another report."))
        return known
    defect = Defect(
        uuid=str(report_id),
        lorry=lorry,
        item=found.item and found.item.model_dump(),
        note=found.note,
        reporter_id=by.id,
        unsafe_since=facts["at"] if found.unsafe else None,
        **facts,
    )
    db.session.add(defect)
    db.session.flush()
    if found.unsafe:
        text = Message("Reported an unsafe defect: {defect}", defect=_named(defect))
    else:
        text = Message("Reported a minor defect: {defect}", defect=_named(defect))
    _announce(text, defect, by)
    return defect


def _announce(text: Message, defect: Defect, by: User) -> None:
    record_edit(text, by)
    if defect.unsafe:
        title = Message("{lorry} is unsafe to use", lorry=defect.owner)
        notice = Notice(title, defect_text(defect), "/board", f"defect-{defect.id}")
        tell_planners(notice)


def _refuse_if_mended(defect: Defect) -> None:
    if defect.mended_at:
        raise Conflict(Message("{who} has signed this off already.", who=defect.actions[-1].by))
