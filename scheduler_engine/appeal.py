"""Blends the goals into one figure for each order and lorry, for a matching to follow.

The blend only steers the search. Whether a placement is better is judged on the exact goals.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from scheduler_engine.day import OUT
from scheduler_engine.fleet import Mask
from scheduler_engine.goals import Goal, batches

Floats = NDArray[np.float64]
# The least step in an earlier goal outweighs this many of the greatest gains after it.
_LEAD = 4
# Steps finer than these parts of the least and the greatest gain would use up a float's digits.
_FINEST_OF_LEAST = 2**-10
_FINEST_OF_GREATEST = 2**-32


@dataclass(frozen=True)
class Scale:
    """A goal's gains in floats, as parts of the greatest."""

    goal: Goal
    worth: Floats
    usual: float
    step: float


def scale_of(goal: Goal, domains: Mask) -> Scale | None:
    """None for a goal that no choice can change."""
    if not (top := int(goal.worth.max(initial=0))):
        return None
    lorries = np.arange(domains.shape[1])
    merits = [
        np.abs(goal.merit(orders[:, None], lorries)).max(axis=1, where=domains[orders], initial=0)
        for orders in batches(len(domains))
    ]
    worth = np.array([number / top for number in goal.worth.tolist()])
    gains = worth * np.concatenate(merits)
    if not len(gains := gains[gains > 0]):
        return None
    greatest = gains.max()
    step = max(1 / top, gains.min() * _FINEST_OF_LEAST, greatest * _FINEST_OF_GREATEST)
    return Scale(goal, worth / greatest, float(gains.mean() / greatest), float(step / greatest))


class Appeal:
    """The goal in `focus` usually gains about 1. Earlier goals rule it, and later ones nudge it.

    Each later goal counts `nudge` times the one before it.
    """

    def __init__(self, scales: Sequence[Scale], focus: int, domains: Mask, nudge: float) -> None:
        weights = [nudge**rank / scale.usual for rank, scale in enumerate(scales[focus:])]
        for scale in reversed(scales[:focus]):
            weights.insert(0, _LEAD * sum(weights) / scale.step)
        self.any_lorry = scales[focus].goal.any_lorry
        self.of_pair = np.zeros(domains.shape)
        """`[order, lorry]`."""
        self.at_stake = np.zeros(domains.shape, dtype=bool)
        """`[order, lorry]`: the pair counts toward the goal in focus."""
        self.wish = np.full(len(domains), OUT)
        """The lorry on which each order gains most, where the goal in focus tells them apart."""
        lorries = np.arange(domains.shape[1])
        for orders in batches(len(domains)):
            rows = slice(orders[0], orders[-1] + 1)
            for rank, (scale, weight) in enumerate(zip(scales, weights, strict=True)):
                worth = weight * scale.worth[orders, None]
                gains = worth * scale.goal.merit(orders[:, None], lorries)
                self.of_pair[rows] += gains
                if rank == focus:
                    self.at_stake[rows] = gains != 0
                    if not self.any_lorry:
                        gains *= domains[rows]
                        self.wish[rows] = np.where(gains.max(axis=1) > 0, gains.argmax(axis=1), OUT)
