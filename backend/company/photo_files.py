"""Photos on disk. An upload is decoded and written afresh, so nothing but its pixels is kept."""

import hashlib
import io
import os
import secrets
import threading
from pathlib import Path
from typing import IO

from PIL import Image, ImageOps

from backend import clock
from backend.config import config
from backend.errors import Invalid
from backend.models.base import db
from backend.models.dispatch import PhotoKind
from backend.models.privacy import DiscardedFile
from scheduler_engine import Message

MOST_BYTES = 12 * 1024 * 1024
_MOST_PIXELS = 25_000_000
_LONGEST_SIDE = 2048
# A decoded picture can take 100 MB, so an evening's uploads take turns.
_decoders = threading.Semaphore(2)


def photo_folder() -> Path:
    return config().data_dir / "photos"


def store(upload: IO[bytes], kind: PhotoKind) -> str:
    """Returns its path in the folder, once a power cut can no longer lose it."""
    with _decoders:
        content, suffix = _encode(_decode(upload), kind)
    return store_bytes(content, suffix)


def store_bytes(content: bytes, suffix: str) -> str:
    """Like `store`, for a file that the caller has checked and that is kept as it is."""
    digest = hashlib.sha256(content).hexdigest()
    name = f"{digest[:2]}/{digest}.{suffix}"
    _write(photo_folder() / name, content)
    return name


def discard(file: str | None) -> None:
    """Call it in the transaction in which a row lets go of a file. Other rows may still name it."""
    if file:
        db.session.merge(DiscardedFile(file=file, at=clock.now()))


def _decode(upload: IO[bytes]) -> Image.Image:
    try:
        image = Image.open(upload, formats=("JPEG", "PNG", "WEBP"))
        # A JPEG can be decoded at a fraction of its size.
        image.draft("RGB", (_LONGEST_SIDE, _LONGEST_SIDE))
        if image.width * image.height > _MOST_PIXELS:
            raise Image.DecompressionBombError
        image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
        upright = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError:
        raise Invalid.of({"file": Message("This picture has too many pixels.")}) from None
    except Exception:
        # Each of Pillow's decoders has its own ways to fail on a damaged file.
        raise Invalid.of({"file": Message("Must be a JPEG, PNG or WebP picture.")}) from None
    # A new image has none of the old one's location, camera or comments.
    paper = Image.new("RGB", upright.size, "white")
    paper.paste(upright, mask=upright)
    return paper


def _encode(image: Image.Image, kind: PhotoKind) -> tuple[bytes, str]:
    content = io.BytesIO()
    if kind == PhotoKind.SIGNATURE:
        image.convert("L").save(content, "PNG")
        return content.getvalue(), "png"
    image.save(content, "JPEG", quality=82, optimize=True)
    return content.getvalue(), "jpg"


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        # Its time tells `privacy.files` that a row is about to name it.
        os.utime(path)
    except OSError:
        # Backups pass over a name that starts with a dot, so they never meet half a file.
        draft = path.with_name(f".{secrets.token_hex(8)}")
        try:
            draft.write_bytes(content)
            _sync(draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    for folder in path.parents[:3]:
        _sync(folder)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
