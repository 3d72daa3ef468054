"""Where an order stands in the plan, and putting orders in new places."""

from collections.abc import Mapping
from datetime import datetime

from pydantic import BaseModel
from sqlalchemy import select

from backend.dispatching.assignments import InHouse, Move, reassign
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

    @classmethod
    def on(cls, pair: Pair, **details: object) -> "Allocation":
        return cls.model_validate(
            {"lorry_id": pair.lorry.id, "driver_id": pair.driver.id} | details
        )

    @classmethod
    def of(cls, order: Order, job: Assignment | None) -> "Allocation":
        """A declined job counts as not placed, so that no undo gives it back to that driver."""
        if job and job.lorry_id and job.step != Status.DECLINED:
            kept = ("lorry_id", "driver_id", "relief_from", *_OF_THE_JOB)
            return cls(**{name: getattr(job, name) for name in kept})
        if order.status in OUT or (job and job.subcontractor_id):
            reason = order.out_reason or Message("Left to a subcontractor.").to_json()
            return cls(out_reason=reason, kept_out=order.kept_out)
        return cls()

    def differs_from(self, other: "Allocation") -> bool:
        """In a way that a planner would call a change."""
        return self._gist() != other._gist()

    def _gist(self) -> tuple[object, ...]:
        out = self.out_reason is not None
        return self.lorry_id, self.driver_id, self.pinned, self.waived, out, self.kept_out


def allocate(allocations: Mapping[Order, Allocation], by: User | None, announce: bool) -> None:
    lorries = {lorry.id: lorry for lorry in db.session.scalars(select(Lorry))}
    drivers = {driver.id: driver for driver in db.session.scalars(select(Driver))}
    moves: list[Move] = []
    for order, allocation in allocations.items():
        if allocation.out_reason is None:
            take_back(order, by)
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
