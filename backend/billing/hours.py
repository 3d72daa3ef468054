"""Which hours a finished job is billed for, and why they may need checking.

Where a tap is in doubt, the hours proposed are those that were signed or booked.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from backend.billing import doubts
from backend.billing.claims import Claim, charged_from
from backend.billing.doubts import Doubt
from backend.billing.tickets import Reading
from backend.dispatching.events import EARLIEST_WORK
from backend.fleet.roster import LONGEST_JOB
from backend.models.invoices import Basis, Correction

Cost = Callable[[datetime, datetime], Decimal]

# Both taps were made together, or the last was forgotten until the evening.
_SHORTEST_WORK = timedelta(minutes=15)
_LATEST_DONE = timedelta(hours=6)
# An ordinary overrun is half the booked length, within these bounds.
_OVERRUN = timedelta(hours=1), timedelta(hours=2)
_LATE_START = timedelta(minutes=45)
_SHORT_BY = timedelta(minutes=30)
_OVERLAP = timedelta(minutes=10)
_IN_SECONDS = tuple(length.seconds for length in (_SHORTEST_WORK, _LATE_START, *_OVERRUN))


@dataclass(slots=True)
class Hours:
    basis: Basis
    start: datetime
    end: datetime
    doubts: list[Doubt] = field(default_factory=list)


def starts_late(row: Any) -> bool:
    return bool(row.on_site_at and row.on_site_at - row.start > _LATE_START)


def looks_odd(row: Any) -> bool:
    """Whether its whole ticket must be read. Most are judged by their two times alone."""
    if row.on_site_at is None or row.done_at is None:
        return False
    is_long: bool = row.done_at - row.on_site_at > _longest(row)
    return is_long or starts_late(row)


def plain_span(
    start: int, end: int, arrived: int | None, done: int | None, early: int
) -> tuple[int, int] | None:
    """From seconds since 1970, the minutes that `hours_of` bills. None if it must be asked.

    It holds for a ticket with nothing but its taps, and no job begun before it was done.
    """
    if arrived is None or done is None:
        return start // 60, end // 60
    shortest, late, least, most = _IN_SECONDS
    longest = end - start + min(max((end - start) // 2, least), most)
    # The fractions of a second are lost, so a ticket on any line is left to `hours_of`.
    if arrived - start >= late or done - arrived >= longest:
        return None
    if start - early <= arrived < start:
        arrived = start
    return (arrived // 60, done // 60) if done - arrived > shortest else None


def hours_of(
    row: Any,
    ticket: Reading,
    others: Sequence[Claim],
    free_at: datetime | None,
    early: timedelta,
    cost: Cost,
) -> Hours:
    """`free_at` is when the lorry could have come from its job before."""
    correction: Correction | None = row.Correction
    if correction and correction.start and correction.end:
        hours = Hours(Basis.CORRECTED, correction.start, correction.end)
        unseen = [claim for claim in others if claim.order_id not in (correction.overlaps or ())]
        hours.doubts += map(doubts.overlap, overlapping(row, hours.start, hours.end, unseen))
        return hours
    start = ticket.signed_arrival or row.on_site_at
    end = ticket.signed_done or row.done_at
    if start is None or end is None:
        hours = Hours(Basis.NO_TICKET, row.start, row.end)
        start, end = row.start, row.end
    else:
        start = charged_from(start, row.start, early)
        hours = _from_ticket(row, ticket, start, end, cost)
    if row.relieved:
        hours = Hours(Basis.RELIEVED, row.start, row.end)
    elif row.stopped_on_site and hours.basis != Basis.NO_TICKET:
        # The hours spent waiting out a stop are not the customer's to pay for.
        hours = Hours(Basis.STOPPED, hours.start, min(hours.end, hours.start + _booked(row)))
    elif hours.basis == Basis.TICKET:
        _check_start(row, ticket, hours, free_at, cost)
    if clashes := overlapping(row, start, end, others):
        hours.doubts += map(doubts.overlap, clashes)
        _end_before_next(row, ticket, hours, clashes)
    # A card would charge for these hours by itself. An agreed price would give them away.
    if row.agreed_price is not None and hours.end - hours.start > _longest(row):
        hours.doubts.append(doubts.beyond_agreed(hours.end - hours.start, _booked(row)))
    return hours


def overlapping(row: Any, start: datetime, end: datetime, others: Sequence[Claim]) -> list[Claim]:
    start = max(start, row.relief_from or start)
    charged = (other for other in others if not other.waived)
    return [other for other in charged if min(end, other.end) - max(start, other.start) > _OVERLAP]


def _from_ticket(row: Any, ticket: Reading, start: datetime, end: datetime, cost: Cost) -> Hours:
    booked = Hours(Basis.DOUBTFUL, row.start, row.end)
    if end - start < min(_SHORTEST_WORK, _booked(row) / 2):
        return booked
    if ticket.signed_arrival or ticket.signed_done:
        # The seal has the phone's own times, however wrong its clock was.
        possible = row.start - EARLIEST_WORK <= start and end - start <= LONGEST_JOB
        return Hours(Basis.SIGNED, start, end) if possible and not ticket.signed_ahead else booked
    if row.wrong_clock:
        return booked
    too_early = timedelta() if ticket.arrival_vouched(row.lift_only) else row.start - start
    too_late = timedelta() if ticket.done_vouched else end - row.end
    unvouched = min(end - start, _booked(row) + too_early + too_late)
    if unvouched > _longest(row) and cost(start, end) > cost(row.start, row.end):
        booked.doubts.append(doubts.too_long(end - start, _booked(row)))
        return booked
    return booked if too_late > _LATEST_DONE else Hours(Basis.TICKET, start, end)


def _check_start(
    row: Any, ticket: Reading, hours: Hours, free_at: datetime | None, cost: Cost
) -> None:
    """A signature vouches for nothing here: whoever signs at the delivery never saw the pickup."""
    if not starts_late(row) or ticket.arrival_by_office:
        return
    due = max(filter(None, (row.start, ticket.excused_until, free_at)))
    end = min(hours.end, row.end)
    short_by = (end - row.start) - (hours.end - hours.start)
    if hours.start - due <= _LATE_START or short_by <= _SHORT_BY:
        return
    if cost(row.start, end) > cost(hours.start, hours.end):
        hours.doubts.append(doubts.late_start(hours.start, row.start, row.lift_only))
        if not ticket.signer_saw_times:
            hours.basis, hours.start, hours.end = Basis.BOOKED_START, row.start, end


def _end_before_next(row: Any, ticket: Reading, hours: Hours, clashes: list[Claim]) -> None:
    """The tap that drivers forget is Done. The booked hours are never cut."""
    if hours.basis == Basis.TICKET and not ticket.done_vouched:
        begun = (other.start for other in clashes if other.start > hours.start + _SHORTEST_WORK)
        if (end := max(row.end, min(begun, default=hours.end))) < hours.end:
            hours.basis, hours.end = Basis.UNTIL_NEXT, end


def _booked(row: Any) -> timedelta:
    length: timedelta = row.end - row.start
    return length


def _longest(row: Any) -> timedelta:
    booked = _booked(row)
    return booked + min(max(booked / 2, _OVERRUN[0]), _OVERRUN[1])
