"""The demo's one-tap sign-in, and its workbook to import."""

import io
from typing import Annotated

from flask import Response, abort, send_file
from pydantic import Field

from backend.api.accounts.session import SessionView, session_view
from backend.api.http.caller import sign_in
from backend.api.http.description import gives_file
from backend.api.http.routing import ANYONE, route
from backend.company.names import find
from backend.config import config
from backend.demo.workbook import monday_in, week_of_bookings
from backend.forms import Form
from backend.models.accounts import STAFF, Role, User
from backend.spreadsheets.download import MEDIA_TYPES


class RoleForm(Form):
    role: Role


class WeekQuery(Form):
    weeks_ahead: Annotated[int, Field(ge=1, le=4)] = 1


@route("POST", "/demo/session", ANYONE)
def step_into_role(body: RoleForm) -> SessionView:
    """Sign in as a role. Only `cloe demo` has this; a real server answers 404."""
    if not config().demo or (user := find(User, body.role)) is None:
        abort(404)
    sign_in(user)
    return session_view()


@route("GET", "/sheets/orders/demo", STAFF)
@gives_file(MEDIA_TYPES["xlsx"])
def download_bookings(query: WeekQuery) -> Response:
    """Download a made-up week's workbook. Only `cloe demo` has this; a real server answers 404."""
    if not config().demo:
        abort(404)
    monday = monday_in(query.weeks_ahead)
    file, name = io.BytesIO(week_of_bookings(monday)), f"bookings-{monday}.xlsx"
    return send_file(file, MEDIA_TYPES["xlsx"], as_attachment=True, download_name=name)
