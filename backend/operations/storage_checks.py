"""What `cloe doctor` checks of the database, the disk, the backups and the files."""

import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from backend import clock
from backend.company import calendar
from backend.company.photo_files import photo_folder
from backend.company.runs import cause_of
from backend.config import config
from backend.database import on_sqlite, transaction
from backend.errors import Busy, Refusal
from backend.fleet.scans import lost_scans
from backend.language import translate
from backend.models.base import db
from backend.models.hires import Hire
from backend.models.order_files import OrderFile
from backend.models.sales import Order
from backend.operations import nightly, troubles
from backend.operations.archive import POOL, folders, is_good, nightlies_in, opened, own_folder
from backend.operations.files import named_files, read_sound, size_text, some_of
from backend.operations.findings import Finding, State
from backend.operations.growth import growth
from backend.operations.opening import (
    has_backups,
    how_to_restore,
    lost_company,
    migrate,
    no_company,
)
from backend.operations.soundness import damage_in, has_schema, is_gone, live_file, place
from backend.sales.order_files import lost_files

_LITTLE_SPACE_BYTES = 500 * 1024**2
_FEW_DAYS = 60
_OLD_BACKUP = timedelta(hours=26)


def check_database() -> Finding:
    if on_sqlite() and not is_gone() and (damage := damage_in(live_file())):
        troubles.note_damage(damage)
        return Finding("Database", "FAULT", f"It is damaged ({damage}). {how_to_restore()}")
    if not has_schema():
        if has_backups():
            return Finding("Database", "FAULT", str(lost_company().message))
        # A script may check a folder that it has named for a new company, before the first start.
        state: State = "warning" if os.environ.get("CLOE_DATA") else "FAULT"
        return Finding("Database", state, f"{no_company()} `cloe serve` starts a new one.")
    troubles.forget("database")
    migrate()
    if not on_sqlite():
        return Finding("Database", "ok", "PostgreSQL answers, and its schema is current.")
    return Finding("Database", "ok", f"SQLite in {place()} is whole and current.")


def check_writes() -> Finding:
    try:
        with transaction():
            return Finding("Writes", "ok", "No other writer is in the way.")
    except Busy:
        if on_sqlite():
            way = f"`fuser -v {live_file()}` lists the processes: resume or end the stalled one."
        else:
            way = (
                "`SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND granted` finds it, "
                "and pg_terminate_backend(pid) ends it."
            )
        return Finding("Writes", "FAULT", f"One writer is keeping all others out. {way}")


def _free_bytes() -> int:
    folder = config().data_dir
    return shutil.disk_usage(next(p for p in (folder, *folder.parents) if p.exists())).free


def check_free_space() -> Finding:
    free = _free_bytes()
    state: State = "warning" if free < _LITTLE_SPACE_BYTES else "ok"
    return Finding("Disk", state, f"{size_text(free)} free.")


def check_disk() -> Finding:
    _, state, free = check_free_space()
    needed = nightly.room_needed() if config().backups_kept else 0
    if (room := _free_bytes() - needed) < 0:
        return Finding("Disk", "FAULT", f"{free} The next backup needs {size_text(needed)}.")
    rate = growth()
    over = f"measured over {rate.days} d" if rate.is_measured else "a first guess"
    if not rate.bytes_a_day:
        return Finding("Disk", state, f"{free} The data is not growing ({over}), so it will last.")
    days = int(room / rate.bytes_a_day)
    lasts = f"about {days} days" if days < 3650 else "over 10 years"
    state = "warning" if rate.is_measured and days < _FEW_DAYS else state
    pace = f"At {size_text(rate.bytes_a_day)} a day ({over})"
    return Finding("Disk", state, f"{free} {pace}, it will last {lasts}.")


def check_backups() -> Finding:
    if not config().backups_kept:
        return Finding("Backups", "warning", "The nightly ones are off: CLOE_BACKUPS_KEPT is 0.")
    found = _backups_in("Backups", own_folder(), "backup")
    if found.state == "ok" and not config().backups_copy_to:
        advice = "CLOE_BACKUPS_COPY_TO would copy them to another disk."
        return found._replace(detail=f"{found.detail} {advice}")
    return found


def check_second_folder() -> Iterator[Finding]:
    if (folder := config().backups_copy_to) and config().backups_kept:
        try:
            nightly.check_second_folder(folder)
        except Refusal as refusal:
            yield Finding("Second folder", "FAULT", str(refusal))
            return
        found = _backups_in("Second folder", folder, "copy")
        free = f"{size_text(shutil.disk_usage(folder).free)} free."
        yield found._replace(detail=f"{found.detail} {free}")


def _backups_in(subject: str, folder: Path, run: troubles.Subject) -> Finding:
    if failure := troubles.read_state().troubles.get(run):
        return Finding(subject, "FAULT", f"{translate(failure.message, 'en')}{_next_try(failure)}")
    if not (kept := nightlies_in(folder)):
        return Finding(
            subject, "warning", f"None yet in {folder}. The server makes one each night."
        )
    try:
        if not is_good(newest := kept[0].path):
            return Finding(subject, "FAULT", f"{newest} is damaged. Run `cloe backup FILE` now.")
    except OSError as error:
        return Finding(subject, "FAULT", f"{newest} cannot be checked: {cause_of(error)}.")
    if (age := clock.now() - kept[0].at) > _OLD_BACKUP:
        hours = age // timedelta(hours=1)
        return Finding(subject, "FAULT", f"The newest, {newest}, is {hours} hours old.")
    return Finding(subject, "ok", f"{len(kept)} kept. The newest, {newest}, is sound.")


def _next_try(failure: troubles.Trouble) -> str:
    if is_gone() or "database" in troubles.read_state().troubles:
        return ""
    moment = max(clock.now(), failure.at + troubles.RETRY_AFTER)
    return f" The next try is at {calendar.local(moment):%H:%M}."


def check_photos() -> Finding:
    """Only the nightly backup reads them all, so this reads those that it found wanting."""
    named, folder, suspects = named_files(db.session.connection()), photo_folder(), set()
    for newest in nightlies_in(own_folder())[:1]:
        with suppress(Refusal, OSError), opened(newest.path) as (_, manifest):
            suspects.update(manifest.lost)
    suspects.update(name for name in named if not (folder / name).is_file())
    if lost := sorted(name for name in suspects & named if read_sound(name, folder) is None):
        found = f"Missing or damaged: {len(lost)} ({some_of(lost)})."
        for pool in (each / POOL for each in folders()):
            if any(read_sound(name, pool) is not None for name in lost):
                return Finding("Photos", "FAULT", f"{found} Copy them from {pool}.")
        return Finding("Photos", "FAULT", f"{found} No nightly backup has them. Try your own.")
    return Finding("Photos", "ok", "All are on the disk.")


def check_scans_and_files() -> Iterator[Finding]:
    yield from _lost("Scans", [f"{paper.name} of {paper.owner}" for paper in lost_scans()])
    yield from _lost("Files", [f"{file.name} of {_owner(file)}" for file in lost_files()])


def _lost(subject: str, names: list[str]) -> Iterator[Finding]:
    if names:
        found = f"Not on the disk: {len(names)}, such as {'; '.join(names[:3])}."
        yield Finding(subject, "FAULT", f"{found} Copy photos/ from a backup, or add them again.")


def _owner(file: OrderFile) -> str:
    if file.hire_id:
        return db.session.get_one(Hire, file.hire_id).ref
    return db.session.get_one(Order, file.order_id).ref
