"""The lorry that could take a job which its own will reach late."""

from collections.abc import Iterable
from copy import copy
from itertools import islice

from backend import clock
from backend.models.dispatch import Assignment
from backend.models.fleet import Lorry
from backend.scheduling.problems import as_it_stands, parsed
from backend.scheduling.snapshot import Snapshot
from scheduler_engine import Adviser

# Each is a question to the engine. The next come up as these are dealt with.
_MOST_REMEDIES = 3
_MOST_LORRIES_ASKED = 30


def remedies(snapshot: Snapshot, jobs: Iterable[Assignment]) -> dict[int, Lorry]:
    """By order id. No lorry is named twice, so that every one of the moves can be made."""
    now, found = clock.now(), dict[int, Lorry]()
    movable = (job for job in jobs if job.order_id in snapshot.held and job.end > now)
    for job in islice(movable, _MOST_REMEDIES):
        if lorry := _best_lorry(snapshot, job, {lorry.id for lorry in found.values()}):
            found[job.order_id] = lorry
    return found


def _best_lorry(snapshot: Snapshot, job: Assignment, taken: set[int]) -> Lorry | None:
    """The engine decides. Leaving out what plainly cannot do it only keeps the board quick."""
    order, held = job.order, snapshot.held.values()
    busy = taken | {j.lorry_id for j in held if j.start < job.end and job.start < j.end}
    moment, decliners = float(order.moment), snapshot.decliners.get(order.id, [])
    likely = [
        pair
        for pair in snapshot.pairs.values()
        if pair.lorry.id not in busy and pair.driver.code not in decliners
        if pair.lorry.ton_metres >= moment
    ]
    if not likely:
        return None
    likely = sorted(likely, key=lambda pair: pair.lorry.ton_metres)[:_MOST_LORRIES_ASKED]
    lorries, drivers = {pair.lorry.id for pair in likely}, {pair.driver.id for pair in likely}
    narrowed = copy(snapshot)
    narrowed.pairs = {pair.lorry.plate: pair for pair in likely}
    narrowed.held = {
        j.order_id: j for j in held if j is job or j.lorry_id in lorries or j.driver_id in drivers
    }
    # With no history, which would take longer to read than the rest of the board.
    problem = parsed(as_it_stands(narrowed, order))
    placement = narrowed.placement(j.order for j in narrowed.held.values())
    best = Adviser(problem, placement).suggest(order.ref, 1)
    return snapshot.pairs[best[0].lorry].lorry if best else None
