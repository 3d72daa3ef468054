"""A file as rows of values, with everything that is wrong, in doubt or had to be assumed."""

from dataclasses import replace
from typing import Any

from backend.spelling import SpellingError, word_key
from backend.spreadsheets.answers import PROGRESS_ROWS, Answers, Company, Progress, unwatched
from backend.spreadsheets.cells import Habits, read_cell
from backend.spreadsheets.columns import Layout
from backend.spreadsheets.files.grid import Cell, cell_text
from backend.spreadsheets.files.opening import open_tabs
from backend.spreadsheets.finding.mapping import query_unread_columns
from backend.spreadsheets.finding.tab_choice import Glimpse, choose_tabs, glimpses, layout_key
from backend.spreadsheets.findings import Findings, Question, UnreadableError
from backend.spreadsheets.habits import habits_of
from backend.spreadsheets.headings import Heading, Match
from backend.spreadsheets.settling.classes import settle_classes
from backend.spreadsheets.settling.days import settle_days, title_days
from backend.spreadsheets.settling.figures import huge_weights, query_figures
from backend.spreadsheets.settling.marks import settle_marks
from backend.spreadsheets.settling.prices import charge_whole_jobs, settle_prices
from backend.spreadsheets.settling.units import settle_units
from backend.spreadsheets.sheet import Row as Row
from backend.spreadsheets.sheet import Sheet as Sheet
from backend.spreadsheets.sheet import places
from backend.spreadsheets.table import Table, table_in
from scheduler_engine import Message

_REMEMBERED_CELLS = 5_000


def read_sheet(
    data: bytes, layout: Layout, company: Company, answers: Answers, progress: Progress = unwatched
) -> Sheet:
    sheet = Sheet(Findings(given=answers.by_name), given_day=answers.date)
    try:
        table = _find_table(data, sheet, layout, company, answers)
    except UnreadableError as error:
        sheet.findings.add(error.cause)
        return sheet
    sheet.headings, sheet.exported = table.headings, _is_an_export(table.headings, layout)
    sheet.rows = [Row(*row, origin=at) for row, at in zip(table.rows, table.origins, strict=True)]
    query_unread_columns(sheet, layout)
    if not _has_needed_columns(sheet, layout):
        _note_columns(sheet)
        sheet.rows = []
        return sheet
    habits = replace(habits_of(table, company, answers, sheet.findings), exported=sheet.exported)
    sheet.title_days = title_days(table.titles, habits)
    every_row = sheet.rows
    settle_marks(sheet, layout, company)

    settle_units(sheet, table.titles + table.remarks, habits)
    charged = settle_prices(sheet, table.titles + table.remarks, company.currency)
    sheet.fix_headings()
    _note_columns(sheet)
    _read_rows(sheet, every_row, habits, progress)
    if layout.by_day:
        settle_days(sheet, every_row, habits)
    # Nothing that is wrong with a row that is left out stands in the way.
    kept = set(map(id, sheet.rows))
    sheet.leave_out((row for row in every_row if id(row) not in kept), quietly=True)
    _note_blanks(sheet)
    charge_whole_jobs(sheet, charged, timed=layout.by_day)
    _one_row_a_class(sheet, layout, habits)
    settle_classes(sheet, layout)
    query_figures(sheet, huge_weights(sheet))
    if not every_row:
        sheet.note(Message("The sheet has no rows below its header."))
    return sheet


def _find_table(
    data: bytes, sheet: Sheet, layout: Layout, company: Company, answers: Answers
) -> Table:
    findings = sheet.findings

    def opened(encoding: str | None) -> tuple[list[Glimpse], int, Message | None]:
        tabs, note = open_tabs(data, encoding)
        seen = glimpses(tabs, layout)
        sheet.layout_key = layout_key(seen, layout, findings.given.get("sheet"))
        if sheet.layout_key and not answers.afresh:
            findings.recalled = company.recall(sheet.layout_key)
        return seen, len(tabs), note

    try:
        seen, count, note = opened(findings.given.get("encoding"))
    except UnreadableError as error:
        if not isinstance(asked := error.cause, Question):
            raise
        # Only the headings can tell whether this was answered before.
        for encoding in asked.choices:
            seen, count, note = opened(encoding)
            if findings.recalled.get("encoding") == encoding:
                break
        else:
            raise
    if note and (read_as := str(note.values["encoding"])) == findings.answer_to("encoding"):
        findings.ask(Question("encoding", note, {read_as: read_as}, [read_as]))
    findings.notes += [note] if note else []
    return table_in(choose_tabs(seen, layout, findings), count, layout, answers, findings)


def _is_an_export(headings: list[Heading], layout: Layout) -> bool:
    names = [column.name for column in layout.exported][: layout.first_export]
    return [heading.text for heading in headings[: len(names)]] == names


def _note_columns(sheet: Sheet) -> None:
    if ignored := [f"“{heading.title}”" for heading in sheet.headings if heading.match is None]:
        sheet.note(Message("Columns ignored: {columns}.", columns=", ".join(ignored)))
    for heading in sheet.headings:
        if heading.match and heading.match.loose:
            sheet.note(
                Message(
                    "The column “{heading}” was read as “{name}”.",
                    heading=heading.title,
                    name=heading.match.column.label,
                )
            )


def _has_needed_columns(sheet: Sheet, layout: Layout) -> bool:
    missing = [group for group in layout.needs if not any(map(sheet.heading, group))]
    for column in layout.columns:
        if any(group[0] == column.name for group in missing):
            sheet.lacks(column)
    return not missing


def _read_rows(sheet: Sheet, rows: list[Row], habits: Habits, progress: Progress) -> None:
    # Most columns repeat a few values, and each is read once.
    columns: list[tuple[Heading, Match, dict[tuple[type, Cell], Any]]] = [
        (heading, heading.match, {}) for heading in sheet.headings if heading.match
    ]
    for done, row in enumerate(rows):
        if done % PROGRESS_ROWS == 0:
            progress("reading", done, len(rows))
        # What an answer has already settled, or a heading has been refused for.
        settled = (*row.values, *row.wrong)
        for heading, match, known in columns:
            cell, name = row.cells[heading.index], match.column.name
            if name in settled:
                continue
            if (key := (type(cell), cell)) not in known:
                if len(known) > _REMEMBERED_CELLS:
                    known.clear()
                try:
                    known[key] = read_cell(cell, match, habits)
                except SpellingError as error:
                    known[key] = error.message
            if isinstance(value := known[key], Message):
                sheet.refuse(row, name, value, heading)
            elif match.key is None:
                row.values[name] = value
            elif value is not None:
                row.values.setdefault(name, {})[match.key] = value


def _note_blanks(sheet: Sheet) -> None:
    """A cell that says n/a is read as an empty one."""
    columns = [
        (heading.index, match.column.name)
        for heading in sheet.headings
        if (match := heading.match) and match.column.holds not in ("status", "unit")
    ]
    blanked = {
        id(row)
        for index, name in columns
        for row in sheet.rows
        if row.values.get(name, "refused") is None and row.cells[index] != ""
        if word_key(cell_text(row.cells[index]))
    }
    rows = [row for row in sheet.rows if id(row) in blanked]
    if rows:
        sheet.note(
            Message("Rows where “n/a” or the like was read as empty: {rows}.", rows=places(rows))
        )


def _one_row_a_class(sheet: Sheet, layout: Layout, habits: Habits) -> None:
    """A row with a price under each crane class becomes a row for each."""
    run = next((c for c in layout.columns if c.across == "class" and sheet.heading(c.name)), None)
    if run is None or (size := layout.column("ton_metres")) is None:
        return
    rows = []
    for row in sheet.rows:
        prices = row.values.pop(run.name, {})
        for heading, price in prices.items():
            try:
                own = {size.name: read_cell(heading, Match(size), habits), run.stands_for: price}
                rows.append(replace(row, values=row.values | own))
            except SpellingError as error:
                sheet.refuse(row, run.name, error.message)
        rows += [] if prices else [row]
    sheet.rows = rows
