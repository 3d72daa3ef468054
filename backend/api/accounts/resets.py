"""A customer's forgotten password."""

import time

from flask import request
from limits import parse
from werkzeug.exceptions import TooManyRequests

from backend.accounts import resets
from backend.accounts.logins import digest
from backend.accounts.resets import ForgottenForm, ResetLinkForm
from backend.api.accounts.session import SessionView, session_view
from backend.api.http import caller
from backend.api.http.routing import ANYONE, route
from backend.api.http.throttle import give_back, guessing, spend
from backend.database import transaction
from backend.errors import Busy, TooMany
from backend.spelling import match_key
from scheduler_engine import Message

ASKS_PER_NAME = parse("3 per hour")
ASKS_PER_ADDRESS = parse("20 per hour")
# Longer than saving a letter takes, or the time would tell which names exist.
ANSWER_SECONDS = 0.3


@route("POST", "/password-resets", ANYONE)
def ask_for_reset(body: ForgottenForm) -> None:
    """Mail a customer's account a link that sets a new password

    The answer is the same whether or not the account exists.
    """
    asks = [
        (ASKS_PER_ADDRESS, f"reset-from:{request.remote_addr}"),
        (ASKS_PER_NAME, f"reset-of:{digest(match_key(body.username))}"),
    ]
    try:
        for limit, key in asks:
            spend(limit, key)
    except TooManyRequests:
        # The usual answer says to wait five minutes.
        too_many = Message("Too many links were asked for. Use one that came, or try in an hour.")
        raise TooMany(too_many) from None
    due = time.monotonic() + ANSWER_SECONDS
    try:
        resets.mail_reset_link(body, caller.language())
    except Busy:
        give_back(asks)
        raise
    time.sleep(max(0, due - time.monotonic()))


@route("POST", "/password-resets/use", ANYONE)
def use_reset(body: ResetLinkForm) -> SessionView:
    """Set a password with a mailed link, and sign in here and out everywhere else"""
    with guessing(), transaction():
        caller.sign_in(resets.use_reset_link(body))
    return session_view()
