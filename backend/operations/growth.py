"""How fast the data grows, and so how long the disk will last."""

from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import select

from backend import clock
from backend.company.photo_files import photo_folder
from backend.config import config
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.operations.archive import nightlies_in, own_folder
from backend.operations.backup import database_bytes
from backend.operations.files import files_in
from backend.operations.troubles import changing_state, read_state

_WINDOW = timedelta(days=28)


class Growth(NamedTuple):
    bytes_a_day: float
    """Of the data and of its nightly backups together."""
    days: int
    is_measured: bool
    """Until there is a day's measurement, it is all the data over the company's age."""


def measure_today() -> None:
    if (today := clock.now().date()) not in read_state().sizes:
        sizes = _sizes()
        with changing_state() as state:
            recent = {
                day: old for day, old in state.sizes.items() if today - _WINDOW <= day < today
            }
            state.sizes = recent | {today: sizes}


def growth() -> Growth:
    today, (database, photos) = clock.now().date(), _sizes()
    earlier = {day: sizes for day, sizes in read_state().sizes.items() if day < today}
    first = db.session.scalar(select(AuditEntry.at).order_by(AuditEntry.id).limit(1))
    since = min(earlier, default=first.date() if first else today)
    was, days = earlier.get(since, (0, 0)), max(1, (today - since).days)
    database_copies, photo_copies = 1.0, 1
    if config().backups_kept:
        snapshots = config().backups_kept + config().backups_weekly + config().backups_monthly
        zipped = [kept.path.stat().st_size for kept in nightlies_in(own_folder())[:1]]
        # Two more while a backup is being made.
        database_copies += 2 + snapshots * min([database, *zipped]) / database
        photo_copies += 1
    grown = max(0, database - was[0]) * database_copies + max(0, photos - was[1]) * photo_copies
    return Growth(grown / days, days, bool(earlier))


def _sizes() -> tuple[int, int]:
    return database_bytes(), sum(files_in(photo_folder()).values())
