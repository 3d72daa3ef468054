"""What has gone wrong with the database and its backups, kept in a file outside the database.

The file has a fixed size and is written in place, which most disks allow even when full. If that
fails too, this process remembers.
"""

import logging
import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ValidationError

from backend import clock
from backend.config import config
from scheduler_engine import Message

log = logging.getLogger(__name__)

Subject = Literal["database", "backup", "copy"]
"""The gravest first."""
RETRY_AFTER = timedelta(hours=1)
_BYTES = 16384
_unsaved: dict[Path, str] = {}
_changing = threading.RLock()


class Trouble(BaseModel):
    at: datetime
    message: dict[str, Any]


class State(BaseModel):
    troubles: dict[Subject, Trouble] = {}
    quiet_until: datetime | None = None
    """The admins have been told, and are not told again before this."""
    lost_told: str = ""
    """A digest of the names of the lost photos that they have been told of."""
    copied_to: str | None = None
    sizes: dict[date, tuple[int, int]] = {}
    """The bytes of the database and of the photos, on recent days."""


def read_state() -> State:
    try:
        return State.model_validate_json(_unsaved.get(_file()) or _file().read_bytes())
    except (OSError, ValidationError):
        return State()


@contextmanager
def changing_state() -> Iterator[State]:
    with _changing:
        before = (state := read_state()).model_dump_json()
        yield state
        if (text := state.model_dump_json()) != before or _file() in _unsaved:
            _save(text)


def note(subject: Subject, message: Message) -> None:
    with changing_state() as state:
        if subject not in state.troubles:
            state.quiet_until = None
        state.troubles[subject] = Trouble(at=clock.now(), message=message.to_json())


def forget(*subjects: Subject) -> None:
    with changing_state() as state:
        for subject in subjects:
            state.troubles.pop(subject, None)


def note_damage(damage: str) -> Message:
    message = Message(
        "The database is damaged ({damage}), so it cannot be backed up. Run “cloe doctor” on "
        "the server.",
        damage=damage[:200],
    )
    if "database" not in read_state().troubles:
        note("database", message)
    return message


def is_corruption(error: BaseException | None) -> bool:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def _file() -> Path:
    return config().data_dir / "backup-state.json"


def _save(text: str) -> None:
    try:
        with os.fdopen(os.open(_file(), os.O_WRONLY | os.O_CREAT, 0o600), "wb") as stream:
            stream.write(text.encode().ljust(_BYTES))
            stream.truncate()
        _unsaved.pop(_file(), None)
    except OSError as error:
        if _file() not in _unsaved:
            log.error("%s cannot be written: %s", _file(), error.strerror)
        _unsaved[_file()] = text
