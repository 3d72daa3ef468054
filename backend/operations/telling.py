"""Telling the admins that the data is not safe, even when the database cannot take an alert."""

import hashlib
import logging
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import get_args

from flask import Flask
from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from backend import clock
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert_keyed, open_alerts, raise_alert
from backend.config import config
from backend.database import connect, transaction
from backend.errors import Busy
from backend.language import Language, translate
from backend.migrations.upgrade import upgrade
from backend.models.accounts import MAY_SIGN_IN, Login, Role, User
from backend.models.base import db
from backend.models.notifications import OutboxMessage, PushSubscription
from backend.notifications import mail, outbox, web_push
from backend.notifications.outbox import Notice
from backend.notifications.outcome import Outcome, Verdict
from backend.notifications.subscriptions import origin_of
from backend.operations.archive import POOL, newest_good, own_folder, unpack_database
from backend.operations.files import some_of
from backend.operations.troubles import Subject, changing_state, read_state
from scheduler_engine import Message

log = logging.getLogger(__name__)

_ADMINS = User.role == Role.ADMIN
_FAILED, _LOST = "failed", "photos"
# With less than this, the courier may not be able to claim what is queued.
_ROOM_TO_QUEUE_BYTES = 5_000_000
_Sending = Callable[[], Outcome]


def tell_of_troubles() -> None:
    """Each minute. It tells once a day, and clears the alert when nothing is wrong any more."""
    state = read_state()
    found = [state.troubles[each] for each in get_args(Subject) if each in state.troubles]
    if not found:
        _clear(f"{AlertKind.BACKUP}:{_FAILED}")
        return
    if state.quiet_until and clock.now() < state.quiet_until:
        return
    cause = Message.from_json(found[0].message)
    log.error("%s", cause)
    is_damaged = "database" in state.troubles
    title = Message("The database is damaged") if is_damaged else Message("The backup failed")
    notice = Notice(title, cause, "/board", "backup")
    room = shutil.disk_usage(config().data_dir).free
    can_queue = not is_damaged and room > _ROOM_TO_QUEUE_BYTES
    quiet = timedelta(hours=1)
    try:
        if (_alert(_FAILED, notice, can_queue) and can_queue) or _send_directly(notice):
            quiet = timedelta(days=1)
    finally:
        with changing_state() as state:
            state.quiet_until = clock.now() + quiet


def tell_of_lost(names: list[str]) -> None:
    """Once, and again if the list changes."""
    digest = hashlib.sha256(" ".join(names).encode()).hexdigest() if names else ""
    if not names:
        _clear(f"{AlertKind.BACKUP}:{_LOST}")
    elif digest != read_state().lost_told:
        loss = Message(
            "Photos or files missing or damaged on the server: {n} ({names}). The rest is backed "
            "up. Look for good copies in {path}.",
            n=len(names),
            names=some_of(names),
            path=own_folder() / POOL,
        )
        log.warning("%s", loss)
        if not _alert(_LOST, Notice(Message("Photos are missing"), loss, "/board", "lost-photos")):
            return
    with changing_state() as state:
        state.lost_told = digest


def clear_old_failures() -> None:
    """Release 0.1.0 raised one for each night."""
    _clear(f"{AlertKind.FAILED_RUN}:backup:")


def _clear(start: str) -> None:
    for key in [alert.key for alert in open_alerts() if alert.key.startswith(start)]:
        clear_alert_keyed(key)


def _alert(subject: str, notice: Notice, and_queue: bool = True) -> bool:
    try:
        with transaction():
            raise_alert(AlertKind.BACKUP, subject, notice.body)
            if and_queue:
                outbox.push_to_users(_ADMINS, notice)
                for address, language in _mailboxes().items():
                    outbox.mail(address, notice, language)
    except (SQLAlchemyError, Busy):
        log.error("The alert about the backup could not be saved")
        return False
    return True


def _mailboxes() -> dict[str, Language | None]:
    admins = db.session.execute(select(User.email, User.language).where(_ADMINS, User.active))
    return {email.lower(): language for email, language in admins if email and config().smtp_url}


def _send_directly(notice: Notice) -> bool:
    """False if it is worth trying again."""
    try:
        sendings = _prepare(notice)
    except SQLAlchemyError:
        sendings = _prepare_from_a_backup(notice)
    outcomes = [send() for send in sendings]
    for outcome in outcomes:
        if outcome.verdict is not Verdict.SENT:
            log.error("An admin could not be told of the backup (%s)", outcome.error)
    return any(outcome.verdict is Verdict.SENT for outcome in outcomes)


def _prepare(notice: Notice) -> list[_Sending]:
    def unsaved(language: Language | None, **address: str) -> OutboxMessage:
        words = {"title": translate(notice.title, language), "lang": language or "en"}
        return OutboxMessage(
            topic=notice.topic,
            payload=words | {"body": translate(notice.body, language), "path": notice.path},
            created_at=clock.now(),
            expires_at=clock.now() + notice.lifetime,
            **address,
        )

    db.session.rollback()
    browsers = select(PushSubscription, User.language).select_from(PushSubscription)
    pushes = [
        web_push.prepare(unsaved(language or to.language, lane=origin_of(to.endpoint)), to)
        for to, language in db.session.execute(
            browsers.join(Login).join(User).where(_ADMINS, MAY_SIGN_IN)
        )
    ]
    return pushes + [
        mail.prepare(unsaved(language, lane=outbox.MAIL_LANE, mail_to=address))
        for address, language in _mailboxes().items()
    ]


def _prepare_from_a_backup(notice: Notice) -> list[_Sending]:
    """The addresses and the push key are there too."""
    if (file := newest_good()) is None:
        return []
    with tempfile.TemporaryDirectory() as scratch:
        app, folder = Flask(__name__), unpack_database(file, Path(scratch)).parent
        app.config["CLOE"] = replace(config(), data_dir=folder, database_url=None)
        connect(app, app.config["CLOE"])
        with app.app_context():
            try:
                upgrade(db.engine)
                return _prepare(notice)
            finally:
                db.session.remove()
                db.engine.dispose()
