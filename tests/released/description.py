"""Describes what a program can rely on: routes, commands and Python names.

`python -m tests.released.description` stores the description of this version, once.
"""

import ast
import dataclasses
import inspect
import json
import pkgutil
import sys
import tomllib
from enum import Enum
from importlib import import_module
from pathlib import Path

import click
from pydantic import BaseModel
from sqlalchemy.orm import declared_attr

from backend.api.http.routing import RULES
from backend.app import bare_app
from backend.cli.base import cloe

HERE = Path(__file__).parent
_PROSE = {"description", "summary", "title", "tags"}
# Importing these starts something.
_SCRIPTS = ("backend.migrations.env", "backend.migrations.versions")


def routes():
    app = bare_app()
    spec = _without_prose(app.spec)
    return {
        "addresses": {
            f"{method} {rule.rule}": sorted(RULES[rule.endpoint].who)
            for rule in app.url_map.iter_rules()
            for method in rule.methods - {"HEAD", "OPTIONS"}
        },
        "operations": {
            f"{method.upper()} {path}": operation
            for path, methods in spec["paths"].items()
            for method, operation in methods.items()
        },
        "schemas": spec["components"]["schemas"],
    }


def _without_prose(node, fields=False):
    if isinstance(node, list):
        return [_without_prose(item) for item in node]
    if not isinstance(node, dict):
        return node
    return {
        key: _without_prose(value, key == "properties" and not fields)
        for key, value in node.items()
        if fields or key not in _PROSE
    }


def commands(command=cloe, name="cloe"):
    found = {name: [_parameter(parameter) for parameter in command.params]}
    if isinstance(command, click.Group):
        context = click.Context(command)
        for word in command.list_commands(context):
            found |= commands(command.get_command(context, word), f"{name} {word}")
    return found


def _parameter(parameter):
    return {
        "spellings": parameter.opts + parameter.secondary_opts,
        "positional": isinstance(parameter, click.Argument),
        "required": parameter.required,
        "choices": [getattr(c, "value", c) for c in getattr(parameter.type, "choices", ())],
    }


def python_names():
    """Each public name that a module defines, with its arguments where it takes any."""
    found = {}
    for root in ("backend", "scheduler_engine"):
        below = pkgutil.walk_packages(import_module(root).__path__, f"{root}.")
        for name in (root, *(module.name for module in below)):
            if not name.startswith(_SCRIPTS):
                module = import_module(name)
                found[name] = {
                    path: arguments(look_up(module, path)) for path in _public_paths(module)
                }
    return found


def _public_paths(module):
    yield from getattr(module, "__all__", ())
    for name, node in _definitions(ast.parse(Path(module.__file__).read_text(encoding="utf-8"))):
        yield name
        if isinstance(node, ast.ClassDef):
            yield from (f"{name}.{member}" for member, _ in _definitions(node))


def _definitions(parent):
    for node in parent.body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names = [node.name]
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names = [n.id for target in targets for n in ast.walk(target) if hasattr(n, "id")]
        else:
            continue
        yield from ((name, node) for name in names if not name.startswith("_"))


def look_up(module, path):
    """Raises AttributeError if it is gone. A field that has no value on its class gives None."""
    name, _, member = path.partition(".")
    found = getattr(module, name)
    if not member:
        return found
    if issubclass(found, BaseModel) and member in found.model_fields:
        return None
    if any(member in vars(base).get("__annotations__", ()) for base in found.__mro__):
        return None
    if isinstance(inspect.getattr_static(found, member), declared_attr):
        return None
    return getattr(found, member)


def arguments(thing):
    """As in `["order", "by=", "*", "seed="]`. None for what has no arguments of ours."""
    if inspect.isclass(thing) and not issubclass(thing, Enum):
        if issubclass(thing, BaseModel):
            fields = thing.model_fields.items()
            return ["*", *(name if field.is_required() else f"{name}=" for name, field in fields)]
        own = getattr(thing.__init__, "__module__", "").startswith(("backend", "scheduler_engine"))
        if hasattr(thing, "__table__") or not (own or dataclasses.is_dataclass(thing)):
            return list(getattr(thing, "_fields", ())) or None
    elif not (inspect.isfunction(thing) or inspect.ismethod(thing)):
        return None
    listed = []
    for parameter in inspect.signature(thing).parameters.values():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        if parameter.kind == parameter.KEYWORD_ONLY and "*" not in listed:
            listed.append("*")
        listed.append(parameter.name + ("" if parameter.default is parameter.empty else "="))
    return listed


def _one_entry_a_line(description):
    def entries(section):
        return ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in sorted(section.items()))

    sections = (f'"{name}": {{\n{entries(part)}\n}}' for name, part in description.items())
    return "{\n" + ",\n".join(sections) + "\n}\n"


if __name__ == "__main__":
    version = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text())["project"]["version"]
    if (file := HERE / f"{version}.json").exists():
        sys.exit(f"{file} is already stored, and must never change.")
    file.write_text(
        _one_entry_a_line(routes() | {"commands": commands(), "python": python_names()})
    )
