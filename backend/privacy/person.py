"""What is known of someone who is to be erased, and what erasing them takes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from sqlalchemy import ColumnElement, select

from backend.models.base import Json, db
from backend.models.sales import Order
from backend.privacy.copies import Edit
from scheduler_engine import Message

_MOST_NAMED = 5


@dataclass
class Person:
    title: Message
    """For the audit trail, so with none of their details."""
    stand_in: str
    """What takes the place of their name."""
    names: set[str] = field(default_factory=set)
    reaches: set[str] = field(default_factory=set)
    """Phone numbers and mail addresses."""
    shared: set[str] = field(default_factory=set)
    """Those of both that may be someone else's too, and so go only from this person's jobs."""
    authors: dict[str, str] = field(default_factory=dict)
    """Each user name that they acted under, with what takes its place."""
    records: list[object] = field(default_factory=list)
    order_ids: set[int] = field(default_factory=set)
    fields: frozenset[str] = frozenset()
    """The keys of stored JSON that can hold their details."""

    steps: list[Callable[[], object]] = field(default_factory=list)
    edits: list[Edit] = field(default_factory=list)
    goes: list[Message] = field(default_factory=list)
    stays: list[Message] = field(default_factory=list)
    obstacles: list[Message] = field(default_factory=list)

    def is_called(self, *names: str | None) -> None:
        self.names.update(filter(None, names))

    def is_reached_at(self, *reaches: str | None) -> None:
        self.reaches.update(filter(None, reaches))

    def must_finish(self, orders: ColumnElement[bool]) -> None:
        if refs := refs_of(orders):
            text = Message("These jobs are not done: {refs}. Finish or change them.", refs=refs)
            self.obstacles.append(text)

    def must_bill(self, orders: ColumnElement[bool]) -> None:
        if refs := refs_of(orders):
            text = Message("These jobs are not billed: {refs}. Invoice or waive them.", refs=refs)
            self.obstacles.append(text)


def refs_of(orders: ColumnElement[bool]) -> str:
    refs = select(Order.ref).where(orders).order_by(Order.start, Order.id)
    return a_few(list(db.session.scalars(refs)))


def a_few(texts: list[str]) -> str:
    more = len(texts) - _MOST_NAMED
    return ", ".join(texts[:_MOST_NAMED]) + (f" (+{more})" if more > 0 else "")


def changes_in(message: Json) -> Iterator[tuple[str, str | None, str | None]]:
    """The label in English, and the old and the new text, of each “{field} {old} → {new}”."""
    values = message["values"]
    if isinstance(label := values.get("field"), dict) and "old" in values:
        old, new = (v if isinstance(v := values.get(end), str) else None for end in ("old", "new"))
        yield label["template"], old, new
    for value in values.values():
        if isinstance(value, dict):
            yield from changes_in(value)
