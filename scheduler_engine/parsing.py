"""Turns outside data into a `Problem`, or says which item, field and value is wrong."""

from collections import Counter
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from scheduler_engine.problem import (
    MAX_LORRIES,
    MAX_ORDERS,
    MAX_STARTS,
    MAX_STARTS_AN_ORDER,
    Lorry,
    Order,
    PastJob,
    Problem,
    TimeOff,
    Trip,
    Weights,
)

_MOST_FAULTS_SHOWN = 20
_ITEM_NAMES = {"lorries": "lorry", "orders": "order", "history": "history entry"}
_PARTS: dict[type[BaseModel], dict[str, type[BaseModel]]] = {
    Problem: {"lorries": Lorry, "orders": Order, "history": PastJob, "weights": Weights},
    Lorry: {"other_days": Trip, "unavailable": TimeOff},
}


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
    _refuse(_too_many_starts(problem))
    return problem


def unknown_fields(data: object) -> list[str]:
    """A line on each field that would be ignored. A misspelt limit is no limit at all."""
    first: dict[tuple[type[BaseModel], str], str] = {}
    counts: Counter[tuple[type[BaseModel], str]] = Counter()
    for where, model, name in _strays(data, Problem, ""):
        first.setdefault((model, name), where)
        counts[model, name] += 1
    lines = []
    for (model, name), where in list(first.items())[:_MOST_FAULTS_SHOWN]:
        more = f" here and in {counts[model, name] - 1} more" if counts[model, name] > 1 else ""
        meant = get_close_matches(name.lower(), model.model_fields, 1)
        guess = f". Did you mean {meant[0]!r}?" if meant else ""
        lines.append(f"{where}unknown field {name!r:.80} is ignored{more}{guess}")
    hidden = len(first) - len(lines)
    return lines + ([f"…and {hidden} more"] if hidden else [])


def _strays(
    item: object, model: type[BaseModel], where: str
) -> Iterator[tuple[str, type[BaseModel], str]]:
    if not isinstance(item, Mapping):
        return
    known = model.model_fields
    yield from ((where, model, str(name)) for name in item if name not in known)
    for field, inner in _PARTS.get(model, {}).items():
        parts = item.get(field)
        for place, part in enumerate(parts if isinstance(parts, list | tuple) else [parts]):
            label = _label(field, place, part) if field in _ITEM_NAMES else field
            yield from _strays(part, inner, f"{where}{label}: ")


def _label(field: str, place: int, item: object) -> str:
    name = item.get("id") if isinstance(item, Mapping) else None
    return f"{_ITEM_NAMES[field]} {name or f'number {place + 1}'}"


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
        where.append(_label(str(path[0]), path[1], data[str(path[0])][path[1]]))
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


def _too_many_starts(problem: Problem) -> Iterator[str]:
    if not problem.has_windows:
        return
    step = problem.start_step_minutes
    starts = {order.id: len(order.moves(step)) for order in problem.orders}
    wide = {name: count for name, count in starts.items() if count > MAX_STARTS_AN_ORDER}
    for name, count in wide.items():
        yield (
            f"order {name}: earliest_start to latest_start, with start_step_minutes {step}, "
            f"gives {count} starts, past the limit of {MAX_STARTS_AN_ORDER} for one order"
        )
    if not wide and (total := sum(starts.values())) > MAX_STARTS:
        yield (
            f"start_step_minutes: {step} gives the orders {total} starts, past the limit of "
            f"{MAX_STARTS} in one problem"
        )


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
