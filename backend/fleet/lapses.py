"""Papers that keep a lorry or a driver from working."""

from collections.abc import Iterator
from datetime import datetime

from sqlalchemy import select

from backend.company import calendar
from backend.fleet.causes import Cause
from backend.models.base import db
from backend.models.fleet import Paper
from scheduler_engine import Message

LAPSED_PAPERS = "lapsed papers"


def paper_causes(first: datetime, last: datetime) -> Iterator[Cause]:
    lapsing = select(Paper).where(Paper.valid_until < calendar.day_of(last)).order_by(Paper.id)
    for paper in db.session.scalars(lapsing):
        if (lapses := calendar.at(paper.valid_until + calendar.ONE_DAY)) < last:
            text = Message(
                "{name} of {owner} is not valid after {day}.",
                name=paper.name,
                owner=paper.owner,
                day=calendar.day_text(paper.valid_until),
            )
            start = max(first, lapses)
            yield Cause(start, last, LAPSED_PAPERS, text, paper.lorry_id, paper.driver_id)
