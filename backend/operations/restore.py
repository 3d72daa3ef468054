"""Reading a backup of this release or an earlier one, into SQLite or PostgreSQL."""

import json
import shutil
import tempfile
import zlib
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from sqlalchemy import select

from backend.config import config
from backend.database import transaction
from backend.errors import Conflict, Invalid
from backend.migrations.upgrade import stored_revisions, upgrade
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import Driver
from backend.models.planning import PastJob
from backend.models.sales import Customer
from backend.models.subcontracting import Subcontractor
from backend.operations.backup import DATABASE, FORMAT, MANIFEST, PHOTOS, back_up, own_backup_path
from backend.operations.copying import replace_rows, sqlite_file
from scheduler_engine import Message


def restore(file: Path, replace: bool = False) -> Path | None:
    """All or nothing. Returns the backup that it made of any data that it replaced."""
    in_use = _in_use()
    with tempfile.TemporaryDirectory(dir=config().data_dir, prefix=".partial-") as scratch:
        _unpack(file, Path(scratch))
        with sqlite_file(Path(scratch, DATABASE)) as engine:
            if not stored_revisions(engine):
                raise _damaged(file)
            if in_use and not replace:
                raise Conflict(
                    Message("This company already has data. Add --replace to overwrite it.")
                )
            upgrade(engine)
            replaced = own_backup_path("before-restore") if in_use else None
            if replaced:
                back_up(replaced, with_photos=False)
            # Photos never change and are only added, so this harms nothing if the rest fails.
            if (photos := Path(scratch, PHOTOS)).exists():
                live = config().data_dir / PHOTOS
                shutil.copytree(photos, live, copy_function=shutil.move, dirs_exist_ok=True)
            with engine.connect() as source, transaction():
                replace_rows(source, db.session.connection())
    return replaced


def _in_use() -> bool:
    kinds = (User, Driver, Customer, Subcontractor, PastJob)
    return any(db.session.scalar(select(kind.id).limit(1)) for kind in kinds)


def _unpack(file: Path, folder: Path) -> None:
    try:
        with ZipFile(file) as archive:
            if json.loads(archive.read(MANIFEST))["format"] > FORMAT:
                raise Conflict(
                    Message("This backup is from a newer release. Upgrade CLOE Dispatch.")
                )
            photos = [name for name in archive.namelist() if name.startswith(f"{PHOTOS}/")]
            archive.extractall(folder, [DATABASE, *photos])
    except (BadZipFile, KeyError, TypeError, ValueError, EOFError, RuntimeError, zlib.error):
        raise _damaged(file) from None


def _damaged(file: Path) -> Invalid:
    return Invalid(Message("{path} is damaged, or is not a CLOE Dispatch backup.", path=file))
