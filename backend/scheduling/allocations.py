"""Where an order stands in the plan, and putting orders in new places."""

from collections.abc import Mapping
from datetime import UTC, datetime

from pydantic import BaseModel
from sqlalchemy import select

from backend.company import audit, calendar
from backend.dispatching.assignments import InHouse, Move, reassign
from backend.dispatching.customer_news import tell_retimed
from backend.dispatching.last_seen import before_edit
from backend.dispatching.tandems import partners_of
from backend.fleet.roster import Pair
from backend.models.accounts import User
from backend.models.base import Json, db
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver, Lorry
from backend.models.sales import Order, Status
from backend.subcontracting.excess import send_out, take_back
from backend.subcontracting.lookup import OUT
from scheduler_engine import Message

_OF_THE_JOB = ("pinned", "waived", "waiver_reason", "satisfaction")


class Allocation(BaseModel):
    """On a lorry, out to subcontractors, or with neither: not placed."""

    lorry_id: int | None = None
    driver_id: int | None = None
    pinned: bool = False
    waived: list[str] = []
    waiver_reason: str | None = None
    satisfaction: str | None = None
    relief_from: datetime | None = None
    out_reason: Json | None = None
    kept_out: bool = False
    start: datetime | None = None
    """Of an order with a window. None leaves its time as it is."""

    @classmethod
    def on(cls, pair: Pair, **details: object) -> "Allocation":
        return cls.model_validate(
            {"lorry_id": pair.lorry.id, "driver_id": pair.driver.id} | details
        )

    @classmethod
    def of(cls, order: Order, job: Assignment | None) -> "Allocation":
        """A declined job counts as not placed, so that no undo gives it back to that driver."""
        start = order.start if order.asked_start else None
        if job and job.lorry_id and job.step != Status.DECLINED:
            kept = ("lorry_id", "driver_id", "relief_from", *_OF_THE_JOB)
            return cls(start=start, **{name: getattr(job, name) for name in kept})
        if order.status in OUT or (job and job.subcontractor_id):
            reason = order.out_reason or Message("Left to a subcontractor.").to_json()
            return cls(out_reason=reason, kept_out=order.kept_out, start=start)
        return cls(start=start)

    def differs_from(self, other: "Allocation") -> bool:
        """In a way that a planner would call a change."""
        return self._gist() != other._gist() or self.starts_apart_from(other)

    def starts_apart_from(self, other: "Allocation") -> bool:
        return bool(self.start and other.start and self.start != other.start)

    def _gist(self) -> tuple[object, ...]:
        out = self.out_reason is not None
        return self.lorry_id, self.driver_id, self.pinned, self.waived, out, self.kept_out


def allocate(allocations: Mapping[Order, Allocation], by: User | None, announce: bool) -> None:
    lorries = {lorry.id: lorry for lorry in db.session.scalars(select(Lorry))}
    drivers = {driver.id: driver for driver in db.session.scalars(select(Driver))}
    moves: list[Move] = []
    retimed = [o for o, to in allocations.items() if to.start and _is_new_start(o, to.start)]
    told = [order for order in retimed if order.time_told]
    for order, allocation in allocations.items():
        if order in retimed:
            before_edit(order)
        # An open offer is for the old time.
        if allocation.out_reason is None or order in retimed:
            take_back(order, by)
        if allocation.start and order in retimed:
            for each in (order, *(other for other in partners_of(order) if other.time_open)):
                _retime(each, allocation.start, by)
        if allocation.lorry_id and allocation.driver_id:
            holder = InHouse(
                lorries[allocation.lorry_id], drivers[allocation.driver_id], allocation.relief_from
            )
            moves.append((order, holder))
        else:
            moves.append((order, None))
    held = reassign(moves, by, announce)
    for order, allocation in allocations.items():
        order.kept_out = allocation.kept_out
        if job := held.get(order.id):
            for name in _OF_THE_JOB:
                setattr(job, name, getattr(allocation, name))
        elif allocation.out_reason:
            send_out(order, Message.from_json(allocation.out_reason), by)
    for order in told:
        tell_retimed(order)


def _is_new_start(order: Order, start: datetime) -> bool:
    """An undo may bring a start from before the window was changed."""
    first, last = order.earliest_start, order.latest_start
    return bool(first and last and first <= start <= last and start != order.start)


def _retime(order: Order, start: datetime, by: User | None) -> None:
    if (start := start.astimezone(UTC)) != order.start:
        order.start, order.end = start, start + (order.end - order.start)
        said = Message("Planned to start at {time}.", time=calendar.clock_text(start))
        audit.record(said, by, order)
