"""An order's files, as whoever may read them gets them."""

from collections.abc import Iterable

from flask import Response

from backend.api.http.photos import scan_file
from backend.api.http.routing import PREFIX
from backend.api.http.views import View
from backend.dispatching.job_facts import files_with
from backend.errors import NotFound
from backend.models.dispatch import Assignment
from backend.models.order_files import OrderFile
from backend.models.sales import Status
from scheduler_engine import Message


class FileView(View):
    digest: str
    """The same content has the same one, so a phone keeps one copy for a whole hire."""
    name: str
    is_pdf: bool
    url: str


def file_view(file: OrderFile, files_at: str) -> FileView:
    return FileView(**FileView.fields_of(file, url=f"{PREFIX}{files_at}/{file.digest}"))


def each_once(files: Iterable[OrderFile]) -> list[OrderFile]:
    """An order that changed customer can have the same file from both."""
    return list({file.digest: file for file in files}.values())


def holders_files(job: Assignment) -> list[OrderFile]:
    """None for a holder who has lost the job or turned it down."""
    is_theirs = job.released_at is None and job.step != Status.DECLINED
    return each_once(files_with(job)) if is_theirs else []


def file_response(files: Iterable[OrderFile], digest: str) -> Response:
    file = next((file for file in files if file.digest == digest), None)
    if response := file and scan_file(file.file, file.name):
        return response
    raise NotFound(Message("There is no such file."))
