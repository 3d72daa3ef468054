"""A sheet as rows of cells, and how large one may be."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from backend.spreadsheets.findings import UnreadableError
from scheduler_engine import Message

MAX_FILE_MB = 20
MAX_UNPACKED_MB = 200
MAX_ROWS = 100_000
MAX_COLUMNS = 256
# A workbook is held as a full rectangle, so one stray far cell costs as much as a full sheet.
MAX_CELLS = 5_000_000
MAX_TITLE_ROWS = 50
MEGABYTE = 1024 * 1024

Cell = str | bool | int | float | date | datetime | time | timedelta
# Row and column, from 0.
Place = tuple[int, int]


@dataclass
class Grid:
    rows: list[list[Cell]]
    name: str | None = None
    delimiter: str | None = None
    # Each merged block's first and last place.
    merged: tuple[tuple[Place, Place], ...] = ()
    struck: frozenset[Place] = frozenset()
    """Filled cells whose whole text is struck through."""
    hidden: frozenset[int] = frozenset()
    """Filled rows that are hidden or filtered out, from 0."""


def most_rows(width: int) -> int:
    return min(MAX_ROWS + MAX_TITLE_ROWS, MAX_CELLS // max(width, 1))


def check_extent(height: int, width: int) -> None:
    if height > MAX_ROWS + MAX_TITLE_ROWS:
        raise too_many_rows()
    if width > MAX_COLUMNS or height > most_rows(width):
        raise UnreadableError(
            Message(
                "The sheet reaches as far as column {column}. The limit is {columns} columns and "
                "{cells} cells. Delete what lies outside the table.",
                column=column_letter(width - 1),
                columns=MAX_COLUMNS,
                cells=f"{MAX_CELLS:,}",
            )
        )


def too_many_rows() -> UnreadableError:
    return UnreadableError(
        Message(
            "The sheet has more than {rows} rows. Split it and import each part.",
            rows=f"{MAX_ROWS:,}",
        )
    )


def column_letter(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def cell_text(cell: Cell) -> str:
    """The cell much as a spreadsheet shows it: 71 and not 71.0, with no binary noise."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "minutes")
    if isinstance(cell, time):
        return cell.isoformat("minutes")
    if isinstance(cell, timedelta):
        hours, minutes = divmod(round(cell.total_seconds() / 60), 60)
        return f"{hours:02}:{minutes:02}"
    return str(cell)


def codes_and_errors(grid: Grid) -> dict[Place, str]:
    """The cells that show digits as text, such as the ref 0071, or an error."""
    return {
        (down, across): cell
        for down, row in enumerate(grid.rows)
        for across, cell in enumerate(row)
        if isinstance(cell, str) and re.fullmatch(r"[0-9]+|#[A-Z/0]+[!?]?|Err:[0-9]+", cell)
    }
