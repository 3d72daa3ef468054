"""Every failure as `{"error": {"code", "message", "fields"}}`."""

import logging

from apiflask import APIFlask, HTTPError
from flask import Response, jsonify
from pydantic import ValidationError
from sqlalchemy.exc import OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from werkzeug.exceptions import HTTPException

from backend.api.http.caller import say
from backend.errors import Busy, Refusal
from backend.forms import invalid
from scheduler_engine import Message

log = logging.getLogger(__name__)

_BY_STATUS = {
    400: ("bad-request", Message("The request could not be read. Its body must be valid JSON.")),
    404: ("not-found", Message("There is nothing at this address.")),
    405: ("wrong-method", Message("This address does not take that method.")),
    413: ("too-large", Message("What was sent is too large.")),
    429: ("too-many", Message("Too many tries. Wait five minutes, then try again.")),
    500: ("server-error", Message("Something went wrong on the server. Try again.")),
    503: ("no-database", Message("The server cannot reach its database. Try again shortly.")),
    507: ("disk-full", Message("The server cannot save: its disk is full or failing.")),
}
_BUSY_RETRY_SECONDS = 5
# A message may quote what was sent.
_LONGEST_TEXT = 5000
_DISK_FAULTS = ("disk is full", "disk I/O error", "No space left", "File too large", "Disk quota")


def attach(app: APIFlask) -> None:
    app.register_error_handler(Refusal, _refused)
    app.register_error_handler(HTTPError, _not_valid)
    app.register_error_handler(HTTPException, _http)
    app.register_error_handler(RecursionError, lambda _: _standard(400))
    app.register_error_handler(Exception, _unexpected)


def failure(status: int, code: str, message: Message, fields: dict[str, Message]) -> Response:
    said = {name: say(fault)[:_LONGEST_TEXT] for name, fault in fields.items()}
    response = jsonify(
        error={"code": code, "message": say(message)[:_LONGEST_TEXT], "fields": said}
    )
    response.status_code = status
    if code == Busy.code:
        response.headers["Retry-After"] = str(_BUSY_RETRY_SECONDS)
    return response


def _standard(status: int) -> Response:
    return failure(status, *_BY_STATUS.get(status, _BY_STATUS[400]), {})


def _refused(refusal: Refusal) -> Response:
    return failure(refusal.status, refusal.code, refusal.message, refusal.fields)


def _not_valid(error: HTTPError) -> Response:
    if isinstance(error.__cause__, ValidationError):
        return _refused(invalid(error.__cause__))
    return _standard(error.status_code)


def _http(error: HTTPException) -> Response:
    response = _standard(error.code or 500)
    response.headers.extend(h for h in error.get_headers() if h[0] in ("Allow", "Retry-After"))
    return response


def _unexpected(error: Exception) -> Response:
    log.error("A request failed", exc_info=error)
    if isinstance(error, OperationalError | OSError):
        cause = str(getattr(error, "orig", error))
        if any(fault in cause for fault in _DISK_FAULTS):
            return _standard(507)
    return _standard(503 if isinstance(error, OperationalError | PoolTimeout) else 500)
