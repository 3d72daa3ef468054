"""A customer's way back in after forgetting its password: a mailed link that works once."""

import secrets
from datetime import timedelta
from typing import Annotated

from pydantic import Field
from sqlalchemy import delete, select

from backend import clock
from backend.accounts.logins import digest
from backend.accounts.users import PasswordResetForm, reset_password
from backend.company import audit
from backend.company.names import find
from backend.company.settings import CompanySettings
from backend.config import config
from backend.database import transaction
from backend.errors import Conflict, NotFound
from backend.forms import Form, Name
from backend.language import Language
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.resets import PasswordReset
from backend.models.sales import Customer
from backend.notifications.outbox import Notice, mail
from scheduler_engine import Message

LINK_MINUTES = 30


class ForgottenForm(Form):
    username: Name


class ResetLinkForm(PasswordResetForm):
    token: Annotated[str, Field(max_length=200)]


def resets_work() -> bool:
    """The link must not be built from a request's host, which a stranger can choose."""
    return bool(config().smtp_url and config().public_url)


@transaction()
def mail_reset_link(form: ForgottenForm, language: Language) -> None:
    """Says nothing of whether it did. Earlier links stay, so a stranger's asking spoils none."""
    if not resets_work():
        raise Conflict(Message("Ask the office for a new password."), code="no-mail")
    now, life = clock.now(), timedelta(minutes=LINK_MINUTES)
    db.session.execute(delete(PasswordReset).where(PasswordReset.expires_at <= now))
    user = find(User, form.username)
    if not (user and (address := _address_of(user))):
        return
    token = secrets.token_urlsafe(32)
    db.session.add(
        PasswordReset(
            user_id=user.id, token_hash=digest(token), sent_to=address, expires_at=now + life
        )
    )
    title = Message("A new password for {company}", company=CompanySettings.load().name)
    body = Message(
        "Someone asked to reset the password of the account “{name}”. The link below sets a new "
        "one. It works once, for {minutes} minutes. If it was not you, do nothing.",
        name=user.username,
        minutes=LINK_MINUTES,
    )
    # What follows the # reaches no server's log, and the courier wipes it from the outbox.
    notice = Notice(title, body, f"/reset-password#{token}", f"reset-{user.id}", life)
    mail(address, notice, user.language or language)
    audit.record(
        Message("Mailed a link to reset the password of {name}.", name=user.username), None
    )


@transaction()
def use_reset_link(form: ResetLinkForm) -> User:
    """Ends all of the account's sign-ins and links."""
    link = db.session.scalar(select(PasswordReset).filter_by(token_hash=digest(form.token)))
    if link and clock.now() < link.expires_at:
        user = db.session.get_one(User, link.user_id)
        if _address_of(user) == link.sent_to:
            reset_password(user, form, user)
            return user
    raise NotFound(Message("This link is wrong, used or too old. Ask for a new one."))


def _address_of(user: User) -> str | None:
    """None for an account that may not be reset by mail."""
    if user.role != Role.CUSTOMER or not (user.active and user.password_hash):
        return None
    return user.email or db.session.get_one(Customer, user.customer_id).email
