"""The two rules on a plan as a whole, in words. `ties` states them for the solvers."""

from collections.abc import Iterator

import numpy as np

from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.messages import Message
from scheduler_engine.rules import Breach


def plan_breaches(day: Day, placement: Placement, copy: int) -> Iterator[Breach]:
    """What keeping this copy breaks, whichever lorry has it."""
    job, minutes = day.orders[copy], day.moved_by[copy]
    if day.group_number[copy] and not (job.started and job.pinned_to):
        others = [member for member in day.group_of(copy) if member != day.origin[copy]]
        for other in day.chosen(placement)[others].tolist():
            name = day.orders[other].id
            if placement[other] == OUT:
                text = Message("It goes with {order}, which has no lorry.", order=name)
                yield Breach("group", text, name)
            elif day.moved_by[other] != minutes:
                text = Message("It must move by the same minutes as {order}.", order=name)
                yield Breach("group", text, name)
    if minutes and (most := day.problem.max_retimed) is not None:
        rest = (placement != OUT) & (day.origin != day.origin[copy])
        if np.count_nonzero(day.moved_by[rest]) >= most:
            text = Message("No more than {count} jobs may change their start.", count=most)
            yield Breach("max-retimed", text)
