"""Serving a stored photo, once its route has decided who may see it."""

from flask import Response, send_from_directory

from backend.company.photo_files import photo_folder


def photo_file(file: str) -> Response:
    response = send_from_directory(photo_folder(), file)
    # Asked for each time, so that it ends with the sign-in or the link.
    response.headers["Cache-Control"] = "private, no-cache"
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response
