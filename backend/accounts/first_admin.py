"""A new company has no password. Whoever runs the server gets a link that makes its admin."""

import secrets

from sqlalchemy import select

from backend.accounts.logins import digest
from backend.accounts.users import Password, UserForm, add_user
from backend.company.setting_edits import save_company
from backend.company.settings import CountryCode, Settings, TimeZone
from backend.company.zone_edits import ZoneForm, add_zone
from backend.company.zones import find_zone
from backend.database import transaction
from backend.errors import Forbidden
from backend.forms import Form, Name
from backend.models.accounts import Role, User
from backend.models.base import db
from scheduler_engine import Message


class _SetUpLink(Settings):
    key = "set-up-link"

    token_hash: str | None = None


class SetUpForm(Form):
    token: Name
    company: Name
    username: Name
    password: Password
    country: CountryCode | None = None
    """A two-letter code. With none, the company stays where it is: a new one is in Hong Kong."""
    time_zone: TimeZone | None = None
    """Needed in a country that has several."""
    town: Name | None = None
    """The first zone."""


def has_admin() -> bool:
    return db.session.scalar(select(User.id).filter_by(role=Role.ADMIN, active=True)) is not None


def new_set_up_token() -> str | None:
    # Outside a transaction, so that a server can start while another writer is stalled.
    if has_admin():
        return None
    token = secrets.token_urlsafe(24)
    _SetUpLink.change(token_hash=digest(token))
    return token


@transaction()
def set_up_company(form: SetUpForm) -> User:
    if has_admin() or _SetUpLink.load().token_hash != digest(form.token):
        raise Forbidden(Message("This set-up link has been used or replaced by a newer one."))
    _SetUpLink.change(token_hash=None)
    if form.town and not find_zone(form.town):
        add_zone(ZoneForm(name=form.town), None)
    place = form.model_dump(include={"country", "time_zone"}, exclude_none=True)
    save_company({"name": form.company, **place})
    return add_user(UserForm(username=form.username, password=form.password, role=Role.ADMIN))
