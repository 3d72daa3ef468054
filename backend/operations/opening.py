"""What keeps the data safe as it is opened: from a failed migration, and from an empty company."""

import shlex

from backend.config import config
from backend.database import on_sqlite
from backend.errors import Conflict
from backend.migrations.upgrade import is_current, stored_revisions, upgrade
from backend.models.base import db
from backend.operations.archive import folders, kept_in, newest_good
from backend.operations.backup import back_up, own_backup_path
from backend.operations.soundness import place
from scheduler_engine import Message


def migrate() -> None:
    if on_sqlite() and stored_revisions(db.engine) and not is_current(db.engine):
        # A migration does not touch the photos.
        back_up(own_backup_path("before-upgrade"), with_photos=False)
    upgrade(db.engine)


def has_backups() -> bool:
    return not config().demo and bool(kept_in(*folders()))


def lost_company() -> Conflict:
    """For a folder that has backups and no company."""
    return Conflict(
        Message(
            "There is no database in {place}, but there are backups of one. {advice} To start a "
            "new company instead, move the backups out of {path}.",
            place=place(),
            advice=how_to_restore(),
            path=" and ".join(str(folder) for folder in folders() if kept_in(folder)),
        )
    )


def no_company() -> Message:
    return Message(
        "There is no company in {place}. Set CLOE_DATA, and CLOE_DATABASE_URL if it has one, as "
        "the server has them.",
        place=place(),
    )


def how_to_restore() -> Message:
    if (file := newest_good()) is None:
        return Message(
            "No good backup was found here. Fetch one, stop the server and run "
            "`cloe restore FILE --replace`."
        )
    return Message(
        "Stop the server and run `cloe restore {file} --replace`, which is the newest good backup.",
        file=shlex.quote(str(file)),
    )
