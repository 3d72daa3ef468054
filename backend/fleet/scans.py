"""A paper's scan: a picture or a PDF, kept in the folder of photos."""

import io
from typing import IO

from sqlalchemy import select

from backend.company import photo_files
from backend.company.edits import fetch, record_edit
from backend.database import transaction
from backend.errors import Invalid
from backend.fleet.carried_papers import hint_carriers
from backend.fleet.papers import paper_text
from backend.models.accounts import User
from backend.models.base import db
from backend.models.dispatch import PhotoKind
from backend.models.fleet import Paper
from scheduler_engine import Message

_MB = 1024 * 1024
# A picture is made smaller, but every phone must fetch a PDF whole.
MOST_PDF_BYTES = 5 * _MB
# JPEG, PNG and WebP.
_PICTURE_STARTS = (b"\xff\xd8", b"\x89PNG", b"RIFF")


def attach_scan(paper_id: int, upload: IO[bytes], by: User | None) -> Paper:
    """It replaces any other, and stands for the paper as it is dated now."""
    fetch(Paper, paper_id)
    # The file comes first, and outside the transaction: decoding must hold up no other writer.
    file = store_scan(upload)
    with transaction():
        paper = fetch(Paper, paper_id)
        if paper.current_scan != file:
            photo_files.discard(paper.scan)
            paper.scan, paper.scan_valid_until = file, paper.valid_until
            record_edit(Message("Added a scan: {paper}.", paper=paper_text(paper)), by)
            hint_carriers(paper)
    return paper


@transaction()
def remove_scan(paper: Paper, by: User | None) -> None:
    if paper.scan:
        photo_files.discard(paper.scan)
        paper.scan = paper.scan_valid_until = None
        record_edit(Message("Removed a scan: {paper}.", paper=paper_text(paper)), by)
        hint_carriers(paper)


def lost_scans() -> list[Paper]:
    """The papers whose scan is not on the disk."""
    scanned = db.session.scalars(select(Paper).where(Paper.scan.is_not(None)).order_by(Paper.id))
    folder = photo_files.photo_folder()
    return [paper for paper in scanned if not (folder / str(paper.scan)).is_file()]


def store_scan(upload: IO[bytes]) -> str:
    """Checks a picture or a PDF, and returns its path in the folder. An order's file is one too."""
    content = upload.read(photo_files.MOST_BYTES + 1)
    if content.startswith(b"%PDF-"):
        if len(content) > MOST_PDF_BYTES:
            raise _wrong(Message("A PDF can be {limit} MB at most.", limit=MOST_PDF_BYTES // _MB))
        if b"%%EOF" not in content[-4096:]:
            raise _wrong(Message("This PDF is damaged or cut short."))
        return photo_files.store_bytes(content, "pdf")
    if not content.startswith(_PICTURE_STARTS):
        raise _wrong(Message("Must be a PDF, or a JPEG, PNG or WebP picture."))
    if len(content) > (most := photo_files.MOST_BYTES):
        raise _wrong(Message("A picture can be {limit} MB at most.", limit=most // _MB))
    return photo_files.store(io.BytesIO(content), PhotoKind.PHOTO)


def _wrong(fault: Message) -> Invalid:
    return Invalid.of({"file": fault})
