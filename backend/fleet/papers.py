"""Drivers' licences and cranes' certificates."""

from datetime import timedelta
from typing import Any

from sqlalchemy import select

from backend.company import calendar
from backend.company.edits import apply, record_edit
from backend.database import transaction
from backend.errors import Invalid
from backend.fleet.owners import OwnerForm, owner_of
from backend.forms import Date, Name
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import Paper
from backend.spelling import match_key
from scheduler_engine import Message

WARNING_TIME = timedelta(days=30)


class PaperForm(OwnerForm):
    name: Name
    valid_until: Date


@transaction()
def add_paper(form: PaperForm, by: User | None) -> Paper:
    paper = Paper(**_columns(form, None))
    db.session.add(paper)
    record_edit(Message("Added a paper: {paper}.", paper=_text(paper)), by)
    return paper


@transaction()
def change_paper(paper: Paper, form: PaperForm, by: User | None) -> Paper:
    old = _text(paper)
    apply(paper, _columns(form, paper), {})
    if (new := _text(paper)) != old:
        record_edit(Message("Changed a paper: {old} → {new}.", old=old, new=new), by)
    return paper


@transaction()
def remove_paper(paper: Paper, by: User | None) -> None:
    record_edit(Message("Removed a paper: {paper}.", paper=_text(paper)), by)
    db.session.delete(paper)


def current_papers() -> list[Paper]:
    """Those of lorries and drivers that are not retired, the first to lapse first."""
    papers = db.session.scalars(select(Paper).order_by(Paper.valid_until, Paper.id))
    return [paper for paper in papers if (owner := paper.lorry or paper.driver) and owner.active]


def expiring_papers() -> list[Paper]:
    """Lapsed, or soon to."""
    soon = calendar.today() + WARNING_TIME
    return [paper for paper in current_papers() if paper.valid_until <= soon]


def _columns(form: PaperForm, own: Paper | None) -> dict[str, Any]:
    owner = owner_of(form)
    if not any(owner.values()):
        raise Invalid.of({"lorry": Message("Name a lorry or a driver.")})
    # Left beside its renewal, the old paper would still stop the pair.
    for other in db.session.scalars(select(Paper).filter_by(**owner)):
        if other is not own and match_key(other.name) == match_key(form.name):
            again = Message("{owner} already has this paper. Change its date.", owner=other.owner)
            raise Invalid.of({"name": again})
    return form.model_dump() | owner


def _text(paper: Paper) -> Message:
    return Message(
        "{name} of {owner}, valid until {day}",
        name=paper.name,
        owner=paper.owner,
        day=paper.valid_until,
    )
