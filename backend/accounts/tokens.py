"""Named tokens for programs. Each is a login of a user, and can do no more than that user."""

from sqlalchemy import select

from backend import clock
from backend.accounts.logins import find_login, start_login
from backend.company import audit
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.database import transaction
from backend.errors import Conflict, Invalid
from backend.forms import Form, Instant, Name
from backend.models.accounts import Login, User
from backend.models.base import db
from scheduler_engine import Message


class TokenForm(Form):
    name: Name
    read_only: bool = False
    expires_at: Instant | None = None


@transaction()
def add_token(user: User, form: TokenForm, by: User | None) -> str:
    """Returns the secret, which cannot be read again."""
    if form.expires_at and form.expires_at <= clock.now():
        raise Invalid.of({"expires_at": Message("Must be in the future.")})
    token = start_login(user, form.name)
    if (login := find_login(token)) is None:
        raise Conflict(Message("The account of {name} is switched off.", name=user.username))
    login.name, login.read_only, login.expires_at = form.name, form.read_only, form.expires_at
    audit.record(
        Message("Made the token “{token}” for {name}.", token=form.name, name=user.username), by
    )
    hint(STAFF_ROOM, Topic.USERS)
    return token


def named_tokens() -> list[Login]:
    """Those that nobody has ended, expired ones too."""
    named = select(Login).where(Login.name.is_not(None), Login.ended_at.is_(None))
    return list(db.session.scalars(named.order_by(Login.id)))
