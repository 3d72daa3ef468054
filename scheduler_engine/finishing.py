"""Last touches to the best placement, which harm no objective."""

from collections.abc import Sequence

import numpy as np

from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.goals import Goal
from scheduler_engine.pins import Pins


def filled(day: Day, pins: Pins, goals: Sequence[Goal], placement: Placement) -> Placement:
    """Also keeps each subcontracted order that fits as it is, at its booked time."""
    placement, by_lorry = placement.copy(), pins.domains.T.copy()
    for order in np.flatnonzero(pins.domains.any(axis=1) & (placement != OUT)):
        by_lorry[placement[order]] &= ~day.clash[order]
    is_out = placement[day.chosen(placement)] == OUT
    single = (day.group_number == 0) & (day.moved_by == 0)
    for order in np.flatnonzero(by_lorry.any(axis=0) & is_out & single):
        lorries, orders = np.flatnonzero(by_lorry[:, order]), np.array([order])
        gains = [goal.gain(orders, lorries).tolist() for goal in goals]
        *gain, lorry = max(zip(*gains, lorries.tolist(), strict=True), default=[OUT])
        if lorry != OUT and gain >= [0] * len(gain):
            placement[order] = lorry
            by_lorry[lorry] &= ~day.clash[order]
    return placement


def least_retimed(day: Day, pins: Pins, placement: Placement) -> Placement:
    """Brings each job as near to its booked start as its lorry's other jobs allow."""
    placement, moved = placement.copy(), [True]
    while any(moved):
        retimed = np.flatnonzero((placement != OUT) & (day.moved_by != 0)).tolist()
        moved = [_bring_back(day, pins, placement, copy) for copy in retimed]
    return placement


def _bring_back(day: Day, pins: Pins, placement: Placement, copy: int) -> bool:
    """With the rest of its group. Says whether it moved."""
    if placement[copy] == OUT:
        return False
    alike = day.in_step(day.group_of(copy))
    now = alike[int(day.moved_by[copy])]
    lorries, others = placement[now], placement.copy()
    others[now] = OUT
    for minutes, copies in alike.items():
        if abs(minutes) < abs(day.moved_by[copy]) and len(copies) == len(now):
            in_the_way = day.clash[copies] & (others == lorries[:, None])
            if pins.domains[copies, lorries].all() and not in_the_way.any():
                placement[now], placement[copies] = OUT, lorries
                return True
    return False
