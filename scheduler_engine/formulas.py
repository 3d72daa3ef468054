"""The paper's largeness and versatility (section VII-B), in whole thousandths."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from scheduler_engine.fleet import Fleet

Thousandths = NDArray[np.int64]
_MOUNTING_VERSATILITY = {"rear": 1, "centre": 0.5, "front": 0, None: 0}


def thousandths(values: ArrayLike) -> Thousandths:
    """Rounds halves away from zero; the small margin absorbs binary error at a half."""
    scaled = np.clip(np.asarray(values, dtype=float) * 1000, -1e15, 1e15)
    return np.asarray(np.trunc(scaled + np.copysign(0.5 + 1e-9, scaled)), dtype=np.int64)


def _lorry_terms(fleet: Fleet) -> NDArray[np.float64]:
    figures = fleet.figures
    area = figures["deck_length_m"] * figures["deck_width_m"]
    return np.asarray(np.nan_to_num(np.stack([figures["ton_metres"], figures["gvw_t"], area], 1)))


def _over_greatest(terms: NDArray[np.float64], fleet: Fleet) -> NDArray[np.float64]:
    greatest = _lorry_terms(fleet).max(axis=0, initial=0)
    return np.asarray(terms / np.where(greatest > 0, greatest, np.inf))


def lorry_size(fleet: Fleet) -> NDArray[np.float64]:
    return _over_greatest(_lorry_terms(fleet), fleet)[:, 1]


def lorry_largeness(fleet: Fleet) -> Thousandths:
    terms = _over_greatest(_lorry_terms(fleet), fleet)
    return thousandths(terms @ fleet.problem.weights.largeness)


def lorry_versatility(fleet: Fleet) -> Thousandths:
    mounting = [_MOUNTING_VERSATILITY[lorry.mounting] for lorry in fleet.lorries]
    terms = np.column_stack([_over_greatest(_lorry_terms(fleet), fleet), mounting])
    return thousandths(terms @ fleet.problem.weights.versatility)


def order_largeness(fleet: Fleet) -> Thousandths:
    rows = [
        (float(order.moment), order.min_gvw_t or 0, (order.length_m or 0) * (order.width_m or 0))
        for order in fleet.problem.orders
    ]
    terms = _over_greatest(np.array(rows, dtype=float).reshape(-1, 3), fleet)
    return thousandths(terms @ fleet.problem.weights.largeness)
