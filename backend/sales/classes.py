"""The fleet by crane class, and what each class can lift."""

from dataclasses import dataclass
from decimal import ROUND_DOWN, Decimal
from itertools import groupby

from sqlalchemy import select

from backend.models.base import db
from backend.models.fleet import Lorry
from scheduler_engine import parse_problem
from scheduler_engine.fleet import Fleet
from scheduler_engine.problem import exact

RADII_M = (2, 4, 6, 8, 10, 12, 15, 20)
_CRANE_FIGURES = ("ton_metres", "reach_m", "load_chart", "payload_t")


@dataclass(frozen=True)
class CraneClass:
    """Each figure is that of the class's best lorry."""

    ton_metres: float
    lorries: int
    reach_m: float | None
    payload_t: float | None
    deck_length_m: float | None
    crane_types: list[str]
    features: list[str]
    lifts_t: list[float | None]
    """At each of `RADII_M`. None is out of reach."""


def working_lorries() -> list[Lorry]:
    working = select(Lorry).filter_by(active=True).order_by(Lorry.ton_metres, Lorry.plate)
    return list(db.session.scalars(working))


def crane_classes() -> list[CraneClass]:
    by_size = groupby(working_lorries(), key=lambda lorry: lorry.ton_metres)
    return [_describe(size, list(lorries)) for size, lorries in by_size]


def _describe(size: float, lorries: list[Lorry]) -> CraneClass:
    def greatest(figure: str) -> float | None:
        return max(filter(None, (getattr(lorry, figure) for lorry in lorries)), default=None)

    fleet = _cranes(lorries)
    return CraneClass(
        size,
        len(lorries),
        greatest("reach_m"),
        greatest("payload_t"),
        greatest("deck_length_m"),
        sorted({lorry.crane_type for lorry in lorries if lorry.crane_type}),
        sorted({feature for lorry in lorries for feature in lorry.features}),
        [_most_lifted(fleet, size, radius) for radius in RADII_M],
    )


def can_lift(lorries: list[Lorry], lift_t: float, radius_m: float) -> bool:
    """Whether the reach and the load chart of any of them allow it."""
    fleet = _cranes(lorries)
    return bool((fleet.chart_limits(radius_m)[fleet.at_least("reach_m", radius_m)] >= lift_t).any())


def too_heavy_to_carry(lorries: list[Lorry], lift_t: float) -> bool:
    """Whether there are lorries, and the piece passes the payload of every one."""
    return bool(lorries) and bool(_cranes(lorries).short_of("payload_t", lift_t).all())


def _cranes(lorries: list[Lorry]) -> Fleet:
    cranes = [
        {"id": n, "driver": n, **{name: getattr(lorry, name) for name in _CRANE_FIGURES}}
        for n, lorry in enumerate(lorries)
    ]
    return Fleet(parse_problem({"lorries": cranes}))


def _most_lifted(fleet: Fleet, size: float, radius_m: int) -> float | None:
    limits = fleet.chart_limits(radius_m)[fleet.at_least("reach_m", radius_m)]
    charted = max((float(limit) for limit in limits if limit > 0), default=None)
    if charted is None:
        return None
    # Rounded down, since someone may order exactly what the page says.
    return float(min(exact(size) / radius_m, exact(charted)).quantize(Decimal("0.01"), ROUND_DOWN))
