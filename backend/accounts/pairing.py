"""Signing a driver's phone in with a one-time code."""

import secrets
from datetime import datetime, timedelta

from sqlalchemy import select

from backend import clock
from backend.accounts.logins import digest, end_login
from backend.accounts.users import UserForm, add_user
from backend.company import audit
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.company.names import find
from backend.database import transaction
from backend.errors import Conflict, Invalid, NotFound
from backend.models.accounts import MAY_SIGN_IN, Login, Role, User
from backend.models.base import db
from backend.models.fleet import Driver
from backend.models.pairing import PairingCode
from backend.spelling import tidy
from scheduler_engine import Message

# Long enough to install the app first, as an iPhone must.
LIFETIME = timedelta(minutes=30)
# No 0, O, 1, I or L to mistake for each other. Ten of these 31 are 49 bits.
_ALPHABET = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"
_LENGTH = 10


@transaction()
def issue_code(driver_id: int, by: User | None) -> tuple[str, datetime]:
    """Returns it with its end. The driver's earlier code stops working."""
    driver = db.session.get(Driver, driver_id)
    if driver is None or not driver.active:
        raise NotFound(Message("There is no such driver."))
    _user_of(driver, by)
    code = "".join(secrets.choice(_ALPHABET) for _ in range(_LENGTH))
    expires_at = clock.now() + LIFETIME
    db.session.merge(
        PairingCode(driver_id=driver.id, code_hash=digest(code), expires_at=expires_at)
    )
    audit.record(Message("Made a sign-in code for {name}.", name=driver.label), by)
    return f"{code[:5]}-{code[5:]}", expires_at


@transaction()
def redeem_code(typed: str, replaced: Login | None = None) -> User:
    """Ends the phone's earlier sign-in, so that it gets no more of its last user's jobs."""
    code = "".join(filter(str.isalnum, tidy(typed).upper()))
    found = db.session.scalar(select(PairingCode).filter_by(code_hash=digest(code)))
    if found is None or found.expires_at <= clock.now():
        fault = Message("This code is wrong, used or too old. Ask the office for a new one.")
        raise Invalid(fault, {"code": fault}, code="wrong-code")
    db.session.delete(found)
    if replaced:
        end_login(replaced)
    hint(STAFF_ROOM, Topic.PHONES)
    return _user_of(db.session.get_one(Driver, found.driver_id), None)


@transaction()
def sign_phone_out(login_id: int, by: User | None) -> None:
    login = db.session.get(Login, login_id)
    if login is None or login.user.role != Role.DRIVER:
        raise NotFound(Message("There is no such phone."))
    if login.ended_at is None:
        end_login(login)
        audit.record(Message("Signed out a phone of {name}.", name=login.user.username), by)
        hint(STAFF_ROOM, Topic.PHONES)


def drivers_with_phones() -> set[int | None]:
    """The ids of those who have a phone signed in."""
    signed_in = select(User.driver_id).join(Login).where(Login.ended_at.is_(None), MAY_SIGN_IN)
    phones = signed_in.where(User.role == Role.DRIVER, Login.name.is_(None))
    return set(db.session.scalars(phones.distinct()))


def _user_of(driver: Driver, by: User | None) -> User:
    users = db.session.scalars(select(User).filter_by(driver_id=driver.id).order_by(User.id)).all()
    if not users:
        name = driver.code if find(User, driver.code) is None else f"driver-{secrets.token_hex(3)}"
        return add_user(UserForm(username=name, role=Role.DRIVER, acts_for=driver.code), by)
    if user := next((user for user in users if user.active and driver.active), None):
        return user
    raise Conflict(Message("The account of {name} is switched off.", name=driver.label))
