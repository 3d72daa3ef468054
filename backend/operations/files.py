"""The photos, signatures and scans that go with the database, and moving them safely."""

import hashlib
import os
import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from sqlalchemy import Connection, select

from backend.errors import Conflict
from backend.privacy.files import NAMERS
from scheduler_engine import Message

_DIGEST = re.compile("[0-9a-f]{64}")
_MOST_SHOWN = 5


def named_files(connection: Connection) -> set[str]:
    """Every file that a row needs, by its path in the folder of photos."""
    names = (connection.scalars(select(column)) for column in NAMERS)
    return {name for found in names for name in found if name}


def files_in(folder: Path) -> dict[str, int]:
    """With their sizes. A name that starts with a dot is a file still being written."""
    sizes = {}
    for path in folder.rglob("[!.]*"):
        with suppress(FileNotFoundError):
            if path.is_file():
                sizes[path.relative_to(folder).as_posix()] = path.stat().st_size
    return sizes


def is_named_by_content(name: str) -> bool:
    return _DIGEST.fullmatch(Path(name).stem) is not None


def is_sound(name: str, content: bytes) -> bool:
    return not is_named_by_content(name) or hashlib.sha256(content).hexdigest() == Path(name).stem


def read_sound(name: str, *folders: Path) -> bytes | None:
    """The first copy that can be read and is what its name says."""
    for folder in folders:
        with suppress(OSError):
            if is_sound(name, content := (folder / name).read_bytes()):
                return content
    return None


def sync(path: Path) -> None:
    """Afterwards a power cut cannot lose it, and reading it back reads the disk."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
        if hasattr(os, "posix_fadvise"):
            os.posix_fadvise(descriptor, 0, 0, os.POSIX_FADV_DONTNEED)
    finally:
        os.close(descriptor)


def move_in(drafts: Path, names: Iterable[str], folder: Path) -> None:
    """Each appears whole or not at all."""
    changed = set()
    for name in names:
        (target := folder / name).parent.mkdir(parents=True, exist_ok=True)
        # The folder may be on another disk, where moving is copying.
        arrived = Path(shutil.move(drafts / name, target.with_name(f".{target.name}")))
        sync(arrived)
        arrived.replace(target)
        changed |= {target.parent, folder, folder.parent}
    for each in changed:
        sync(each)


def write_draft(drafts: Path, name: str, content: bytes) -> None:
    (drafts / name).parent.mkdir(parents=True, exist_ok=True)
    (drafts / name).write_bytes(content)


def check_room(folder: Path, needed: int) -> None:
    if (free := shutil.disk_usage(folder).free) < needed:
        raise Conflict(
            Message(
                "There is not enough room in {path}: {needed} is needed and {free} is free.",
                path=folder,
                needed=size_text(needed),
                free=size_text(free),
            )
        )


def size_text(size: float) -> str:
    if size >= 1e9:
        return f"{size / 1e9:.1f} GB"
    return f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{size / 1e3:.0f} KB"


def some_of(names: list[str]) -> str:
    return ", ".join(names[:_MOST_SHOWN] + ["…"] * (len(names) > _MOST_SHOWN))
