"""Turns outside data into a `Problem`, or says which item, field and value is wrong."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from scheduler_engine.problem import MAX_LORRIES, MAX_ORDERS, Problem

_MOST_FAULTS_SHOWN = 20
_ITEM_NAMES = {"lorries": "lorry", "orders": "order", "history": "history entry"}


class ProblemError(ValueError):
    """The problem cannot be planned as it stands."""


def parse_problem(data: Problem | Mapping[str, Any]) -> Problem:
    if not isinstance(data, Problem | Mapping):
        raise ProblemError("A problem is a JSON object with `lorries` and `orders`.")
    _refuse(_oversized(dict(data)))
    try:
        problem = data if isinstance(data, Problem) else Problem.model_validate(dict(data))
    except ValidationError as error:
        raise ProblemError(_join([_describe(dict(data), f) for f in error.errors()])) from None
    _refuse(_repeats(problem))
    _refuse(_unknown_zones(problem))
    return problem


def _refuse(faults: Iterator[str]) -> None:
    if found := list(faults):
        raise ProblemError(_join(found))


def _join(faults: list[str]) -> str:
    hidden = len(faults) - _MOST_FAULTS_SHOWN
    return "\n".join(faults[:_MOST_FAULTS_SHOWN] + ([f"…and {hidden} more"] if hidden > 0 else []))


def _oversized(data: Mapping[str, Any]) -> Iterator[str]:
    for field, limit in (("lorries", MAX_LORRIES), ("orders", MAX_ORDERS)):
        items = data.get(field)
        if isinstance(items, list | tuple) and len(items) > limit:
            yield f"{field}: {len(items)} is past the limit of {limit} in one problem"


def _describe(data: Mapping[str, Any], fault: ErrorDetails) -> str:
    path = list(fault["loc"])
    where = []
    if len(path) > 1 and path[0] in _ITEM_NAMES and isinstance(path[1], int):
        item = data[str(path[0])][path[1]]
        name = item.get("id") if isinstance(item, Mapping) else None
        where.append(f"{_ITEM_NAMES[str(path[0])]} {name or f'number {path[1] + 1}'}")
        path = path[2:]
    if path:
        where.append(".".join(map(str, path)))
    if fault["type"] == "missing":
        return f"{': '.join(where)} is missing"
    text = fault["msg"].removeprefix("Value error, ").replace("Input should", "must")
    text = text.replace("valid tuple", "list")
    if not isinstance(fault["input"], Mapping):
        text += f" (got {fault['input']!r:.80})"
    return ": ".join([*where, text])


def _repeats(problem: Problem) -> Iterator[str]:
    for what, values in (
        ("lorries: id", [lorry.id for lorry in problem.lorries]),
        ("orders: id", [order.id for order in problem.orders]),
        ("objectives:", list(problem.objectives)),
    ):
        yield from (f"{what} {v!r} is repeated" for v, n in Counter(values).items() if n > 1)
    first_lorry: dict[str, str] = {}
    for lorry in problem.lorries:
        if (other := first_lorry.setdefault(lorry.driver, lorry.id)) != lorry.id:
            yield f"lorry {lorry.id}: driver {lorry.driver!r} is repeated; see lorry {other}"


def _unknown_zones(problem: Problem) -> Iterator[str]:
    table = problem.travel_minutes
    if table is None:
        return
    known = set(table).union(*table.values())
    for order in problem.orders:
        for field, zone in (("pickup", order.pickup), ("dropoff", order.dropoff)):
            if zone is None:
                yield f"order {order.id}: {field} is missing, and travel_minutes needs it"
            elif zone not in known:
                yield f"order {order.id}: {field} {zone!r} is not in travel_minutes"
