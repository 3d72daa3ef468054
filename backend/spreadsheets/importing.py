"""Importing a sheet: all of it, or nothing."""

from contextlib import suppress

from backend.company import audit, calendar
from backend.company.hints import STAFF_ROOM, hint
from backend.company.settings import CompanySettings
from backend.company.zones import all_zones
from backend.database import transaction
from backend.fleet.vocabulary import words_in_use
from backend.models.accounts import User
from backend.safety.watch import holds_to_come
from backend.spelling import zone_key
from backend.spreadsheets.answers import Answers, Company, Progress, unwatched
from backend.spreadsheets.dates import DateOrder
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.reading import read_sheet
from backend.spreadsheets.run import Run
from scheduler_engine import Message


class _Unsaved(Exception):
    """Leaves the transaction, so that it is rolled back."""


def import_sheet(
    kind: Kind,
    data: bytes,
    by: User | None = None,
    answers: Answers | None = None,
    dry_run: bool = False,
    progress: Progress = unwatched,
) -> Run:
    """Saves only if nothing is wrong or in doubt; the run's findings say what is.

    A dry run does the same work and rolls it back, so a preview meets the same refusals.
    """
    sheet = read_sheet(data, kind.layout, _company(), answers or Answers(), progress)
    run = Run(sheet, by, dry_run, progress)
    if sheet.rows:
        with suppress(_Unsaved), transaction():
            kind.save(run)
            if sheet.findings.clear:
                sheet.findings.holds = holds_to_come()
                sheet.findings.notes += sheet.findings.holds
            if not run.will_save:
                raise _Unsaved
            _announce(kind, run)
    sheet.findings.faults.sort(key=lambda fault: fault.row or 0)
    return run


def _company() -> Company:
    zones = {
        zone_key(name): zone.name
        for zone in all_zones()
        for name in (zone.name_zh, zone.name)
        if name
    }
    order: DateOrder = "day-first" if CompanySettings.load().day_first else "month-first"
    return Company(calendar.today(), order, zones, words_in_use())


def _announce(kind: Kind, run: Run) -> None:
    if run.changes:
        message = Message(
            "Imported a sheet ({kind}): {added} added, {changed} changed.",
            kind=kind.title,
            added=run.counts["added"],
            changed=run.counts["changed"],
        )
        audit.record(message, run.by)
        hint(STAFF_ROOM, kind.topic)
