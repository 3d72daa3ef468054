"""Tandem lifts that have come apart. One crane must not arrive alone."""

from collections.abc import Iterator

from backend import clock
from backend.company.alert_kinds import AlertKind
from backend.dispatching.tandems import partners_of, places_differ
from backend.models.sales import Order, Status
from backend.scheduling.need import Need
from backend.scheduling.snapshot import Snapshot
from scheduler_engine import Message


def tandem_needs(snapshot: Snapshot) -> Iterator[Need]:
    for lift in snapshot.tandems():
        if any(order.end > clock.now() and order.status != Status.DONE for order in lift):
            whole = lift if len(lift) > 1 else [*lift, *partners_of(lift[0])]
            if found := _out_of_step(whole) or _half_placed(snapshot, lift):
                order, text = found
                yield Need(AlertKind.TANDEM, text, snapshot.day, order.id)


def _out_of_step(lift: list[Order]) -> tuple[Order, Message] | None:
    first, *others = lift
    if not others:
        return first, Message("{ref} is a tandem lift with no other crane.", ref=first.ref)
    for other in others:
        if other.start != first.start or places_differ(first, other):
            return first, Message(
                "{ref} and {other} are one tandem lift, but differ in time or place.",
                ref=first.ref,
                other=other.ref,
            )
    return None


def _half_placed(snapshot: Snapshot, lift: list[Order]) -> tuple[Order, Message] | None:
    """Subcontractors are asked one order at a time."""
    jobs = [j for o in lift if (j := snapshot.held.get(o.id)) and j.step != Status.DECLINED]
    lacking = [order for order in lift if all(job.order is not order for job in jobs)]
    asking = all(o.status == Status.OFFERED for o in lacking) and not any(j.lorry for j in jobs)
    if not (jobs and lacking) or asking:
        return None
    return lacking[0], Message(
        "{ref} has no lorry, and is one tandem lift with {other}, which has.",
        ref=lacking[0].ref,
        other=jobs[0].order.ref,
    )
