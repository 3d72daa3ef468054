"""A backup's zip, in either format, and the folders in which the server keeps its own."""

import json
import re
import shutil
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile, ZipFile

from pydantic import BaseModel

from backend.config import config
from backend.errors import Conflict, Invalid, Refusal
from backend.migrations.upgrade import stored_revisions
from backend.operations.copying import sqlite_file
from backend.operations.soundness import damage_in
from scheduler_engine import Message

WHOLE, SNAPSHOT = 1, 2
"""The formats. A whole backup holds its photos; a snapshot lists them, and they are beside it."""
MANIFEST, DATABASE, PHOTOS, LIST = "manifest.json", "cloe.db", "photos", "photos.json"
POOL = "photo-pool"
"""Beside the snapshots. Not “photos”, since what no snapshot lists is deleted from it."""
UNREADABLE = (BadZipFile, KeyError, TypeError, ValueError, EOFError, RuntimeError, zlib.error)
_OWN_NAME = re.compile(r"(nightly|before-\w+)-(\d{8}-\d{6})(-\d+)?\.zip")


class Manifest(BaseModel):
    format: int
    made_at: str = ""
    company: str | None = None
    """A digest of the push key. Release 0.1.0 wrote none."""
    lost: list[str] = []
    """Files that were missing or damaged on the server when it was made."""


class Kept(NamedTuple):
    at: datetime
    kind: str
    path: Path


def own_folder() -> Path:
    return config().data_dir / "backups"


def folders() -> list[Path]:
    return [folder for folder in (own_folder(), config().backups_copy_to) if folder]


def kept_in(*places: Path) -> list[Kept]:
    """The server's own backups, newest first."""
    found = [
        Kept(datetime.strptime(named[2], "%Y%m%d-%H%M%S").replace(tzinfo=UTC), named[1], path)
        for folder in places
        for path in folder.glob("*.zip")
        if (named := _OWN_NAME.fullmatch(path.name))
    ]
    return sorted(found, key=lambda kept: (kept.at, kept.path.stem), reverse=True)


def nightlies_in(folder: Path) -> list[Kept]:
    return [kept for kept in kept_in(folder) if kept.kind == "nightly"]


@contextmanager
def opened(file: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    try:
        with file.open("rb") as stream, ZipFile(stream) as archive:
            manifest = json.loads(archive.read(MANIFEST))
            if manifest["format"] > SNAPSHOT:
                raise Conflict(
                    Message("This backup is from a newer release. Upgrade CLOE Dispatch.")
                )
            yield archive, Manifest.model_validate(manifest)
    except UNREADABLE:
        raise damaged(file) from None


def photos_of(archive: ZipFile, manifest: Manifest) -> list[str]:
    """Call it inside `opened`."""
    if manifest.format == SNAPSHOT:
        names: list[str] = json.loads(archive.read(LIST))
    else:
        members = (member.filename for member in archive.infolist() if not member.is_dir())
        names = [name.partition("/")[2] for name in members if name.startswith(f"{PHOTOS}/")]
    if any(Path(name).is_absolute() or ".." in Path(name).parts for name in names):
        raise ValueError("A photo is outside the folder of photos.")
    return names


def unpack_database(file: Path, folder: Path) -> Path:
    """It refuses one that is not whole, or is of no schema that this release knows."""
    database = folder / DATABASE
    database.touch(mode=0o600)
    with opened(file) as (archive, _), archive.open(DATABASE) as packed:  # noqa: SIM117
        with database.open("wb") as stream:
            shutil.copyfileobj(packed, stream)
    with sqlite_file(database) as engine:
        if damage_in(database) or not stored_revisions(engine):
            raise damaged(file)
    return database


def is_good(file: Path) -> bool:
    """Whether its database would restore."""
    with suppress(Refusal):
        try:
            with tempfile.TemporaryDirectory() as scratch:
                return bool(unpack_database(file, Path(scratch)))
        except OSError:
            # With no room to unpack it, its checksums must do.
            with opened(file) as (archive, _):
                return archive.testzip() is None
    return False


def newest_good() -> Path | None:
    """One made before a restore holds what somebody chose to replace, so it comes last."""
    for kept in sorted(kept_in(*folders()), key=lambda kept: kept.kind == "before-restore"):
        with suppress(OSError):
            if is_good(kept.path):
                return kept.path
    return None


def newer_than(file: Path) -> Path | None:
    """The newest nightly backup that is good and was made after it."""
    with opened(file) as (_, manifest):
        made_at = datetime.fromisoformat(manifest.made_at) if manifest.made_at else None
    for kept in kept_in(*folders()):
        with suppress(OSError):
            if made_at and kept.kind == "nightly" and kept.at > made_at and is_good(kept.path):
                return kept.path
    return None


def damaged(file: Path) -> Invalid:
    return Invalid(Message("{path} is damaged, or is not a CLOE Dispatch backup.", path=file))
