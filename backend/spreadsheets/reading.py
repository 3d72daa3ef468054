"""A file as rows of values, with everything that is wrong or had to be assumed."""

from contextlib import suppress
from datetime import date
from typing import Any, get_args

from backend.fleet.plausibility import MOST_TONNES
from backend.spelling import SpellingError, word_key
from backend.spreadsheets.answers import PROGRESS_ROWS, Answers, Company, Progress, unwatched
from backend.spreadsheets.cells import BareTonnage, Habits, read_cell
from backend.spreadsheets.columns import Layout
from backend.spreadsheets.dates import DateOrder, dates_within, read_date
from backend.spreadsheets.files.grid import Cell, cell_text
from backend.spreadsheets.files.opening import open_grids
from backend.spreadsheets.findings import Findings, Question, UnreadableError, row_numbers
from backend.spreadsheets.habits import habits_of
from backend.spreadsheets.headings import Match
from backend.spreadsheets.sheet import Row as Row
from backend.spreadsheets.sheet import Sheet as Sheet
from backend.spreadsheets.table import Table, find_table
from scheduler_engine import Message
from scheduler_engine.problem import RATING_RADIUS_M

_REMEMBERED_CELLS = 5_000


def read_sheet(
    data: bytes, layout: Layout, company: Company, answers: Answers, progress: Progress = unwatched
) -> Sheet:
    sheet = Sheet(Findings(given=answers.by_name))
    try:
        grids, note = open_grids(data, answers.encoding)
        sheet.findings.notes += [note] if note else []
        table = find_table(grids, layout, answers, sheet.findings)
    except UnreadableError as error:
        sheet.findings.add(error.cause)
        return sheet
    sheet.headings = table.headings
    _note_columns(sheet)
    if not _has_needed_columns(sheet, layout):
        return sheet
    habits = habits_of(table, company, answers, sheet.findings)
    sheet.given_day, sheet.title_days = answers.date, _title_days(table, company)
    sheet.rows = [Row(number, cells) for number, cells in table.rows]
    _read_rows(sheet, habits, progress)
    _note_blanks(sheet)
    _note_huge_weights(sheet)
    _settle_tonnage(sheet, layout, answers)
    if not sheet.rows:
        sheet.note(Message("The sheet has no rows below its header."))
    return sheet


def _title_days(table: Table, company: Company) -> list[date]:
    days = []
    for text in (text for cell in table.titles for text in dates_within(cell)):
        with suppress(SpellingError):
            days += [read_date(text, way, company.today) for way in get_args(DateOrder)]
    return list(dict.fromkeys(days))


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


def _read_rows(sheet: Sheet, habits: Habits, progress: Progress) -> None:
    # Most columns repeat a few values, and each is read once.
    columns: list[tuple[int, Match, dict[tuple[type, Cell], Any]]] = [
        (heading.index, heading.match, {}) for heading in sheet.headings if heading.match
    ]
    for done, row in enumerate(sheet.rows):
        if done % PROGRESS_ROWS == 0:
            progress("reading", done, len(sheet.rows))
        for index, match, known in columns:
            cell = row.cells[index]
            if (key := (type(cell), cell)) not in known:
                if len(known) > _REMEMBERED_CELLS:
                    known.clear()
                try:
                    known[key] = read_cell(cell, match, habits)
                except SpellingError as error:
                    known[key] = error.message
            if isinstance(value := known[key], Message):
                sheet.refuse(row, match.column.name, value)
            else:
                row.values[match.column.name] = value


def _note_blanks(sheet: Sheet) -> None:
    """A cell that says n/a is read as an empty one."""
    columns = [(heading.index, heading.match) for heading in sheet.headings if heading.match]
    rows = [
        row.number
        for row in sheet.rows
        if any(
            row.cells[index] != ""
            and row.values.get(match.column.name, "refused") is None
            and word_key(cell_text(row.cells[index]))
            for index, match in columns
        )
    ]
    if rows:
        sheet.note(
            Message(
                "Rows where “n/a” or the like was read as empty: {rows}.", rows=row_numbers(rows)
            )
        )


def _note_huge_weights(sheet: Sheet) -> None:
    for heading in sheet.headings:
        if heading.match and (column := heading.match.column).holds == "tonnes":
            rows = [r.number for r in sheet.rows if (r.values.get(column.name) or 0) > MOST_TONNES]
            if rows:
                message = Message(
                    "Rows where “{heading}” is over {limit} tonnes: {rows}. "
                    "If these are kilograms, add (kg) to the heading.",
                    heading=heading.title,
                    limit=MOST_TONNES,
                    rows=row_numbers(rows),
                )
                sheet.note(message)


def _settle_tonnage(sheet: Sheet, layout: Layout, answers: Answers) -> None:
    found = []
    for row in sheet.rows:
        for name in ("ton_metres", "tonnage"):
            if isinstance(row.values.get(name), BareTonnage):
                found.append((row, name, row.values.pop(name).tonnes))
        row.values.pop("tonnage", None)
        row.wrong += ("ton_metres",) * ("tonnage" in row.wrong)
    if not found:
        return
    example = found[0][2]
    meanings = {
        "gross-weight": Message("The lorry's gross weight"),
        "lift": Message(
            "What its crane lifts at {radius} m, so {rating} t·m",
            radius=RATING_RADIUS_M,
            rating=example * RATING_RADIUS_M,
        ),
        "ton-metres": Message("Its crane's rating, {rating} t·m", rating=example),
    }
    if answers.bare_tons is None:
        message = Message(
            "Row {row} gives a lorry as {tonnes} tonnes. What does that mean?",
            row=found[0][0].number,
            tonnes=example,
        )
        sheet.findings.add(Question("bare_tons", message, meanings))
        for row, _, _ in found:
            row.wrong += ("ton_metres",)
        return
    target = layout.gross_weight if answers.bare_tons == "gross-weight" else "ton_metres"
    for row, name, tonnes in found:
        figure = tonnes * (RATING_RADIUS_M if answers.bare_tons == "lift" else 1)
        if row.values.get(target) not in (None, figure):
            sheet.refuse(row, name, Message("Disagrees with the column {name}.", name=target))
        row.values[target] = figure
    sheet.note(
        Message(
            "A lorry of {tonnes} tonnes was read as “{meaning}”. Rows read so: {rows}.",
            tonnes=example,
            rows=row_numbers(row.number for row, _, _ in found),
            meaning=meanings[answers.bare_tons],
        )
    )
