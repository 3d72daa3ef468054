"""What tickets say, read for thousands of jobs at once, where `ticket_of` reads one."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Select, exists, select
from sqlalchemy.orm import aliased

from backend.company.calendar import CLOCK_SLACK
from backend.dispatching.seals import Seal
from backend.dispatching.taps import in_force, of_type, safe_time
from backend.dispatching.ticket_words import TicketExtra, words_in
from backend.dispatching.tickets import WITH_TICKETS, ticket_of
from backend.models.base import Json, db
from backend.models.dispatch import (
    NOT_A_PLAIN_TAP,
    Assignment,
    EventType,
    JobEvent,
    JobPhoto,
    PhotoKind,
)
from backend.models.sales import Order, Status

BEARS_ON_PRICE = (EventType.ON_SITE, EventType.DONE, EventType.TICKET, EventType.UNDO)
_TROUBLE = (EventType.DELAY, EventType.BREAKDOWN, EventType.SITE_PROBLEM)
_DRIVE = timedelta(hours=1)

_undo = aliased(JobEvent)
UNDONE = exists().where(_undo.assignment_id == JobEvent.assignment_id, _undo.undoes == JobEvent.id)

_earlier = aliased(Assignment)
RELIEVED = exists().where(
    _earlier.order_id == Assignment.order_id,
    _earlier.id != Assignment.id,
    _earlier.on_site_at.is_not(None),
    # An order that was rebooked started afresh.
    _earlier.end > Assignment.start,
)
"""Another lorry was on site too, so an assignment's ticket covers only a part of the work."""
STOPPED_ON_SITE = Order.stop_mark.is_not(None) & (Assignment.on_site_at < Assignment.hold_ended_at)
SIGNED = exists().where(
    JobPhoto.assignment_id == Assignment.id,
    JobPhoto.kind == PhotoKind.SIGNATURE,
    ~exists().where(_undo.assignment_id == JobPhoto.assignment_id, _undo.undoes == JobPhoto.id),
)
HAS_EXTRAS = (JobEvent.type == EventType.TICKET) & (
    JobEvent.details[("extras", 0, "kind")].as_string().is_not(None)
)
NOT_PLAIN = exists().where(
    JobEvent.assignment_id == Assignment.id, NOT_A_PLAIN_TAP, JobEvent.unlikely_time | HAS_EXTRAS
)
_NEWS_SINCE_SIGNING = exists().where(
    JobEvent.assignment_id == JobPhoto.assignment_id,
    JobEvent.type.in_(BEARS_ON_PRICE),
    JobEvent.received_at > JobPhoto.received_at,
)
_MAY_DIFFER = (JobPhoto.kind == PhotoKind.SIGNATURE) & (
    JobPhoto.seal.is_not(None) | _NEWS_SINCE_SIGNING
)
WORKED_ANYWAY = (Order.status == Status.CANCELLED) & exists().where(
    _earlier.order_id == Order.id, _earlier.step.in_([Status.ON_SITE, Status.DONE])
)


class Extra(NamedTuple):
    kind: str
    note: str | None
    amount: Decimal


@dataclass(slots=True)
class Reading:
    """What a bill needs of a ticket besides its two times."""

    extras: list[Extra] = field(default_factory=list)
    signed: Seal | None = None
    signer_saw_times: bool = False
    changed_after_signing: bool = False
    signed_arrival: datetime | None = None
    signed_done: datetime | None = None
    signed_extras: list[Extra] | None = None
    """Each of the three is set if that part was changed after signing, and not by the office."""
    signed_ahead: bool = False
    """`signed_done` was still to come when the signature arrived."""
    arrival_by_office: bool = False
    done_by_office: bool = False
    on_site_tapped_at: datetime | None = None
    done_tapped_at: datetime | None = None
    """Each is set if the holder gave that time afterwards, when the app asked."""
    excused_until: datetime | None = None
    """An arrival until then is explained."""

    def arrival_vouched(self, lift_only: bool) -> bool:
        """Whoever signs at the delivery never saw the pickup."""
        return self.arrival_by_office or (self.signer_saw_times and lift_only)

    @property
    def done_vouched(self) -> bool:
        return self.done_by_office or self.signer_saw_times


def wrong_clock(*steps: Status) -> ColumnElement[bool]:
    """Whether an assignment's time for any of these steps is a stand-in."""
    flagged = (JobEvent.unlikely_time, JobEvent.type.in_([step.value for step in steps]))
    return exists().where(JobEvent.assignment_id == Assignment.id, *flagged, ~UNDONE)


def read_tickets(rows: Mapping[int, Any], odd: Collection[int]) -> dict[int, Reading]:
    """By assignment id. Only the odd ones, and the few with something to tell, are read at all."""
    return _read_all({*odd, *_with_extras_or_answers(rows), *_perhaps_changed(rows)})


def signed_otherwise(orders: Select[int]) -> set[int]:
    """Of these order ids, joined to their assignments: those perhaps changed after signing."""
    signed = orders.join(JobPhoto, (JobPhoto.assignment_id == Assignment.id) & _MAY_DIFFER)
    rows = db.session.execute(
        signed.add_columns(JobPhoto.seal, Assignment.on_site_at, Assignment.done_at)
    )
    return {row[0] for row in rows if row[1] is None or not _seals_times_alone(row[1], row)}


def extras_of(assignment_ids: Sequence[int]) -> dict[int, list[Extra]]:
    tickets = _read_all(set(_with_extras_or_answers(assignment_ids)))
    return {number: ticket.extras for number, ticket in tickets.items()}


def _read_all(wanted: set[int]) -> dict[int, Reading]:
    jobs = select(Assignment).where(Assignment.id.in_(wanted)).options(*WITH_TICKETS)
    return {job.id: _read(job) for job in db.session.scalars(jobs)} if wanted else {}


def _with_extras_or_answers(ids: Collection[int]) -> Iterable[int]:
    answer = JobEvent.details["tapped_at"].as_string().is_not(None)
    timed = JobEvent.type.in_([EventType.ON_SITE, EventType.DONE])
    telling = HAS_EXTRAS | (timed & answer)
    events = select(JobEvent.assignment_id).where(JobEvent.assignment_id.in_(ids), telling)
    return db.session.scalars(events)


def _perhaps_changed(rows: Mapping[int, Any]) -> Iterator[int]:
    """Of tickets with no extras. A signature with no seal is for the ticket as it then was."""
    signatures = select(JobPhoto.assignment_id, JobPhoto.seal).where(
        JobPhoto.assignment_id.in_(rows), _MAY_DIFFER
    )
    for number, seal in db.session.execute(signatures):
        if seal is None or not _seals_times_alone(seal, rows[number]):
            yield number


def _seals_times_alone(seal: Json, row: Any) -> bool:
    # Most have the ticket's very times, and validating each of thousands is slow.
    stored = (seal.get("on_site_at"), seal.get("done_at"))
    times = [datetime.fromisoformat(time) for time in stored if time]
    if times == [row.on_site_at, row.done_at] and not seal.get("extras"):
        return True
    return Seal(**seal).covers(row.on_site_at, row.done_at, ())


def _read(job: Assignment) -> Reading:
    ticket = ticket_of(job)
    arrivals, dones = of_type(job, Status.ON_SITE), of_type(job, Status.DONE)
    reading = Reading(
        extras=_extras(ticket.extras),
        signed=ticket.signed,
        signer_saw_times=bool(ticket.signature and ticket.signature.seal_was_shown),
        changed_after_signing=ticket.changed_after_signing,
        arrival_by_office=_recorded(arrivals),
        done_by_office=_recorded(dones),
        on_site_tapped_at=_answered_at(arrivals, job.on_site_at),
        done_tapped_at=_answered_at(dones, job.done_at),
        excused_until=max(_excuses(job), default=None),
    )
    if (seal := ticket.signed) and ticket.signature and reading.changed_after_signing:
        # What the office recorded before the signature came, it recorded without knowing of it.
        since = ticket.signature.received_at
        extras = seal.extras or []
        if not seal.covers(job.on_site_at, seal.done_at, extras) and not _recorded(arrivals, since):
            reading.signed_arrival = seal.on_site_at
        if not seal.covers(seal.on_site_at, job.done_at, extras) and not _recorded(dones, since):
            reading.signed_done = seal.done_at
            reading.signed_ahead = bool(seal.done_at and seal.done_at > since + CLOCK_SLACK)
        if not seal.covers(seal.on_site_at, seal.done_at, ticket.extras):
            last_word = words_in(job.events).get("by_office")
            if not (last_word and _recorded(of_type(job, EventType.TICKET), since)):
                reading.signed_extras = _extras(extras)
    return reading


def _extras(extras: Iterable[TicketExtra]) -> list[Extra]:
    return [Extra(extra.kind, extra.note, extra.amount) for extra in extras]


def _recorded(events: Iterable[JobEvent], since: datetime | None = None) -> bool:
    own = (event for event in events if event.by_office and not event.details.get("as_booked"))
    return any(since is None or since <= event.received_at for event in own)


def _answered_at(taps: Iterable[JobEvent], stands: datetime | None) -> datetime | None:
    answers = (tap.details.get("tapped_at") for tap in taps if tap.at == stands)
    return next(map(datetime.fromisoformat, filter(None, answers)), None)


def _excuses(job: Assignment) -> Iterator[datetime]:
    if (arrived := job.on_site_at) is None:
        return
    # It was given the job, or let go ahead, only then.
    for moment in (job.created_at, job.dispatched_at, job.hold_ended_at):
        if moment and moment <= arrived:
            yield moment + _DRIVE
    for event in in_force(job.events):
        if event.type in _TROUBLE and (reported := safe_time(event)) <= arrived:
            minutes = event.details.get("minutes")
            yield max(job.start, reported) + timedelta(minutes=minutes) if minutes else arrived
