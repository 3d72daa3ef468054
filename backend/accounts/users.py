"""Users, their roles and their passwords."""

import secrets
from functools import cache
from typing import Annotated

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from pydantic import AfterValidator, Field
from sqlalchemy import delete, select

from backend.accounts.logins import end_logins
from backend.company import audit
from backend.company.edits import claim_name
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.company.names import find
from backend.company.settings import CompanySettings
from backend.database import transaction
from backend.errors import Conflict, Invalid, SignedOut
from backend.forms import FieldError, Form, Name
from backend.models.accounts import PLANNERS, STAFF, Login, Role, User
from backend.models.base import db
from backend.models.fleet import Driver
from backend.models.resets import PasswordReset
from backend.models.sales import Customer
from backend.models.subcontracting import Subcontractor
from backend.notifications.mail import Mailbox
from backend.notifications.outbox import Notice, mail
from scheduler_engine import Message

SHORTEST_PASSWORD = 8
# OWASP's lighter profile: 19 MB a hash, so a morning's sign-ins do not swamp a small server.
_hasher = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)


def _long_enough(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise FieldError(Message("Must be at least {limit} characters.", limit=SHORTEST_PASSWORD))
    return password


Password = Annotated[str, Field(max_length=200), AfterValidator(_long_enough)]


ROLE_NAMES = {
    Role.ADMIN: Message("Admin"),
    Role.PLANNER: Message("Planner"),
    Role.SALES: Message("Sales"),
    Role.DRIVER: Message("Driver"),
    Role.CUSTOMER: Message("Customer"),
    Role.SUBCONTRACTOR: Message("Subcontractor"),
}
_NO_PARTY = dict.fromkeys(("driver_id", "customer_id", "subcontractor_id"))


class UserDetailsForm(Form):
    username: Name
    role: Role
    acts_for: Name | None = None
    """The driver, customer or subcontractor, as the sheets name it."""
    email: Mailbox | None = None
    """Staff and customers only. Left out, it stays as it is."""


class EmailForm(Form):
    email: Mailbox | None


class UserForm(UserDetailsForm):
    password: Password | None = None


class PasswordResetForm(Form):
    password: Password


class PasswordChangeForm(PasswordResetForm):
    current_password: Annotated[str, Field(max_length=200)]


def hash_password(password: str) -> str:
    return _hasher.hash(password)


@transaction()
def add_user(form: UserForm, by: User | None = None) -> User:
    user = User(
        username=form.username,
        key=claim_name(User, "username", form.username),
        role=form.role,
        password_hash=hash_password(form.password) if form.password else None,
        **party_of(form.role, form.acts_for),
    )
    db.session.add(user)
    role = ROLE_NAMES[user.role]
    _record(Message("Added the user {name} ({role}).", name=user.username, role=role), by)
    set_email(user, form.email, by)
    return user


@transaction()
def change_user(user: User, form: UserDetailsForm, by: User | None) -> User:
    """A change of role signs the user out, since open sockets listen as the old one."""
    key = claim_name(User, "username", form.username, user)
    access = _NO_PARTY | party_of(form.role, form.acts_for) | {"role": form.role}
    if form.username != user.username:
        _record(
            Message("Renamed the user {old} to {new}.", old=user.username, new=form.username), by
        )
        user.username, user.key = form.username, key
    keeps_address = "email" not in form.model_fields_set
    if any(getattr(user, name) != value for name, value in access.items()):
        _keep_an_admin(user)
        # An address goes with a move only within the office.
        keeps_address &= {user.role, form.role} <= STAFF
        for name, value in access.items():
            setattr(user, name, value)
        _shut_out(user)
        role = ROLE_NAMES[form.role]
        if form.acts_for:
            role = Message("{role}, for {party}", role=role, party=form.acts_for)
        _record(Message("Changed the role of {name} to {role}.", name=user.username, role=role), by)
    if not keeps_address:
        set_email(user, form.email, by)
    return user


@transaction()
def set_email(user: User, address: str | None, by: User | None) -> User:
    """A letter goes to a planner's new address, so that a mistyped one is noticed by day."""
    if address == user.email:
        return user
    if address and user.role not in STAFF | {Role.CUSTOMER}:
        raise Invalid.of(
            {"email": Message("Only office staff and customers have an address here.")}
        )
    user.email = address
    _end_reset_links(user)
    _record(Message("Changed the e-mail address of {name}.", name=user.username), by)
    if address and user.role in PLANNERS:
        title = Message("{company} will write to you here", company=CompanySettings.load().name)
        body = Message("You will get mail when something needs a planner's decision.")
        mail(address, Notice(title, body, "/account", "new-address"), user.language)
    return user


@transaction()
def revoke_user(user: User, by: User | None) -> User:
    """Ends every sign-in, socket and push. The row stays, as the audit trail names it."""
    if user.active:
        _keep_an_admin(user)
        user.active = False
        _shut_out(user)
        _record(Message("Revoked the user {name}.", name=user.username), by)
    return user


@transaction()
def restore_user(user: User, by: User | None) -> User:
    if not user.active:
        user.active = True
        _record(Message("Restored the user {name}.", name=user.username), by)
    return user


@transaction()
def reset_password(
    user: User, form: PasswordResetForm, by: User | None, keep: Login | None = None
) -> None:
    """Whoever knew the old password is signed out, everywhere but at `keep`."""
    user.password_hash = hash_password(form.password)
    _shut_out(user, keep)
    _record(Message("Set a new password for {name}.", name=user.username), by)


@transaction()
def change_password(login: Login, form: PasswordChangeForm) -> None:
    if not _matches(login.user.password_hash, form.current_password):
        raise Invalid.of({"current_password": Message("This is not your current password.")})
    reset_password(login.user, form, login.user, keep=login)


def _shut_out(user: User, keep: Login | None = None) -> None:
    end_logins(user, keep)
    _end_reset_links(user)


def _end_reset_links(user: User) -> None:
    db.session.execute(delete(PasswordReset).filter_by(user_id=user.id))


def _keep_an_admin(leaving: User) -> None:
    # One with no password could never sign in to take over.
    able = select(User.id).filter_by(role=Role.ADMIN, active=True)
    others = able.where(User.id != leaving.id, User.password_hash.is_not(None))
    if leaving.role == Role.ADMIN and leaving.active and db.session.scalar(others) is None:
        last = Message("{name} is the last admin. Add another first.", name=leaving.username)
        raise Conflict(last, code="last-admin")


def _record(message: Message, by: User | None) -> None:
    audit.record(message, by)
    hint(STAFF_ROOM, Topic.USERS)


def party_of(role: Role, name: str | None) -> dict[str, int]:
    """The column that ties a user of this role to whom they act for."""
    party: Driver | Customer | Subcontractor | None
    match role:
        case Role.DRIVER:
            party = find(Driver, name or "")
        case Role.CUSTOMER:
            party = find(Customer, name or "")
        case Role.SUBCONTRACTOR:
            party = find(Subcontractor, name or "")
        case _ if name:
            raise Invalid.of({"acts_for": Message("Office staff act for nobody else.")})
        case _:
            return {}
    if name is None:
        raise Invalid.of({"acts_for": Message("Name the driver, customer or subcontractor.")})
    if party is None:
        raise Invalid.of(
            {"acts_for": Message("Nobody in that role is called “{name}”.", name=name)}
        )
    return {f"{role}_id": party.id}


def check_password(username: str, password: str) -> User:
    user = find(User, username)
    stored = user.password_hash if user and _may_sign_in(user) else None
    if not _matches(stored, password) or user is None:
        raise SignedOut(Message("Wrong user name or password."), code="wrong-password")
    return user


def _may_sign_in(user: User) -> bool:
    return user.active and (not user.driver_id or db.session.get_one(Driver, user.driver_id).active)


def _matches(stored: str | None, password: str) -> bool:
    try:
        return _hasher.verify(stored or _decoy_hash(), password)
    except VerificationError:
        return False


@cache
def _decoy_hash() -> str:
    # An unknown name takes as long to refuse as a wrong password.
    return hash_password(secrets.token_hex())
