"""The twelve rules. Planning, a manual move and every "why not" text ask this one list."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from scheduler_engine import reasons
from scheduler_engine.fleet import Fleet, Mask
from scheduler_engine.messages import Message
from scheduler_engine.problem import RATING_RADIUS_M, Lorry, Order
from scheduler_engine.travel import Trips


@dataclass(frozen=True)
class Rule:
    """A rule on one order and one lorry."""

    name: str
    allows: Callable[[Fleet, Order], Mask]
    why_not: Callable[[Fleet, Lorry, Order], Message]
    timed: bool = False
    """Its answer can change with the start."""


@dataclass(frozen=True)
class PairRule:
    """A rule on two orders that share a lorry."""

    name: str
    clashes: Callable[[Fleet, Trips, Order], Mask]
    why_not: Callable[[Fleet, Order, Order], Message]


@dataclass(frozen=True)
class Breach:
    rule: str
    message: Message
    other_order: str | None = None


def _crane_rating(fleet: Fleet, order: Order) -> Mask:
    # The product is worked out in decimals, so equal figures round to the same float.
    return fleet.at_least("ton_metres", float(order.moment))


def _load_chart(fleet: Fleet, order: Order) -> Mask:
    if order.lift_t is None:
        return fleet.every()
    radius_m = RATING_RADIUS_M if order.radius_m is None else order.radius_m
    return fleet.chart_limits(radius_m) >= order.lift_t


def _reach(fleet: Fleet, order: Order) -> Mask:
    return fleet.at_least("reach_m", order.radius_m)


def _payload(fleet: Fleet, order: Order) -> Mask:
    if order.payload_t is None and not order.lift_only:
        # The order did not ask about the payload, so a lorry that states none still qualifies.
        return ~fleet.short_of("payload_t", order.lift_t)
    return fleet.at_least("payload_t", order.payload_t)


def _deck(fleet: Fleet, order: Order) -> Mask:
    long_enough = fleet.at_least("deck_length_m", order.length_m)
    return long_enough & fleet.at_least("deck_width_m", order.width_m)


def _gross_weight(fleet: Fleet, order: Order) -> Mask:
    return fleet.at_least("gvw_t", order.min_gvw_t) & fleet.at_most("gvw_t", order.max_gvw_t)


def _equipment(fleet: Fleet, order: Order) -> Mask:
    allowed = fleet.every()
    wanted = [("crane_type", order.crane_type), ("mounting", order.mounting)]
    for trait, value in wanted + [("feature", feature) for feature in order.features]:
        if value is not None:
            allowed &= fleet.having(trait, value)
    return allowed


def _site_access(fleet: Fleet, order: Order) -> Mask:
    listed = fleet.every() if order.allowed_lorries is None else fleet.named(order.allowed_lorries)
    return listed & ~fleet.driven_by(order.barred_drivers) if order.barred_drivers else listed


def _availability(fleet: Fleet, order: Order) -> Mask:
    if not len(fleet.time_off_owner):
        return fleet.every()
    begun = fleet.time_off_start < order.end.timestamp()
    touched = begun & (fleet.time_off_end > order.start.timestamp())
    return ~fleet.only(fleet.time_off_owner[touched])


def _job_length(fleet: Fleet, order: Order) -> Mask:
    limit = fleet.problem.max_shift_minutes
    seconds = order.end.timestamp() - order.start.timestamp()
    return fleet.every(limit is None or seconds <= 60 * limit)


def _rest(fleet: Fleet, order: Order) -> Mask:
    if not len(fleet.other_day_owner):
        return fleet.every()
    least_gap = 60 * fleet.problem.min_rest_minutes
    close = fleet.other_days.too_close(order, f"order {order.id} and other_days", least_gap)
    return ~fleet.only(fleet.other_day_owner[close])


def _overlap(_fleet: Fleet, orders: Trips, order: Order) -> Mask:
    return orders.too_close(order, f"order {order.id}")


def _shift_span(fleet: Fleet, orders: Trips, order: Order) -> Mask:
    limit = fleet.problem.max_shift_minutes
    if limit is None:
        return np.zeros(len(orders.start), dtype=bool)
    span = np.maximum(orders.end - order.start.timestamp(), order.end.timestamp() - orders.start)
    return np.asarray(span > 60 * limit)


RULES = (
    Rule("crane-rating", _crane_rating, reasons.crane_rating),
    Rule("load-chart", _load_chart, reasons.load_chart),
    Rule("reach", _reach, reasons.reach),
    Rule("payload", _payload, reasons.payload),
    Rule("deck", _deck, reasons.deck),
    Rule("gross-weight", _gross_weight, reasons.gross_weight),
    Rule("equipment", _equipment, reasons.equipment),
    Rule("site-access", _site_access, reasons.site_access),
    Rule("availability", _availability, reasons.availability, timed=True),
    Rule("shift-length", _job_length, reasons.job_length),
    Rule("rest", _rest, reasons.rest, timed=True),
)
PAIR_RULES = (
    PairRule("no-overlap", _overlap, reasons.overlap),
    PairRule("shift-length", _shift_span, reasons.shift_span),
)
