"""The OpenAPI file, from which the app's types are generated."""

import inspect
import json
import re
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, get_args

from apiflask import APIFlask
from flask import Response
from pydantic import TypeAdapter

from backend.company.hints import Topic
from backend.spreadsheets.download import MEDIA_TYPES

PDF = "application/pdf"
PICTURES = ("image/jpeg", "image/png")
_View = TypeVar("_View", bound=Callable[..., Any])
_MEDIA_TYPES_OF: dict[Callable[..., Any], tuple[str, ...]] = {}
_FILE = {"schema": {"type": "string", "format": "binary"}}
_TEXT = {"type": "string"}
_ERROR = {
    "type": "object",
    "required": ["error"],
    "properties": {
        "error": {
            "type": "object",
            "required": ["code", "message", "fields"],
            "properties": {
                "code": _TEXT,
                "message": _TEXT,
                "fields": {"type": "object", "additionalProperties": _TEXT},
            },
        }
    },
}
_UNAVAILABLE = {
    "description": (
        "`busy`: another change kept this one waiting, and nothing was saved. Send it again after "
        "`Retry-After`. `no-database`: the server cannot reach its database."
    ),
    "headers": {"Retry-After": {"description": "Seconds", "schema": {"type": "integer"}}},
    "content": {"application/json": {"schema": {"$ref": "#/components/schemas/HTTPError"}}},
}


def gives_file(*media_types: str) -> Callable[[_View], _View]:
    """For a route that answers with a file. A sheet whose query has a `format` needs none."""

    def note(view: _View) -> _View:
        _MEDIA_TYPES_OF[view] = media_types
        return view

    return note


def attach(app: APIFlask) -> None:
    app.config.update(
        OPENAPI_VERSION="3.1.0",
        SECURITY_SCHEMES={"token": {"type": "http", "scheme": "bearer"}},
        VALIDATION_ERROR_SCHEMA=_ERROR,
        HTTP_ERROR_SCHEMA=_ERROR,
        AUTO_TAGS=False,
    )
    app.spec_processor(partial(_finish, app))


def _finish(app: APIFlask, spec: Any) -> Any:
    spec = _name_models_once(spec)
    spec["components"]["responses"] = {"Unavailable": _UNAVAILABLE}
    for operations in spec["paths"].values():
        for operation in operations.values():
            answers = operation["responses"]
            answers["503"] = {"$ref": "#/components/responses/Unavailable"}
            view = inspect.unwrap(app.view_functions[f"api.{operation['operationId']}"])
            if media_types := _MEDIA_TYPES_OF.get(view) or _sheet_types(view):
                answers["200"]["content"] = dict.fromkeys(media_types, _FILE)
    return spec


def _sheet_types(view: Callable[..., Any]) -> tuple[str, ...]:
    types = inspect.get_annotations(view, eval_str=True)
    if types["return"] is not Response or "query" not in types:
        return ()
    choice = types["query"].model_fields.get("format")
    return tuple(MEDIA_TYPES[name] for name in get_args(choice.annotation)) if choice else ()


def _name_models_once(spec: Any) -> Any:
    """APIFlask repeats a nested model under each parent, as `Parent.Child`."""
    flat = json.loads(re.sub(r"(#/components/schemas/)\w+\.", r"\1", json.dumps(spec)))
    models: dict[str, Any] = {}
    for full_name, schema in flat["components"]["schemas"].items():
        name = full_name.rpartition(".")[2]
        first = models.setdefault(name, schema)
        if list(first.get("properties", ())) != list(schema.get("properties", ())):
            raise TypeError(f"Two different models are called {name}")
    # No route carries a hint, but the app checks its topics against this.
    models["Topic"] = TypeAdapter(Topic).json_schema()
    flat["components"]["schemas"] = models
    return flat
