"""Papers that keep a lorry or a driver from working."""

from collections.abc import Iterator
from datetime import datetime

from sqlalchemy import bindparam, select

from backend.company import calendar
from backend.fleet.causes import Cause
from backend.fleet.required_papers import PaperSettings, gaps, label_of
from backend.models.base import db
from backend.models.fleet import Paper
from scheduler_engine import Message

LAPSED_PAPERS = "lapsed papers"
MISSING_PAPERS = "missing papers"
_LAPSING = select(Paper).where(Paper.valid_until < bindparam("day")).order_by(Paper.id)


def paper_causes(first: datetime, last: datetime) -> Iterator[Cause]:
    yield from _lapsed(first, last)
    if PaperSettings.load().missing_holds_jobs:
        yield from _missing(first, last)


def missing_text(name: Message | str, owner: Message | str) -> Message:
    return Message("{name} is missing for {owner}.", name=name, owner=owner)


def _missing(first: datetime, last: datetime) -> Iterator[Cause]:
    for entry, lorries, drivers in gaps():
        for lorry in lorries:
            text = missing_text(entry.label, lorry.plate)
            yield Cause(first, last, MISSING_PAPERS, text, lorry_id=lorry.id)
        for driver in drivers:
            text = missing_text(entry.label, driver.label)
            yield Cause(first, last, MISSING_PAPERS, text, driver_id=driver.id)


def _lapsed(first: datetime, last: datetime) -> Iterator[Cause]:
    for paper in db.session.scalars(_LAPSING, {"day": calendar.day_of(last)}):
        if (lapses := calendar.at(paper.valid_until + calendar.ONE_DAY)) < last:
            text = Message(
                "{name} of {owner} is not valid after {day}.",
                name=label_of(paper),
                owner=paper.owner,
                day=calendar.day_text(paper.valid_until),
            )
            start = max(first, lapses)
            yield Cause(start, last, LAPSED_PAPERS, text, paper.lorry_id, paper.driver_id)
