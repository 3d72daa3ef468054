"""Where a paper's scan is to be had."""

from pathlib import PurePosixPath

from backend.api.http.routing import PREFIX
from backend.api.http.views import View
from backend.models.fleet import Paper


class ScanView(View):
    url: str
    """Another file has another address, so a phone knows when its copy is out of date."""
    is_pdf: bool
    outdated: bool
    """The paper has changed since it was scanned, so no driver is given this."""


def scan_view(paper: Paper) -> ScanView | None:
    if paper.scan is None:
        return None
    file = PurePosixPath(paper.scan)
    return ScanView(
        url=f"{PREFIX}/papers/{paper.id}/scan?v={file.stem[:16]}",
        is_pdf=file.suffix == ".pdf",
        outdated=paper.current_scan is None,
    )
