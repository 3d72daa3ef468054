"""What edits of the company's own records share."""

from collections.abc import Collection, Mapping
from datetime import date, datetime, time
from functools import reduce
from typing import Any, TypeVar

from sqlalchemy import literal, select

from backend.company import audit, calendar
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.company.names import Named, find
from backend.errors import Invalid, NotFound
from backend.models.accounts import User
from backend.models.base import Base, Numbered, db
from backend.spelling import match_key
from scheduler_engine import Message

Row = TypeVar("Row", bound=Numbered)
Labels = Mapping[str, Message]


def fetch(model: type[Row], number: int) -> Row:
    if (row := db.session.get(model, number)) is None:
        raise NotFound(Message("This record is no longer there."))
    return row


def claim_name(model: type[Named], field: str, name: str, holder: Named | None = None) -> str:
    """The key of a name that no record but `holder` has."""
    if find(model, name) not in (None, holder):
        raise Invalid.of({field: Message("“{name}” is taken.", name=name)})
    return match_key(name)


def record_edit(message: Message, by: User | None, topic: Topic = Topic.FLEET) -> None:
    """Boards are told too, since the edit may make a planned job break a rule."""
    audit.record(message, by)
    hint(STAFF_ROOM, topic)
    hint(STAFF_ROOM, Topic.ORDERS)


def apply(row: object, columns: Mapping[str, Any], labels: Labels) -> Message | None:
    """Sets the columns, and says how the labelled ones changed, if any did."""
    before = {name: getattr(row, name) for name in columns}
    for name, value in columns.items():
        setattr(row, name, value)
    return differences(before, columns, labels)


def differences(
    before: Mapping[str, Any], after: Mapping[str, Any], labels: Labels
) -> Message | None:
    changes = [
        Message("{field} {old} → {new}", field=label, old=_shown(old), new=_shown(after[name]))
        for name, label in labels.items()
        if name in after and (old := before[name]) != after[name]
    ]
    return reduce(_and, changes) if changes else None


def _and(first: Message, second: Message) -> Message:
    return Message("{first}; {second}", first=first, second=second)


def listing(items: Collection[Message]) -> Message:
    return reduce(
        lambda first, second: Message("{first}, {second}", first=first, second=second), items
    )


def _shown(value: object) -> object:
    match value:
        case None | []:
            return Message("none")
        case bool():
            return Message("yes") if value else Message("no")
        case datetime():
            return calendar.time_text(value)
        case date():
            return calendar.day_text(value, with_year=True)
        case time():
            return f"{value:%H:%M}"
        case list() | tuple():
            return ", ".join(map(_item, value))
    return value


def _item(value: object) -> str:
    if isinstance(value, list):
        radius, tonnes = value
        return f"{tonnes:g}@{radius:g}"
    return f"{value:g}" if isinstance(value, float) else str(value)


def is_referred_to(model: type[Base], key: object, apart_from: Collection[str] = ()) -> bool:
    """Whether any table, but those named, has a row that points at this one."""
    columns = [
        reference.parent
        for table in Base.metadata.tables.values()
        for reference in table.foreign_keys
        if reference.column.table is model.__table__ and table.name not in apart_from
    ]
    return any(db.session.scalar(select(literal(1)).where(c == key).limit(1)) for c in columns)
