"""The built app. Any address that is not a file or the API gets its one page."""

from pathlib import Path

from apiflask import APIBlueprint
from flask import Response, abort, request, send_from_directory
from werkzeug.routing import PathConverter

from backend.api.http.caller import say
from backend.api.http.routing import ANYONE, RULES, Rule
from scheduler_engine import Message

STATIC = Path(__file__).parents[2] / "static"
_YEAR_SECONDS = 365 * 24 * 3600
# The build leaves these copies beside each text file. Over plain HTTP, browsers take only gzip.
_PACKED = {"br": ".br", "gzip": ".gz"}
_NOT_BUILT = Message("The app is not built. Run “make app” in the clone, then reload this page.")

pages = APIBlueprint("pages", __name__, enable_openapi=False)
RULES["pages.page"] = Rule(ANYONE)


class PageConverter(PathConverter):
    """Leaves the API its own 404 and 405."""

    regex = "(?!api/)[^/].*?"
    part_isolating = False


@pages.get("/", defaults={"path": ""})
@pages.get("/<page:path>")
def page(path: str) -> Response:
    if path.startswith("assets/"):
        # Their names carry a hash of their content.
        return _file(path, _YEAR_SECONDS)
    if "." in path and "/" in path:
        abort(404)
    if "." not in path and not (STATIC / "index.html").exists():
        return Response(say(_NOT_BUILT), 503, mimetype="text/plain")
    return _file(path if "." in path else "index.html", 0)


def _file(path: str, max_age_seconds: int) -> Response:
    packing = request.accept_encodings.best_match(_PACKED)
    suffix = _PACKED[packing] if packing and path.endswith((".js", ".css")) else ""
    response = send_from_directory(STATIC, path + suffix, max_age=max_age_seconds)
    response.vary.add("Accept-Encoding")
    del response.headers["Content-Disposition"]
    return response
