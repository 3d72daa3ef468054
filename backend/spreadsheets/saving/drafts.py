"""A transaction that does its work on copies, and takes the write lock only to save the outcome."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sqlalchemy import Connection
from sqlalchemy.exc import IntegrityError, OperationalError

from backend.company.write_stamp import forget_writes, is_stamping, last_stamp
from backend.database import in_transaction, settle_now, transaction
from backend.models.base import db
from backend.rehearsal import can_copy, copied_tables, on_copies, own_connection
from backend.spreadsheets.saving.difference import RENUMBERED, Difference, Overtaken
from backend.spreadsheets.saving.taps_meanwhile import TapsMeanwhile

_Callbacks = dict[Callable[[], None], None]


@contextmanager
def draft() -> Iterator[None]:
    """Use cases join it as they would a transaction.

    It raises `Overtaken`, and saves nothing, if anything but taps and housekeeping was written
    meanwhile. It must write through SQLAlchemy's statements, as a rehearsal must.
    """
    if in_transaction() or not (is_stamping() and can_copy()):
        with transaction():
            yield
        return
    with own_connection() as connection:
        with transaction():
            stamp, taps = last_stamp(), TapsMeanwhile()
        try:
            with on_copies(connection):
                yield
                after = _finish()
                differences = _keep_differences(connection)
        except (OperationalError, IntegrityError) as error:
            # Such as no room for the copies, or a restore that has put PostgreSQL's sequences
            # back. A fault of the work's own comes again under the lock.
            raise Overtaken(for_good=True) from error
        if any(differences):
            _save(differences, stamp, taps)
    for callback in after:
        callback()


def _finish() -> _Callbacks:
    """What a transaction does before its commit. Returns what it would do after."""
    settle_now()
    steps: _Callbacks = db.session.info.get("before_commit", {})
    while steps:
        del steps[step := next(iter(steps))]
        step()
    db.session.flush()
    after: _Callbacks = db.session.info["after_commit"]
    return after


def _keep_differences(connection: Connection) -> list[Difference]:
    differences = [Difference(connection, table) for table in copied_tables(connection)]
    written = [each.table for each in differences if each]
    if any(key.column.table.name in RENUMBERED for table in written for key in table.foreign_keys):
        # No import refers to such a row, so nothing follows one to its new id.
        raise Overtaken(for_good=True)
    # Only temporary tables were written.
    forget_writes(connection)
    db.session.commit()
    return differences


def _save(differences: list[Difference], stamp: int, taps: TapsMeanwhile) -> None:
    try:
        with transaction():
            if last_stamp() != stamp:
                raise Overtaken
            tapped = taps.orders()
            for difference in differences:
                difference.change_and_add()
            for difference in reversed(differences):
                difference.delete()
            jobs = (each.ids() for each in differences if each.table.name == "assignments")
            taps.follow(tapped, next(jobs, set()))
    except IntegrityError as error:
        # Two rows may swap a unique value in steps, but not in one statement.
        raise Overtaken(for_good=True) from error
