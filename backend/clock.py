"""The one clock. Tests and the demo set it; nothing else asks the system for the time."""

from datetime import UTC, datetime

_set_to: datetime | None = None


def now() -> datetime:
    return _set_to or datetime.now(UTC)


def set_to(moment: datetime | None) -> None:
    """Stops the clock at a moment, or with None lets it run again."""
    global _set_to
    _set_to = moment and moment.astimezone(UTC)
