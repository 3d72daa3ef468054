"""What belongs to the machine, read from the environment. The company's settings are rows."""

import os
from dataclasses import dataclass
from pathlib import Path

from flask import current_app

from backend.errors import Invalid
from scheduler_engine import Message

PUSH_SERVICES = (
    "https://fcm.googleapis.com",
    "https://android.googleapis.com",
    "https://jmt17.google.com",
    "https://*.push.apple.com",
    "https://updates.push.services.mozilla.com",
    "https://*.notify.windows.com",
)


@dataclass(frozen=True)
class Config:
    data_dir: Path
    database_url: str | None = None
    redis_url: str | None = None
    public_url: str | None = None
    push_contact: str | None = None
    push_services: tuple[str, ...] = PUSH_SERVICES
    smtp_url: str | None = None
    mail_from: str | None = None
    max_sockets: int = 1200
    proxies: int = 0
    backups_kept: int = 7
    scheduler: bool = True
    """Off where `cloe worker` does the scheduled runs and the sending."""
    demo: bool = False
    """Only `cloe demo` sets this; no variable can."""
    backups_weekly: int = 4
    backups_monthly: int = 6
    backups_copy_to: Path | None = None

    @classmethod
    def from_environment(cls) -> "Config":
        services, second = _text("CLOE_PUSH_SERVICES"), _text("CLOE_BACKUPS_COPY_TO")
        return cls(
            data_dir=Path(_text("CLOE_DATA") or "~/.local/share/cloe").expanduser().resolve(),
            database_url=_url(
                "CLOE_DATABASE_URL", "postgresql", "postgres", "postgresql+psycopg", "sqlite"
            ),
            redis_url=_url("CLOE_REDIS_URL", "redis", "rediss"),
            public_url=(_url("CLOE_PUBLIC_URL", "https", "http") or "").rstrip("/") or None,
            push_contact=_text("CLOE_PUSH_CONTACT"),
            push_services=tuple(services.replace(",", " ").split()) if services else PUSH_SERVICES,
            smtp_url=_url("CLOE_SMTP_URL", "smtp", "smtps"),
            mail_from=_text("CLOE_MAIL_FROM"),
            max_sockets=_count("CLOE_MAX_SOCKETS", cls.max_sockets),
            proxies=_count("CLOE_PROXIES", cls.proxies),
            backups_kept=_count("CLOE_BACKUPS_KEPT", cls.backups_kept),
            scheduler=_text("CLOE_SCHEDULER") != "off",
            backups_weekly=_count("CLOE_BACKUPS_WEEKLY", cls.backups_weekly),
            backups_monthly=_count("CLOE_BACKUPS_MONTHLY", cls.backups_monthly),
            backups_copy_to=Path(second).expanduser().resolve() if second else None,
        )


def config() -> Config:
    found: Config = current_app.config["CLOE"]
    return found


def _text(name: str) -> str | None:
    return os.environ.get(name, "").strip() or None


def _url(name: str, *schemes: str) -> str | None:
    url = _text(name)
    scheme, found, _ = (url or "").partition("://")
    if url and not (found and scheme in schemes):
        # The value is not shown, since it may hold a password.
        raise Invalid(
            Message("{name} must start with {start}.", name=name, start=f"{schemes[0]}://")
        )
    return url


def _count(name: str, default: int) -> int:
    value = _text(name) or str(default)
    if not value.isdecimal():
        raise Invalid(
            Message("{name} must be a whole number, not “{value}”.", name=name, value=value)
        )
    return int(value)
