"""What `cloe doctor` checks. It sends nothing to anyone."""

import shutil
from collections.abc import Iterator
from datetime import timedelta
from typing import Literal, NamedTuple
from urllib.parse import urlsplit

from py_vapid import VapidException
from sqlalchemy import select, text

from backend import clock
from backend.accounts.first_admin import has_admin
from backend.company import calendar
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import open_alerts
from backend.company.photo_files import photo_folder
from backend.config import PUSH_SERVICES, config
from backend.database import on_sqlite
from backend.fleet.scans import lost_scans
from backend.language import translate
from backend.models.base import db
from backend.models.checks import Defect
from backend.models.dispatch import JobPhoto, LateReport
from backend.models.hires import Hire
from backend.models.order_files import OrderFile
from backend.models.sales import Order
from backend.notifications.contacts import read_contact
from backend.notifications.keys import PushKey
from backend.notifications.web_push import UNUSABLE_CONTACT, authorization, contact
from backend.operations.health import Health, read_health
from backend.sales.order_files import lost_files

_LITTLE_SPACE_BYTES = 500 * 1024**2
_SCHEDULER_SILENCE = timedelta(minutes=5)
_SLOW_OUTBOX = timedelta(minutes=15)
_FAULT_ALERTS = (AlertKind.FAILED_RUN, AlertKind.SENDER_REFUSED)


class Finding(NamedTuple):
    subject: str
    state: Literal["ok", "warning", "FAULT"]
    detail: str


def examine() -> Iterator[Finding]:
    health = read_health()
    yield from (_database(), _disk(), _keys(), _push_contact(), _public_url(), _time_zone())
    yield _photos()
    if not has_admin():
        yield Finding("Admin", "warning", "There is none. Open the link that `cloe serve` prints.")
    if health.redis_answers is not None:
        down = Finding("Redis", "FAULT", "It does not answer. Check CLOE_REDIS_URL.")
        yield Finding("Redis", "ok", "It answers.") if health.redis_answers else down
    yield from (_scheduler(health), _outbox(health))
    yield from _lost("Scans", [f"{paper.name} of {paper.owner}" for paper in lost_scans()])
    yield from _lost("Files", [f"{file.name} of {_owner(file)}" for file in lost_files()])
    for alert in open_alerts():
        if alert.kind in _FAULT_ALERTS:
            yield Finding("Alert", "FAULT", translate(alert.message, "en"))


def _database() -> Finding:
    if not on_sqlite():
        return Finding("Database", "ok", "PostgreSQL answers, and its schema is current.")
    damage = db.session.scalar(text("PRAGMA quick_check(1)"))
    if damage != "ok":
        return Finding("Database", "FAULT", f"It is damaged ({damage}). Restore a backup.")
    return Finding("Database", "ok", f"SQLite in {config().data_dir} is whole and current.")


def _disk() -> Finding:
    free = shutil.disk_usage(config().data_dir).free
    state: Literal["ok", "warning"] = "warning" if free < _LITTLE_SPACE_BYTES else "ok"
    return Finding("Disk", state, f"{free / 1024**3:.1f} GB free.")


def _photos() -> Finding:
    columns = (JobPhoto.file, LateReport.photo_file, Defect.photo)
    files = {file for column in columns for file in db.session.scalars(select(column))}
    folder = photo_folder()
    if lost := sum(not (folder / file).is_file() for file in files if file):
        return Finding("Photos", "FAULT", f"Not on the disk: {lost}. Copy photos/ from a backup.")
    return Finding("Photos", "ok", "Those of tickets and defects are all on the disk.")


def _lost(subject: str, names: list[str]) -> Iterator[Finding]:
    if names:
        found = f"Not on the disk: {len(names)}, such as {'; '.join(names[:3])}."
        yield Finding(subject, "FAULT", f"{found} Copy photos/ from a backup, or add them again.")


def _owner(file: OrderFile) -> str:
    if file.hire_id:
        return db.session.get_one(Hire, file.hire_id).ref
    return db.session.get_one(Order, file.order_id).ref


def _keys() -> Finding:
    try:
        return Finding("Push key", "ok", f"Its public half starts {PushKey.load().public()[:8]}.")
    except ValueError:
        return Finding("Push key", "FAULT", "It cannot be read. Restore a backup.")


def _push_contact() -> Finding:
    subject, address, setting = "Push contact", contact(), config().push_contact
    try:
        authorization(PUSH_SERVICES[0])
    except (ValueError, VapidException) as error:
        return Finding(subject, "FAULT", f"No push can be signed as {address}: {error}")
    signed = f"Pushes are signed as {address}."
    if setting and not read_contact(setting):
        return Finding(subject, "FAULT", f"{UNUSABLE_CONTACT} {signed}")
    host = address.rpartition("@")[2].removeprefix("https://")
    if f".{host}".endswith((".example.com", ".local", ".localhost")):
        advice = "Set CLOE_PUSH_CONTACT to your e-mail address, or iPhones may get no pushes."
        return Finding(subject, "warning", advice)
    return Finding(subject, "ok", signed)


def _public_url() -> Finding:
    url = config().public_url
    if url is None or urlsplit(url).scheme != "https":
        advice = "Set CLOE_PUBLIC_URL to an https address. Phones need it for push and offline use."
        return Finding("Public URL", "warning", advice)
    if not config().proxies:
        advice = "Set CLOE_PROXIES=1, or every visitor seems to come from the proxy."
        return Finding("Public URL", "warning", advice)
    return Finding("Public URL", "ok", url)


def _time_zone() -> Finding:
    now = calendar.local(clock.now())
    return Finding("Time zone", "ok", f"{calendar.zone().key}, where it is {now:%Y-%m-%d %H:%M}.")


def _scheduler(health: Health) -> Finding:
    subject, advice = "Last scheduled run", "Start `cloe serve` or `cloe worker`."
    if (last := health.last_scheduled_run_at) is None:
        return Finding(subject, "warning", f"None yet. {advice}")
    when = f"{calendar.local(last):%Y-%m-%d %H:%M}."
    if clock.now() - last > _SCHEDULER_SILENCE:
        return Finding(subject, "FAULT", f"{when} Nothing is being planned or sent. {advice}")
    return Finding(subject, "ok", when)


def _outbox(health: Health) -> Finding:
    stuck = health.oldest_unsent_at and clock.now() - health.oldest_unsent_at > _SLOW_OUTBOX
    waiting = f"Notifications waiting: {health.outbox_backlog}."
    if stuck:
        return Finding("Outbox", "warning", f"{waiting} The oldest is over 15 minutes old.")
    return Finding("Outbox", "ok", waiting)
