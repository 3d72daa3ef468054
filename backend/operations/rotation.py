"""Which nightly backups are kept, and clearing away the rest."""

import logging
from collections.abc import Callable, Hashable
from datetime import date
from pathlib import Path

from backend.company import calendar
from backend.config import config
from backend.errors import Conflict, Invalid, Refusal
from backend.operations.archive import POOL, SNAPSHOT, Kept, nightlies_in, opened, photos_of
from backend.operations.backup import company_mark
from backend.operations.soundness import is_blank

log = logging.getLogger(__name__)


def rotate(verified: Path) -> None:
    """Call it only once a new backup has been verified in that folder."""
    ours, broken = _our_backups(verified.parent)
    # A restore brings a day's second backup, and the first may hold what the restore took away.
    days = sorted({calendar.day_of(each.at) for each in ours}, reverse=True)
    dailies = [each for each in ours if calendar.day_of(each.at) in days[: config().backups_kept]]
    kept = {verified, *(each.path for each in dailies)}
    periods: list[tuple[int, Callable[[date], Hashable]]] = [
        (config().backups_weekly, lambda day: day.isocalendar()[:2]),
        (config().backups_monthly, lambda day: (day.year, day.month)),
    ]
    for most, period_of in periods:
        newest: dict[Hashable, Path] = {}
        for each in ours:
            newest.setdefault(period_of(calendar.day_of(each.at)), each.path)
        kept.update(list(newest.values())[:most])
    # A broken one takes no good one's place, and goes when a daily one of its age would.
    stale = [each for each in broken if dailies and each.at < dailies[-1].at]
    for each in ours + stale:
        if each.path not in kept:
            each.path.unlink()
    _clear_pool(verified.parent)


def _our_backups(folder: Path) -> tuple[list[Kept], list[Kept]]:
    """Those that open, and those that do not. Another company's are never touched."""
    ours, broken = [], []
    # An empty company may have been founded by mistake, beside the real one's older backups.
    marks = {company_mark()} if is_blank() else {company_mark(), None}
    for each in nightlies_in(folder):
        try:
            with opened(each.path) as (_, manifest):
                if manifest.company in marks:
                    ours.append(each)
        except Invalid:
            broken.append(each)
        except (Conflict, OSError) as error:
            log.warning("%s is left alone: %s", each.path, error)
    return ours, broken


def _clear_pool(folder: Path) -> None:
    """Any snapshot in the folder keeps its photos, also one that was renamed to be kept."""
    needed: set[str] = set()
    for file in folder.glob("*.zip"):
        try:
            with opened(file) as (archive, manifest):
                needed.update(photos_of(archive, manifest) if manifest.format == SNAPSHOT else ())
        except (Refusal, OSError) as error:
            if file.name.startswith("nightly"):
                log.warning("No photo is cleared from %s while this is there: %s", folder, error)
                return
    pool = folder / POOL
    for path in pool.rglob("*"):
        if path.is_file() and path.relative_to(pool).as_posix() not in needed:
            path.unlink()
