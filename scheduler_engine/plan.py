"""Writes a placement as a plan: the paper's three lists, and the score."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NotRequired, TypedDict

import numpy as np

from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.history import SATISFIED, Satisfaction
from scheduler_engine.messages import Message
from scheduler_engine.pins import Pins
from scheduler_engine.problem import Objective, Order, time_text
from scheduler_engine.rules import RULES, Breach


class Assignment(TypedDict):
    order: str
    lorry: str
    driver: str
    satisfaction: Satisfaction
    start: str
    end: str


class Subcontracted(TypedDict):
    order: str
    reason: str
    detail: str
    message: dict[str, Any]
    """`detail` as a stored `Message`, for translation."""


class ReleasedPin(TypedDict):
    order: str
    lorry: str
    rule: str
    detail: str
    message: dict[str, Any]


class Score(TypedDict):
    subcontract_cost: float
    subcontract_tonnage: float
    satisfied_tonnage: float
    satisfied_jobs: int
    moved: int
    retimed_jobs: NotRequired[int]
    """Like `retimed_minutes`, only where some order has a window."""
    retimed_minutes: NotRequired[int]


class Plan(TypedDict):
    algorithm: str
    assignments: list[Assignment]
    subcontracted: list[Subcontracted]
    available: list[str]
    released_pins: list[ReleasedPin]
    score: Score
    proven: list[Objective]
    cost_bound: NotRequired[float]
    """From `optimal`: no plan that is as good on the objectives ahead of cost costs less."""


def write_plan(
    day: Day, pins: Pins, placement: Placement, algorithm: str, proven: Sequence[Objective] = ()
) -> Plan:
    assignments, subcontracted = [], []
    for number, (order, lorry) in enumerate(_placed(day, placement)):
        if lorry == OUT:
            why = why_out(day, placement, number)
            subcontracted.append(
                Subcontracted(
                    order=order.id,
                    reason=why.rule,
                    detail=str(why.message),
                    message=why.message.to_json(),
                )
            )
        else:
            assignments.append(
                Assignment(
                    order=order.id,
                    lorry=day.lorries[lorry].id,
                    driver=day.lorries[lorry].driver,
                    satisfaction=day.history.satisfaction(order, lorry),
                    start=time_text(order.start),
                    end=time_text(order.end),
                )
            )
    working = set(placement.tolist())
    return Plan(
        algorithm=algorithm,
        assignments=assignments,
        subcontracted=subcontracted,
        available=[lorry.id for n, lorry in enumerate(day.lorries) if n not in working],
        released_pins=[
            ReleasedPin(
                order=day.orders[number].id,
                lorry=day.orders[number].pinned_to or "",
                rule=breach.rule,
                detail=str(breach.message),
                message=breach.message.to_json(),
            )
            for number, breach in sorted(pins.released.items())
        ],
        score=score_of(day, placement),
        proven=list(proven),
    )


def cost_gap(plan: Plan) -> float | None:
    """The greatest part of its cost that a better plan could save. None if it has no bound."""
    if "cost_bound" not in plan:
        return None
    cost = plan["score"]["subcontract_cost"]
    return 1 - plan["cost_bound"] / cost if cost else 0


def _placed(day: Day, placement: Placement) -> list[tuple[Order, int]]:
    """Each order at its chosen start, with its lorry."""
    copies = day.chosen(placement)[: len(day.copies)]
    return list(zip((day.orders[n] for n in copies), placement[copies].tolist(), strict=True))


def score_of(day: Day, placement: Placement) -> Score:
    placed = _placed(day, placement)
    out = [order for order, lorry in placed if lorry == OUT]
    satisfied = [
        order
        for order, lorry in placed
        if lorry != OUT and day.history.satisfaction(order, lorry) in SATISFIED
    ]
    score = Score(
        subcontract_cost=float(sum((order.cost for order in out), Decimal())),
        subcontract_tonnage=float(sum((order.tonnage for order in out), Decimal())),
        satisfied_tonnage=float(sum((order.tonnage for order in satisfied), Decimal())),
        satisfied_jobs=len(satisfied),
        moved=sum(
            order.previous_lorry is not None
            and (lorry == OUT or day.lorries[lorry].id != order.previous_lorry)
            for order, lorry in placed
        ),
    )
    if day.problem.has_windows:
        minutes = abs(day.moved_by[placement != OUT])
        score["retimed_jobs"] = int(np.count_nonzero(minutes))
        score["retimed_minutes"] = int(minutes.sum())
    return score


def why_out(day: Day, placement: Placement, number: int) -> Breach:
    """The one reason that best sums up why no lorry has this order."""
    if not day.lorries:
        return Breach("availability", Message("There are no lorries."))
    number = next((copy for copy in day.copies[number] if day.capable[copy].any()), number)
    capable = np.flatnonzero(day.capable[number])
    if not len(capable):
        return _last_rule_left(day, number)
    in_the_way = day.clash[number] & day.capable[number][placement] & (placement != OUT)
    order = day.orders[number]
    if len(free := capable[~day.fleet.only(placement[in_the_way])[capable]]):
        if day.group_number[number]:
            return Breach("group", Message("It goes out with the rest of its group."))
        spare = Message(
            "{lorry} could take it, but the plan leaves it out.", lorry=day.lorries[free[0]].id
        )
        return Breach("objectives", spare)
    overlapping = day.trips.too_close(order, f"order {order.id}")
    if not (in_the_way & overlapping).any():
        too_long = Message("Every lorry that can do it would pass the shift limit.")
        return Breach("shift-length", too_long)
    if len(capable) == 1:
        only = day.lorries[capable[0]].id
        return Breach("no-overlap", Message("Only {lorry} can do it, and it is busy.", lorry=only))
    busy = Message("All {count} lorries that can do it are busy.", count=len(capable))
    return Breach("no-overlap", busy)


def _last_rule_left(day: Day, number: int) -> Breach:
    """Applies the rules in turn, and names the one that stops the last candidates."""
    order, fleet = day.orders[number], day.fleet
    left = fleet.every()
    for rule in RULES:
        if not (passing := left & rule.allows(fleet, order)).any():
            break
        left = passing
    largest = day.lorries[int(np.where(left, fleet.figures["ton_metres"], -1).argmax())]
    if rule.name == "crane-rating":
        text = Message(
            "Needs {need} t·m; the largest crane is {has} t·m.",
            need=order.moment,
            has=largest.ton_metres,
        )
    else:
        text = Message(
            "No lorry can do it. The nearest is {lorry}: {reason}",
            lorry=largest.id,
            reason=rule.why_not(fleet, largest, order),
        )
    return Breach(rule.name, text)
