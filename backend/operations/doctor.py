"""What `cloe doctor` checks. It sends nothing to anyone."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from urllib.parse import urlsplit

from py_vapid import VapidException

from backend import clock
from backend.accounts.first_admin import has_admin
from backend.company import calendar
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import open_alerts
from backend.config import PUSH_SERVICES, config
from backend.language import translate
from backend.notifications.contacts import read_contact
from backend.notifications.keys import PushKey
from backend.notifications.web_push import UNUSABLE_CONTACT, authorization, contact
from backend.operations import storage_checks as storage
from backend.operations.findings import Finding as Finding
from backend.operations.health import read_health, redis_answers
from backend.operations.soundness import is_blank, live_file, place

_SCHEDULER_SILENCE = timedelta(minutes=5)
_SLOW_OUTBOX = timedelta(minutes=15)
_FAULT_ALERTS = (AlertKind.FAILED_RUN, AlertKind.SENDER_REFUSED)

Check = Callable[[], Finding | Iterable[Finding]]


def examine() -> Iterator[Finding]:
    """Where the database is damaged or missing, it makes only the checks that leave it unopened."""
    try:
        database = storage.check_database()
    except sqlite3.Error as error:
        advice = "Check that its disk has room, and that this user may write there."
        database = Finding("Database", "FAULT", f"{live_file()} does not open ({error}). {advice}")
    yield database
    for check in _checks() if database.state == "ok" else _checks_without_a_database():
        found = check()
        yield from [found] if isinstance(found, Finding) else found


def _checks() -> list[Check]:
    return [
        *(storage.check_writes, storage.check_disk, storage.check_backups),
        *(storage.check_second_folder, storage.check_photos, storage.check_scans_and_files),
        *(_keys, _push_contact, _public_url, _time_zone, _admin),
        *(_redis, _scheduler, _outbox, _alerts),
    ]


def _checks_without_a_database() -> list[Check]:
    return [
        storage.check_free_space,
        storage.check_backups,
        storage.check_second_folder,
        _contact_setting,
        _public_url,
        _redis,
    ]


def _admin() -> Iterator[Finding]:
    if is_blank():
        unused = f"There is none, and the company in {place()} is empty. Is CLOE_DATA right?"
        yield Finding(
            "Admin", "warning", f"{unused} If so, open the link that `cloe serve` prints."
        )
    elif not has_admin():
        yield Finding("Admin", "warning", "There is none. Open the link that `cloe serve` prints.")


def _redis() -> Iterator[Finding]:
    if (answers := redis_answers()) is not None:
        down = Finding("Redis", "FAULT", "It does not answer. Check CLOE_REDIS_URL.")
        yield Finding("Redis", "ok", "It answers.") if answers else down


def _alerts() -> Iterator[Finding]:
    for alert in open_alerts():
        if alert.kind in _FAULT_ALERTS:
            yield Finding("Alert", "FAULT", translate(alert.message, "en"))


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


def _contact_setting() -> Iterator[Finding]:
    if (setting := config().push_contact) and not read_contact(setting):
        yield Finding("Push contact", "FAULT", UNUSABLE_CONTACT)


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


def _scheduler() -> Finding:
    subject, advice = "Last scheduled run", "Start `cloe serve` or `cloe worker`."
    if (last := read_health().last_scheduled_run_at) is None:
        return Finding(subject, "warning", f"None yet. {advice}")
    when = f"{calendar.local(last):%Y-%m-%d %H:%M}."
    if clock.now() - last > _SCHEDULER_SILENCE:
        return Finding(subject, "FAULT", f"{when} Nothing is being planned or sent. {advice}")
    return Finding(subject, "ok", when)


def _outbox() -> Finding:
    health = read_health()
    stuck = health.oldest_unsent_at and clock.now() - health.oldest_unsent_at > _SLOW_OUTBOX
    waiting = f"Notifications waiting: {health.outbox_backlog}."
    if stuck:
        return Finding("Outbox", "warning", f"{waiting} The oldest is over 15 minutes old.")
    return Finding("Outbox", "ok", waiting)
