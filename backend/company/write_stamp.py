"""A number that changes with every write that work done from a snapshot could have relied on.

Housekeeping leaves it alone, as do a phone's taps, photos and receipts. It is not a row, so that
it is no part of a company's data.
"""

import re
import secrets
from typing import Any

from flask import has_app_context
from sqlalchemy import Connection, Engine, event

from backend.database import job_in_hand, on_sqlite
from backend.models.base import db

_UNSTAMPED = {"audit_entries", "due_runs", "hints", "job_photos", "logins", "outbox"}
_RECEIPT = re.compile(r"UPDATE assignments SET received_at=[^,]+ WHERE")
_WRITE = re.compile(r'\s*(?:INSERT INTO|UPDATE|DELETE FROM) "?(\w+)')


def stamp_writes(engine: Engine) -> None:
    event.listen(engine, "after_cursor_execute", _note_write)
    event.listen(engine, "rollback", forget_writes)
    event.listen(engine, "commit", _stamp)


def is_stamping() -> bool:
    return event.contains(db.engine, "commit", _stamp)


def last_stamp() -> int:
    """Read it as the only writer: PostgreSQL shows a stamp before its write is committed."""
    query = "PRAGMA user_version" if on_sqlite() else "SELECT last_value FROM write_stamp"
    stamp: int = db.session.connection().exec_driver_sql(query).scalar_one()
    return stamp


def forget_writes(connection: Connection) -> None:
    if not connection.invalidated:
        connection.info.pop("writes", None)


def _note_write(connection: Connection, cursor: Any, statement: str, *_: object) -> None:
    if (
        (write := _WRITE.match(statement))
        and write[1] not in _UNSTAMPED
        and not _RECEIPT.match(statement)
    ):
        if cursor.rowcount:
            connection.info["writes"] = True
        elif connection.dialect.name == "sqlite" and connection.info.get("writes") is not True:
            # It counts the rows of a statement with RETURNING only once they are fetched.
            connection.info.setdefault("writes", []).append(cursor)


def _stamp(connection: Connection) -> None:
    writes = connection.info.pop("writes", ())
    wrote = writes is True or any(cursor.rowcount for cursor in writes)
    if wrote and not (has_app_context() and job_in_hand() is not None):
        # Not a count, which could come round again after a restore.
        stamp = 1 + secrets.randbelow(2**31 - 1)
        connection.connection.cursor().execute(
            f"PRAGMA user_version = {stamp}"
            if connection.dialect.name == "sqlite"
            # An earlier migration has no sequence yet.
            else f"SELECT setval(to_regclass('write_stamp'), {stamp})"
        )
