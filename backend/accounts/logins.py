"""Sign-ins. A cookie and a bearer token hold the same kind of secret; only its hash is stored."""

import hashlib
import secrets
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, and_, bindparam, delete, or_, select
from sqlalchemy.orm import contains_eager

from backend import clock
from backend.company import audit
from backend.company.hints import STAFF_ROOM, Topic, hint, room
from backend.database import if_free, transaction
from backend.language import Language
from backend.models.accounts import MAY_SIGN_IN, Login, Role, User
from backend.models.base import db
from backend.models.notifications import PushSubscription
from scheduler_engine import Message

IDLE_LIMIT = timedelta(days=30)
SIGNED_OUT_EVENT = "signed_out"
_BY_TOKEN = (
    select(Login)
    .filter_by(token_hash=bindparam("hash"), ended_at=None)
    .join(User)
    .options(contains_eager(Login.user))
    .where(MAY_SIGN_IN)
)


def digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def is_over() -> ColumnElement[bool]:
    """Of a `Login` joined to its `User`: it has ended or expired, or its user is shut out."""
    expired = and_(Login.expires_at.is_not(None), Login.expires_at <= clock.now())
    return or_(Login.ended_at.is_not(None), expired, ~MAY_SIGN_IN)


@transaction()
def start_login(user: User, device: str, language: Language | None = None) -> str:
    token = secrets.token_urlsafe(32)
    user.language = user.language or language
    db.session.add(Login(user=user, token_hash=digest(token), device=device[:200]))
    return token


def find_login(token: str) -> Login | None:
    login = db.session.scalar(_BY_TOKEN, {"hash": digest(token)})
    if login is None:
        return None
    now = clock.now()
    if login.expires_at and login.expires_at <= now:
        return None
    idle = now - login.seen_at
    # A driver has no password to sign in again with, and a program may run once a quarter.
    if idle > IDLE_LIMIT and login.name is None and login.user.role != Role.DRIVER:
        return None
    if idle > timedelta(hours=1):
        if_free(lambda: setattr(login, "seen_at", now))
    return login


def expiry_of(token: str) -> datetime | None:
    """For telling a program why `find_login` gave nothing."""
    login = db.session.scalar(_BY_TOKEN, {"hash": digest(token)})
    return login.expires_at if login else None


@transaction()
def end_login(login: Login) -> None:
    """Also ends its pushes and its sockets."""
    login.ended_at = clock.now()
    db.session.execute(delete(PushSubscription).filter_by(login_id=login.id))
    hint(room("login", login.id), Topic.SESSION, event=SIGNED_OUT_EVENT)


def open_logins(user: User) -> list[Login]:
    unended = select(Login).filter_by(user_id=user.id, ended_at=None)
    return list(db.session.scalars(unended.order_by(Login.seen_at.desc(), Login.id.desc())))


@transaction()
def end_logins(user: User, keep: Login | None = None) -> None:
    for login in open_logins(user):
        if login is not keep:
            end_login(login)


@transaction()
def revoke_login(login: Login, by: User | None) -> None:
    if login.ended_at is None:
        end_login(login)
        name = login.user.username
        if login.name:
            ended = Message("Ended the token “{token}” of {name}.", token=login.name, name=name)
        else:
            ended = Message("Ended a sign-in of {name}.", name=name)
        audit.record(ended, by)
        hint(STAFF_ROOM, Topic.USERS)


@transaction()
def sign_driver_out(driver_id: int) -> None:
    for user in db.session.scalars(select(User).filter_by(driver_id=driver_id)).all():
        end_logins(user)


@transaction()
def choose_language(user: User, language: Language) -> None:
    user.language = language
