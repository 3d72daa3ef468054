"""What tickets say, read for thousands of jobs at once, where `ticket_of` reads one."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import ColumnElement, exists, select
from sqlalchemy.orm import aliased

from backend.dispatching.tickets import WITH_TICKETS, ticket_of
from backend.models.base import db
from backend.models.dispatch import Assignment, EventType, JobEvent
from backend.models.sales import Order, Status

_undo = aliased(JobEvent)
_UNDONE = exists().where(_undo.assignment_id == JobEvent.assignment_id, _undo.undoes == JobEvent.id)

_earlier = aliased(Assignment)
RELIEVED = exists().where(
    _earlier.order_id == Assignment.order_id,
    _earlier.id != Assignment.id,
    _earlier.on_site_at.is_not(None),
    # An order that was rebooked started afresh.
    _earlier.end > Assignment.start,
)
"""Another lorry was on site too, so an assignment's ticket covers only a part of the work."""
WORKED_ANYWAY = (Order.status == Status.CANCELLED) & exists().where(
    _earlier.order_id == Order.id, _earlier.step.in_([Status.ON_SITE, Status.DONE])
)


class Extra(NamedTuple):
    kind: str
    note: str | None
    amount: Decimal


def wrong_clock(*steps: Status) -> ColumnElement[bool]:
    """Whether an assignment's time for any of these steps is a stand-in."""
    flagged = (JobEvent.unlikely_time, JobEvent.type.in_([step.value for step in steps]))
    return exists().where(JobEvent.assignment_id == Assignment.id, *flagged, ~_UNDONE)


def extras_of(assignment_ids: Sequence[int]) -> dict[int, list[Extra]]:
    """Few tickets have any, so only those that ever did are read in full."""
    with_extras = select(JobEvent.assignment_id).where(
        JobEvent.assignment_id.in_(assignment_ids),
        JobEvent.type == EventType.TICKET,
        JobEvent.details[("extras", 0, "kind")].as_string().is_not(None),
    )
    jobs = select(Assignment).where(Assignment.id.in_(with_extras)).options(*WITH_TICKETS)
    return {
        job.id: [Extra(extra.kind, extra.note, extra.amount) for extra in ticket_of(job).extras]
        for job in db.session.scalars(jobs)
    }
