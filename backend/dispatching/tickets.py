"""The job ticket: who signed, the photos, the extras and the hours really worked."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field
from sqlalchemy.orm import selectinload

from backend.dispatching.taps import in_force, of_type, undone
from backend.forms import Form, Line
from backend.models.dispatch import Assignment, EventType, JobPhoto, PhotoKind
from backend.models.sales import Status

ExtraKind = Literal["toll", "parking", "other"]
WITH_TICKETS = (selectinload(Assignment.events), selectinload(Assignment.photos))
"""Query options for reading many tickets at once."""


class TicketExtra(Form):
    kind: ExtraKind
    amount: Annotated[Decimal, Field(gt=0, le=1_000_000, decimal_places=2)]
    note: Line | None = None


@dataclass(frozen=True)
class Ticket:
    revision: int
    """How often the signer, note and extras were written. The highest stands."""
    signer: str | None
    note: str | None
    extras: list[TicketExtra]
    signature: JobPhoto | None
    photos: list[JobPhoto]
    on_site_at: datetime | None
    done_at: datetime | None
    times_estimated: bool
    """The phone's clock was wrong, so a booked or a receipt time stands in for the tap's."""


def ticket_of(job: Assignment) -> Ticket:
    """Every job has one, though it may be blank."""
    written = of_type(job, EventType.TICKET)
    # What a phone wrote before the office did may arrive after it, with a higher revision.
    since = max((event.at for event in written if event.by_office), default=None)
    versions = [e.details for e in written if e.by_office or since is None or e.at > since]
    words = max(reversed(versions), key=lambda version: version.get("revision", 1), default={})
    gone = undone(job.events)
    kept = sorted((p for p in job.photos if p.id not in gone), key=lambda p: (p.received_at, p.id))
    signatures = [photo for photo in kept if photo.kind == PhotoKind.SIGNATURE]
    return Ticket(
        revision=words.get("revision", min(1, len(versions))),
        signer=words.get("signer"),
        note=words.get("note"),
        extras=[TicketExtra(**extra) for extra in words.get("extras", [])],
        signature=signatures[-1] if signatures else None,
        photos=[photo for photo in kept if photo.kind == PhotoKind.PHOTO],
        on_site_at=job.on_site_at,
        done_at=job.done_at,
        times_estimated=any(
            event.unlikely_time and event.type in (Status.ON_SITE, Status.DONE)
            for event in in_force(job.events)
        ),
    )
