"""Comma, semicolon and tab separated text, which is also what a sheet puts on the clipboard."""

import csv
import io
import re
from dataclasses import replace

from backend.spreadsheets.files.grid import Cell, Grid, cell_text, check_extent
from backend.spreadsheets.findings import Mistake, UnreadableError
from scheduler_engine import Message

_DELIMITERS = "\t,;"
# These also stand inside cells, so they split only a file that has them on nearly every line.
_RARE_DELIMITERS = "|，"
_SAMPLE_ROWS = 200
# Excel can write every row of a sheet, empty or not, and a sheet has this many.
_MOST_LINES = 2**20


def read_delimited(text: str) -> Grid:
    lines = io.StringIO(text.replace("\0", ""), newline="").readlines()
    declared = re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE) if lines else None
    if declared and declared[1] not in '" \r\n':
        delimiter, lines = declared[1], ["\n", *lines[1:]]
    else:
        rare = "".join(mark for mark in _RARE_DELIMITERS if _throughout(lines, mark))
        delimiter = max(_DELIMITERS + rare, key=lambda candidate: _fit(lines, candidate))
    return Grid(_split(lines, delimiter), delimiter=delimiter)


def split_again(grid: Grid) -> Grid:
    """Excel leaves each line whole in column A when it expects another delimiter."""
    if any(cell != "" for row in grid.rows for cell in row[1:]):
        return grid
    lines = [cell_text(row[0]) if row else "" for row in grid.rows]
    if not any(_throughout(lines, mark) for mark in _DELIMITERS):
        return grid
    split = read_delimited("\n".join(lines))
    if not (grid.struck or grid.hidden):
        return replace(split, name=grid.name)
    # A cell with a line break in it puts the rows out of step with their marks.
    if any(re.search("[\r\n]", line) for line in lines) or len(split.rows) != len(lines):
        return grid
    struck = ((row, at) for row, _ in grid.struck for at, c in enumerate(split.rows[row]) if c)
    return replace(split, name=grid.name, struck=frozenset(struck), hidden=grid.hidden)


def _throughout(lines: list[str], mark: str) -> bool:
    marked = [line.count(mark) > 1 for line in lines[:_SAMPLE_ROWS] if line.strip()]
    return bool(marked) and marked[0] and sum(marked) >= 0.9 * len(marked)


def _fit(lines: list[str], delimiter: str) -> tuple[bool, int, int]:
    """The true delimiter is in every row; a decimal comma is not in the header."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    widths, broken = [], 0
    for _ in range(_SAMPLE_ROWS):
        try:
            widths.append(len(next(reader, [])))
        except csv.Error:
            broken += 1
    split = sum(width > 1 for width in widths)
    return split > 0, split - broken, sum(widths)


def _split(lines: list[str], delimiter: str) -> list[list[Cell]]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[Cell]] = []
    width = 0
    while (first := reader.line_num) < len(lines):
        try:
            row = next(reader)
        except csv.Error as error:
            # Text after a closing quote harms nothing; a quote left open swallows the next rows.
            if reader.line_num > first + 1 or "expected after" not in str(error):
                raise _open_quote(len(rows) + 1, lines[first]) from None
            try:
                row = next(csv.reader([lines[first]], delimiter=delimiter, skipinitialspace=True))
            except csv.Error:
                raise _open_quote(len(rows) + 1, lines[first]) from None
        filled = any(row)
        rows.append(list(row) if filled else [])
        if filled:
            width = max(width, len(row) if len(row) <= width else _filled_width(row))
            check_extent(len(rows), width)
        elif len(rows) > _MOST_LINES:
            check_extent(len(rows), width)
    return rows


def _filled_width(row: list[str]) -> int:
    return max(index for index, cell in enumerate(row, 1) if cell)


def _open_quote(row: int, line: str) -> UnreadableError:
    message = Message("A quotation mark opens here and is not closed, or a cell is far too long.")
    return UnreadableError(Mistake(message, row=row, value=line.strip()[:80]))
