"""Finds the table in a file: its sheet, its header and its rows, among titles and totals."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

from backend.spelling import match_key, tidy, word_key, zone_key
from backend.spreadsheets.answers import Answers
from backend.spreadsheets.columns import Layout
from backend.spreadsheets.dates import is_time_of_day
from backend.spreadsheets.files.grid import (
    MAX_ROWS,
    MAX_TITLE_ROWS,
    Cell,
    Grid,
    cell_text,
    column_letter,
    too_many_rows,
)
from backend.spreadsheets.findings import Findings, Question, UnreadableError, row_numbers
from backend.spreadsheets.headings import (
    LOOSE,
    Heading,
    Match,
    chosen_match,
    is_unit_of,
    match_heading,
)
from backend.spreadsheets.non_records import FIGURE, Rows, only_records, take_second_header
from backend.spreadsheets.writing import DITTO
from scheduler_engine import Message

_SPAN_ENDS = {"from": "start", "由": "start", "從": "start", "to": "end", "至": "end", "到": "end"}


@dataclass
class Table:
    headings: list[Heading]
    rows: Rows
    """With one cell for each column of the sheet."""
    titles: list[Cell] = field(default_factory=list)
    """What stands above the header, and the sheet's name."""


def find_table(grids: list[Grid], layout: Layout, answers: Answers, findings: Findings) -> Table:
    grid = _choose_sheet([grid for grid in grids if any(map(_filled, grid.rows))], layout, answers)
    if len(grids) > 1:
        findings.notes.append(Message("Only the sheet “{name}” was read.", name=grid.name))
    if layout.crosswise and (table := _from_crosswise(grid, layout, findings)):
        return table
    top = _header_row(grid, layout)
    rows = [(n, row) for n, row in enumerate(grid.rows, 1) if n > top and _filled(row)]
    if len(rows) > MAX_ROWS:
        raise too_many_rows()
    width = max(len(row) for row in grid.rows[max(top - 1, 0) :])
    if grid.delimiter and top:
        rows = _aligned(rows, len(grid.rows[top - 1]), findings)
    for row in grid.rows[:top] + [row for _, row in rows]:
        row.extend([""] * (width - len(row)))
    _fill_merged(grid, top)

    headings = [_heading(grid, top, index, layout) for index in range(width)]
    if rows and take_second_header(headings, rows[0][1], layout):
        del rows[0]
    _follow_cells(headings, rows, layout)
    _follow_choices(headings, layout, answers, findings)
    _settle_rivals(headings, findings)
    if rows and _take_units(headings, rows[0][1]):
        del rows[0]
    rows = only_records(rows, headings, layout, findings)
    _fill_dittos(rows)
    for heading in headings:
        texts = (tidy(cell_text(row[heading.index])) for _, row in rows)
        heading.sample = next(filter(None, texts), "")[:60]
    titles = [cell for row in grid.rows[: max(top - 1, 0)] for cell in row if cell != ""]
    return Table([h for h in headings if h.text or h.sample], rows, [*titles, grid.name or ""])


def _from_crosswise(grid: Grid, layout: Layout, findings: Findings) -> Table | None:
    """A grid with the same places down its side and along its top, as one row for each cell."""
    rows = [(number, row) for number, row in enumerate(grid.rows, 1) if _filled(row)]
    wide = next((at for at, (_, row) in enumerate(rows) if sum(c != "" for c in row) > 2), None)
    if wide is None or len(_named(rows[wide][1], layout)) > 1:
        return None
    header, body = rows[wide][1], rows[wide + 1 :]
    side = min((next(i for i, c in enumerate(row) if c != "") for _, row in body), default=0)
    places = {zone_key(cell_text(row[side])) for _, row in body}
    if len(places & {zone_key(cell_text(c)) for c in header[side + 1 :] if c != ""}) < 2:
        return None
    findings.notes.append(Message("The grid was read from the zone at the side to that on top."))
    return Table(
        [Heading(index, c.name, Match(c)) for index, c in enumerate(layout.columns)],
        [
            (number, [row[side], place, cell])
            for number, row in body
            for place, cell in zip(header[side + 1 :], row[side + 1 :], strict=False)
            if word_key(cell_text(cell))
        ],
    )


def _filled(row: list[Cell]) -> bool:
    return any(not isinstance(cell, str) or tidy(cell) for cell in row)


def _named(row: list[Cell], layout: Layout) -> set[str]:
    matches = (match_heading(cell, layout) for cell in row if isinstance(cell, str) and cell)
    return {match.column.name for match in matches if match}


def _header_row(grid: Grid, layout: Layout) -> int:
    """Counts from 1. A table pasted without its header has 0."""
    head = grid.rows[:MAX_TITLE_ROWS]
    scores = [len(_named(row, layout)) for row in head]
    widths = [sum(cell != "" for cell in row) for row in head]
    best = max(range(len(head)), key=lambda index: (scores[index], widths[index] > 1, -index))
    if scores[best] > 1 or (scores[best] and 2 * widths[best] > max(widths)):
        return best + 1
    first = next(index for index, width in enumerate(widths) if 2 * width >= max(widths))
    has_figures = any(cell != "" and FIGURE.fullmatch(cell_text(cell)) for cell in head[first])
    return 0 if has_figures else first + 1


def _choose_sheet(grids: list[Grid], layout: Layout, answers: Answers) -> Grid:
    if not grids:
        raise UnreadableError(Message("The file is empty."))
    if answers.sheet is not None:
        for grid in grids:
            if match_key(grid.name or "") == match_key(answers.sheet):
                return grid
        raise UnreadableError(Message("There is no sheet called “{name}”.", name=answers.sheet))
    if len(grids) == 1:
        return grids[0]
    fitting = []
    for grid in grids:
        named = _named(grid.rows[max(_header_row(grid, layout) - 1, 0)], layout)
        if all(named.intersection(group) for group in layout.needs):
            fitting.append(grid)
    called = [
        grid
        for grid in fitting
        if any(word in word_key(grid.name or "") for word in layout.sheet_names)
    ]
    choices = called or fitting or grids
    if len(choices) == 1:
        return choices[0]
    names = {str(grid.name): str(grid.name) for grid in choices}
    raise UnreadableError(Question("sheet", Message("Which sheet should be read?"), names))


def _aligned(rows: Rows, width: int, findings: Findings) -> Rows:
    """A comma typed in a cell without quotes pushes the rest of its row into the wrong columns."""
    if len(rows) > 1 and len({len(row) for _, row in rows}) == 1:
        return rows
    kept = []
    for number, row in rows:
        # A cell that stands apart from the table is a stray remark.
        if not _filled(row[width : width + 1]):
            kept.append((number, row))
        else:
            message = Message(
                "Has more cells than the header. Put quotes around a cell that holds a comma."
            )
            findings.refuse(message, number, value=cell_text(row[width]))
    if long := [number for number, row in kept if len(row) > width]:
        message = Message(
            "Rows with more cells than the header, where a comma may have moved some: {rows}.",
            rows=row_numbers(long),
        )
        findings.notes.append(message)
    return kept


def _fill_merged(grid: Grid, top: int) -> None:
    """A cell merged down several rows speaks for each of them."""
    for (first, left), (last, _) in grid.merged:
        block = [row for row in grid.rows[first : last + 1] if left < len(row) and _filled(row)]
        if block and (first >= top or last < top):
            for row in block[1:]:
                row[left] = block[0][left]


def _heading(grid: Grid, top: int, index: int, layout: Layout) -> Heading:
    text = tidy(cell_text(grid.rows[top - 1][index])) if top else ""
    above = grid.rows[top - 2] if top > 1 else []
    if text and sum(cell != "" for cell in above) > 1:
        # "Address" under "Pickup" is the pickup address.
        group = next((cell for cell in reversed(above[: index + 1]) if cell != ""), "")
        grouped = f"{tidy(cell_text(group))} {text}".strip()
        if match := match_heading(grouped, layout):
            return Heading(index, grouped, match)
    return Heading(index, text, match_heading(text, layout))


def _follow_cells(headings: list[Heading], rows: Rows, layout: Layout) -> None:
    """Under "From" there may be places or times of day, and under "Hours" spans or lengths."""
    for heading in headings:
        cells = [row[heading.index] for _, row in rows[:MAX_TITLE_ROWS] if row[heading.index] != ""]
        name = _SPAN_ENDS.get(word_key(heading.text))
        if heading.match and heading.match.column.holds == "hours":
            # "Time" beside an end is the start.
            name = "duration" if word_key(heading.text) == "hours" else "start"
        if name and (column := layout.column(name)):
            fits = _is_short_figure if name == "duration" else is_time_of_day
            if 2 * sum(map(fits, cells)) > len(cells):
                heading.match = Match(column, rank=LOOSE)


def _is_short_figure(cell: Cell) -> bool:
    return re.fullmatch(r"\d\d?([.,:]\d+)?\D*", tidy(cell_text(cell))) is not None


def _follow_choices(
    headings: list[Heading], layout: Layout, answers: Answers, findings: Findings
) -> None:
    for which, name in answers.columns.items():
        meant = [h for h in headings if match_key(which) in (f"#{h.index + 1}", match_key(h.text))]
        column = layout.column(name)
        if not meant:
            findings.refuse(Message("The sheet has no column “{name}”.", name=which))
        elif name and column is None:
            names = ", ".join(column.name for column in layout.columns)
            findings.refuse(Message("“{name}” is not one of {choices}.", name=name, choices=names))
        for heading in meant:
            heading.match = chosen_match(heading.text, column) if column else None


def _settle_rivals(headings: list[Heading], findings: Findings) -> None:
    holders: dict[str, tuple[Heading, int]] = {}
    matched = [(heading, heading.match) for heading in headings if heading.match]
    for heading, match in sorted(matched, key=lambda pair: pair[1].rank):
        holder, rank = holders.setdefault(match.column.name, (heading, match.rank))
        if holder is heading:
            continue
        if rank == match.rank:
            findings.refuse(
                Message(
                    "Columns {first} and {second} both give “{name}”. Ignore or delete one.",
                    first=column_letter(holder.index),
                    second=column_letter(heading.index),
                    name=match.column.label,
                )
            )
        heading.match = None


def _take_units(headings: list[Heading], row: list[Cell]) -> bool:
    """Whether this row only gives the columns' units, which then count as the headings' own."""
    units = {}
    for heading in headings:
        word = tidy(cell_text(row[heading.index])).strip("()[]-–— ")
        if heading.match and word:
            if is_unit_of(word, heading.match.column):
                units[heading.index] = replace(heading.match, unit=word)
            elif not re.fullmatch(r"[dmyhs]+([-/.:][dmyhs]+)+", word, re.IGNORECASE):
                return False
    for index, match in units.items():
        headings[index].match = match
    return bool(units) or not any(word_key(cell_text(cell)) for cell in row)


def _fill_dittos(rows: Rows) -> None:
    for (_, above), (_, row) in pairwise(rows):
        for index, cell in enumerate(row):
            if isinstance(cell, str) and DITTO.fullmatch(cell.strip()):
                row[index] = above[index]
