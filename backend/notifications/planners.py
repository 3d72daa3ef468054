"""The one way to tell planners, who may be nowhere near the board."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from sqlalchemy import ColumnElement, select

from backend.config import config
from backend.database import before_commit, remembered, transaction
from backend.language import as_lines
from backend.models.accounts import PLANNERS, User
from backend.models.base import db
from backend.notifications.outbox import Notice, mail, push_to_users
from scheduler_engine import Message

_MOST_LISTED = 10
_Item = TypeVar("_Item")


@transaction()
def tell_planners(notice: Notice, *, but: str | None = None, routine: bool = False) -> None:
    """By push, and by mail unless it is `routine`. `but` names a user who knows it already.

    However much a transaction has to tell, it sends one push for each topic and one letter.
    """
    remembered("planners").setdefault(but, []).append((notice, routine))
    before_commit(_send)


def listing(items: Sequence[_Item], line_of: Callable[[_Item], Message]) -> Message:
    """The first few, and a count of the rest."""
    lines = [line_of(item) for item in items[:_MOST_LISTED]]
    if more := len(items) - len(lines):
        lines.append(Message("And {n} more.", n=more))
    return as_lines(lines)


def _send() -> None:
    waiting = remembered("planners")
    while waiting:
        but, told = waiting.popitem()
        who = User.role.in_(PLANNERS) & User.username.is_distinct_from(but)
        by_topic = defaultdict(list)
        for notice, _ in told:
            by_topic[notice.topic].append(notice)
        for notices in by_topic.values():
            push_to_users(who, _as_one(notices))
        if config().smtp_url and (pressing := [notice for notice, routine in told if not routine]):
            _mail(who, _as_one(pressing))


def _mail(who: ColumnElement[bool], notice: Notice) -> None:
    readers = db.session.scalars(select(User).where(who, User.active))
    # Several planners may share the office's mailbox.
    for user in {user.email.lower(): user for user in readers if user.email}.values():
        mail(str(user.email), notice, user.language)


def _as_one(notices: list[Notice]) -> Notice:
    first, *others = notices
    if not others:
        return first
    return replace(
        first,
        title=Message("{first} (and {n} more)", first=first.title, n=len(others)),
        body=listing(notices, lambda notice: as_lines([notice.title, notice.body])),
        lifetime=max(notice.lifetime for notice in notices),
    )
