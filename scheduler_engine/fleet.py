"""The lorries as columns, so that a rule tests one order against the whole fleet at once."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from scheduler_engine.problem import Figure, Lorry, Problem
from scheduler_engine.travel import Travel, Trips

Mask = NDArray[np.bool_]
_FIGURES = [n for n, f in Lorry.model_fields.items() if f.annotation in (float, Figure | None)]


class Fleet:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.lorries = lorries = problem.lorries
        self._all, self._none = np.full(len(lorries), True), np.full(len(lorries), False)
        self.travel = Travel(problem)
        self.index = {lorry.id: number for number, lorry in enumerate(lorries)}
        self.driver_index = {lorry.driver: number for number, lorry in enumerate(lorries)}
        # A figure that is not stated becomes NaN, which fails every comparison.
        self.figures: dict[str, NDArray[np.float64]] = {
            name: np.array([getattr(lorry, name) for lorry in lorries], dtype=float)
            for name in _FIGURES
        }
        self._traits: dict[tuple[str, str | None], list[int]] = defaultdict(list)
        for number, lorry in enumerate(lorries):
            self._traits["crane_type", lorry.crane_type].append(number)
            self._traits["mounting", lorry.mounting].append(number)
            for feature in lorry.features:
                self._traits["feature", feature].append(number)

        time_off = [(n, span) for n, lorry in enumerate(lorries) for span in lorry.unavailable]
        self.time_off_owner = np.array([n for n, _ in time_off], dtype=int)
        self.time_off_start = np.array([span.start.timestamp() for _, span in time_off])
        self.time_off_end = np.array([span.end.timestamp() for _, span in time_off])
        other_days = [(n, trip) for n, lorry in enumerate(lorries) for trip in lorry.other_days]
        self.other_day_owner = np.array([n for n, _ in other_days], dtype=int)
        self.other_days = Trips([trip for _, trip in other_days], self.travel)
        self._chart_limits: dict[float, NDArray[np.float64]] = {}

    def every(self, allowed: bool = True) -> Mask:
        return (self._all if allowed else self._none).copy()

    def only(self, numbers: Iterable[int]) -> Mask:
        mask = self.every(False)
        if len(chosen := numbers if isinstance(numbers, np.ndarray) else list(numbers)):
            mask[chosen] = True
        return mask

    def named(self, ids: Iterable[str]) -> Mask:
        return self.only([n for n in map(self.index.get, ids) if n is not None])

    def driven_by(self, drivers: Iterable[str]) -> Mask:
        return self.only(self.driver_index[d] for d in drivers if d in self.driver_index)

    def having(self, trait: str, value: str) -> Mask:
        return self.only(self._traits.get((trait, value), ()))

    def at_least(self, figure: str, needed: float | None) -> Mask:
        return self.every() if needed is None else self.figures[figure] >= needed

    def short_of(self, figure: str, needed: float | None) -> Mask:
        """Those that state the figure, and state too little."""
        return self.every(False) if needed is None else self.figures[figure] < needed

    def at_most(self, figure: str, allowed: float | None) -> Mask:
        return self.every() if allowed is None else self.figures[figure] <= allowed

    def chart_limits(self, radius_m: float) -> NDArray[np.float64]:
        """What each chart allows at this radius: no limit without a chart, NaN past its end."""
        if radius_m not in self._chart_limits:
            self._chart_limits[radius_m] = np.array(
                [
                    next((tonnes for at, tonnes in lorry.load_chart if at >= radius_m), np.nan)
                    if lorry.load_chart
                    else np.inf
                    for lorry in self.lorries
                ]
            )
        return self._chart_limits[radius_m]
