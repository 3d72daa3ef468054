"""What is still free on a day, by the engine's rules.

Jobs that are placed stay where they are. Orders still waiting for a plan are pencilled in by the
quick `size` search, so a busy day does not look empty before its evening run.
"""

from collections import Counter
from dataclasses import dataclass
from datetime import date, time

from backend.company import calendar
from backend.company.zones import all_zones
from backend.models.base import Json
from backend.models.fleet import Lorry
from backend.models.sales import Order, Status
from backend.scheduling.crews import with_known_crews
from backend.scheduling.problems import adding
from backend.scheduling.snapshot import Snapshot
from scheduler_engine import Adviser, Message, solve

SLOTS = ((time(8), time(12)), (time(13), time(17)), (time(8), time(17)), (time(18), time(22)))
_WAITING = (Status.RECEIVED, Status.DECLINED)
# No ref holds a control character, so none can clash with a trial order's.
_TRIAL = "\ttrial {}"


@dataclass(frozen=True)
class Opening:
    lorries: list[Lorry]
    why_none: Message | None


class PencilledDay:
    def __init__(self, day: date, without: Order | None = None) -> None:
        snapshot = Snapshot(day)
        if without:
            # It may be moving here from the day before or after.
            snapshot.held.pop(without.id, None)
            snapshot.nearby = [job for job in snapshot.nearby if job.order_id != without.id]
        others = [order for order in snapshot.orders.values() if order is not without]
        waiting = [order for order in others if order.status in _WAITING and not order.kept_out]
        self.waiting = len(waiting)
        self.day = day
        self.lorries = {plate: pair.lorry for plate, pair in snapshot.pairs.items()}
        self._problem = with_known_crews(adding(snapshot, waiting), snapshot)
        self._pickups = Counter(order.pickup for order in others)
        if waiting:
            pencilled = solve(self._problem, algorithm="size")["assignments"]
            self._placed = {entry["order"]: entry["lorry"] for entry in pencilled}
        else:
            self._placed = snapshot.placement(others)

    def busiest_zone(self) -> str:
        return max((zone.name for zone in all_zones()), key=self._pickups.__getitem__, default="")

    def openings(self, trials: list[Json]) -> list[Opening]:
        """For each order on its own, in the engine's format and with no id."""
        named = [trial | {"id": _TRIAL.format(n)} for n, trial in enumerate(trials)]
        problem = self._problem | {"orders": self._problem["orders"] + named}
        adviser = Adviser(problem, self._placed)
        openings = []
        for trial in named:
            places = adviser.suggest(trial["id"], len(self.lorries))
            why_none = None if places else adviser.why(trial["id"]).summary
            openings.append(Opening([self.lorries[place.lorry] for place in places], why_none))
        return openings

    def free_in_slots(self, zone: str) -> list[Opening]:
        spans = [[calendar.at(self.day, moment) for moment in slot] for slot in SLOTS]
        place = {"pickup": zone, "dropoff": zone}
        return self.openings([{"start": start, "end": end, **place} for start, end in spans])
