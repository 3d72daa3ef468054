"""The sheets of an XLSX file. Patterns read the cells, since an XML parser takes twice as long."""

import re
from functools import lru_cache, partial
from itertools import product
from string import ascii_uppercase
from zipfile import ZipFile

from backend.spreadsheets.files.building import Builder, Source, WholeBuilder, put
from backend.spreadsheets.files.grid import MAX_COLUMNS, Cell, Place, codes_and_errors
from backend.spreadsheets.files.number_formats import Shower, from_iso, shows_unit
from backend.spreadsheets.files.xlsx_parts import Package, Style, Text, is_on, plain, rich
from backend.spreadsheets.files.xml_reading import Attributes, stretches

# Stands for a formula whose result the file does not hold.
NOT_CALCULATED = "#CALC!"
_PLAIN = Style()
_REMEMBERED = 4096
_COLUMNS = {
    "".join(letters): index
    for index, letters in enumerate(
        letters for length in (1, 2, 3) for letters in product(ascii_uppercase, repeat=length)
    )
}

# A cell's type, its format, whether it is struck (None if it has no style), and its column.
_Kind = tuple[str, Shower | None, bool | None, str]


def sources(package: Package) -> list[Source]:
    return [
        Source(sheet.name, partial(_read, package, sheet.part))
        for sheet in package.sheets()
        if sheet.visible
    ]


def sheet_parts(archive: ZipFile) -> dict[str, str]:
    """Where each sheet is stored, by its name."""
    return {sheet.name: sheet.part for sheet in Package(archive).sheets()}


def survey_sheet(archive: ZipFile, part: str) -> dict[Place, str]:
    """Refuses a sheet that is too large, and gives the cells that show an error or a code."""
    builder = WholeBuilder(part, [])
    _read(Package(archive), part, builder)
    return codes_and_errors(builder.grid())


def _read(package: Package, part: str, builder: Builder) -> None:
    reader = _SheetReader(package, builder)
    for xml, prefix in stretches(package.archive.open(part), "row"):
        reader.read(xml, prefix)


class _SheetReader:
    def __init__(self, package: Package, builder: Builder) -> None:
        self._package, self._builder = package, builder
        self._row = -1
        self._column_styles: dict[int, Style] = {}
        # Thousands of cells have the same attributes.
        self._cell_kinds: dict[str, _Kind] = {}
        self._row_kind = lru_cache(maxsize=_REMEMBERED)(self._parse_row)

    def read(self, xml: str, p: str) -> None:
        before, *rows = re.split(rf'<{p}row\b(?: r="(\d+)")?([^<>]*)>', xml)
        for column in map(_attributes, re.findall(rf"<{p}col\s([^<>]*)>", before)):
            if (style := self._lent(column.get("style"))) != _PLAIN:
                span = range(max(int(column["min"]), 1) - 1, min(int(column["max"]), MAX_COLUMNS))
                self._column_styles |= dict.fromkeys(span, style)
        cell = _cell_pattern(p)
        for number, attributes, body in zip(rows[::3], rows[1::3], rows[2::3], strict=True):
            stated, hidden, row_style = self._row_kind(attributes)
            if not (number := number or stated):
                first = re.search(r"""<[\w:]+[^<>]*\sr=["'][A-Za-z]+(\d+)""", body)
                number = first[1] if first else self._row + 2
            self._row = max(int(number), 1) - 1
            cells, struck = self._cells(cell.findall(body), row_style, p)
            self._builder.add(self._row, cells, struck, hidden)
        if "mergeCell" in (rows[-1] if rows else before):
            for block in map(_attributes, re.findall(rf"<{p}mergeCell\s([^<>]*)>", xml)):
                if len(corners := re.findall(r"([A-Z]{1,3})\$?(\d+)", block.get("ref", ""))) == 2:
                    self._builder.merge(*((int(row) - 1, _COLUMNS[at]) for at, row in corners))

    def _cells(
        self, found: list[tuple[str, ...]], row_style: Style | None, p: str
    ) -> tuple[list[Cell], list[int]]:
        """This is where a long import spends its time, so the usual cell makes few calls."""
        cells: list[Cell] = []
        struck_columns = []
        kinds, texts, column = self._cell_kinds, self._package.texts, -1
        cell: Cell | Text
        for letters, attributes, value, inline, other in found:
            kind, show, struck, stated = kinds.get(attributes) or self._parse_cell(attributes)
            column = _COLUMNS[letters or stated] if letters or stated else column + 1
            if struck is None:
                show, struck = row_style or self._column_styles.get(column, _PLAIN)
            if other:
                value, inline, kind = _odd_content(other, kind)
            if inline:
                cell = rich(inline, p) if other else plain(inline)
            elif not value:
                continue
            elif kind == "s":
                index = int(value)
                cell = texts[index] if 0 <= index < len(texts) else self._package.text(index)
            elif kind == "n":
                try:
                    cell = show(float(value)) if show else float(value)
                except ValueError:
                    cell = plain(value)
            elif kind == "b":
                cell = is_on(value)
            else:
                cell = from_iso(value) if kind == "d" else plain(value)
            if isinstance(cell, tuple):
                cell, struck = cell[struck]
            if cell == "":
                continue
            if column == len(cells):
                cells.append(cell)
            else:
                put(cells, column, cell)
            if struck:
                struck_columns.append(column)
        return cells, struck_columns

    def _parse_cell(self, xml: str) -> _Kind:
        cell = _attributes(xml)
        show, struck = self._style(cell["s"]) if cell.get("s") else (None, None)
        kind = cell.get("t") or "n", show, struck, cell.get("r", "").strip("$0123456789").upper()
        if len(self._cell_kinds) < _REMEMBERED:
            self._cell_kinds[xml] = kind
        return kind

    def _parse_row(self, xml: str) -> tuple[str | None, bool, Style | None]:
        row = _attributes(xml)
        hidden = is_on(row.get("hidden")) or 0 <= float(row.get("ht") or 1) < 1
        return row.get("r"), hidden, self._lent(row["s"]) if row.get("s", "0") != "0" else None

    def _style(self, index: str) -> Style:
        styles = self._package.styles
        return styles[int(index)] if 0 <= int(index) < len(styles) else _PLAIN

    def _lent(self, index: str | None) -> Style:
        """What a row or column passes to a cell with no style: a unit or a line, but no date."""
        show, struck = self._style(index) if index else _PLAIN
        return Style(show if shows_unit(show) else None, struck)


@lru_cache(maxsize=16)
def _cell_pattern(p: str) -> re.Pattern[str]:
    """The two usual contents have groups of their own, which saves a second search."""
    formula = rf"<{p}f\b[^<>]*(?:/>|>[^<]*</{p}f>)"
    value = rf"(?:|{formula})<{p}v>([^<]+)</{p}v>"
    inline = rf"<{p}is><{p}t\b[^<>/]*>([^<]*)</{p}t></{p}is>"
    other = rf"[^<]*(?:<(?!/?{p}c[\s/>])[^<]*)*"
    return re.compile(
        rf'<{p}c(?: r="([A-Z]+)[0-9]+"|\b)([^<>]*)'
        rf"(?:(?<=/)>|>(?:{value}|{inline})</{p}c>|(>{other}(?:</{p}c|)))"
    )


def _odd_content(xml: str, kind: str) -> tuple[str, str, str]:
    """A cell's value, its inline text as XML, and its kind."""
    if not re.search(r"</(\w+:)?c$", xml):
        raise ValueError("A cell is not closed")
    if inline := re.search(r"<((?:\w+:)?is)\b[^<>/]*>(.*)</\1", xml, re.DOTALL):
        return "", inline[2], kind
    if value := re.search(r"<(?:\w+:)?v\b[^<>/]*>([^<]+)", xml):
        return value[1], "", kind
    if kind != "str" and re.search(r"<(?:\w+:)?f\b", xml):
        return NOT_CALCULATED, "", "e"
    return "", "", kind


def _attributes(xml: str) -> Attributes:
    return dict(re.findall(r"""(?<![\w:])([\w:]+)\s*=\s*["']([^"']*)""", xml))
