"""Changing the list of required papers, and whether a missing one holds jobs."""

from sqlalchemy import select

from backend.company.edits import record_edit
from backend.database import transaction
from backend.errors import Conflict, Invalid, NotFound
from backend.fleet.paper_presets import PRESETS, Place
from backend.fleet.required_papers import (
    PaperSettings,
    RequiredPaper,
    RequiredPaperForm,
    entry_called,
    entry_of,
    name_key,
)
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import Paper
from scheduler_engine import Message

MOST_REQUIRED = 40


@transaction()
def require_paper(form: RequiredPaperForm, by: User | None, preset: str | None = None) -> None:
    listed = PaperSettings.load().required
    if len(listed) >= MOST_REQUIRED:
        raise Conflict(Message("The list has room for {limit} papers.", limit=MOST_REQUIRED))
    _claim_name(form, None)
    number = max((one.id for one in listed), default=0) + 1
    entry = RequiredPaper(**form.model_dump(), id=number, preset=preset)
    PaperSettings.change(required=(*listed, entry))
    record_edit(Message("Added a required paper: {paper}.", paper=_text(entry)), by)


@transaction()
def add_preset(place: Place, by: User | None) -> None:
    """What the list already has stays as the firm has edited it."""
    for name, whose, every, unit in PRESETS[place]:
        renamed = any(one.preset == str(name) for one in PaperSettings.load().required)
        if not renamed and not entry_called(str(name), whose):
            form = RequiredPaperForm(name=str(name), whose=whose, every=every, unit=unit)
            require_paper(form, by, preset=str(name))


@transaction()
def change_required_paper(entry_id: int, form: RequiredPaperForm, by: User | None) -> None:
    old = _numbered(entry_id)
    if form.whose != old.whose:
        raise Invalid.of({"whose": Message("This cannot change. Add another required paper.")})
    _claim_name(form, old)
    new = old.model_copy(update=form.model_dump())
    if not new.is_called(old.name):
        _rename_papers(old, new.name)
    listed = PaperSettings.load().required
    PaperSettings.change(required=[new if one.id == entry_id else one for one in listed])
    if (before := _text(old)) != (after := _text(new)):
        record_edit(Message("Changed a required paper: {old} → {new}.", old=before, new=after), by)


@transaction()
def remove_required_paper(entry_id: int, by: User | None) -> None:
    """The papers that are recorded stay, and still lapse."""
    entry = _numbered(entry_id)
    PaperSettings.change(required=[one for one in PaperSettings.load().required if one != entry])
    record_edit(Message("Removed a required paper: {paper}.", paper=_text(entry)), by)


@transaction()
def let_missing_hold_jobs(holds: bool, by: User | None) -> None:
    if holds != PaperSettings.load().missing_holds_jobs:
        PaperSettings.change(missing_holds_jobs=holds)
        on = Message("A missing paper now puts jobs on hold.")
        record_edit(on if holds else Message("A missing paper no longer puts jobs on hold."), by)


def _numbered(entry_id: int) -> RequiredPaper:
    for entry in PaperSettings.load().required:
        if entry.id == entry_id:
            return entry
    raise NotFound(Message("This record is no longer there."))


def _claim_name(form: RequiredPaperForm, own: RequiredPaper | None) -> None:
    if entry_called(form.name, form.whose) not in (None, own):
        raise Invalid.of({"name": Message("“{name}” is taken.", name=form.name)})


def _rename_papers(entry: RequiredPaper, name: str) -> None:
    """Whoever has a paper of the new name already keeps both as they are."""
    papers = db.session.scalars(select(Paper)).all()
    taken = {
        (one.lorry_id, one.driver_id) for one in papers if name_key(one.name) == name_key(name)
    }
    for paper in papers:
        if entry_of(paper) == entry and (paper.lorry_id, paper.driver_id) not in taken:
            paper.name = name


def interval_text(entry: RequiredPaper) -> Message:
    match entry.every, entry.unit:
        case None, _:
            return Message("no fixed interval")
        case 1, "weeks":
            return Message("every week")
        case 1, "months":
            return Message("every month")
        case 1, "years":
            return Message("every year")
        case count, "weeks":
            return Message("every {count} weeks", count=count)
        case count, "months":
            return Message("every {count} months", count=count)
    return Message("every {count} years", count=entry.every)


def _text(entry: RequiredPaper) -> Message:
    values = {"name": entry.label, "interval": interval_text(entry)}
    if entry.whose == "lorry":
        return Message("{name} for each lorry, {interval}", **values)
    return Message("{name} for each driver, {interval}", **values)
