"""The time that is left for a solve."""

import sys
from importlib import import_module
from threading import TIMEOUT_MAX, Thread
from time import monotonic

# SciPy and OR-Tools make these slow to load, so each is imported only when a day needs it.
ANNEALING, PROGRAMME = "scheduler_engine.annealing", "scheduler_engine.programme"
PROVER = "scheduler_engine.prover"
_LEAST_LOADING_SECONDS = 0.4


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._end - monotonic())

    @property
    def passed(self) -> bool:
        return not self.seconds_left

    def load(self, module: str) -> bool:
        """Imports it if there is time. On a slow disk the solve goes on without it."""
        if self.seconds_left <= (0 if module in sys.modules else _LEAST_LOADING_SECONDS):
            return False
        loading = Thread(target=import_module, args=[module])
        loading.start()
        loading.join(min(self.seconds_left, TIMEOUT_MAX))
        return not loading.is_alive()

    def bring_forward(self, seconds: float) -> None:
        self._end -= seconds

    def expire(self) -> None:
        self._end = monotonic()

    def within(self, seconds: float) -> "Deadline":
        return Deadline(min(seconds, self.seconds_left))
