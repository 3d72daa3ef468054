"""Serving a stored photo, once its route has decided who may see it."""

from flask import Response, send_from_directory

from backend.company.photo_files import photo_folder


def photo_file(file: str) -> Response:
    response = send_from_directory(photo_folder(), file)
    # Asked for each time, so that it ends with the sign-in or the link.
    response.headers["Cache-Control"] = "private, no-cache"
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response


def scan_file(file: str, name: str) -> Response | None:
    """A picture or a PDF, to be saved as `name`. None if it is not on the disk."""
    if not (photo_folder() / file).is_file():
        return None
    suffix = file.rpartition(".")[2]
    # A PDF is kept as it came and can hold scripts, so it never opens as one of our pages.
    response = send_from_directory(
        photo_folder(), file, as_attachment=suffix == "pdf", download_name=f"{name}.{suffix}"
    )
    response.headers["Cache-Control"] = "no-store"
    return response
