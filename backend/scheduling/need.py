"""One row of the board's "Needs you"."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from backend.company.alert_kinds import AlertKind
from backend.models.dispatch import Assignment
from backend.models.sales import STARTED
from scheduler_engine import Message


@dataclass(frozen=True)
class Holder:
    """The jobs of one holder that one cause has put on hold, the most urgent first."""

    jobs: list[Assignment]
    reason: Message

    @property
    def heard(self) -> bool:
        return all(job.hold_heard for job in self.jobs)


@dataclass(frozen=True)
class Need:
    kind: AlertKind
    message: Message
    day: date | None = None
    order_id: int | None = None
    alert_id: int | None = None
    lorry_id: int | None = None
    stored_kind: str | None = None
    """An alert's kind as its row has it, which may be one that this release does not know."""
    doubt_key: str | None = None
    defect_id: int | None = None
    holders: Sequence[Holder] = ()
    rank: int | None = None
    """In place of its kind's."""
    job: Assignment | None = None
    """The spell that it is about, which may have ended since a driver reported it."""


def lorry_fault(job: Assignment, fault: Message) -> tuple[AlertKind, Message]:
    facts = {"ref": job.order.ref, "lorry": job.plate, "fault": fault}
    if job.step in STARTED:
        return AlertKind.STRANDED, Message("{ref} has started on {lorry}. {fault}", **facts)
    return AlertKind.BREAKS_RULE, Message("{ref} cannot stay on {lorry}. {fault}", **facts)
