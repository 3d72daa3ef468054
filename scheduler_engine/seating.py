"""Finds starts and lorries for a few orders that must all be kept: a group, or pins."""

from collections.abc import Iterator, Sequence

import numpy as np

from scheduler_engine.day import Day
from scheduler_engine.fleet import Mask

Seats = dict[int, int]
"""Copy to lorry."""

# Backtracking can take for ever to show that there is no way.
_MOST_DEAD_ENDS = 2_000


def seat(
    day: Day, copies: Sequence[int], domains: Mask, most_retimed: int | None = None
) -> Seats | None:
    """One of `copies` for each of their orders, near its booked start. `domains` has a row each."""
    numbers = np.array(copies, dtype=np.int64)
    _, order = np.unique(day.origin[numbers], return_inverse=True)
    moved_by, group = day.moved_by[numbers], day.group_number[numbers]
    # Small lorries first, which leaves the large ones for the work that needs them.
    by_size = np.argsort(day.lorry_largeness, kind="stable")

    def choices(left: Mask, taken: dict[int, int]) -> Iterator[tuple[Mask, dict[int, int]]]:
        if most_retimed is not None and np.count_nonzero(moved_by[list(taken)]) >= most_retimed:
            left = left & (moved_by == 0)[:, None]
        ways = np.bincount(order, left.sum(axis=1))
        ways[order[list(taken)]] = np.inf
        rows = np.flatnonzero(order == ways.argmin())
        for row in rows[np.argsort(abs(moved_by[rows]), kind="stable")].tolist():
            for lorry in by_size[left[row, by_size]].tolist():
                after = left.copy()
                after[day.kept_off(lorry, [copies[row]], numbers), lorry] = False
                if group[row]:
                    after[(group == group[row]) & (moved_by != moved_by[row])] = False
                yield after, taken | {row: lorry}

    trail, dead_ends = [choices(domains, {})], 0
    while trail and dead_ends < _MOST_DEAD_ENDS:
        if (step := next(trail[-1], None)) is None:
            trail.pop()
            dead_ends += 1
        elif len(step[1]) > order.max():
            return {copies[row]: lorry for row, lorry in step[1].items()}
        else:
            trail.append(choices(*step))
    return None
