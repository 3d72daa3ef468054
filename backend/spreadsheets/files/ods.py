"""The sheets of an ODS file, where a few bytes can repeat a cell a billion times."""

import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache, partial
from typing import IO
from zipfile import ZipFile

from backend.spreadsheets.files.building import (
    Builder,
    Run,
    Source,
    WholeBuilder,
    check_tab_count,
    put,
    standing_text,
    too_much_text,
)
from backend.spreadsheets.files.grid import MAX_COLUMNS, Cell, Place, codes_and_errors
from backend.spreadsheets.files.number_formats import Shower, as_shown, from_iso
from backend.spreadsheets.files.ods_styles import Styles
from backend.spreadsheets.files.xml_reading import LONGEST_PIECE, Attributes, XmlReader

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_SHOWN_OTHERWISE = re.compile(r"0[0-9]+|#[A-Z/0]+[!?]?|Err:[0-9]+")
_DURATION = re.compile(r"P(?:(\d{1,6})D)?T?(?:(\d{1,7})H)?(?:(\d{1,7})M)?(?:(\d{1,7}(?:\.\d+)?)S)?")
_BARE_HOUR = re.compile(r"[1-7](?:[:.h時时點点]\d\d){0,2}[時时點点分秒]?")
_LAST_COLUMN = 2**14


@dataclass
class Survey:
    shown: dict[Place, str] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    width: int = 0


def survey_book(archive: ZipFile) -> dict[str, Survey]:
    """Refuses a sheet that is too large, and gives the cells that show an error or a code."""
    surveys = {}
    for name, read in sources(archive, hidden_too=True) or []:
        read(builder := WholeBuilder(name, []))
        grid = builder.grid()
        width = max(map(len, grid.rows), default=0)
        surveys[name or ""] = Survey(codes_and_errors(grid), list(grid.merged), width)
    return surveys


def sources(archive: ZipFile, hidden_too: bool = False) -> list[Source] | None:
    """None for a document that is no spreadsheet."""
    book = _Book()
    if "styles.xml" in archive.namelist():
        book.read(archive.open("styles.xml"))
    content = archive.open("content.xml")
    book.read(content)
    found = [
        Source(table.get("table:name"), partial(_read, book, content, start, end))
        for table, start, end in book.tables
        if hidden_too or not book.hidden("table", table.get("table:style-name"))
    ]
    return found if book.is_spreadsheet else None


def _read(styles: Styles, content: IO[bytes], start: int, end: int, builder: Builder) -> None:
    content.seek(start)
    # A sheet with nothing in it may be one tag that closes itself.
    if end - start > 1000 or content.read(end - start).count(b"<") > 1:
        content.seek(start)
        _Table(styles, builder).read(content, end - start, b"</table:table>")


class _Book(Styles):
    """The styles, and where in the one document each sheet lies."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[tuple[Attributes, int, int]] = []
        self.is_spreadsheet = False
        self._table: tuple[Attributes, int] | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table" and self.path[-1:] == ["office:spreadsheet"]:
            keys = ("table:name", "table:style-name")
            self._table = {key: attributes.get(key, "")[:255] for key in keys}, self.offset
            self.skip()
        else:
            self.is_spreadsheet |= tag == "office:spreadsheet"
            super().start(tag, attributes)

    def end(self, tag: str) -> None:
        super().end(tag)
        if self._table:
            self.tables.append((*self._table, self.offset))
            self._table = None
            check_tab_count(len(self.tables))


class _Table(XmlReader):
    def __init__(self, styles: Styles, builder: Builder) -> None:
        super().__init__()
        self._styles, self._builder = styles, builder
        self._cell_style = lru_cache(maxsize=4096)(styles.cell)
        self._column_styles: list[str | None] = []
        self._groups_closed: list[bool] = []
        self._top = self._left = self._characters = 0
        self._row: Attributes = {}
        self._cells: list[Cell] = []
        self._struck: list[int] = []
        self._cell: Attributes | None = None
        self._cell_depth = self._paragraphs = 0
        self._show: Shower | None = None
        self._runs: list[Run] = []
        # For the cell and each open tag of its text, whether that is struck through.
        self._lines = [False]

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._cell is not None:
            self._start_in_cell(tag, attributes)
        elif tag in _CELLS:
            column = self._column_styles[self._left : self._left + 1] or [None]
            row = self._row.get("table:default-cell-style-name")
            self._show, struck = self._cell_style(
                attributes.get("table:style-name") or row or column[0]
            )
            self._cell, self._cell_depth, self._paragraphs = attributes, len(self.path), 0
            self._runs, self._lines = [], [struck]
        elif tag == "table:table-row":
            self._row, self._cells, self._struck = attributes, [], []
            self._left = self._characters = 0
        elif tag == "table:table-column":
            times = min(_count(attributes, "table:number-columns-repeated"), MAX_COLUMNS)
            self._column_styles += [attributes.get("table:default-cell-style-name")] * times
            del self._column_styles[MAX_COLUMNS:]
        elif tag == "table:table-row-group":
            self._groups_closed.append(attributes.get("table:display") == "false")

    def end(self, tag: str) -> None:
        if self._cell is not None:
            if len(self.path) > self._cell_depth:
                self._lines.pop()
            else:
                self._end_cell(self._cell)
                self._cell = None
        elif tag == "table:table-row":
            times = _count(self._row, "table:number-rows-repeated")
            hidden = (
                self._row.get("table:visibility", "visible") != "visible"
                or any(self._groups_closed)
                or self._styles.hidden("table-row", self._row.get("table:style-name"))
            )
            self._builder.add(self._top, self._cells, self._struck, hidden, times)
            self._top += times
        elif tag == "table:table-row-group":
            self._groups_closed.pop()

    def text(self, text: str) -> None:
        # A comment or a drawing in a cell has paragraphs too, but deeper.
        if self._cell is not None and self.path[self._cell_depth + 1 :][:1] == ["text:p"]:
            self._runs.append((text, self._lines[-1]))
            self._characters += len(text) + 10
            if self._characters > LONGEST_PIECE:
                raise too_much_text()

    def _start_in_cell(self, tag: str, attributes: Attributes) -> None:
        own = None
        if tag == "text:span":
            own = self._styles.struck("text", attributes.get("text:style-name"))
        elif tag == "text:p" and len(self.path) == self._cell_depth + 1:
            self._paragraphs += 1
            if 1 < self._paragraphs < 10_000:
                self._runs.append(("\n", False))
        elif tag in _SPACES:
            self.text(_SPACES[tag] * min(int(attributes.get("text:c", 1)), 1000))
        self._lines.append(self._lines[-1] if own is None else own)

    def _end_cell(self, attributes: Attributes) -> None:
        left = self._left
        self._left += _count(attributes, "table:number-columns-repeated")
        runs = self._runs or [("", self._lines[0])]
        text, struck = standing_text(runs) if len(runs) > 1 else runs[0]
        if (cell := _value(attributes, text, self._show)) == "":
            return
        # Past the limit it is enough to know that something is there.
        right = self._left
        if right > _LAST_COLUMN:
            left, right = min(left, _LAST_COLUMN - 1), _LAST_COLUMN
        for column in range(max(left, len(self._cells)), right):
            put(self._cells, column, cell)
        if struck and left < MAX_COLUMNS:
            self._struck += range(left, right)
        down, across = (
            _count(attributes, "table:number-rows-spanned"),
            _count(attributes, "table:number-columns-spanned"),
        )
        if down > 1 or across > 1:
            self._builder.merge((self._top, left), (self._top + down - 1, left + across - 1))


def _value(cell: Attributes, text: str, show: Shower | None) -> Cell:
    kind = cell.get("office:value-type")
    if kind in ("float", "currency", "percentage") and "office:value" in cell:
        number = float(cell["office:value"])
        shown = show(number) if show else number
        return text if not isinstance(shown, str) and _SHOWN_OTHERWISE.fullmatch(text) else shown
    if kind == "date" and "office:date-value" in cell:
        return from_iso(cell["office:date-value"])
    if kind == "time" and (parts := _DURATION.fullmatch(cell.get("office:time-value", ""))):
        days, hours, minutes, seconds = map(float, parts.groups("0"))
        length = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
        if length.days >= 365:
            return from_iso((datetime.fromisoformat("1899-12-30") + length).isoformat())
        if length.days:
            return length
        clock = (datetime.fromisoformat("1899-12-30") + length).time()
        return as_shown(clock) if _BARE_HOUR.fullmatch(text.strip()) else clock
    if kind == "boolean":
        return cell.get("office:boolean-value", "").lower() == "true"
    return text or cell.get("office:string-value", "")


def _count(attributes: Attributes, what: str) -> int:
    return max(int(attributes[what]), 1) if what in attributes else 1
