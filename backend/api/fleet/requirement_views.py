"""The figures of an order and of a lorry, for the answers that show them."""

from collections.abc import Mapping
from typing import Any

from pydantic import create_model

from backend.api.http.views import View
from backend.fleet.requirements import (
    LORRY_CAPABILITIES,
    ORDER_REQUIREMENTS,
    Capability,
    Requirement,
)


def _figures(declared: Mapping[str, Requirement | Capability]) -> dict[str, Any]:
    """All but `ton_metres`, which each answer gives in its own way."""
    names = (name for name, fact in declared.items() if fact.unit and name != "ton_metres")
    return dict.fromkeys(names, (float | None, ...))


OrderFigures = create_model("OrderFigures", __base__=View, **_figures(ORDER_REQUIREMENTS))
LorryFigures = create_model("LorryFigures", __base__=View, **_figures(LORRY_CAPABILITIES))
