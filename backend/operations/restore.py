"""Reading a backup of this release or an earlier one, into SQLite or PostgreSQL."""

import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from sqlalchemy import Engine, text

from backend.company.photo_files import photo_folder
from backend.config import config
from backend.database import on_sqlite, transaction
from backend.errors import Conflict, Invalid
from backend.migrations.upgrade import upgrade
from backend.models.base import db
from backend.operations import troubles
from backend.operations.archive import (
    DATABASE,
    PHOTOS,
    POOL,
    UNREADABLE,
    folders,
    opened,
    photos_of,
    unpack_database,
)
from backend.operations.backup import SCRATCH, back_up, own_backup_path
from backend.operations.copying import replace_rows, sqlite_file
from backend.operations.files import (
    check_room,
    is_named_by_content,
    is_sound,
    move_in,
    named_files,
    read_sound,
    some_of,
    write_draft,
)
from backend.operations.opening import migrate
from backend.operations.soundness import damage_in, has_schema, in_use, is_blank, is_gone, live_file
from backend.operations.swapping import check_nobody_has_it, swap_in
from scheduler_engine import Message


class Restored(NamedTuple):
    replaced: Path | None
    """A backup of the data that was there, or a folder with the files of a damaged database."""
    lost: list[str]
    """Photos of which neither the backup nor the server has a good copy."""


def restore(file: Path, replace: bool = False, skip_bad_photos: bool = False) -> Path | None:
    """All or nothing. Returns where it kept any data that it replaced."""
    return restore_and_report(file, replace, skip_bad_photos).replaced


def restore_and_report(file: Path, replace: bool, skip_bad_photos: bool) -> Restored:
    with tempfile.TemporaryDirectory(dir=config().data_dir, prefix=SCRATCH) as scratch:
        with opened(file) as (archive, _):
            check_room(config().data_dir, archive.getinfo(DATABASE).file_size)
        database, drafts = unpack_database(file, Path(scratch)), Path(scratch, PHOTOS)
        if must_swap := _must_swap(replace):
            check_nobody_has_it()
        else:
            migrate()
            _check_may_overwrite(replace)
        with sqlite_file(database) as engine:
            upgrade(engine)
            with engine.connect() as source:
                named = named_files(source)
            drafted, lost = _draft_photos(file, named, drafts, skip_bad_photos)
            # Photos are only added or mended, so this harms nothing if the rest fails.
            move_in(drafts, drafted, photo_folder())
            replaced = None if must_swap else _overwrite(engine, replace)
        if must_swap:
            replaced = swap_in(database)
    troubles.forget("database", "backup")
    with troubles.changing_state() as state:
        state.sizes = {}
    return Restored(replaced, lost)


def _must_swap(replace: bool) -> bool:
    """A sound database is overwritten in a transaction, which a running server simply follows."""
    if not on_sqlite() or is_gone():
        return on_sqlite()
    if (damage := damage_in(live_file())) and not replace:
        raise Conflict(
            Message(
                "The database here is damaged ({damage}). Add --replace to set it aside.",
                damage=damage,
            )
        )
    return damage is not None or not has_schema()


def _check_may_overwrite(replace: bool) -> None:
    if in_use() and not replace:
        raise Conflict(Message("This company already has data. Add --replace to overwrite it."))


def _overwrite(backup: Engine, replace: bool) -> Path | None:
    """No write can fall between keeping the old data and replacing it."""
    with backup.connect() as source, transaction():
        _check_may_overwrite(replace)
        if not on_sqlite():
            # This connection is silent while the old data is being copied.
            db.session.execute(text("SET LOCAL idle_in_transaction_session_timeout = 0"))
        if replaced := None if is_blank() else own_backup_path("before-restore"):
            back_up(replaced, with_photos=False)
        replace_rows(source, db.session.connection())
    return replaced


def _draft_photos(
    file: Path, named: set[str], drafts: Path, skip_bad: bool
) -> tuple[list[str], list[str]]:
    """Finds a good copy of each that the server lacks. Returns those found, and those not."""
    pools = [folder / POOL for folder in (file.parent, *folders())]
    drafted, lost = [], []
    with opened(file) as (archive, manifest):
        promised = set(photos_of(archive, manifest))
        for name in sorted(promised | named):
            is_here = read_sound(name, photo_folder()) is not None
            if is_here and is_named_by_content(name):
                continue
            content = _packed(archive, name)
            if content is None and not is_here:
                content = read_sound(name, *pools)
            if content is not None:
                write_draft(drafts, name, content)
                drafted.append(name)
            elif not is_here:
                lost.append(name)
    if (bad := sorted(promised.intersection(lost))) and not skip_bad:
        raise Invalid(
            Message(
                "Photos or files of this backup are missing or damaged: {n} ({names}). A nightly "
                "backup needs the folder “photo-pool” beside it. Add --skip-bad-photos to restore "
                "without them.",
                n=len(bad),
                names=some_of(bad),
            )
        )
    return drafted, lost


def _packed(archive: ZipFile, name: str) -> bytes | None:
    with suppress(OSError, *UNREADABLE):
        if is_sound(name, content := archive.read(f"{PHOTOS}/{name}")):
            return content
    return None
