"""Who is asking, and in which language."""

from datetime import timedelta
from typing import Any

from flask import Response, after_this_request, request

from backend.accounts.logins import expiry_of, find_login, start_login
from backend.company import calendar
from backend.config import config
from backend.database import after_commit, transaction
from backend.errors import Forbidden, SignedOut
from backend.language import Language, language_of, translate
from backend.models.accounts import STAFF, Login, User
from scheduler_engine import Message

# A page on another site cannot add a header without a preflight, which is never granted.
APP_HEADER = "X-Requested-With"
# The longest that browsers allow. Each start of the app renews it.
_COOKIE_LIFETIME = timedelta(days=400)
_READING = ("GET", "HEAD", "OPTIONS")


def cookie_name() -> str:
    # Cookies ignore the port, and the demo must not sign anyone out of a real server.
    return "cloe_demo" if config().demo else "cloe_session"


def bearer_token() -> str | None:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else None


def presented_token() -> str | None:
    return bearer_token() or request.cookies.get(cookie_name())


def login_if_any() -> Login | None:
    if "cloe.login" not in request.environ:
        token = presented_token()
        found = find_login(token) if token else None
        request.environ.update({"cloe.login": found, "cloe.user_id": found and found.user_id})
    login: Login | None = request.environ["cloe.login"]
    return login


def current_login() -> Login:
    if (login := login_if_any()) is None:
        raise _why_signed_out()
    return login


def _why_signed_out() -> SignedOut:
    token = bearer_token()
    if expiry := token and expiry_of(token):
        day = calendar.day_text(calendar.day_of(expiry), with_year=True)
        expired = Message("This token expired on {day}. Make a new one.", day=day)
        return SignedOut(expired, code="token-expired")
    return SignedOut(Message("Sign in to go on."))


def current_user() -> User:
    return current_login().user


def only_reads() -> bool:
    """Such a caller's looking leaves no mark, and it is shown no link that books work."""
    login = login_if_any()
    return login is not None and login.read_only


def refuse_read_only() -> None:
    """Also where anyone may call, so that it cannot be traded for a sign-in that writes."""
    if request.endpoint and request.method not in _READING and only_reads():
        raise Forbidden(Message("This token can only read."), code="read-only")


def refuse_cross_site() -> None:
    if request.method in _READING or bearer_token():
        return
    from_browser = cookie_name() in request.cookies or "Origin" in request.headers
    if from_browser and APP_HEADER not in request.headers:
        raise Forbidden(Message("This request did not come from the app."), code="cross-site")


def refuse_other_user() -> None:
    """A phone names whose tap it is sending, since the cookie may have changed hands meanwhile."""
    meant = request.headers.get("X-On-Behalf-Of")
    if meant is not None and meant != str(current_user().id):
        raise Forbidden(Message("Someone else is signed in here now."), code="other-user")


def asks_before_holds() -> bool:
    """Only the office is ever asked: a driver's report must be saved whatever it stops."""
    login = login_if_any() if "X-Ask-Before-Holds" in request.headers else None
    return login is not None and login.user.role in STAFF


def sign_in(user: User) -> Login:
    """Starts a login and gives this browser its cookie."""
    with transaction():
        token = start_login(user, request.user_agent.string, language())
        after_commit(lambda: set_cookie(token))
    request.environ["cloe.login"] = find_login(token)
    return current_login()


def set_cookie(token: str | None) -> None:
    @after_this_request
    def attach(response: Response) -> Response:
        response.set_cookie(
            cookie_name(),
            token or "",
            max_age=_COOKIE_LIFETIME if token else 0,
            httponly=True,
            samesite="Lax",
            secure=request.is_secure or (config().public_url or "").startswith("https://"),
        )
        return response


def language() -> Language:
    """The app sends the language that it is showing."""
    return language_of(request.accept_languages.best)


def say(message: Message | dict[str, Any]) -> str:
    """A message, or a stored one, in the caller's language."""
    return translate(message, language())


def public_link(path: str) -> str:
    return (config().public_url or request.host_url.rstrip("/")) + path
