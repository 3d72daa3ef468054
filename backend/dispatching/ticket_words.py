"""The typed part of a ticket: the signer, the note and the extras."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from backend.company.money import MOST_DECIMALS
from backend.dispatching.taps import in_force
from backend.forms import Form, Line
from backend.models.base import Json
from backend.models.dispatch import EventType, JobEvent

ExtraKind = Literal["toll", "parking", "other"]


class TicketExtra(Form):
    kind: ExtraKind
    amount: Annotated[Decimal, Field(gt=0, le=1_000_000, decimal_places=MOST_DECIMALS)]
    note: Line | None = None


Extras = Annotated[list[TicketExtra], Field(max_length=20)]


def words_in(events: Iterable[JobEvent]) -> Json:
    """The details of the `ticket` event that stands. Empty only if there is none."""
    written = [event for event in in_force(events) if event.type == EventType.TICKET]
    # What a phone wrote before the office did may arrive after it, with a higher revision.
    since = max((event.at for event in written if event.by_office), default=None)
    standing = (e for e in written if e.by_office or since is None or e.at > since)
    versions = [{"revision": 1} | event.details for event in standing]
    return max(reversed(versions), key=lambda version: version["revision"], default={})


def extras_in(words: Json) -> list[TicketExtra]:
    return [TicketExtra(**extra) for extra in words.get("extras", [])]
