"""The figures that show whether the server is doing its work."""

from dataclasses import dataclass, replace
from datetime import date, datetime

from prometheus_client import CollectorRegistry, Gauge, generate_latest
from sqlalchemy import func, select
from sqlalchemy.exc import DatabaseError

from backend import clock, write_lock
from backend.config import config
from backend.models.base import db
from backend.models.company import DueRun
from backend.models.notifications import OutboxMessage
from backend.models.planning import PlanVersion
from backend.operations.archive import nightlies_in, own_folder
from backend.operations.soundness import is_gone
from backend.operations.troubles import is_corruption, read_state

HEARTBEAT = "heartbeat"
REDIS_OPTIONS = {"socket_connect_timeout": 1, "socket_timeout": 1}


@dataclass(frozen=True)
class Health:
    outbox_backlog: int
    oldest_unsent_at: datetime | None
    last_plan_day: date | None
    last_plan_at: datetime | None
    last_scheduled_run_at: datetime | None
    last_backup_at: datetime | None
    redis_answers: bool | None
    """None where Redis is not used."""
    writes_blocked_since: datetime | None = None
    backup_failed_at: datetime | None = None
    """None once a backup, and its copy to any second folder, has worked again."""
    database_damaged: bool = False

    @property
    def is_degraded(self) -> bool:
        faults = (self.writes_blocked_since, self.backup_failed_at, self.database_damaged)
        return self.redis_answers is False or any(faults)


def read_health() -> Health:
    """It waits for no writer, and answers even if the database is damaged."""
    figures, is_damaged = Health(0, None, None, None, None, None, None), True
    try:
        if not is_gone():
            figures, is_damaged = _read_figures(), False
    except DatabaseError as error:
        if not is_corruption(error.orig):
            raise
    troubles = read_state().troubles
    failure = troubles.get("backup") or troubles.get("copy")
    return replace(
        figures,
        redis_answers=redis_answers(),
        backup_failed_at=failure.at if failure else None,
        database_damaged=is_damaged or "database" in troubles,
    )


def _read_figures() -> Health:
    unsent = select(func.count(), func.min(OutboxMessage.created_at))
    backlog, oldest = db.session.execute(unsent.where(OutboxMessage.due_at.is_not(None))).one()
    plans = select(PlanVersion.day, PlanVersion.at).order_by(PlanVersion.id.desc())
    plan = db.session.execute(plans.limit(1)).first()
    finished = select(func.max(DueRun.finished_at))
    # A restored database knows nothing of the backup that it came from.
    backups = [kept.at for kept in nightlies_in(own_folder())]
    backups.extend(db.session.scalars(finished.where(DueRun.key.startswith("backup:"))))
    return Health(
        outbox_backlog=backlog,
        oldest_unsent_at=oldest,
        last_plan_day=plan.day if plan else None,
        last_plan_at=plan.at if plan else None,
        last_scheduled_run_at=db.session.scalar(finished.where(DueRun.key == HEARTBEAT)),
        last_backup_at=max(filter(None, backups), default=None),
        redis_answers=None,
        writes_blocked_since=write_lock.held_since(),
    )


def redis_answers() -> bool | None:
    if (url := config().redis_url) is None:
        return None
    import redis

    try:
        with redis.Redis.from_url(url, **REDIS_OPTIONS) as client:
            return bool(client.ping())
    except redis.RedisError:
        return False


def metrics(sockets: int) -> bytes:
    """In Prometheus's text format. A time that has not come yet is 0."""
    health, registry, now = read_health(), CollectorRegistry(), clock.now()
    # With nothing waiting it is now, since 0 would read as a wait since 1970.
    oldest, blocked = health.oldest_unsent_at or now, health.writes_blocked_since or now
    counts: dict[str, tuple[str, float]] = {
        "outbox_backlog": ("Notifications not yet sent", health.outbox_backlog),
        "sockets": ("Sockets open on this process", sockets),
        "oldest_unsent_age_seconds": (
            "The longest wait to be sent",
            (now - oldest).total_seconds(),
        ),
        "writes_blocked_seconds": ("How long no write has got in", (now - blocked).total_seconds()),
        "backup_failed": ("Whether the last backup failed", health.backup_failed_at is not None),
        "database_damaged": (
            "Whether the database is known to be damaged",
            health.database_damaged,
        ),
    }
    if health.redis_answers is not None:
        counts["redis_up"] = ("Whether Redis answers", health.redis_answers)
    times = {
        "oldest_unsent": ("When the oldest unsent notification was made, or now", oldest),
        "last_plan": ("When a plan last changed", health.last_plan_at),
        "last_scheduled_run": ("When the scheduler last ran", health.last_scheduled_run_at),
        "last_backup": ("When a nightly backup last finished", health.last_backup_at),
    }
    for name, (meaning, count) in counts.items():
        Gauge(f"cloe_{name}", meaning, registry=registry).set(count)
    for name, (meaning, moment) in times.items():
        gauge = Gauge(f"cloe_{name}_timestamp_seconds", meaning, registry=registry)
        gauge.set(moment.timestamp() if moment else 0)
    return generate_latest(registry)
