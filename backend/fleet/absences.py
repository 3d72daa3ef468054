"""Everything that keeps a lorry and its driver from working. Plans and holds both ask here."""

from collections import defaultdict
from datetime import datetime

from backend.fleet.causes import Cause
from backend.fleet.defects import defect_causes
from backend.fleet.lapses import paper_causes
from backend.fleet.time_off import time_off_causes
from backend.models.fleet import Driver, Lorry
from scheduler_engine import Message

NOT_QUALIFIED = "not qualified"
# Stored digests of a day's facts depend on this order, so a new source goes last.
_SOURCES = (time_off_causes, paper_causes, defect_causes)


class Absences:
    """Those between two times, read with a fixed number of queries."""

    def __init__(self, first: datetime, last: datetime) -> None:
        self._first, self._last = first, last
        self._by_owner: dict[tuple[int | None, int | None], list[Cause]] = defaultdict(list)
        for source in _SOURCES:
            for cause in source(first, last):
                self._by_owner[cause.lorry_id, cause.driver_id].append(cause)

    def all(self) -> list[Cause]:
        return [cause for causes in self._by_owner.values() for cause in causes]

    def of(self, lorry: Lorry, driver: Driver) -> list[Cause]:
        owners = ((lorry.id, None), (None, driver.id), (None, None))
        causes = [cause for owner in owners for cause in self._by_owner[owner]]
        if driver.crane_types and lorry.crane_type and lorry.crane_type not in driver.crane_types:
            text = Message(
                "{driver} may not operate a {type} crane.",
                driver=driver.label,
                type=lorry.crane_type,
            )
            causes.append(Cause(self._first, self._last, NOT_QUALIFIED, text, None, driver.id))
        return causes
