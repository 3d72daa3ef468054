"""Papers' scans, and the papers that a driver shows at a site gate."""

from datetime import date

from apiflask.fields import UploadFile
from flask import Response

from backend.api.fleet.roster import PaperView, paper_view
from backend.api.fleet.scan_views import ScanView, scan_view
from backend.api.http.description import PDF, PICTURES, gives_file
from backend.api.http.photos import scan_file
from backend.api.http.routing import route
from backend.api.http.views import Page, Said, View
from backend.company.edits import fetch
from backend.company.photo_files import MOST_BYTES
from backend.database import transaction
from backend.errors import NotFound
from backend.fleet import scans
from backend.fleet.carried_papers import carried_by
from backend.fleet.required_papers import label_of
from backend.forms import Form
from backend.models.accounts import PLANNERS, Role, User
from backend.models.base import db
from backend.models.fleet import Paper
from scheduler_engine import Message


class ScanUpload(Form):
    file: UploadFile


class CarriedPaper(View):
    id: int
    owner: str
    label: Said
    valid_until: date
    scan: ScanView | None


class CarriedPapers(Page[CarriedPaper]):
    user_id: int


# A file somewhat too large is let in, to be told what the limit is.
@route("PUT", "/papers/<int:paper_id>/scan", PLANNERS, most_bytes=3 * MOST_BYTES)
def attach_scan(paper_id: int, upload: ScanUpload, user: User) -> PaperView:
    """Give a paper its scan, a picture or a PDF, in place of any other"""
    return paper_view(scans.attach_scan(paper_id, upload.file.stream, user))


@route("DELETE", "/papers/<int:paper_id>/scan", PLANNERS)
def remove_scan(paper_id: int, user: User) -> None:
    """Remove a paper's scan"""
    with transaction():
        scans.remove_scan(fetch(Paper, paper_id), user)


@route("GET", "/papers/<int:paper_id>/scan", {*PLANNERS, Role.DRIVER})
@gives_file(*PICTURES, PDF)
def read_scan(paper_id: int, user: User) -> Response:
    """Get a paper's scan. A driver gets only those of `/my/papers`"""
    paper = db.session.get(Paper, paper_id)
    if user.role in PLANNERS:
        file = paper.scan if paper else None
    else:
        file = paper.current_scan if paper and paper in carried_by(user.driver_id or 0) else None
    if response := file and scan_file(file, f"paper-{paper_id}"):
        return response
    raise NotFound(Message("There is no such scan."))


@route("GET", "/my/papers", {Role.DRIVER})
def list_my_papers(user: User) -> CarriedPapers:
    """List my own papers, and those of the lorries that I drive or have jobs on"""
    items = [
        CarriedPaper(
            **CarriedPaper.fields_of(
                paper, label=label_of(paper), scan=scan_view(paper) if paper.current_scan else None
            )
        )
        for paper in carried_by(user.driver_id or 0)
    ]
    return CarriedPapers(items=items, next=None, user_id=user.id)
