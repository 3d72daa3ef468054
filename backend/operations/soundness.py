"""Whether a database is there, is whole and holds a company, found out without changing it."""

import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import inspect, select

from backend.config import config
from backend.database import on_sqlite
from backend.models.accounts import User
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.models.fleet import Driver
from backend.models.planning import PastJob
from backend.models.sales import Customer
from backend.models.subcontracting import Subcontractor

# These say nothing of what is in the file.
_NOT_DAMAGE = (
    *(sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM),
    *(sqlite3.SQLITE_READONLY, sqlite3.SQLITE_FULL, sqlite3.SQLITE_NOMEM, sqlite3.SQLITE_IOERR),
)


def live_file() -> Path:
    """On SQLite. Never `open` it: closing it would drop this process's locks on the database."""
    if config().database_url:
        return Path(db.engine.url.database or "")
    return config().data_dir / "cloe.db"


def place() -> str:
    """Where the company is looked for, in words that hold no password."""
    if on_sqlite():
        return str(live_file().parent)
    return f"PostgreSQL ({db.engine.url.database})"


def is_gone() -> bool:
    """SQLite would start a new database there, and throw away any log beside it."""
    return on_sqlite() and not (live_file().is_file() and live_file().stat().st_size)


def has_schema() -> bool:
    return not is_gone() and inspect(db.engine).has_table("alembic_version")


def read_only(file: Path) -> closing[sqlite3.Connection]:
    """It has no cached pages to hide damage, and never writes the log into the file."""
    return closing(sqlite3.connect(f"{file.resolve().as_uri()}?mode=ro", uri=True))


def damage_in(file: Path) -> str | None:
    """The first fault in a SQLite file's pages, indexes or references."""
    try:
        with read_only(file) as database:
            (verdict,) = database.execute("PRAGMA integrity_check(1)").fetchone()
            if verdict != "ok":
                return str(verdict).splitlines()[-1]
            if orphan := database.execute("PRAGMA foreign_key_check").fetchone():
                return f"row {orphan[1]} of {orphan[0]} needs a lost row of {orphan[2]}"
    except UnicodeDecodeError:
        return "malformed database schema"
    except sqlite3.Error as error:
        if not is_damage(error):
            raise
        return str(error)
    return None


def is_damage(error: sqlite3.Error) -> bool:
    """For an error from a statement that is known to be right."""
    code = getattr(error, "sqlite_errorcode", 0)
    return code == sqlite3.SQLITE_IOERR_READ or code & 0xFF not in _NOT_DAMAGE


def in_use() -> bool:
    kinds = (User, Driver, Customer, Subcontractor, PastJob)
    return any(db.session.scalar(select(kind.id).limit(1)) for kind in kinds)


def is_blank() -> bool:
    """As any command leaves a new folder: nobody has entered anything."""
    return not in_use() and db.session.scalar(select(AuditEntry.id).limit(1)) is None
