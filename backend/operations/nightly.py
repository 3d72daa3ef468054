"""Nightly backups: a snapshot of the database each, and one shared copy of every photo."""

import fcntl
import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from backend.company.photo_files import photo_folder
from backend.errors import Conflict
from backend.operations import backup
from backend.operations.archive import (
    LIST,
    MANIFEST,
    POOL,
    SNAPSHOT,
    damaged,
    folders,
    nightlies_in,
    opened,
    own_folder,
    photos_of,
)
from backend.operations.files import check_room, files_in, move_in, read_sound, write_draft
from backend.operations.rotation import rotate
from backend.operations.troubles import changing_state, read_state
from scheduler_engine import Message

# A backup must not take the last of the disk from the day's work.
SPARE_BYTES = 50_000_000


def take_snapshot() -> list[str]:
    """Returns the photos that are missing or damaged on the server."""
    file, live = backup.own_backup_path("nightly"), photo_folder()
    with _working_in(own_folder()):
        check_room(own_folder(), room_needed())
        with backup.verified_copy(own_folder()) as copy, backup.new_zip(file, copy) as archive:
            wanted = backup.wanted_photos(copy)
            absent = _fill_pool(own_folder(), wanted, live)
            lost = backup.still_named([name for name in wanted if read_sound(name, live) is None])
            archive.writestr(LIST, json.dumps([name for name in wanted if name not in absent]))
            archive.writestr(MANIFEST, backup.manifest(SNAPSHOT, lost, backup.company_mark()))
        rotate(file)
    return lost


def room_needed() -> int:
    """The database is there twice for a while: as its copy, and in the zip."""
    return 2 * backup.database_bytes() + _lacking(own_folder(), photo_folder()) + SPARE_BYTES


def copy_newest(folder: Path) -> None:
    """To the second folder, where it restores without the first."""
    check_second_folder(folder)
    if not (nightlies := nightlies_in(own_folder())):
        raise Conflict(Message("There is no nightly backup in {path}.", path=own_folder()))
    newest, pool = nightlies[0].path, own_folder() / POOL
    with opened(newest) as (archive, manifest):
        names = photos_of(archive, manifest) if manifest.format == SNAPSHOT else []
    with _working_in(folder), tempfile.TemporaryDirectory("", backup.SCRATCH, folder) as scratch:
        check_room(folder, newest.stat().st_size + _lacking(folder, pool))
        if absent := _fill_pool(folder, names, pool, photo_folder()):
            raise damaged(pool / min(absent))
        (partial := Path(scratch, newest.name)).touch(mode=0o600)
        backup.publish(shutil.copyfile(newest, partial), folder / newest.name)
        rotate(folder / newest.name)
    with changing_state() as state:
        state.copied_to = str(folder)


def check_second_folder(folder: Path) -> None:
    if not folder.is_dir():
        raise Conflict(Message("There is no folder {path}. Is its disk mounted?", path=folder))
    if folder.resolve() == own_folder().resolve() or folder.is_relative_to(photo_folder().parent):
        raise Conflict(Message("CLOE_BACKUPS_COPY_TO must be a folder outside CLOE_DATA."))
    # What is left of a mount point when its disk has gone.
    if read_state().copied_to == str(folder) and not any(folder.iterdir()):
        raise Conflict(
            Message(
                "{path} had backups and is now empty. Mount its disk, or put any file in it to "
                "start again.",
                path=folder,
            )
        )


@contextmanager
def _working_in(folder: Path) -> Iterator[None]:
    """Alone, or another run would clear away photos that this one has not listed yet."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        # Some network folders have no locks.
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        for left_by_a_crash in folder.glob(f"{backup.SCRATCH}*"):
            shutil.rmtree(left_by_a_crash, ignore_errors=True)
        yield
    finally:
        os.close(descriptor)


def _lacking(folder: Path, source: Path) -> int:
    pooled = files_in(folder / POOL)
    return sum(size for name, size in files_in(source).items() if name not in pooled)


def _fill_pool(folder: Path, names: list[str], *sources: Path) -> set[str]:
    """Adds or mends the pool's copy of each. Returns those of which no good copy is left."""
    pool, absent, added = folder / POOL, set(), []
    others = [other / POOL for other in folders() if other != folder]
    with tempfile.TemporaryDirectory(dir=folder, prefix=backup.SCRATCH) as drafts:
        for name in names:
            if read_sound(name, pool) is not None:
                continue
            if (content := read_sound(name, *sources, *others)) is None:
                absent.add(name)
            else:
                write_draft(Path(drafts), name, content)
                added.append(name)
        if added:
            pool.mkdir(mode=0o700, exist_ok=True)
        move_in(Path(drafts), added, pool)
    for name in added:
        if read_sound(name, pool) is None:
            raise backup.misread(pool / name)
    return absent
