"""Every change to a day's plan is a numbered version, with who, when and why."""

from collections.abc import Mapping
from datetime import date

from sqlalchemy import Select, select

from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.errors import Conflict
from backend.models.accounts import User
from backend.models.base import db
from backend.models.planning import PlanVersion, PublishedDay
from backend.models.sales import Order
from backend.scheduling.allocations import Allocation, allocate
from backend.scheduling.crew_alerts import review_crews
from backend.scheduling.snapshot import Snapshot
from scheduler_engine import Message


def is_published(day: date) -> bool:
    return db.session.get(PublishedDay, day) is not None


def versions_of(day: date) -> Select[PlanVersion]:
    """The newest first."""
    return select(PlanVersion).filter_by(day=day).order_by(PlanVersion.number.desc())


def latest_version(day: date) -> PlanVersion | None:
    return db.session.scalar(versions_of(day).limit(1))


def latest_number(day: date) -> int:
    latest = latest_version(day)
    return latest.number if latest else 0


def refuse_if_stale(day: date, seen: int) -> None:
    """`seen` is the version that the planner was looking at."""
    latest = latest_version(day)
    if latest is None or latest.number == seen:
        return
    why = Message.from_json(latest.why)
    news = (
        Message("{who} changed this day first: {why}", who=latest.by, why=why)
        if latest.by
        else Message("This day has just changed: {why}", why=why)
    )
    raise Conflict(news, code="stale")


def reallocate(
    snapshot: Snapshot, allocations: Mapping[Order, Allocation], by: User | None, why: Message
) -> PlanVersion:
    """Puts the orders in their allocations, as one version that remembers where they were."""
    before = {order: Allocation.of(order, snapshot.held.get(order.id)) for order in allocations}
    changed = {
        str(order.id): allocation.model_dump(mode="json", exclude_defaults=True)
        for order, allocation in before.items()
        if allocation.differs_from(allocations[order])
    }
    # Only the subcontractor can accept again what was taken from it.
    from_hired = any((job := snapshot.held.get(o.id)) and job.subcontractor_id for o in allocations)
    allocate(allocations, by, announce=is_published(snapshot.day))
    review_crews(order for order in allocations if str(order.id) in changed)
    version = record_version(snapshot.day, by, why)
    version.before, version.changed_jobs = None if from_hired else changed, len(changed)
    return version


def record_version(day: date, by: User | None, why: Message) -> PlanVersion:
    version = PlanVersion(
        day=day, number=latest_number(day) + 1, by=by and by.username, why=why.to_json()
    )
    db.session.add(version)
    hint(STAFF_ROOM, Topic.ORDERS, day)
    return version
