"""The OpenAPI file, from which the app's types are generated."""

import json
import re
from typing import Any

from apiflask import APIFlask
from pydantic import TypeAdapter

from backend.company.hints import Topic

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


def attach(app: APIFlask) -> None:
    app.config.update(
        OPENAPI_VERSION="3.1.0",
        SECURITY_SCHEMES={"token": {"type": "http", "scheme": "bearer"}},
        VALIDATION_ERROR_SCHEMA=_ERROR,
        HTTP_ERROR_SCHEMA=_ERROR,
        AUTO_TAGS=False,
    )
    app.spec_processor(_name_models_once)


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
