"""Rows into a grid, with the limits checked before each is kept: a small file can claim a lot."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from backend.spreadsheets.files.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_TITLE_ROWS,
    Cell,
    Grid,
    Place,
    column_letter,
)
from backend.spreadsheets.findings import UnreadableError
from scheduler_engine import Message

MAX_TABS = 1_000
# One stored text can stand in every cell, and each is then cleaned and saved on its own.
MAX_CHARACTERS = 50_000_000
# A struck or merged cell takes many times the memory of a plain one.
MAX_MARKED = 600_000
_HEAD_CHARACTERS = 500

# A stretch of a cell's text, and whether it is struck through.
Run = tuple[str, bool]


class HeadComplete(Exception):
    """Stops a reader that has passed the rows of a head."""


class Builder:
    """Takes a sheet's rows from the reader of its format, and keeps the first few."""

    def __init__(self, name: str | None) -> None:
        self.name = name
        self.rows: list[list[Cell]] = []
        self.hidden: set[int] = set()

    def add(
        self,
        top: int,
        cells: list[Cell],
        struck: Sequence[int] = (),
        hidden: bool = False,
        times: int = 1,
    ) -> None:
        """`cells` ends with a filled cell, or is empty. `struck` has columns."""
        if top >= MAX_TITLE_ROWS:
            raise HeadComplete
        cells = [c[:_HEAD_CHARACTERS] if isinstance(c, str) else c for c in cells[:MAX_COLUMNS]]
        if cells:
            for row in range(top, min(top + times, MAX_TITLE_ROWS)):
                self._keep(row, cells, hidden)

    def merge(self, first: Place, last: Place) -> None:
        """A head has no use for this."""

    def grid(self) -> Grid:
        return Grid(self.rows, self.name, hidden=frozenset(self.hidden))

    def _keep(self, row: int, cells: list[Cell], hidden: bool) -> None:
        if row < len(self.rows):
            # A few programs write a row in parts, or out of order.
            earlier = self.rows[row]
            both = [old if new == "" else new for old, new in zip(earlier, cells, strict=False)]
            self.rows[row] = both + earlier[len(both) :] + cells[len(both) :]
        else:
            if row > len(self.rows):
                self.rows.extend([] for _ in range(row - len(self.rows)))
            self.rows.append(cells)
        if hidden:
            self.hidden.add(row)


class Source(NamedTuple):
    """A visible sheet that has not been read."""

    name: str | None
    read: Callable[[Builder], None]


@dataclass
class Size:
    rows: int = 0
    cells: int = 0
    characters: int = 0
    marked: int = 0


class WholeBuilder(Builder):
    """Keeps every row, within what the sheets loaded before have left of the limits."""

    def __init__(self, name: str | None, others: Iterable[Size]) -> None:
        super().__init__(name)
        self.size, self._before = Size(), Size()
        for other in others:
            self._before.rows += other.rows
            self._before.cells += other.cells
            self._before.characters += other.characters
            self._before.marked += other.marked
        self._struck: list[Place] = []
        self._merged: list[tuple[Place, Place]] = []
        self._lowest = self._widest = (-1, -1)

    def add(
        self,
        top: int,
        cells: list[Cell],
        struck: Sequence[int] = (),
        hidden: bool = False,
        times: int = 1,
    ) -> None:
        if not cells:
            return
        self._reach((top + times - 1, len(cells) - 1))
        self.size.characters += times * sum([len(c) for c in cells if type(c) is str])
        if self.size.characters + self._before.characters > MAX_CHARACTERS:
            raise too_much_text()
        if struck:
            self._mark(times * len(struck))
            self._struck += [(row, left) for row in range(top, top + times) for left in struck]
        for row in range(top, top + times):
            self._keep(row, cells.copy() if times > 1 else cells, hidden)

    def merge(self, first: Place, last: Place) -> None:
        self._mark(1)
        self._merged.append((first, last))

    def grid(self) -> Grid:
        bottom, right = self._lowest[0], self._widest[1]
        for row in self.rows:
            if len(row) <= right:
                row.extend([""] * (right + 1 - len(row)))
        merged = tuple(
            ((top, left), (min(last[0], bottom), min(last[1], right)))
            for (top, left), last in dict.fromkeys(self._merged)
            if 0 <= top <= min(last[0], bottom) and 0 <= left <= min(last[1], right)
        )
        if sum((b - t + 1) * (r - left + 1) for (t, left), (b, r) in merged) > 2 * MAX_CELLS:
            raise ValueError("Merged blocks lie on top of each other")
        struck, hidden = frozenset(self._struck), frozenset(self.hidden)
        return Grid(self.rows, self.name, merged=merged, struck=struck, hidden=hidden)

    def _reach(self, place: Place) -> None:
        if place[1] >= MAX_COLUMNS:
            raise UnreadableError(
                Message(
                    "The sheet “{name}” reaches column {column}, at {cell}. The limit is "
                    "{columns} columns. Delete what lies outside the table.",
                    name=self.name,
                    column=column_letter(place[1]),
                    cell=_address(place),
                    columns=MAX_COLUMNS,
                )
            )
        if place[0] > self._lowest[0]:
            self._lowest = place
        if place[1] >= self._widest[1]:
            self._widest = place
        size = self.size
        size.rows = self._lowest[0] + 1
        size.cells = size.rows * (self._widest[1] + 1)
        if not _fits(size.rows + self._before.rows, size.cells + self._before.cells):
            raise UnreadableError(self._too_far())

    def _too_far(self) -> Message:
        far = ", ".join(map(_address, dict.fromkeys([self._widest, self._lowest])))
        rows, cells = f"{MAX_ROWS:,}", f"{MAX_CELLS:,}"
        if _fits(self.size.rows, self.size.cells):
            return Message(
                "The sheet “{name}” reaches {cell}. With the sheets before it, that is over the "
                "limit of {rows} rows or {cells} cells, empty ones included. Delete what lies "
                "outside the tables, or import fewer sheets at once.",
                name=self.name,
                cell=far,
                rows=rows,
                cells=cells,
            )
        return Message(
            "The sheet “{name}” reaches {cell}. The limit is {rows} rows and {cells} cells, empty "
            "ones included. Delete what lies outside the table, or import it in parts.",
            name=self.name,
            cell=far,
            rows=rows,
            cells=cells,
        )

    def _mark(self, count: int) -> None:
        self.size.marked += count
        if self.size.marked + self._before.marked > MAX_MARKED:
            raise too_many_marks()


def put(cells: list[Cell], column: int, cell: Cell) -> None:
    if column < len(cells):
        cells[column] = cell
    else:
        cells.extend([""] * (column - len(cells)))
        cells.append(cell)


def standing_text(runs: Sequence[Run]) -> Run:
    """What is not struck out of a cell. If that says nothing, the whole of it, as struck."""
    whole = "".join(text for text, _ in runs)
    if not any(struck and text.strip() for text, struck in runs):
        return whole, False
    left = "".join(text for text, struck in runs if not struck)
    return (left.strip(), False) if any(map(str.isalnum, left)) else (whole, True)


def check_tab_count(count: int) -> None:
    if count > MAX_TABS:
        raise UnreadableError(
            Message(
                "The workbook has more than {count} sheets. Copy the table to a new workbook.",
                count=f"{MAX_TABS:,}",
            )
        )


def too_much_text() -> UnreadableError:
    return UnreadableError(
        Message("The workbook holds too much text to read. Copy the table to a new workbook.")
    )


def too_many_marks() -> UnreadableError:
    return UnreadableError(
        Message(
            "More than {count} cells are struck through or merged. Delete the rows that are done.",
            count=f"{MAX_MARKED:,}",
        )
    )


def _fits(rows: int, cells: int) -> bool:
    return rows <= MAX_ROWS + MAX_TITLE_ROWS and cells <= MAX_CELLS


def _address(place: Place) -> str:
    return f"{column_letter(place[1])}{place[0] + 1}"
