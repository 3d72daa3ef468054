"""One reason why a lorry, a driver or the whole fleet may not work for a time."""

from dataclasses import dataclass
from datetime import datetime

from scheduler_engine import Message


@dataclass(frozen=True)
class Cause:
    start: datetime
    end: datetime
    reason: str
    """For the engine and the roster: a word of `reasons.TIME_OFF`, or what a planner typed."""
    text: Message
    """For whoever it stops: a sentence that says what is wrong, and with what or whom."""
    lorry_id: int | None = None
    driver_id: int | None = None
    """With neither, all work stops, a subcontractor's too."""

    def touches(self, start: datetime, end: datetime) -> bool:
        return self.start < end and start < self.end
