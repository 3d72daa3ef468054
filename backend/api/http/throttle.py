"""Limits on strangers. Only wrong guesses count against an address, since a yard shares one."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from operator import methodcaller

from flask import Flask, Response, current_app, request
from limits import RateLimitItem, parse
from limits.errors import StorageError
from limits.storage import MemoryStorage, storage_from_string
from limits.strategies import FixedWindowRateLimiter
from sqlalchemy import select
from werkzeug.exceptions import TooManyRequests

from backend.accounts.logins import digest
from backend.api.http.shared_hints import redis_prefix
from backend.errors import Refusal, TooMany
from backend.models.accounts import User
from backend.models.base import db
from backend.operations.health import REDIS_OPTIONS
from backend.spelling import match_key
from scheduler_engine import Message

log = logging.getLogger(__name__)

# The tight limit is on the pair, so a stranger cannot cheaply lock a planner out.
PER_NAME_AT_ADDRESS = parse("10 per 5 minutes")
PER_NAME = parse("100 per 5 minutes")
WRONG_SECRETS_PER_ADDRESS = parse("100 per 5 minutes")
WRONG_LINKS_PER_ADDRESS = parse("30 per 5 minutes")
PER_LINK = parse("600 per 5 minutes")
TEST_NOTIFICATIONS = parse("10 per 5 minutes")
PRICE_REQUESTS_PER_ADDRESS = parse("5 per hour")
PRICE_REQUESTS = parse("60 per hour")
_WINDOW_SECONDS = 300


def attach(app: Flask) -> None:
    limiters = [FixedWindowRateLimiter(MemoryStorage())]
    if url := app.config["CLOE"].redis_url:
        shared = storage_from_string(
            url, wrap_exceptions=True, key_prefix=redis_prefix(app), **REDIS_OPTIONS
        )
        limiters.insert(0, FixedWindowRateLimiter(shared))
    app.extensions["limiters"] = limiters
    app.before_request(_limit_use_of_link)
    app.after_request(_limit_wrong_links)


@contextmanager
def guessing(username: str | None = None) -> Iterator[None]:
    """Wraps the check of a password or a one-time code."""
    address = request.remote_addr or ""
    name = _guessed_at(username) if username else ""
    per_name = [(PER_NAME_AT_ADDRESS, f"{name}@{address}"), (PER_NAME, name)] if username else []
    has_room = _count(lambda limiter: limiter.test(WRONG_SECRETS_PER_ADDRESS, address))
    # Counted before the check, so that tries sent all at once cannot slip past.
    if not has_room or not all(_hit(limit, key) for limit, key in per_name):
        raise TooManyRequests(retry_after=_WINDOW_SECONDS)
    try:
        yield
    except Exception as error:
        if isinstance(error, Refusal) and error.status < 500:
            _hit(WRONG_SECRETS_PER_ADDRESS, address)
        else:
            give_back(per_name)
        raise
    for limit, key in per_name:
        _count(methodcaller("clear", limit, key))


def _guessed_at(username: str) -> str:
    """Tries count against one password, so setting it anew lifts a lock-out in every process.

    A name that does not exist is counted in the same way.
    """
    key = match_key(username)
    return digest(f"{key} {db.session.scalar(select(User.password_hash).filter_by(key=key))}")


def give_back(counted: Iterable[tuple[RateLimitItem, str]]) -> None:
    """Takes back a try that failed through the server's own fault."""
    for limit, key in counted:
        _count(methodcaller("hit", limit, key, cost=-1))


def spend(limit: RateLimitItem, key: str) -> None:
    """Counts one use, and refuses one too many."""
    if not _hit(limit, key):
        raise TooManyRequests(retry_after=_WINDOW_SECONDS)


def spend_price_request() -> None:
    # The address first, so that what it is refused takes nothing from everyone else's share.
    address = request.remote_addr or ""
    if not (_hit(PRICE_REQUESTS_PER_ADDRESS, address) and _hit(PRICE_REQUESTS, "price requests")):
        raise TooMany(Message("We cannot take more requests just now. Ring us, or try in an hour."))


def _link() -> str | None:
    return (request.view_args or {}).get("token")


def _limit_use_of_link() -> None:
    if token := _link():
        spend(PER_LINK, digest(token))


def _limit_wrong_links(response: Response) -> Response:
    # A link is far too long to guess, so a right one works whatever its neighbours have tried.
    wrong = _link() and response.status_code == 404
    if wrong and not _hit(WRONG_LINKS_PER_ADDRESS, request.remote_addr or ""):
        refusal = current_app.handle_http_exception(TooManyRequests(retry_after=_WINDOW_SECONDS))
        return current_app.make_response(refusal)
    return response


def _hit(limit: RateLimitItem, key: str) -> bool:
    return _count(lambda limiter: limiter.hit(limit, key))


def _count(step: Callable[[FixedWindowRateLimiter], object]) -> bool:
    limiters = current_app.extensions["limiters"]
    try:
        return bool(step(limiters[0]))
    except StorageError:
        log.warning("Redis does not answer, so this process counts tries by itself")
        return bool(step(limiters[-1]))
