"""What the daily checks put before a planner. No row can be dismissed while its cause lasts."""

from collections.abc import Iterator

from backend import clock
from backend.company import calendar
from backend.company.alert_kinds import AlertKind
from backend.dispatching.unchecked import pair_checks
from backend.fleet.checklist import CheckSettings
from backend.fleet.defects import defect_text, open_defects, unsafe_text
from backend.models.checks import Defect
from backend.scheduling.need import Need
from backend.scheduling.snapshot import Snapshot
from scheduler_engine import Message


def check_needs(snapshot: Snapshot) -> Iterator[Need]:
    defects = open_defects()
    for defect in defects:
        if defect.unsafe:
            text = unsafe_text(defect)
            yield Need(AlertKind.UNSAFE, text, lorry_id=defect.lorry_id, defect_id=defect.id)
    if CheckSettings.load().enabled:
        yield from _unchecked(snapshot)
        yield from _minor([defect for defect in defects if not defect.unsafe])


def _unchecked(snapshot: Snapshot) -> Iterator[Need]:
    day = snapshot.day
    # A past day is for the Checks tab, but for a job that runs on through the night.
    jobs = [j for j in snapshot.held.values() if day >= calendar.today() or j.end > clock.now()]
    late = [pair for pair in pair_checks(day, jobs) if pair.overdue]
    if len(late) == 1:
        who, lorry = late[0].driver.label, late[0].lorry.plate
        text = Message("{who} has not checked {lorry}.", who=who, lorry=lorry)
        yield Need(AlertKind.NOT_CHECKED, text, day)
    elif late:
        text = Message("{count} lorries are out or due out with no check.", count=len(late))
        yield Need(AlertKind.NOT_CHECKED, text, day)


def _minor(defects: list[Defect]) -> Iterator[Need]:
    if len(defects) == 1:
        (only,) = defects
        text = Message(
            "{lorry} has a minor defect. {what}", lorry=only.owner, what=defect_text(only)
        )
        yield Need(AlertKind.DEFECT, text, defect_id=only.id)
    elif defects:
        text = Message("{count} minor defects are not mended yet.", count=len(defects))
        yield Need(AlertKind.DEFECT, text)
