"""Lists the ways in which today's description breaks a released one."""

from importlib import import_module

from tests.released.description import arguments, look_up

_LOWER = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_UPPER = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


def route_breaks(old, new):
    for address, who in old["addresses"].items():
        if (now := new["addresses"].get(address)) is None:
            yield f"{address} is gone"
        elif now and not (who and set(who) <= set(now)):
            yield f"{address} is closed to some who could call it"
    for address, was in old["operations"].items():
        if (now := new["operations"].get(address)) is None:
            yield f"{address} is no longer described"
            continue
        if was.get("operationId") != now.get("operationId"):
            yield f"{address} has another operationId"
        schemas = old["schemas"], new["schemas"]
        yield from _compare(_request(was), _request(now), schemas, address, sent=True)
        yield from _compare(_answers(was), _answers(now), schemas, f"{address} answer", sent=False)


def _request(operation):
    parameters, body = operation.get("parameters", []), operation.get("requestBody", {})
    fields = {parameter["name"]: parameter["schema"] for parameter in parameters}
    for part in body.get("content", {}).values():
        fields["body"] = part["schema"]
    return {
        "type": "object",
        "properties": fields,
        "required": [parameter["name"] for parameter in parameters if parameter.get("required")],
    }


def _answers(operation):
    answers = operation["responses"].items()
    return {
        "type": "object",
        "properties": {
            status: answer.get("content", {}).get("application/json", {}).get("schema", {})
            for status, answer in answers
            if status.startswith("2")
        },
    }


def _forms(schema, known):
    """The alternatives that a schema allows, by type."""
    if "$ref" in schema:
        return _forms(known[schema["$ref"].rpartition("/")[2]], known)
    if "anyOf" not in schema:
        return {schema.get("type"): schema}
    return {kind: form for one in schema["anyOf"] for kind, form in _forms(one, known).items()}


def _compare(old, new, schemas, where, sent):
    """What is sent may only widen. An answer may gain fields and values, but no new type."""
    was, now = _forms(old, schemas[0]), _forms(new, schemas[1])
    if None not in (now if sent else was):
        for kind in (was.keys() - now.keys()) if sent else (now.keys() - was.keys()):
            yield f"{where} can no longer be {kind}" if sent else f"{where} can now be {kind}"
    for kind in was.keys() & now.keys():
        yield from _compare_forms(was[kind], now[kind], schemas, where, sent)


def _compare_forms(was, now, schemas, where, sent):
    if (
        "enum" in now
        and ("enum" in was or sent)
        and not set(was.get("enum", [...])) <= set(now["enum"])
    ):
        yield f"{where} has lost a value"
    before, after = set(was.get("required", ())), set(now.get("required", ()))
    fields = now.get("properties", {})
    if sent:
        yield from (f"{where} now needs {name}" for name in after - before)
        for limits, wider in ((_LOWER, min), (_UPPER, max)):
            for limit in set(limits) & now.keys():
                if limit not in was or wider(was[limit], now[limit]) != now[limit]:
                    yield f"{where} has a tighter {limit}"
        if "body" in fields and "body" not in was.get("properties", {}):
            body = _forms(fields["body"], schemas[1])["object"]
            yield from (f"{where} now needs {name}" for name in body.get("required", ()))
    else:
        yield from (f"{where} may leave out {name}" for name in (before - after) & fields.keys())
    for name, field in was.get("properties", {}).items():
        if name in fields:
            yield from _compare(field, fields[name], schemas, f"{where} {name}", sent)
        else:
            yield f"{where} has lost {name}"
    for inner in ("items", "additionalProperties"):
        if isinstance(was.get(inner), dict) and isinstance(now.get(inner), dict):
            yield from _compare(was[inner], now[inner], schemas, where, sent)


def command_breaks(old, new):
    for command, before in old.items():
        if (after := new.get(command)) is None:
            yield f"{command} is gone"
            continue
        was, now = _by_spelling(before), _by_spelling(after)
        for name, parameter in was.items():
            if name not in now:
                yield f"{command} has lost {name}"
            elif (choices := now[name]["choices"]) and not (
                parameter["choices"] and set(parameter["choices"]) <= set(choices)
            ):
                yield f"{command} {name} has lost a choice"
        for name, parameter in now.items():
            if parameter["required"] and not was.get(name, {}).get("required"):
                yield f"{command} now needs {name}"


def _by_spelling(parameters):
    positional = (parameter for parameter in parameters if parameter["positional"])
    flags = {name: p for p in parameters if not p["positional"] for name in p["spellings"]}
    return flags | {f"argument {place}": p for place, p in enumerate(positional, 1)}


def python_breaks(old):
    for name, paths in old.items():
        try:
            module = import_module(name)
        except ImportError:
            yield f"{name} is gone"
            continue
        for path, before in paths.items():
            try:
                after = arguments(look_up(module, path))
            except AttributeError:
                yield f"{name}.{path} is gone"
                continue
            if before is not None and not takes_the_same_calls(before, after or []):
                yield f"{name}.{path} took {before}, and now takes {after}"


def takes_the_same_calls(before, after):
    def names(listed):
        return [name.rstrip("=") for name in listed if name != "*"]

    def positional(listed):
        return names(listed[: listed.index("*")] if "*" in listed else listed)

    needed = {name for name in after if name != "*" and not name.endswith("=")}
    in_place = positional(after)[: len(positional(before))] == positional(before)
    return in_place and set(names(before)) <= set(names(after)) and needed <= set(before)
