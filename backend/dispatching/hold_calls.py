"""Reaching a holder who has not acknowledged a hold. A dead phone never will."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from backend.company import audit
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.database import transaction
from backend.dispatching.hold_notices import warning, warning_with_cause
from backend.dispatching.holdings import assignments
from backend.dispatching.notices import holder_text
from backend.errors import Conflict
from backend.forms import Form, Id, Instant
from backend.language import as_lines
from backend.models.accounts import User
from backend.models.dispatch import Assignment
from scheduler_engine import Message


class RelayedHold(Form):
    order_id: Id
    told_at: Instant
    """As the board gave it, so that a call does not count for a hold that came after."""


class CallForm(Form):
    jobs: Annotated[list[RelayedHold], Field(min_length=1, max_length=1000)]


@transaction()
def record_call(form: CallForm, by: User) -> None:
    """The holder's own screen still asks them, in case the planner ticked the wrong one."""
    seen = {(job.order_id, job.told_at) for job in form.jobs}
    spells = assignments(Assignment.order_id.in_({order_id for order_id, _ in seen}))
    jobs = [job for job in spells if job.on_hold and (job.order_id, job.hold_told_at) in seen]
    if len(jobs) < len(seen):
        raise Conflict(Message("This hold has changed. Read it again."), code="stale")
    for job in jobs:
        if job.hold_relayed_at != job.hold_told_at:
            job.hold_relayed_at = job.hold_told_at
            told = Message("Told {holder} of the hold by phone.", holder=holder_text(job))
            audit.record(told, by, job.order)
            hint(STAFF_ROOM, Topic.ORDERS, job.order.day)


def draft(jobs: Sequence[Assignment], reason: Message) -> Message:
    """What to write to the holder of these jobs, which one cause has put on hold."""
    first, *others = jobs
    lines = [warning_with_cause(first, reason), *map(warning, others[:10])]
    return as_lines(lines)
