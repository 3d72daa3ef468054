"""Writing a backup: a zip of the database, as a SQLite file whatever it runs on, and the photos."""

import json
import os
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from backend import clock
from backend.config import config
from backend.database import on_sqlite
from backend.errors import Invalid
from backend.migrations.upgrade import upgrade
from backend.models.base import db
from backend.operations.copying import replace_rows, sqlite_file
from scheduler_engine import Message

FORMAT = 1
MANIFEST, DATABASE, PHOTOS = "manifest.json", "cloe.db", "photos"


def back_up(file: Path, with_photos: bool = True) -> None:
    """Safe while serving. The file appears whole or not at all."""
    if not file.parent.is_dir():
        raise Invalid(Message("There is no folder {path}.", path=file.parent))
    if file.resolve() == (config().data_dir / DATABASE).resolve():
        raise Invalid(Message("{path} is the live database. Choose another name.", path=file))
    with tempfile.TemporaryDirectory(dir=file.parent, prefix=".partial-") as scratch:
        copy, partial = Path(scratch, DATABASE), Path(scratch, "backup.zip")
        _copy_database(copy)
        # It holds password hashes and the push key.
        partial.touch(mode=0o600)
        with partial.open("wb") as stream:
            with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
                manifest = {"format": FORMAT, "made_at": clock.now().isoformat()}
                archive.writestr(MANIFEST, json.dumps(manifest))
                archive.write(copy, DATABASE)
                # A photo is on disk before its row is, so none that the copy names is missed.
                for photo in _photos() if with_photos else []:
                    archive.write(photo, photo.relative_to(config().data_dir), ZIP_STORED)
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(file)


def own_backup_path(kind: str) -> Path:
    """Where the server keeps the backups that it makes by itself."""
    folder = config().data_dir / "backups"
    folder.mkdir(exist_ok=True)
    return folder / f"{kind}-{clock.now():%Y%m%d-%H%M%S}.zip"


def _photos() -> list[Path]:
    found = (config().data_dir / PHOTOS).rglob("[!.]*")
    return sorted(path for path in found if path.is_file())


def _copy_database(path: Path) -> None:
    with db.engine.connect() as source:
        if on_sqlite():
            live = source.connection.driver_connection
            assert isinstance(live, sqlite3.Connection)
            with closing(sqlite3.connect(path)) as copy:
                live.backup(copy)
                copy.execute("PRAGMA journal_mode = DELETE")
            return
        with sqlite_file(path) as engine:
            upgrade(engine)
            with engine.begin() as target:
                # Every table as of one moment.
                replace_rows(source.execution_options(isolation_level="REPEATABLE READ"), target)
