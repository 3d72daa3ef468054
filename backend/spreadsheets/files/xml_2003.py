"""Excel 2003's XML, which older systems send under the name .xls."""

import io
import re
from datetime import date, datetime, time, timedelta
from functools import partial

from backend.spreadsheets.files.building import (
    Builder,
    Run,
    Source,
    check_tab_count,
    put,
    standing_text,
)
from backend.spreadsheets.files.grid import MAX_COLUMNS, Cell
from backend.spreadsheets.files.number_formats import from_iso, shower
from backend.spreadsheets.files.xlsx import NOT_CALCULATED
from backend.spreadsheets.files.xml_reading import Attributes, XmlReader, local, without_prefixes

OPENING = re.compile(r"<(\w+:)?Workbook\s[^<>]*office:spreadsheet")
# Any other name, such as Standard or Currency, is of a plain figure.
_NAMED_FORMATS = {"Short Time": "h:mm", "Euro Currency": "€0"}
_LAST_COLUMN = 2**14

# A format code, and whether the font is struck through.
_Style = tuple[str, bool]


def sources(text: str) -> list[Source]:
    data = re.sub(r"^\s*<\?xml\s[^>]*>", "", text).encode()
    book = _Book()
    book.read(io.BytesIO(data))
    return [
        Source(name, partial(_read, book.styles, data, start, end))
        for name, start, end in book.sheets
    ]


def _read(styles: dict[str, _Style], data: bytes, start: int, end: int, builder: Builder) -> None:
    if data.startswith(b"</", end):
        _Sheet(styles, builder).read(io.BytesIO(data[start : data.index(b">", end) + 1]))


class _Book(XmlReader):
    def __init__(self) -> None:
        super().__init__()
        self.styles: dict[str, _Style] = {}
        self.sheets: list[tuple[str, int, int]] = []
        self._style, self._name, self._begin, self._visible = "", "", 0, True

    def start(self, tag: str, attributes: Attributes) -> None:
        if len(self.path) > 3:
            return
        tag, get = local(tag), without_prefixes(attributes).get
        code, struck = self.styles.get(self._style, ("", False))
        if tag == "Style":
            self._style = get("ID", "")
            self.styles[self._style] = self.styles.get(get("Parent", ""), ("", False))
        elif tag == "Font":
            self.styles[self._style] = code, get("StrikeThrough") == "1"
        elif tag == "NumberFormat":
            code = get("Format", "")
            named = re.fullmatch("[A-Za-z /]+", code) is not None
            self.styles[self._style] = _NAMED_FORMATS.get(code, "") if named else code, struck
        elif tag == "Worksheet":
            self._name, self._begin, self._visible = get("Name", ""), self.offset, True

    def text(self, text: str) -> None:
        if local(self.path[-1]) == "Visible" and "Hidden" in text:
            self._visible = False

    def end(self, tag: str) -> None:
        if len(self.path) == 1 and local(tag) == "Worksheet" and self._visible:
            self.sheets.append((self._name, self._begin, self.offset))
            check_tab_count(len(self.sheets))


class _Sheet(XmlReader):
    def __init__(self, styles: dict[str, _Style], builder: Builder) -> None:
        super().__init__()
        self._styles, self._builder = styles, builder
        self._column_styles: dict[int, str] = {}
        self._top = self._left = 0
        self._row: Attributes = {}
        self._cell: Attributes = {}
        self._cells: list[Cell] = []
        self._struck: list[int] = []
        self._runs: list[Run] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        tag, stated = local(tag), without_prefixes(attributes)
        if tag == "Row":
            self._top, self._left = max(int(stated.get("Index", self._top + 1)), 1) - 1, 0
            self._row, self._cells, self._struck = stated, [], []
        elif tag in ("Column", "Cell"):
            self._left = min(max(int(stated.get("Index", self._left + 1)), 1), _LAST_COLUMN) - 1
            self._cell, self._runs = stated, []
        elif tag == "Data" and local(self.path[-1]) == "Cell":
            self._cell["Type"] = stated.get("Type", "")

    def text(self, text: str) -> None:
        tags = list(map(local, self.path[3:]))
        if tags[:2] == ["Cell", "Data"]:
            self._runs.append((text, "S" in tags))

    def end(self, tag: str) -> None:
        tag = local(tag)
        if tag == "Column":
            first, self._left = self._left, self._left + 1 + int(self._cell.get("Span", 0))
            columns = range(first, min(self._left, first + MAX_COLUMNS))
            self._column_styles |= dict.fromkeys(columns, self._cell.get("StyleID", ""))
        elif tag == "Cell":
            self._end_cell()
        elif tag == "Row":
            hidden = self._row.get("Hidden") == "1" or float(self._row.get("Height", 1)) < 1
            self._builder.add(self._top, self._cells, self._struck, hidden)
            self._top += 1 + max(int(self._row.get("Span", 0)), 0)

    def _end_cell(self) -> None:
        get, top, left = self._cell.get, self._top, self._left
        style = get("StyleID") or self._row.get("StyleID") or self._column_styles.get(left, "")
        code, struck = self._styles.get(style, ("", False))
        if any(line for _, line in self._runs):
            text, struck = standing_text(self._runs)
        else:
            text = "".join(text for text, _ in self._runs)
        down, across = (max(int(get(way, 0)), 0) for way in ("MergeDown", "MergeAcross"))
        self._left += 1 + across
        if text or (get("Formula") and get("Type") != "String"):
            put(self._cells, left, _value(text, get("Type"), code) if text else NOT_CALCULATED)
            self._struck += [left] * struck
            if down or across:
                self._builder.merge((top, left), (top + down, left + across))


def _value(text: str, kind: str | None, code: str) -> Cell:
    show = shower(code)
    if kind == "Number" and re.fullmatch(r"[-+]?\d*\.?\d+([eE][-+]?\d+)?", text.strip()):
        return show(float(text)) if show else float(text)
    if kind == "DateTime" and isinstance(moment := from_iso(text), date):
        # A time alone is written on the eve of the calendar's first day.
        if moment.year > 1899:
            return moment
        clock = moment.time() if isinstance(moment, datetime) else time()
        since = timedelta(hours=clock.hour, minutes=clock.minute, seconds=clock.second)
        return show(since / timedelta(days=1)) if show else clock
    return text == "1" if kind == "Boolean" else text
