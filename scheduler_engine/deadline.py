"""The time that is left for a solve."""

from time import monotonic


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._end - monotonic())

    @property
    def passed(self) -> bool:
        return not self.seconds_left

    def bring_forward(self, seconds: float) -> None:
        self._end -= seconds
