"""Signing in and out, and what the app needs to know at its start."""

from typing import Annotated

from flask import request
from pydantic import Field

from backend import clock
from backend.accounts.first_admin import SetUpForm, set_up_company
from backend.accounts.logins import choose_language, end_login, start_login
from backend.accounts.resets import resets_work
from backend.accounts.tokens import TokenForm, add_token
from backend.accounts.users import check_password
from backend.api.dispatching.phone_links import PhoneLink, links_of
from backend.api.http import caller
from backend.api.http.routing import ANYONE, SIGNED_IN, route
from backend.api.http.throttle import guessing
from backend.api.http.views import LocalTime, View
from backend.company.settings import CompanySettings
from backend.company.zones import zones_in_use
from backend.config import config
from backend.database import transaction
from backend.forms import Form, Instant, Name
from backend.language import Language
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.fleet import Driver
from backend.models.sales import Customer
from backend.models.subcontracting import Subcontractor
from backend.notifications.keys import PushKey
from backend.notifications.subscriptions import SubscriptionForm, subscribe


class Credentials(Form):
    username: Name
    password: Annotated[str, Field(max_length=200)]


class TokenRequest(Credentials):
    name: Name | None = Field(None, description="A named token does not lapse after 30 idle days")
    read_only: bool = False
    expires_at: Instant | None = None


class LanguageForm(Form):
    language: Language


class TokenView(View):
    token: str


class Me(View):
    id: int
    username: str
    role: Role
    language: Language | None
    acts_for: str | None


class ZoneName(View):
    name: str
    name_zh: str | None


class CompanyView(View):
    name: str
    phone: str | None
    phone_links: list[PhoneLink] = links_of("phone")
    country: str | None = None
    time_zone: str
    currency: str
    zones: list[ZoneName]
    push_key: str
    demo: bool
    password_reset: bool = False
    """A customer can ask for a link that sets a new password."""
    lacks_letterhead: bool = False
    """It still has the default name, or has no address, and its invoices would keep that."""


class SessionView(View):
    user: Me | None
    company: CompanyView
    now: LocalTime


@route("POST", "/tokens", ANYONE)
def make_token(body: TokenRequest) -> TokenView:
    """Get a bearer token for a program

    One that is read-only or expires, and is given no name, is named after its user.
    """
    user = _checked(body)
    if terms := body.model_dump(include=set(TokenForm.model_fields), exclude_defaults=True):
        return TokenView(token=add_token(user, TokenForm(**{"name": user.username} | terms), user))
    return TokenView(token=start_login(user, request.user_agent.string))


@route("GET", "/session", ANYONE)
def read_session() -> SessionView:
    """Who is signed in, and the company's public details"""
    if caller.login_if_any() and not caller.bearer_token():
        caller.set_cookie(caller.presented_token())
    return session_view()


@route("POST", "/session", ANYONE)
def sign_in(body: Credentials) -> SessionView:
    """Sign a browser in"""
    caller.sign_in(_checked(body))
    return session_view()


@route("DELETE", "/session", SIGNED_IN)
def sign_out() -> None:
    """End this sign-in or token"""
    end_login(caller.current_login())
    caller.set_cookie(None)


@route("POST", "/set-up", ANYONE)
def set_up(body: SetUpForm) -> SessionView:
    """Make the first admin, with the link that the server printed"""
    with transaction():
        caller.sign_in(set_up_company(body))
    return session_view()


@route("PUT", "/my/language", SIGNED_IN)
def set_language(body: LanguageForm, user: User) -> None:
    """Choose the language of screens and notifications"""
    choose_language(user, body.language)


@route("PUT", "/my/push-subscription", SIGNED_IN)
def set_push_subscription(body: SubscriptionForm) -> None:
    """Send notifications to this browser"""
    subscribe(body, caller.current_login(), caller.language())


def _checked(credentials: Credentials) -> User:
    with guessing(credentials.username):
        return check_password(credentials.username, credentials.password)


def session_view() -> SessionView:
    login = caller.login_if_any()
    settings = CompanySettings.load()
    company = CompanyView.fields_of(
        settings,
        country=settings.home,
        zones=zones_in_use(),
        push_key=PushKey.load().public(),
        demo=config().demo,
        password_reset=resets_work(),
        lacks_letterhead=not settings.address
        or settings.name == CompanySettings.model_fields["name"].default,
    )
    me = Me(**Me.fields_of(login.user, acts_for=acts_for(login.user))) if login else None
    return SessionView(user=me, company=CompanyView(**company), now=clock.now())


def acts_for(user: User) -> str | None:
    if user.driver_id:
        return db.session.get_one(Driver, user.driver_id).label
    if user.customer_id:
        return db.session.get_one(Customer, user.customer_id).name
    if user.subcontractor_id:
        return db.session.get_one(Subcontractor, user.subcontractor_id).name
    return None
