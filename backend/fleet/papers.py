"""Drivers' licences and cranes' certificates."""

from datetime import timedelta
from typing import Any, Literal

from sqlalchemy import select

from backend.company import calendar
from backend.company.edits import apply, record_edit
from backend.company.photo_files import discard
from backend.database import transaction
from backend.errors import Invalid
from backend.fleet.carried_papers import hint_carriers
from backend.fleet.owners import OwnerForm, owner_of
from backend.fleet.required_papers import entry_called, entry_of, label_of
from backend.forms import Date, Name
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import Paper
from backend.spelling import match_key
from scheduler_engine import Message

WARNING_TIME = timedelta(days=30)
"""The longest, and that of a paper with no interval."""
PaperState = Literal["valid", "lapses-soon", "lapsed"]


class PaperForm(OwnerForm):
    name: Name
    valid_until: Date
    scan_still_right: bool = False
    """The change only corrects what was typed, so the scan still shows this paper."""


@transaction()
def add_paper(form: PaperForm, by: User | None) -> Paper:
    paper = Paper(**_columns(form, None))
    db.session.add(paper)
    db.session.flush()
    record_edit(Message("Added a paper: {paper}.", paper=paper_text(paper)), by)
    hint_carriers(paper)
    return paper


@transaction()
def change_paper(paper: Paper, form: PaperForm, by: User | None) -> Paper:
    old, columns = paper_text(paper), _columns(form, paper)
    if not _is_same(paper, columns):
        paper.scan_valid_until = None
        hint_carriers(paper)
    apply(paper, columns, {})
    db.session.flush()
    if (new := paper_text(paper)) != old:
        record_edit(Message("Changed a paper: {old} → {new}.", old=old, new=new), by)
    if form.scan_still_right and paper.scan != paper.current_scan:
        paper.scan_valid_until = paper.valid_until
        record_edit(Message("Kept the scan: {paper}.", paper=new), by)
    hint_carriers(paper)
    return paper


@transaction()
def remove_paper(paper: Paper, by: User | None) -> None:
    record_edit(Message("Removed a paper: {paper}.", paper=paper_text(paper)), by)
    hint_carriers(paper)
    discard(paper.scan)
    db.session.delete(paper)


def current_papers() -> list[Paper]:
    """Those of lorries and drivers that are not retired, the first to lapse first."""
    papers = db.session.scalars(select(Paper).order_by(Paper.valid_until, Paper.id))
    return [paper for paper in papers if (owner := paper.lorry or paper.driver) and owner.active]


def expiring_papers() -> list[Paper]:
    """Lapsed, or soon to."""
    return [paper for paper in current_papers() if state_of(paper) != "valid"]


def state_of(paper: Paper) -> PaperState:
    """It lapses soon in the last quarter of its interval, up to the longest warning time."""
    today, entry = calendar.today(), entry_of(paper)
    if paper.valid_until < today:
        return "lapsed"
    renewed = entry.valid_until(today) if entry else None
    warning = min(WARNING_TIME, (renewed - today) / 4) if renewed else WARNING_TIME
    return "lapses-soon" if paper.valid_until - today <= warning else "valid"


def _columns(form: PaperForm, own: Paper | None) -> dict[str, Any]:
    owner = owner_of(form)
    if not any(owner.values()):
        raise Invalid.of({"lorry": Message("Name a lorry or a driver.")})
    entry = entry_called(form.name, "lorry" if owner["lorry"] else "driver")
    columns = {"name": entry.name if entry else form.name, "valid_until": form.valid_until} | owner
    if own and _is_same(own, columns):
        return columns
    # Left beside its renewal, the old paper would still stop the pair.
    for other in db.session.scalars(select(Paper).filter_by(**owner)):
        if _is_same(other, columns):
            again = Message("{owner} already has this paper. Change its date.", owner=other.owner)
            raise Invalid.of({"name": again})
    return columns


def _is_same(paper: Paper, columns: dict[str, Any]) -> bool:
    """Whether they name this paper, whatever the date."""
    if (paper.lorry, paper.driver) != (columns["lorry"], columns["driver"]):
        return False
    if entry := entry_of(paper):
        return entry.is_called(columns["name"])
    return match_key(paper.name) == match_key(columns["name"])


def paper_text(paper: Paper) -> Message:
    return Message(
        "{name} of {owner}, valid until {day}",
        name=label_of(paper),
        owner=paper.owner,
        day=calendar.day_text(paper.valid_until, with_year=True),
    )
