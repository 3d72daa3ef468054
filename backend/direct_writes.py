"""A tap's few rows, each written at once by one statement.

The session's flush costs a tap more than all its SQL. Any other transaction is left to that flush,
which is quicker for many rows.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from sqlalchemy import Executable, bindparam, insert, update
from sqlalchemy.orm import make_transient_to_detached
from sqlalchemy.orm.attributes import set_committed_value

from backend.database import job_in_hand
from backend.models.base import Base, Numbered, db

watchers: set[Callable[[Base, dict[str, Any]], None]] = set()
"""Each is given a changed row and its former values, which the session's own events never see."""


def change(row: Numbered, **values: Any) -> None:
    """Sets these columns of a stored row."""
    if job_in_hand() is None:
        for name, value in values.items():
            setattr(row, name, value)
        return
    before = {name: was for name, value in values.items() if (was := getattr(row, name)) != value}
    if before:
        changed = {name: values[name] for name in before}
        db.session.connection().execute(_update(type(row)), changed | {"row": row.id})
        for name, value in changed.items():
            set_committed_value(row, name, value)
        for watcher in watchers:
            watcher(row, before)


def add(kind: type[Base], **values: Any) -> None:
    """Adds a row that the caller will not use."""
    if job_in_hand() is None:
        db.session.add(kind(**values))
    else:
        db.session.connection().execute(_insert(kind), values)


def append(parent: Base, collection: str, row: Base) -> None:
    """Adds a row, whose every column is set, to one of its parent's lists."""
    if job_in_hand() is None:
        getattr(parent, collection).append(row)
        return
    siblings = list(getattr(parent, collection))
    add(type(row), **{name: getattr(row, name) for name in row.__table__.c.keys()})  # noqa: SIM118
    make_transient_to_detached(row)
    db.session.add(row)
    set_committed_value(parent, collection, [*siblings, row])


@cache
def _insert(kind: Any) -> Executable:
    return insert(kind.__table__)


@cache
def _update(kind: Any) -> Executable:
    return update(kind.__table__).where(kind.__table__.c.id == bindparam("row"))
