"""Splits a branch in two, so that neither half allows what its linear programme did."""

from collections.abc import Iterator, Sequence

import numpy as np

from scheduler_engine.appeal import Floats
from scheduler_engine.day import Day
from scheduler_engine.fleet import Mask
from scheduler_engine.goals import Goal
from scheduler_engine.master import Branch

_LEAST_SPREAD = 1e-5


def split(day: Day, goals: Sequence[Goal], branch: Branch, share: Floats) -> list[Branch]:
    """Halves the choices of the order that is most torn. None is, if only lorries are in doubt."""
    copies, lorries = np.nonzero(share)
    parts, orders, count = share[copies, lorries], day.origin[copies], len(day.copies)
    out = np.maximum(1 - np.bincount(orders, parts, count), 0) * ~branch.required
    for measure in _measures(day, goals):
        values = np.broadcast_to(measure, share.shape)[copies, lorries]
        mean = np.bincount(orders, parts * values, count)
        spread = np.bincount(orders, parts * abs(values - mean[orders]), count) + out * abs(mean)
        spread[abs(np.bincount(orders, parts, count) + out - 1) > _LEAST_SPREAD] = 0
        if spread[order := int(spread.argmax())] > _LEAST_SPREAD:
            above = measure > mean[order]
            return [
                _half(branch, day.copies[order], np.broadcast_to(side, share.shape), may_go_out)
                for side, may_go_out in ((above, mean[order] < 0), (~above, mean[order] >= 0))
            ]
    return []


def _measures(day: Day, goals: Sequence[Goal]) -> Iterator[Floats]:
    """What an order can be torn about, as `[order, lorry]`. Each is 0 for one that goes out."""
    grouped = (day.group_number > 0)[:, None]
    yield grouped * _gains(day, goals[-1]).max(axis=1, keepdims=True, initial=1e-3)
    yield grouped * day.moved_by[:, None] / day.problem.start_step_minutes
    yield from (_gains(day, goal) for goal in reversed(goals))
    # Last, since which job moves is often a tie that splitting cannot break.
    if day.problem.max_retimed is not None:
        yield (day.moved_by != 0)[:, None].astype(float)


def _gains(day: Day, goal: Goal) -> Floats:
    gains = goal.gain(np.arange(len(day.orders))[:, None], np.arange(len(day.lorries)))
    return np.asarray(gains / (abs(gains).max() or 1), dtype=float)


def _half(branch: Branch, copies: list[int], side: Mask, may_go_out: bool) -> Branch:
    domains, required = branch.domains.copy(), branch.required.copy()
    domains[copies] &= side[copies]
    required[copies[0]] |= not may_go_out
    return Branch(domains, required)
