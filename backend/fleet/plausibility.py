"""Whether a lorry's or a load's figures can be believed. Forms, the API and sheets all ask here."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import Protocol

from backend.errors import Invalid
from backend.fleet.requirements import LORRY_CAPABILITIES, Abilities
from backend.models.fleet import Lorry
from scheduler_engine import Message
from scheduler_engine.problem import exact

# A real chart keeps near or under the rating. The margin allows for a rating that is rounded down.
CHART_MARGIN = 1.5
# Wide enough for a pick-up with a small crane and for an articulated lorry with the largest.
USUAL_RANGES = {
    "ton_metres": (1, 300),
    "reach_m": (2, 50),
    "deck_length_m": (2, 16),
    "deck_width_m": (1.2, 3.5),
    "payload_t": (0.3, 60),
    "gvw_t": (2, 80),
}
# No weight of any kind in this trade comes near it.
MOST_TONNES = 200
LONGEST_USUAL_JOB = timedelta(hours=24)


@dataclass(frozen=True)
class Doubt:
    field: str
    key: str
    """Spells out the figures, so that a planner's word for them does not cover later ones."""
    message: Message
    impossible: bool = False
    """It is refused, and nobody can confirm it."""


class Load(Protocol):
    @property
    def lift_t(self) -> float | None: ...
    @property
    def payload_t(self) -> float | None: ...
    @property
    def lift_only(self) -> bool: ...


class PlacedLoad(Load, Protocol):
    @property
    def pickup(self) -> str | None: ...
    @property
    def dropoff(self) -> str | None: ...
    @property
    def pickup_address(self) -> str | None: ...
    @property
    def dropoff_address(self) -> str | None: ...


def order_doubts(order: PlacedLoad) -> list[Doubt]:
    return load_doubts(order) + (_second_site(order) if order.lift_only else [])


def _second_site(order: PlacedLoad) -> list[Doubt]:
    """If the piece does travel, nothing has checked that the lorry can carry it."""
    pickup = ", ".join(filter(None, (order.pickup_address, order.pickup)))
    site = ", ".join(filter(None, (order.dropoff_address, order.dropoff)))
    if pickup == site:
        return []
    message = Message(
        "It is lift only, at {site}, but also names a pick-up at {pickup}. "
        "The driver is shown only the site, and carries nothing.",
        site=site,
        pickup=pickup,
    )
    places = hashlib.sha256(f"{pickup}\n{site}".encode()).hexdigest()[:16]
    return [Doubt("pickup", f"places={places}", message)]


def length_doubts(length: timedelta) -> list[Doubt]:
    """Monday to Friday as one job is charged through the nights, and no driver may work it."""
    if length <= LONGEST_USUAL_JOB:
        return []
    hours = round(length / timedelta(hours=1))
    message = Message(
        "It is one job of {hours} hours, through every night. "
        "For the same hours each day, make it one day and repeat it.",
        hours=hours,
    )
    return [Doubt("end", f"hours={hours}", message)]


def load_doubts(load: Load) -> list[Doubt]:
    """A plan holds only the whole load against the payload, so too low a one overloads a lorry."""
    piece, whole = load.lift_t, load.payload_t
    # A lift-only job's whole load is what the lorry brings along, which the piece is no part of.
    if load.lift_only or not piece or not whole or piece <= whole:
        return []
    message = Message(
        "The piece weighs {piece} t, which is more than the whole load of {whole} t.",
        piece=piece,
        whole=whole,
    )
    return [Doubt("payload_t", f"lift_t={piece:g},payload_t={whole:g}", message)]


def lorry_doubts(lorry: Lorry | Abilities) -> list[Doubt]:
    return [*_impossible(lorry), *_unusual(lorry)]


def refuse_impossible(figures: Abilities, stored: Lorry | None = None) -> None:
    """What is already stored may stay, so that the lorry's other details can still be changed."""
    known = {doubt.key for doubt in _impossible(stored)} if stored else set()
    faults: dict[str, Message] = {}
    for doubt in _impossible(figures):
        if doubt.key not in known:
            faults.setdefault(doubt.field, doubt.message)
    if faults:
        raise Invalid.of(faults)


def _impossible(lorry: Lorry | Abilities) -> Iterator[Doubt]:
    rating, payload, gross = lorry.ton_metres, lorry.payload_t, lorry.gvw_t
    if payload and gross and payload > gross:
        message = Message("Cannot be more than the gross weight.")
        yield Doubt("payload_t", f"payload_t={payload:g},gvw_t={gross:g}", message, True)
    for radius, tonnes in lorry.load_chart:
        if (moment := exact(radius) * exact(tonnes)) > exact(CHART_MARGIN) * exact(rating):
            message = Message(
                "The load chart's {weight} t at {radius} m is {moment} t·m, "
                "far past the crane's rating of {rating} t·m.",
                weight=tonnes,
                radius=radius,
                moment=float(moment),
                rating=rating,
            )
            key = f"load_chart={tonnes:g}@{radius:g},ton_metres={rating:g}"
            yield Doubt("load_chart", key, message, True)


def _unusual(lorry: Lorry | Abilities) -> Iterator[Doubt]:
    for name, (least, most) in USUAL_RANGES.items():
        figure = getattr(lorry, name)
        if figure is not None and not least <= figure <= most:
            message = Message(
                "{field} is {figure}, where a crane-lorry's is usually {least} to {most}.",
                field=LORRY_CAPABILITIES[name].label,
                figure=figure,
                least=least,
                most=most,
            )
            yield Doubt(name, f"{name}={figure:g}", message)
