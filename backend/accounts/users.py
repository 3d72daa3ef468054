"""Adding users and checking their passwords."""

import secrets
from functools import cache
from typing import Annotated

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from pydantic import AfterValidator, Field

from backend.company import audit
from backend.company.names import find
from backend.database import transaction
from backend.errors import Invalid, SignedOut
from backend.forms import Fault, Form, Name
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.fleet import Driver
from backend.models.sales import Customer
from backend.models.subcontracting import Subcontractor
from backend.spelling import match_key
from scheduler_engine import Message

SHORTEST_PASSWORD = 8
# OWASP's lighter profile: 19 MB a hash, so a morning's sign-ins do not swamp a small server.
_hasher = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)


def _long_enough(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise Fault(Message("Must be at least {limit} characters.", limit=SHORTEST_PASSWORD))
    return password


Password = Annotated[str, Field(max_length=200), AfterValidator(_long_enough)]


class UserForm(Form):
    username: Name
    role: Role
    password: Password | None = None
    acts_for: Name | None = None
    """The driver, customer or subcontractor, as the sheets name it."""


def hash_password(password: str) -> str:
    return _hasher.hash(password)


@transaction()
def add_user(form: UserForm, by: User | None = None) -> User:
    if find(User, form.username):
        raise Invalid.of({"username": Message("“{name}” is taken.", name=form.username)})
    user = User(
        username=form.username,
        key=match_key(form.username),
        role=form.role,
        password_hash=hash_password(form.password) if form.password else None,
        **party_of(form.role, form.acts_for),
    )
    db.session.add(user)
    audit.record(Message("Added the user {name}.", name=user.username), by)
    return user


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
    stored = user.password_hash if user and user.active else None
    try:
        _hasher.verify(stored or _decoy_hash(), password)
    except VerificationError:
        user = None
    if user is None:
        raise SignedOut(Message("Wrong user name or password."), code="wrong-password")
    return user


@cache
def _decoy_hash() -> str:
    # An unknown name takes as long to refuse as a wrong password.
    return hash_password(secrets.token_hex())
