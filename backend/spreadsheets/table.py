"""Finds the table in a file: its tabs, its header and its rows, among titles and totals."""

from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import pairwise

from backend.spelling import match_key, tidy, word_key, zone_key
from backend.spreadsheets.answers import Answers
from backend.spreadsheets.columns import UNITS, Layout
from backend.spreadsheets.files.grid import (
    MAX_ROWS,
    Cell,
    Grid,
    cell_text,
    column_letter,
    too_many_rows,
)
from backend.spreadsheets.files.tabs import Tab
from backend.spreadsheets.finding.banners import banner_mark, line_of, take_banners
from backend.spreadsheets.finding.header import (
    columns_named,
    header_row,
    heading_at,
    is_filled,
    take_units,
)
from backend.spreadsheets.finding.mapping import map_columns
from backend.spreadsheets.finding.tab_choice import choose_tabs, glimpses
from backend.spreadsheets.findings import Findings, listed, row_numbers
from backend.spreadsheets.headings import Heading, Match
from backend.spreadsheets.non_records import Rows, only_records, take_second_header
from backend.spreadsheets.settling.units import with_unit
from backend.spreadsheets.sheet import Origin
from backend.spreadsheets.vocabulary import DITTO
from scheduler_engine import Message


@dataclass
class Table:
    headings: list[Heading]
    rows: Rows
    """With one cell for each column of the sheet."""
    titles: list[Cell] = field(default_factory=list)
    """What stands above the header, and the sheet's name."""
    origins: list[Origin] = field(default_factory=list)
    """One for each row."""
    remarks: list[Cell] = field(default_factory=list)
    """The lines among and below the rows that are no records."""


@dataclass
class _Part:
    """One tab's share of the table."""

    grid: Grid
    headings: list[Heading]
    rows: Rows
    titles: list[list[Cell]]


def find_table(grids: list[Grid], layout: Layout, answers: Answers, findings: Findings) -> Table:
    findings.given = answers.by_name
    tabs = choose_tabs(glimpses(list(map(Tab.of, grids)), layout), layout, findings)
    return table_in(tabs, len(grids), layout, answers, findings)


def table_in(
    tabs: list[Tab], of: int, layout: Layout, answers: Answers, findings: Findings
) -> Table:
    """`of` is how many tabs the workbook has."""
    grids = [tab.load() for tab in tabs]
    if len(grids) > 1:
        names = listed(f"“{grid.name}”" for grid in grids)
        findings.notes.append(Message("Sheets read ({n}): {names}.", n=len(grids), names=names))
    elif of > 1:
        findings.notes.append(Message("Only the sheet “{name}” was read.", name=grids[0].name))
    if (
        layout.crosswise
        and len(grids) == 1
        and (table := _from_crosswise(grids[0], layout, findings))
    ):
        return table
    parts = [_part_of(grid, layout, findings) for grid in grids]
    table = Table(_line_up(parts), [])
    rows = [row for part in parts for row in part.rows]
    if len(rows) > MAX_ROWS:
        raise too_many_rows()
    map_columns(table.headings, rows, layout, answers.mapping, findings)
    for part in parts:
        _add_records(table, part, part.grid.name if len(parts) > 1 else None, layout, findings)
    for heading in table.headings:
        texts = (tidy(cell_text(row[heading.index])) for _, row in table.rows)
        heading.sample = next(filter(None, texts), "")[:60]
    table.headings = [heading for heading in table.headings if heading.text or heading.sample]
    return table


def _part_of(grid: Grid, layout: Layout, findings: Findings) -> _Part:
    top = header_row(grid, layout)
    rows = [(n, row) for n, row in enumerate(grid.rows, 1) if n > top and is_filled(row)]
    width = max(len(row) for row in grid.rows[max(top - 1, 0) :])
    if grid.delimiter and top:
        rows = _aligned(rows, len(grid.rows[top - 1]), findings)
    for row in grid.rows[:top] + [row for _, row in rows]:
        row.extend([""] * (width - len(row)))
    _fill_merged(grid, top)
    headings = [heading_at(grid, top, index, layout) for index in range(width)]
    for take in (take_second_header, take_units):
        if rows and take(headings, rows[0][1], layout):
            del rows[0]
    return _Part(grid, headings, rows, grid.rows[: max(top - 1, 0)])


def _line_up(parts: list[_Part]) -> list[Heading]:
    """One header for all the tabs, with each tab's cells moved under it."""
    if len(parts) == 1:
        return parts[0].headings
    united: dict[tuple[object, int], Heading] = {}
    places = []
    for part in parts:
        seen: Counter[object] = Counter()
        own = {}
        for heading in part.headings:
            match = heading.match
            name = (
                (match.column.name, _unit_apart(match), match.key)
                if match
                else match_key(heading.whole)
            )
            seen[name] += 1
            first = united.setdefault((name, seen[name]), replace(heading, index=len(united)))
            own[first.index] = heading.index
            if match and match.unit and first.match and first.match.unit != match.unit:
                for _, row in part.rows:
                    row[heading.index] = with_unit(row[heading.index], match.unit)
        places.append(own)
    for part, own in zip(parts, places, strict=True):
        order = [own.get(index) for index in range(len(united))]
        part.rows = [(n, ["" if at is None else row[at] for at in order]) for n, row in part.rows]
    return list(united.values())


def _unit_apart(match: Match) -> object:
    """Tabs share a column whose units differ only if each cell can be given its own."""
    return bool(match.unit) if match.column.holds in UNITS else match.unit


def _add_records(
    table: Table, part: _Part, tab: str | None, layout: Layout, findings: Findings
) -> None:
    titles = tuple(filter(None, map(line_of, part.titles)))
    marks = (banner_mark(text, layout) for text in (*titles[-1:], tab or ""))
    start = Origin(tab, titles, mark=next(filter(None, marks), None))
    rows, origins = take_banners(part.rows, start, layout)
    records = only_records(rows, table.headings, layout, findings, tab)
    _fill_dittos(records, tab, findings)
    struck = _struck_rows(part)
    for number, _ in records:
        look = struck.get(number) or ("hidden" if number - 1 in part.grid.hidden else None)
        table.origins.append(replace(origins[number], mark=look) if look else origins[number])
    table.rows += records
    table.titles += [*(c for row in part.titles for c in row if c != ""), part.grid.name or ""]
    kept = {number for number, _ in records}
    table.remarks += [line_of(row) for number, row in part.rows if number not in kept]


def _struck_rows(part: _Part) -> dict[int, str]:
    """One struck cell is enough, if it is in a column that is read: its value no longer holds."""
    read = {heading.index for heading in part.headings if heading.match}
    struck = Counter(row for row, column in part.grid.struck if column in read or not read)
    filled = {row: sum(part.grid.rows[row][at] != "" for at in read) for row in struck}
    return {
        row + 1: "struck" if 2 * n > filled[row] else "part-struck" for row, n in struck.items()
    }


def _from_crosswise(grid: Grid, layout: Layout, findings: Findings) -> Table | None:
    """A grid with the same places down its side and along its top, as one row for each cell."""
    rows = [(number, row) for number, row in enumerate(grid.rows, 1) if is_filled(row)]
    wide = next((at for at, (_, row) in enumerate(rows) if sum(c != "" for c in row) > 2), None)
    if wide is None or len(columns_named(rows[wide][1], layout)) > 1:
        return None
    header, body = rows[wide][1], rows[wide + 1 :]
    side = min((next(i for i, c in enumerate(row) if c != "") for _, row in body), default=0)
    places = {zone_key(cell_text(row[side])) for _, row in body}
    if len(places & {zone_key(cell_text(c)) for c in header[side + 1 :] if c != ""}) < 2:
        return None
    findings.notes.append(Message("The grid was read from the zone at the side to that on top."))
    ways = [
        (number, [row[side], place, cell])
        for number, row in body
        for place, cell in zip(header[side + 1 :], row[side + 1 :], strict=False)
        if word_key(cell_text(cell))
    ]
    headings = [Heading(index, c.name, Match(c)) for index, c in enumerate(layout.columns)]
    titles = [cell for _, row in rows[:wide] for cell in row] + header[: side + 1]
    return Table(headings, ways, titles, [Origin()] * len(ways))


def _aligned(rows: Rows, width: int, findings: Findings) -> Rows:
    """A comma typed in a cell without quotes pushes the rest of its row into the wrong columns."""
    if len(rows) > 1 and len({len(row) for _, row in rows}) == 1:
        return rows
    kept = []
    for number, row in rows:
        # A cell that stands apart from the table is a stray remark.
        if not is_filled(row[width : width + 1]):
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
        block = [row for row in grid.rows[first : last + 1] if left < len(row) and is_filled(row)]
        if block and (first >= top or last < top):
            for row in block[1:]:
                row[left] = block[0][left]


def _fill_dittos(rows: Rows, tab: str | None, findings: Findings) -> None:
    cells = set().union(*(row for _, row in rows))
    dittos = {cell for cell in cells if isinstance(cell, str) and DITTO.fullmatch(cell.strip())}
    for (_, above), (number, row) in pairwise([(0, []), *rows] if dittos else ()):
        for index, cell in enumerate(row):
            if cell in dittos:
                row[index] = above[index] if above else ""
                if not above:
                    message = Message("There is no row above for this to repeat.")
                    findings.refuse(message, number, column_letter(index), cell_text(cell), tab)
