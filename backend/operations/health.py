"""The figures that show whether the server is doing its work."""

from dataclasses import dataclass
from datetime import date, datetime

from prometheus_client import CollectorRegistry, Gauge, generate_latest
from sqlalchemy import func, select

from backend.config import config
from backend.models.base import db
from backend.models.company import DueRun
from backend.models.notifications import OutboxMessage
from backend.models.planning import PlanVersion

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


def read_health() -> Health:
    unsent = select(func.count(), func.min(OutboxMessage.created_at))
    backlog, oldest = db.session.execute(unsent.where(OutboxMessage.due_at.is_not(None))).one()
    plans = select(PlanVersion.day, PlanVersion.at).order_by(PlanVersion.id.desc())
    plan = db.session.execute(plans.limit(1)).first()
    finished = select(func.max(DueRun.finished_at))
    return Health(
        outbox_backlog=backlog,
        oldest_unsent_at=oldest,
        last_plan_day=plan.day if plan else None,
        last_plan_at=plan.at if plan else None,
        last_scheduled_run_at=db.session.scalar(finished.where(DueRun.key == HEARTBEAT)),
        last_backup_at=db.session.scalar(finished.where(DueRun.key.startswith("backup:"))),
        redis_answers=_redis_answers(),
    )


def _redis_answers() -> bool | None:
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
    health, registry = read_health(), CollectorRegistry()
    counts = {
        "outbox_backlog": ("Notifications not yet sent", health.outbox_backlog),
        "sockets": ("Sockets open on this process", sockets),
    }
    if health.redis_answers is not None:
        counts["redis_up"] = ("Whether Redis answers", health.redis_answers)
    times = {
        "oldest_unsent": ("When the oldest unsent notification was made", health.oldest_unsent_at),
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
