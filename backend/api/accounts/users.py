"""Accounts: an admin's control of all of them, and each user's of their own."""

from collections.abc import Sequence

from sqlalchemy import func, select

from backend.accounts import logins, tokens, users
from backend.accounts.tokens import TokenForm
from backend.accounts.users import (
    EmailForm,
    PasswordChangeForm,
    PasswordResetForm,
    UserDetailsForm,
    UserForm,
)
from backend.api.accounts.session import TokenView
from backend.api.http.caller import current_login
from backend.api.http.routing import ADMIN, SIGNED_IN, route
from backend.api.http.throttle import guessing
from backend.api.http.views import LocalTime, Page, PageQuery, View, page_of_list, page_of_rows
from backend.company.edits import fetch
from backend.config import config
from backend.database import transaction
from backend.errors import NotFound
from backend.models.accounts import PLANNERS, Login, Role, User
from backend.models.base import db
from backend.models.fleet import Driver
from backend.models.sales import Customer
from backend.models.subcontracting import Subcontractor
from scheduler_engine import Message


class UserView(View):
    id: int
    username: str
    role: Role
    acts_for: str | None
    active: bool
    has_password: bool
    seen_at: LocalTime | None
    email: str | None = None


class AccountView(UserView):
    mail_is_set_up: bool


class LoginView(View):
    id: int
    device: str
    created_at: LocalTime
    seen_at: LocalTime
    is_this_one: bool
    name: str | None = None
    """Of a named token."""
    read_only: bool = False
    expires_at: LocalTime | None = None


class UserPage(Page[UserView]):
    pass


class LoginPage(Page[LoginView]):
    pass


def user_views(accounts: Sequence[User]) -> list[UserView]:
    party = func.coalesce(Driver.code, Customer.name, Subcontractor.name)
    seen = select(func.max(Login.seen_at)).where(Login.user_id == User.id).scalar_subquery()
    facts = (
        select(User.id, party, seen)
        .outerjoin(Driver, Driver.id == User.driver_id)
        .outerjoin(Customer, Customer.id == User.customer_id)
        .outerjoin(Subcontractor, Subcontractor.id == User.subcontractor_id)
        .where(User.id.in_([account.id for account in accounts]))
    )
    known = {n: {"acts_for": name, "seen_at": at} for n, name, at in db.session.execute(facts)}
    return [
        UserView(**UserView.fields_of(one, has_password=bool(one.password_hash), **known[one.id]))
        for one in accounts
    ]


def _login_page(owner: User, query: PageQuery) -> LoginPage:
    found, cursor = page_of_list(logins.open_logins(owner), query)
    views = [
        LoginView(**LoginView.fields_of(login, is_this_one=login is current_login()))
        for login in found
    ]
    return LoginPage(items=views, next=cursor)


@route("GET", "/users", ADMIN)
def list_users(query: PageQuery) -> UserPage:
    """List the users, revoked ones too"""
    found, cursor = page_of_rows(select(User), User, query)
    return UserPage(items=user_views(found), next=cursor)


@route("POST", "/users", ADMIN, status=201)
def add_user(body: UserForm, user: User) -> UserView:
    """Add a user"""
    return user_views([users.add_user(body, user)])[0]


@route("PUT", "/users/<int:user_id>", ADMIN)
def change_user(user_id: int, body: UserDetailsForm, user: User) -> UserView:
    """Change a user's name, role or e-mail address"""
    return user_views([users.change_user(fetch(User, user_id), body, user)])[0]


@route("POST", "/users/<int:user_id>/revoke", ADMIN)
def revoke_user(user_id: int, user: User) -> UserView:
    """Shut a user out, and end their sign-ins, sockets and pushes"""
    return user_views([users.revoke_user(fetch(User, user_id), user)])[0]


@route("POST", "/users/<int:user_id>/restore", ADMIN)
def restore_user(user_id: int, user: User) -> UserView:
    """Let a revoked user sign in again"""
    return user_views([users.restore_user(fetch(User, user_id), user)])[0]


@route("PUT", "/users/<int:user_id>/password", ADMIN)
def reset_password(user_id: int, body: PasswordResetForm, user: User) -> None:
    """Set a user's password, and sign them out"""
    users.reset_password(fetch(User, user_id), body, user, keep=current_login())


@route("GET", "/users/<int:user_id>/logins", ADMIN)
def list_logins(user_id: int, query: PageQuery) -> LoginPage:
    """List a user's sign-ins and tokens"""
    return _login_page(fetch(User, user_id), query)


@route("POST", "/users/<int:user_id>/tokens", ADMIN, status=201)
def add_token(user_id: int, body: TokenForm, user: User) -> TokenView:
    """Make a named token with a user's rights, for a program. It cannot be read again."""
    return TokenView(token=tokens.add_token(fetch(User, user_id), body, user))


@route("GET", "/my/account", SIGNED_IN)
def read_my_account(user: User) -> AccountView:
    """Read your own account"""
    return AccountView(**dict(user_views([user])[0]), mail_is_set_up=bool(config().smtp_url))


@route("PUT", "/my/email", PLANNERS)
def set_my_email(body: EmailForm, user: User) -> None:
    """Say where to mail what needs a decision, or null for no mail"""
    users.set_email(user, body.email, user)


@route("PUT", "/my/password", SIGNED_IN)
def change_password(body: PasswordChangeForm, user: User) -> None:
    """Change your password, and sign out everywhere else"""
    with guessing(user.username):
        users.change_password(current_login(), body)


@route("GET", "/my/logins", SIGNED_IN)
def list_my_logins(query: PageQuery, user: User) -> LoginPage:
    """List your own sign-ins and tokens"""
    return _login_page(user, query)


@route("DELETE", "/logins/<int:login_id>", SIGNED_IN)
def revoke_login(login_id: int, user: User) -> None:
    """End a sign-in or token, with its sockets and pushes. Only an admin can end another's."""
    with transaction():
        login = db.session.get(Login, login_id)
        if login is None or (login.user_id != user.id and user.role != Role.ADMIN):
            raise NotFound(Message("There is no such sign-in."))
        logins.revoke_login(login, user)
