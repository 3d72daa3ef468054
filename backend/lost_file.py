"""Noticing that SQLite's file was deleted or replaced under a running process.

SQLite itself would go on saving into the old one, and would start an empty database in its place.
"""

import sqlite3
from pathlib import Path

from sqlalchemy import Connection, Engine, event
from sqlalchemy.exc import OperationalError
from sqlalchemy.pool import ConnectionPoolEntry

_GONE = "the database's file has been deleted or replaced"


def watch(engine: Engine) -> None:
    opened: set[Path] = set()

    @event.listens_for(engine, "do_connect")
    def start_no_new_one(_: object, to: ConnectionPoolEntry, names: list[str], *__: object) -> None:
        file = to.info["file"] = Path(names[0])
        if file in opened and _inode(file) is None:
            raise sqlite3.OperationalError(_GONE)

    @event.listens_for(engine, "connect")
    def note_the_file(_: object, to: ConnectionPoolEntry) -> None:
        if inode := _inode(to.info["file"]):
            to.info["inode"] = inode
            opened.add(to.info["file"])


def check(connection: Connection) -> None:
    """Call it before writing."""
    if (inode := connection.info.get("inode")) and inode != _inode(connection.info["file"]):
        raise OperationalError(None, None, sqlite3.OperationalError(_GONE))


def _inode(file: Path) -> int | None:
    try:
        found = file.stat()
    except FileNotFoundError:
        return None
    return found.st_ino if found.st_size else None
