"""Importing a sheet: all of it, or nothing."""

import logging
from contextlib import suppress
from functools import cache, partial

from sqlalchemy import select

from backend.company import audit, calendar
from backend.company.hints import STAFF_ROOM, hint
from backend.company.places import zones_named
from backend.company.settings import CompanySettings
from backend.company.zones import all_zones
from backend.database import transaction
from backend.fleet.vocabulary import words_in_use
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import Lorry
from backend.models.sales import Order
from backend.models.sites import Site
from backend.rehearsal import rehearsal
from backend.safety.watch import holds_to_come
from backend.spelling import word_key, zone_key
from backend.spreadsheets.answers import Answers, Company, Progress, unwatched
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.memory import recall, remember
from backend.spreadsheets.reading import read_sheet
from backend.spreadsheets.run import Run
from backend.spreadsheets.saving.difference import Overtaken
from backend.spreadsheets.saving.drafts import draft
from backend.spreadsheets.sheet import Sheet
from scheduler_engine import Message

log = logging.getLogger(__name__)

# A longer sheet is drafted, so that other writers need not wait for it.
MOST_ROWS_UNDER_LOCK = 20
# When so many have been overtaken, it takes the lock after all.
MOST_DRAFTS = 3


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

    A dry run rehearses the same work, so a preview meets the same refusals.
    """
    answers = answers or Answers()
    drafts_left = MOST_DRAFTS
    while True:
        # Saving uses up the sheet, so each try reads its own.
        sheet = read_sheet(data, kind.layout, _company(kind), answers, progress)
        run = Run(sheet, by, dry_run, progress, as_the_form=answers.as_the_form)
        try:
            _save(kind, run, answers.afresh, may_draft=drafts_left > 0)
            break
        except Overtaken as overtaken:
            log.info("An import starts again (%s)", type(overtaken.__cause__ or overtaken).__name__)
            drafts_left = 0 if overtaken.for_good else drafts_left - 1
            del sheet, run
    faults = sheet.findings.faults
    tabs = list(dict.fromkeys((None, *(fault.tab for fault in faults))))
    faults.sort(key=lambda fault: (tabs.index(fault.tab), fault.row or 0))
    return run


def _save(kind: Kind, run: Run, afresh: bool, may_draft: bool) -> None:
    sheet = run.sheet
    if not (sheet.rows or sheet.set_aside or sheet.findings.settled):
        return
    is_long = len(sheet.rows) + sum(map(len, sheet.set_aside.values())) > MOST_ROWS_UNDER_LOCK
    way = rehearsal() if run.dry_run else draft() if may_draft and is_long else transaction()
    with suppress(_Unsaved), way:
        if sheet.rows or sheet.set_aside:
            kind.save(run)
        if sheet.findings.clear:
            _refuse_dropped_rows(sheet)
        if sheet.findings.clear:
            sheet.findings.holds = holds_to_come()
            sheet.findings.notes += sheet.findings.holds
        if not run.will_save:
            raise _Unsaved
        remember(kind.name, sheet, afresh)
        _announce(kind, run)


def _refuse_dropped_rows(sheet: Sheet) -> None:
    """A step may hold a row back for a fault that it reports once. None may be lost with it."""
    for row in sheet.rows:
        if row.wrong:
            message = Message("This row could not be read.")
            sheet.findings.refuse(message, row.number, row.wrong[0] or None, tab=row.tab)


def _company(kind: Kind) -> Company:
    zones = {
        zone_key(name): zone.name
        for zone in all_zones()
        for name in (zone.name_zh, zone.name)
        if name
    }
    settings = CompanySettings.load()

    @cache
    def sites() -> set[str]:
        saved = db.session.execute(select(Site.name, Site.address).filter_by(active=True))
        return {word_key(text) for site in saved for text in site if text}

    return Company(
        calendar.today(),
        "day-first" if settings.day_first else "month-first",
        zones,
        words_in_use(),
        currency=settings.currency,
        confirmed=frozenset().union(*db.session.scalars(select(Lorry.confirmed_figures))),
        zones_named=zones_named,
        is_site=lambda place: word_key(place) in sites(),
        is_note=lambda text: bool(db.session.scalar(select(Order.id).filter_by(notes=text))),
        recall=partial(recall, kind.name),
    )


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
