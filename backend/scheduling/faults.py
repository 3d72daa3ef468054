"""Held jobs that break a rule, because the fleet or the order was edited after planning."""

import json
from datetime import date
from functools import lru_cache

from sqlalchemy import select

from backend import clock
from backend.dispatching.hold_rules import parted_text
from backend.dispatching.holdings import HELD
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.sales import STARTED, Order, Status
from backend.scheduling.problems import as_it_stands
from backend.scheduling.snapshot import Snapshot
from scheduler_engine import Adviser, Fault, Message


def broken_rules(snapshot: Snapshot) -> dict[int, Message]:
    """The first thing wrong with each unfinished job, by order id."""
    jobs = [job for job in snapshot.held.values() if job.lorry]
    if not jobs:
        return {}
    # Running late is warned of, but it breaks no rule.
    problem = as_it_stands(snapshot.as_booked())
    question = json.dumps([problem, snapshot.placement(job.order for job in jobs)])
    found = {snapshot.orders[fault.order].id: fault.message for fault in _check(question)[::-1]}
    # A driver finishes what they have started, though a stand-in has the rest of the day.
    unsettled = (job for job in jobs if job.step not in STARTED or job.order.hold_kind)
    found |= {j.order_id: _split_up(snapshot, j) for j in unsettled if not snapshot.pair_of(j)}
    return {number: text for number, text in found.items() if _to_do(snapshot.held[number])}


def broken_ahead(apart_from: date | None = None) -> list[tuple[Assignment, Message]]:
    """The same, for every day that has a job still to end."""
    ahead = select(Order.day).join_from(Assignment, Order).where(HELD, Assignment.end > clock.now())
    snapshots = map(Snapshot, sorted(set(db.session.scalars(ahead)) - {apart_from}))
    return [
        (snapshot.held[number], text)
        for snapshot in snapshots
        for number, text in broken_rules(snapshot).items()
    ]


# Every driver's tap redraws every planner's board, and no tap changes the answer.
@lru_cache(maxsize=8)
def _check(question: str) -> tuple[Fault, ...]:
    return Adviser(*json.loads(question)).check().faults


def _split_up(snapshot: Snapshot, job: Assignment) -> Message:
    pair = snapshot.pairs.get(job.plate or "")
    return parted_text(job.plate, pair.driver if pair else None)


def _to_do(job: Assignment) -> bool:
    return job.step not in (Status.DONE, Status.DECLINED) and job.end > clock.now()
