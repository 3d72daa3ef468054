"""What a job can ask of a lorry, and what a lorry offers, each declared once.

The forms, the engine's input, an offer's terms, the answers' figures and the trail's wording all
derive from these two classes. docs/recipes.md shows how to add to them.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from backend.forms import FieldError, Form, Metres, Name, TonMetres, Tonnes, Word
from backend.spelling import Unit, match_key
from scheduler_engine import Message
from scheduler_engine.problem import Mounting

_MOUNTINGS = {
    **dict.fromkeys(("center", "middle", "中", "中置"), "centre"),
    **dict.fromkeys(("back", "後", "後置"), "rear"),
    **dict.fromkeys(("前", "前置"), "front"),
}


@dataclass(frozen=True)
class Requirement:
    label: Message
    unit: Unit | None = None
    offered: bool = True
    """A subcontractor sees it in an offer, and is asked again if it changes."""


@dataclass(frozen=True)
class Capability:
    label: Message
    unit: Unit | None = None


def _mounting(value: object) -> object:
    return _MOUNTINGS.get(match_key(value), match_key(value)) if isinstance(value, str) else value


Chart = list[tuple[Metres, Tonnes]]


def _nearest_first(points: Chart) -> Chart:
    chart = sorted(set(points))
    for (near, _), (far, _) in pairwise(chart):
        if near == far:
            raise FieldError(Message("Gives two weights at {radius} m.", radius=far))
    return chart


Names = Annotated[list[Name], Field(max_length=200)]
_Words = Annotated[list[Word], Field(max_length=50)]
Words = Annotated[_Words, AfterValidator(lambda words: list(dict.fromkeys(words)))]
_SpeltMounting = Annotated[Mounting, BeforeValidator(_mounting)]
_LoadChart = Annotated[Chart, Field(max_length=200), AfterValidator(_nearest_first)]


class Needs(Form):
    """What a job asks of its lorry."""

    ton_metres: Annotated[TonMetres | None, Requirement(Message("Crane class"), "tm")] = None
    lift_t: Annotated[Tonnes | None, Requirement(Message("Weight"), "t")] = None
    radius_m: Annotated[Metres | None, Requirement(Message("Reach"), "m")] = None
    payload_t: Annotated[Tonnes | None, Requirement(Message("Whole load"), "t")] = None
    lift_only: Annotated[bool, Requirement(Message("Lift only"))] = False
    """The piece is lifted at one site and not carried. A change that leaves this out keeps it."""
    length_m: Annotated[Metres | None, Requirement(Message("Load length"), "m")] = None
    width_m: Annotated[Metres | None, Requirement(Message("Load width"), "m")] = None
    min_gvw_t: Annotated[Tonnes | None, Requirement(Message("Lightest lorry"), "t")] = None
    max_gvw_t: Annotated[Tonnes | None, Requirement(Message("Site weight limit"), "t")] = None
    crane_type: Annotated[Word | None, Requirement(Message("Crane type"))] = None
    mounting: Annotated[_SpeltMounting | None, Requirement(Message("Crane position"))] = None
    features: Annotated[_Words, Requirement(Message("Equipment"))] = Field(default_factory=list)
    allowed_lorries: Annotated[
        Names | None, Requirement(Message("Only these lorries"), offered=False)
    ] = None
    barred_drivers: Annotated[Names, Requirement(Message("Barred drivers"), offered=False)] = Field(
        default_factory=list
    )


class Abilities(Form):
    """What a lorry can do."""

    ton_metres: Annotated[TonMetres, Capability(Message("Crane rating (t·m)"), "tm")]
    gvw_t: Annotated[Tonnes | None, Capability(Message("Gross weight (t)"), "t")] = None
    payload_t: Annotated[Tonnes | None, Capability(Message("Payload (t)"), "t")] = None
    deck_length_m: Annotated[Metres | None, Capability(Message("Deck length (m)"), "m")] = None
    deck_width_m: Annotated[Metres | None, Capability(Message("Deck width (m)"), "m")] = None
    reach_m: Annotated[Metres | None, Capability(Message("Reach (m)"), "m")] = None
    crane_type: Annotated[Word | None, Capability(Message("Crane type"))] = None
    mounting: Annotated[Mounting | None, Capability(Message("Mounting"))] = None
    features: Annotated[Words, Capability(Message("Equipment"))] = Field(default_factory=list)
    load_chart: Annotated[_LoadChart, Capability(Message("Load chart"))] = Field(
        default_factory=list
    )
    """Points of radius in metres, then tonnes."""


def _declared(form: type[Form]) -> dict[str, Any]:
    """A field with no declaration stops the program from loading."""
    return {
        name: next(mark for mark in field.metadata if isinstance(mark, Requirement | Capability))
        for name, field in form.model_fields.items()
    }


ORDER_REQUIREMENTS: dict[str, Requirement] = _declared(Needs)
LORRY_CAPABILITIES: dict[str, Capability] = _declared(Abilities)


def stated(row: object, names: Iterable[str]) -> dict[str, Any]:
    """Leaves out what is not set, so that a new field changes no digest of an older record."""
    values = ((name, getattr(row, name)) for name in names)
    return {name: value for name, value in values if value is not None and value is not False}
