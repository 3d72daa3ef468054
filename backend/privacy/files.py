"""Deleting the files that rows have let go of. Like pictures share one file."""

import time
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from sqlalchemy import delete, select

from backend import clock
from backend.company.photo_files import photo_folder
from backend.database import transaction
from backend.models.base import db
from backend.models.checks import Defect
from backend.models.dispatch import JobPhoto, LateReport
from backend.models.fleet import Paper
from backend.models.invoices import InvoicedJob
from backend.models.order_files import OrderFile
from backend.models.privacy import DiscardedFile

WAIT = timedelta(hours=6)
"""A backup that began while a row still named the file has this long to copy it."""
_UPLOAD_SECONDS = 3600
_AT_ONCE = 2000
INVOICED_SIGNATURE = InvoicedJob.ticket["signature"].as_string()
NAMERS = (
    *(JobPhoto.file, LateReport.photo_file, Defect.photo, Paper.scan, OrderFile.file),
    INVOICED_SIGNATURE,
)


def delete_discarded_files() -> None:
    """A file's row goes last, so whatever a kill leaves undone is done next time."""
    waited = DiscardedFile.at < clock.now() - WAIT
    oldest = select(DiscardedFile.file).where(waited).order_by(DiscardedFile.at).limit(_AT_ONCE)
    if not (files := db.session.scalars(oldest).all()):
        return
    for file in files:
        _put_back(photo_folder() / file)
    named = _named(files)
    if done := [file for file in files if file in named or _delete(photo_folder() / file)]:
        with transaction():
            db.session.execute(delete(DiscardedFile).where(waited, DiscardedFile.file.in_(done)))


def _named(files: Sequence[str]) -> set[str]:
    queries = (select(column).where(column.in_(files)) for column in NAMERS)
    return {file for query in queries for file in db.session.scalars(query)}


def _delete(path: Path) -> bool:
    """False if the same picture has just been uploaded again, and its row may be on its way.

    An upload touches the file, or writes it if it is not there. So once the file has been moved
    aside, an upload either shows in its time or has made a new one.
    """
    with suppress(FileNotFoundError):
        if _just_uploaded(path) or _just_uploaded(path.replace(_aside(path))):
            _put_back(path)
            return False
        _aside(path).unlink()
    return True


def _just_uploaded(path: Path) -> bool:
    return path.stat().st_mtime > time.time() - _UPLOAD_SECONDS


def _put_back(path: Path) -> None:
    with suppress(FileNotFoundError):
        _aside(path).replace(path)


def _aside(path: Path) -> Path:
    return path.with_name(f".{path.name}")
