"""The sheets of an Excel 97 file, which xlrd reads."""

import io
from functools import cache, partial
from itertools import pairwise
from typing import Any

import xlrd
from xlrd.formatting import std_format_strings

from backend.spreadsheets.files.building import (
    Builder,
    Run,
    Source,
    check_tab_count,
    put,
    standing_text,
)
from backend.spreadsheets.files.grid import Cell
from backend.spreadsheets.files.number_formats import BUILT_IN, Shower, shower

_BLANK = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)


def sources(data: bytes) -> list[Source]:
    book = _Book(data)
    names = book.file.sheet_names()
    check_tab_count(len(names))
    return [
        Source(name, partial(book.read, index))
        for index, name in enumerate(names)
        if not book.file._sheet_visibility[index]
    ]


class _Book:
    def __init__(self, data: bytes) -> None:
        self.file = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
        self.style = cache(self._style)

    def read(self, index: int, builder: Builder) -> None:
        """As xlrd's `get_sheet`, which would keep every row up to the farthest cell."""
        self.file._position = self.file._sh_abs_posn[index]
        self.file.getbof(xlrd.biffh.XL_WORKSHEET)
        sheet = xlrd.sheet.Sheet(self.file, self.file._position, builder.name, index)
        rows = _Rows(self, sheet, builder)
        sheet.put_cell = rows.put
        sheet.read(self.file)
        rows.finish()
        for top, bottom, left, right in sheet.merged_cells:
            builder.merge((top, left), (bottom - 1, right - 1))

    def is_struck(self, font: int) -> bool:
        return font < len(self.file.font_list) and bool(self.file.font_list[font].struck_out)

    def _style(self, index: int) -> tuple[Shower | None, bool]:
        if not 0 <= index < len(self.file.xf_list):
            return None, False
        style = self.file.xf_list[index]
        stated = self.file.format_map.get(style.format_key)
        code = stated.format_str if stated else None
        # For a format that the file does not spell out, xlrd supplies the American one.
        if not code or code == std_format_strings.get(style.format_key):
            code = BUILT_IN.get(style.format_key, "")
        return shower(code, bool(self.file.datemode)), self.is_struck(style.font_index)


class _Rows:
    """Holds each row until the next begins, since xlrd tells a cell's fonts after its text."""

    def __init__(self, book: _Book, sheet: Any, builder: Builder) -> None:
        self._book, self._sheet, self._builder = book, sheet, builder
        self._row = 0
        self._held: dict[int, tuple[int | None, Any, int]] = {}

    def put(self, row: int, column: int, kind: int | None, value: Any, style: int) -> None:
        if kind not in _BLANK and value != "":
            if row != self._row:
                self.finish()
                self._row = row
            self._held[column] = kind, value, style

    def finish(self) -> None:
        cells: list[Cell] = []
        struck_columns = []
        info = self._sheet.rowinfo_map.get(self._row)
        for column, (kind, value, style) in self._held.items():
            show, struck = self._book.style(style)
            if kind == xlrd.XL_CELL_TEXT:
                if fonts := self._sheet.rich_text_runlist_map.pop((self._row, column), None):
                    value, struck = standing_text(self._runs(value, struck, fonts))
            elif kind == xlrd.XL_CELL_ERROR:
                value = xlrd.error_text_from_code.get(value, "#N/A")
            elif kind == xlrd.XL_CELL_BOOLEAN:
                value = bool(value)
            elif show:
                value = show(float(value))
            put(cells, column, value)
            if struck:
                struck_columns.append(column)
        self._held = {}
        hidden = info is not None and bool(
            info.hidden or (info.height_mismatch and info.height < 20)
        )
        self._builder.add(self._row, cells, struck_columns, hidden)

    def _runs(self, text: str, struck: bool, fonts: list[tuple[int, int]]) -> list[Run]:
        # The file counts a rare character, such as many in Hong Kong's names, as two.
        units = text.encode("utf-16-le", "surrogatepass")
        changes = [(0, struck), *((at, self._book.is_struck(font)) for at, font in sorted(fonts))]
        return [
            (units[2 * start : 2 * end].decode("utf-16-le", "replace"), line)
            for (start, line), (end, _) in pairwise([*changes, (len(units), False)])
        ]
