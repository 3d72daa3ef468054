"""Declaring a route, and who may call it. A route with no rule is refused."""

import inspect
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import wraps
from typing import Any, Literal, TypeVar

from apiflask import APIBlueprint, EmptySchema
from flask import Response, abort, request
from pydantic import BaseModel
from pydantic_core import PydanticSerializationError
from werkzeug.routing import IntegerConverter

from backend.api.http.caller import (
    asks_before_holds,
    current_login,
    current_user,
    refuse_cross_site,
    refuse_other_user,
)
from backend.errors import Forbidden
from backend.models.accounts import Role
from backend.safety.watch import asking_first
from scheduler_engine import Message

PREFIX = "/api/v1"
ANYONE: frozenset[Role] = frozenset()
"""Signed in or not."""
SIGNED_IN = frozenset(Role)
HOLDERS = frozenset({Role.DRIVER, Role.SUBCONTRACTOR})
ADMIN = frozenset({Role.ADMIN})

Method = Literal["GET", "POST", "PUT", "PATCH", "DELETE"]
View = TypeVar("View", bound=Callable[..., Any])


@dataclass(frozen=True)
class Rule:
    who: frozenset[Role]
    most_bytes: int | None = None


api = APIBlueprint("api", __name__, url_prefix=PREFIX)
RULES: dict[str, Rule] = {"openapi.spec": Rule(ANYONE)}
# An operationId starts with the name of its module, as that was first released.
_AREAS = {"lorries_and_drivers": "fleet", "excess": "subcontracting"}
_INPUTS = {"body": "json", "query": "query", "upload": "files"}


class IdConverter(IntegerConverter):
    """Short enough for the database's integers."""

    regex = r"[0-9]{1,9}"


def route(
    method: Method,
    path: str,
    who: Collection[Role],
    status: int = 200,
    most_bytes: int | None = None,
) -> Callable[[View], View]:
    """The view's annotations do the rest.

    A `body`, `query` or `upload` argument is checked against its model, and `user` is the caller.
    A `body` with a default may be left out.
    The view returns a model, a Flask response, or None for 204.
    """

    def declare(view: View) -> View:
        types = inspect.get_annotations(view, eval_str=True)
        answer = types["return"]

        @wraps(view)
        def handle(**arguments: Any) -> Any:
            if "user" in types:
                arguments["user"] = current_user()
            with asking_first(asks_before_holds()):
                result = view(**arguments)
            if isinstance(result, BaseModel):
                return _as_json(result, status)
            return ("", 204) if answer is None else result

        handler: Any = handle
        if answer is None:
            handler = api.output(EmptySchema, status_code=204)(handler)
        elif issubclass(answer, BaseModel):
            handler = api.output(answer, status_code=status)(handler)
        unchecked = handler
        for name, location in _INPUTS.items():
            if name in types:
                handler = api.input(types[name], location=location, arg_name=name)(handler)
        body = inspect.signature(view).parameters.get("body")
        if body and body.default is not body.empty:
            handler = _unless_empty(handler, unchecked)
        module = view.__module__.rpartition(".")[2]
        area = _AREAS.get(module, module)
        endpoint = f"{area}_{view.__name__}"
        security: Any = [{"token": []}] if who else []
        handler = api.doc(tags=[area], operation_id=endpoint, security=security)(handler)
        api.add_url_rule(path, endpoint, handler, methods=[method])
        RULES[f"{api.name}.{endpoint}"] = Rule(frozenset(who), most_bytes)
        return view

    return declare


def _as_json(model: BaseModel, status: int) -> Response | BaseModel:
    """In one step. APIFlask takes two, but can also escape half of a surrogate pair."""
    try:
        return Response(model.model_dump_json(by_alias=True), status, mimetype="application/json")
    except PydanticSerializationError:
        return model


def _unless_empty(with_body: Callable[..., Any], without: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(with_body)
    def handle(**arguments: Any) -> Any:
        return (with_body if request.get_data() else without)(**arguments)

    return handle


def check_access() -> None:
    if request.endpoint is None:
        return
    # PostgreSQL cannot even look for a NUL.
    if "\x00" in request.path:
        abort(404)
    rule = RULES.get(request.endpoint)
    refuse_cross_site()
    refuse_other_user()
    if rule is None or (rule.who and current_login().user.role not in rule.who):
        raise Forbidden(Message("Your account cannot do this."))
    if rule.most_bytes:
        request.max_content_length = rule.most_bytes
