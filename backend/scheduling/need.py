"""One row of the board's "Needs you"."""

from dataclasses import dataclass
from datetime import date

from backend.company.alert_kinds import AlertKind
from scheduler_engine import Message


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
