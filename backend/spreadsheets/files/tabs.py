"""A workbook's sheets, each read only when it is wanted."""

from collections.abc import Callable
from dataclasses import dataclass

from backend.spreadsheets.files.grid import MAX_TITLE_ROWS, Grid


@dataclass(frozen=True)
class Tab:
    name: str | None
    head: Callable[[], Grid]
    """Its first `MAX_TITLE_ROWS` rows, enough to tell what it holds. No limit refuses these.
    They differ in length, and nothing in them is marked as merged or struck."""
    load: Callable[[], Grid]
    """All of it. The limits count every tab that has been loaded."""

    @classmethod
    def of(cls, grid: Grid) -> "Tab":
        head = Grid([row.copy() for row in grid.rows[:MAX_TITLE_ROWS]], grid.name, grid.delimiter)
        return cls(grid.name, lambda: head, lambda: grid)
