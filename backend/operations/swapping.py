"""Putting a new SQLite file in the place of one that is damaged or gone."""

import fcntl
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from backend.config import config
from backend.errors import Conflict
from backend.models.base import db
from backend.operations.backup import own_backup_path
from backend.operations.files import sync
from backend.operations.soundness import live_file
from scheduler_engine import Message

_ENDINGS = ("", "-wal", "-shm", "-journal")


@contextmanager
def marked_as_served(folder: Path) -> Iterator[None]:
    """For a server, whose own locks nobody can see once its database has been deleted."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
        yield
    finally:
        os.close(descriptor)


def check_nobody_has_it() -> None:
    """A process that kept the old file open would go on saving work where nobody looks."""
    db.session.remove()
    db.engine.dispose()
    # Each connection to a database in WAL mode holds a lock for as long as it is open.
    probes = [(part, os.O_RDWR, fcntl.lockf) for part in _parts()]
    for path, mode, lock in [*probes, (config().data_dir, os.O_RDONLY, fcntl.flock)]:
        descriptor = os.open(path, mode)
        try:
            lock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise Conflict(
                Message(
                    "The database must be replaced, and a server or another program has it open. "
                    "Stop that (systemctl stop cloe), restore again, and then start it."
                )
            ) from None
        except OSError:
            continue  # Some network folders have no locks.
        finally:
            os.close(descriptor)


def swap_in(database: Path) -> Path | None:
    """Returns the folder that now has the old files. They are all there before any is removed."""
    live, aside = live_file(), None
    if os.geteuid() == 0:
        owner = live.parent.stat()
        os.chown(database, owner.st_uid, owner.st_gid)
    arrived = Path(shutil.move(database, live.with_name(f".{live.name}.new")))
    try:
        sync(arrived)
        check_nobody_has_it()
        if worth_keeping := [part for part in _parts() if part.stat().st_size]:
            (aside := own_backup_path("set-aside").with_suffix("")).mkdir(mode=0o700)
            for part in worth_keeping:
                _keep(part, aside / part.name)
            sync(aside)
            sync(aside.parent)
        # SQLite would play the old log into the new file.
        for part in _parts():
            if part != live:
                part.unlink()
        sync(live.parent)
        arrived.replace(live)
    finally:
        arrived.unlink(missing_ok=True)
    sync(live.parent)
    return aside


def _parts() -> list[Path]:
    return [part for end in _ENDINGS if (part := Path(f"{live_file()}{end}")).exists()]


def _keep(part: Path, target: Path) -> None:
    try:
        # A link needs no room, and works on a file with a sector that cannot be read.
        target.hardlink_to(part)
    except OSError:
        sync(Path(shutil.copy2(part, target)))
