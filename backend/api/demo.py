"""The demo's one-tap sign-in."""

from flask import abort

from backend.api.accounts.session import SessionView, session_view
from backend.api.http.caller import sign_in
from backend.api.http.routing import ANYONE, route
from backend.company.names import find
from backend.config import config
from backend.forms import Form
from backend.models.accounts import Role, User


class RoleForm(Form):
    role: Role


@route("POST", "/demo/session", ANYONE)
def step_into_role(body: RoleForm) -> SessionView:
    """Sign in as a role. Only `cloe demo` has this; a real server answers 404."""
    if not config().demo or (user := find(User, body.role)) is None:
        abort(404)
    sign_in(user)
    return session_view()
