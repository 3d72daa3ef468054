"""What binds the copies of orders together, whichever lorries take them.

Each tie is a sum over the kept copies that may not pass a limit. CP-SAT, both linear programmes
and the search all read this one table.
"""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.fleet import Mask

Tie = tuple[dict[int, int], int]
"""What each copy adds if it is kept, and the limit."""


class Ties:
    def __init__(self, rows: Sequence[Tie] = ()) -> None:
        self.rows = rows
        self.limits = np.array([limit for _, limit in rows], dtype=float)
        terms = [(n, *term) for n, (adds, _) in enumerate(rows) for term in adds.items()]
        self._row, self._copy, self._adds = np.array(terms, dtype=np.int64).reshape(-1, 3).T

    def __bool__(self) -> bool:
        return bool(self.rows)

    def hold(self, placement: Placement) -> bool:
        if not self.rows:
            return True
        used = self._adds * (placement[self._copy] != OUT)
        return bool((np.bincount(self._row, used, len(self.rows)) <= self.limits).all())

    @property
    def entries(self) -> tuple[NDArray[np.int64], tuple[NDArray[np.int64], NDArray[np.int64]]]:
        """The table of ties by copies, as a sparse array is made from."""
        return self._adds, (self._row, self._copy)


def ties_of(day: Day, domains: Mask, required: Collection[int]) -> Ties:
    """For the copies that have a choice. The orders in `required` may not go out."""
    is_open = np.asarray(domains.any(axis=1))
    return Ties([*_within_orders(day, is_open, required), *_between_orders(day, is_open)])


def links_of(day: Day, domains: Mask) -> Ties:
    """Only the ties between one order and another: groups, and the limit on retiming."""
    return Ties(list(_between_orders(day, np.asarray(domains.any(axis=1)))))


def _within_orders(day: Day, is_open: Mask, required: Collection[int]) -> Iterator[Tie]:
    for order, copies in enumerate(day.copies):
        if len(choices := [copy for copy in copies if is_open[copy]]) > 1:
            yield dict.fromkeys(choices, 1), 1
        if order in required:
            yield dict.fromkeys(choices, -1), -1


def _between_orders(day: Day, is_open: Mask) -> Iterator[Tie]:
    for members in day.groups.values():
        for alike in day.in_step(members).values():
            ring = [copy for copy in alike if is_open[copy]]
            if len(ring) > 1:
                yield from (({copy: 1, ring[n - 1]: -1}, 0) for n, copy in enumerate(ring))
    retimed = np.flatnonzero(is_open & (day.moved_by != 0)).tolist()
    if retimed and day.problem.max_retimed is not None:
        yield dict.fromkeys(retimed, 1), day.problem.max_retimed
