"""Writing a backup: a zip of the database, as a SQLite file whatever it runs on, and the photos."""

import hashlib
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from sqlalchemy import func, select

from backend import clock
from backend.company.photo_files import photo_folder
from backend.database import on_sqlite
from backend.errors import Conflict, Invalid
from backend.migrations.upgrade import stored_revisions, upgrade
from backend.models.base import db
from backend.notifications.keys import PushKey
from backend.operations import troubles
from backend.operations.archive import DATABASE as DATABASE
from backend.operations.archive import MANIFEST as MANIFEST
from backend.operations.archive import PHOTOS as PHOTOS
from backend.operations.archive import UNREADABLE, WHOLE, Manifest, own_folder
from backend.operations.copying import replace_rows, sqlite_file
from backend.operations.files import check_room, files_in, named_files, read_sound, sync
from backend.operations.soundness import damage_in, is_damage, is_gone, live_file, read_only
from scheduler_engine import Message

FORMAT = WHOLE
SCRATCH = ".partial-"


def back_up(file: Path, with_photos: bool = True) -> list[str]:
    """Safe while serving. The file appears whole and verified, or not at all.

    Returns the photos that are missing or damaged on the server.
    """
    if not file.parent.is_dir():
        raise Invalid(Message("There is no folder {path}.", path=file.parent))
    if str(file.resolve()) in (f"{live_file().resolve()}{end}" for end in ("", "-wal", "-shm")):
        raise Invalid(Message("{path} is the live database. Choose another name.", path=file))
    photo_bytes = sum(files_in(photo_folder()).values()) if with_photos else 0
    check_room(file.parent, 2 * database_bytes() + photo_bytes)
    with verified_copy(file.parent) as copy, new_zip(file, copy) as archive:
        lost = _add_photos(archive, copy) if with_photos else []
        archive.writestr(MANIFEST, manifest(FORMAT, lost=lost))
    return lost


def rescue() -> None:
    """A deleted SQLite file lives on until its last connection closes. This backs that up."""
    file, still_open = own_backup_path("before-loss"), db.session.connection().connection
    with tempfile.TemporaryDirectory(dir=file.parent, prefix=SCRATCH) as scratch:
        assert isinstance(still_open.driver_connection, sqlite3.Connection)
        _copy_pages(still_open.driver_connection, copy := Path(scratch, DATABASE))
        if not (damage_in(copy) or _lack_of_schema(copy)):
            with new_zip(file, copy) as archive:
                archive.writestr(MANIFEST, manifest(FORMAT, lost=[]))


def own_backup_path(kind: str) -> Path:
    """Where the server keeps the backups that it makes by itself. It is never one that exists."""
    own_folder().mkdir(mode=0o700, exist_ok=True)
    stem = f"{kind}-{clock.now():%Y%m%d-%H%M%S}"
    paths = (own_folder() / f"{stem}{f'-{n}' * (n > 1)}.zip" for n in count(1))
    return next(path for path in paths if not (path.exists() or path.with_suffix("").exists()))


def database_bytes() -> int:
    if not on_sqlite():
        return int(db.session.scalar(select(func.pg_database_size(func.current_database()))) or 0)
    parts = (live_file(), Path(f"{live_file()}-wal"))
    return sum(part.stat().st_size for part in parts if part.exists())


def manifest(number: int, lost: list[str], company: str | None = None) -> str:
    made = Manifest(format=number, made_at=clock.now().isoformat(), company=company, lost=lost)
    return made.model_dump_json(exclude_defaults=True)


def company_mark() -> str:
    return hashlib.sha256(PushKey.load().private_pem.encode()).hexdigest()[:16]


@contextmanager
def verified_copy(folder: Path) -> Iterator[Path]:
    """The database as of one moment, in a scratch folder that goes with it."""
    with tempfile.TemporaryDirectory(dir=folder, prefix=SCRATCH) as scratch:
        copy = Path(scratch, DATABASE)
        # SQLite copies damaged pages without complaint.
        if fault := _copy_database(copy) or damage_in(copy) or _lack_of_schema(copy):
            if on_sqlite() and (damage := "it is gone" if is_gone() else damage_in(live_file())):
                raise Conflict(troubles.note_damage(damage))
            raise Conflict(Message("The copy of the database is not sound: {fault}.", fault=fault))
        troubles.forget("database")
        yield copy


@contextmanager
def new_zip(file: Path, copy: Path) -> Iterator[ZipFile]:
    """It starts with the database, and takes its name only when it has been read back."""
    partial = copy.with_name("backup.zip")
    # It holds password hashes and the push key.
    partial.touch(mode=0o600)
    with ZipFile(partial, "w", ZIP_DEFLATED) as archive:
        archive.write(copy, DATABASE)
        yield archive
    publish(partial, file)


def publish(partial: Path, file: Path) -> None:
    sync(partial)
    try:
        with ZipFile(partial) as archive:
            is_whole = archive.testzip() is None
    except UNREADABLE:
        is_whole = False
    if not is_whole:
        raise misread(file)
    partial.replace(file)
    sync(file.parent)


def misread(file: Path) -> Conflict:
    return Conflict(
        Message("{path} did not read back as it was written. Its disk may be failing.", path=file)
    )


def wanted_photos(copy: Path) -> list[str]:
    """A photo is on disk before its row is, so none that the copy names is missed."""
    with sqlite_file(copy) as engine, engine.connect() as connection:
        return sorted(named_files(connection) | files_in(photo_folder()).keys())


def still_named(names: list[str]) -> list[str]:
    """One that was purged since the database was copied is not lost."""
    with db.engine.connect() as connection:
        return sorted(named_files(connection).intersection(names)) if names else []


def _add_photos(archive: ZipFile, copy: Path) -> list[str]:
    unsound = []
    for name in wanted_photos(copy):
        if (content := read_sound(name, photo_folder())) is None:
            unsound.append(name)
        else:
            archive.writestr(f"{PHOTOS}/{name}", content, ZIP_STORED)
    return still_named(unsound)


def _lack_of_schema(copy: Path) -> str | None:
    with sqlite_file(copy) as engine:
        return None if stored_revisions(engine) else "it has no schema"


def _copy_database(path: Path) -> str | None:
    """Returns the damage that stopped it, if any did."""
    if not on_sqlite():
        with db.engine.connect() as source, sqlite_file(path) as engine:
            upgrade(engine)
            with engine.begin() as target:
                # Every table as of one moment.
                replace_rows(source.execution_options(isolation_level="REPEATABLE READ"), target)
        return None
    if is_gone():
        return "it is gone"
    try:
        with read_only(live_file()) as live:
            _copy_pages(live, path)
    except (sqlite3.Error, UnicodeDecodeError) as error:
        if isinstance(error, sqlite3.Error) and not is_damage(error):
            raise
        return str(error)
    return None


def _copy_pages(source: sqlite3.Connection, path: Path) -> None:
    with closing(sqlite3.connect(path)) as copy:
        source.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")
