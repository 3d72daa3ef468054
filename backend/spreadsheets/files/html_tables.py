"""The tables of a web page, which is what many systems send when asked for an Excel file."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from itertools import count
from typing import NamedTuple

from backend.spreadsheets.files.building import (
    MAX_MARKED,
    Run,
    put,
    standing_text,
    too_many_marks,
    too_much_text,
)
from backend.spreadsheets.files.grid import MAX_CELLS, MAX_COLUMNS, Cell, check_extent

_EMPTY_TAGS = {"br", "hr", "img", "input", "meta", "link", "col", "wbr", "base", "area"}
_UNSEEN_TAGS = {"script", "style", "title", "xml", "template", "noscript", "button", "option"}
_LINE_TAGS = {"br", "p", "div", "li", "caption", "center", "h1", "h2", "h3", "h4", "h5", "h6"}
_ROW_GROUPS = ("thead", "tbody", "tfoot")
_TABLE_PARTS = ("td", "th", "tr", *_ROW_GROUPS)
_STRUCK = re.compile(r"text-decoration[\w-]*\s*:[^;]{0,80}line-through", re.IGNORECASE)
_HIDDEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*(collapse|hidden)", re.IGNORECASE)
_DEEPEST = 200
_MOST_RUNS = 100_000


@dataclass(slots=True)
class Row:
    order: int
    hidden: bool = False
    cells: list[Cell] = field(default_factory=list)
    struck: list[int] = field(default_factory=list)
    spans: list[tuple[int, int, int]] = field(default_factory=list)
    """The column, the height and the width of each merged cell."""

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")


class _Open(NamedTuple):
    tag: str
    struck: bool = False
    hidden: bool = False
    unseen: bool = False


@dataclass
class _Table:
    depth: int
    outer_runs: list[Run]
    rows: list[Row] = field(default_factory=list)
    column: int = 0
    span: tuple[int, int] = (1, 1)
    taken_until: dict[int, int] = field(default_factory=dict)
    """For each column, the first row that a cell from above does not reach."""


def is_data(rows: list[Row]) -> bool:
    return sum(row.filled > 1 for row in rows) > 1


class Page(HTMLParser):
    """`blocks` has each table of data whole, and every other row or line of text by itself."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.blocks: list[list[Row]] = []
        self.has_table = False
        self._open = [_Open("")]
        self._tables: list[_Table] = []
        self._runs: list[Run] = []
        self._rules: dict[str, str] = {}
        self._order = count(1)
        self._cells = self._marked = self._width = 0
        # The last tag flushes the text. `close` would rescan a broken page once for each "<".
        self.feed(text + "<br>")
        self._close_to(1)
        self._loose_line(self._runs)
        self.blocks.sort(key=lambda rows: rows[0].order)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _LINE_TAGS:
            self._break_line()
        if tag in _EMPTY_TAGS:
            return
        stated = {name: value or "" for name, value in attrs}
        if self._tables and tag in _TABLE_PARTS:
            self._make_way(tag)
        elif tag in ("td", "th", "tr") or (len(self._open) > _DEEPEST and tag != "table"):
            return
        elif tag in ("p", "li", "option") and self._open[-1].tag == tag:
            self._open.pop()
        self._open.append(self._opened(tag, stated))
        if tag == "table":
            self._start_table()
        elif tag == "tr":
            self._tables[-1].rows.append(self._new_row(self._open[-1].hidden))
            self._tables[-1].column = 0
        elif tag in ("td", "th"):
            self._tables[-1].span = _span(stated, "rowspan", 65_534), _span(stated, "colspan", 1000)

    def handle_endtag(self, tag: str) -> None:
        # A stray end tag closes nothing outside its table, nor outside its cell if it is of text.
        walls = ("table",) if tag in ("table", *_TABLE_PARTS) else ("table", "td", "th")
        for depth in range(len(self._open) - 1, 0, -1):
            if self._open[depth].tag == tag:
                self._close_to(depth)
                break
            if self._open[depth].tag in walls:
                break
        if tag in _LINE_TAGS:
            self._break_line()

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_starttag(tag, attrs)
        if tag not in _EMPTY_TAGS:
            self.handle_endtag(tag)

    def handle_data(self, data: str) -> None:
        inner = self._open[-1]
        if inner.tag == "style":
            for rule in data.split("}")[:10_000]:
                selectors, _, declared = rule.rpartition("{")
                if "@media" not in selectors and (
                    _STRUCK.search(declared) or _HIDDEN.search(declared)
                ):
                    for name in re.findall(r"\.([\w-]+)(?:\s+td)?\s*(?:,|$)", selectors):
                        self._rules[name] = declared[:1000]
        elif not inner.unseen and (self._runs or not data.isspace()):
            self._runs.append((re.sub(r"[ \t\r\n\xa0]+", " ", data), inner.struck))
            if len(self._runs) > _MOST_RUNS:
                raise too_much_text()

    def _opened(self, tag: str, stated: dict[str, str]) -> _Open:
        outer = self._open[-1]
        classes = stated.get("class", "").split()[:20]
        style = ";".join(
            [*(self._rules.get(name, "") for name in classes), stated.get("style", "")]
        )
        struck = tag in ("s", "strike", "del") or bool(style and _STRUCK.search(style))
        hidden = "hidden" in stated or bool(style and _HIDDEN.search(style))
        # A hidden row keeps its text, to be asked about. A hidden part of a cell does not.
        unseen = tag in _UNSEEN_TAGS and "selected" not in stated
        unseen |= hidden and tag not in ("table", *_TABLE_PARTS)
        unseen |= outer.unseen and tag != "table"
        return _Open(tag, outer.struck or struck, outer.hidden or hidden, unseen)

    def _make_way(self, tag: str) -> None:
        """Closes the cell or row that was left open, and opens a row that was never opened."""
        depth = self._tables[-1].depth + 1
        parents = {"tr": _ROW_GROUPS, "td": (*_ROW_GROUPS, "tr"), "th": (*_ROW_GROUPS, "tr")}
        for at in range(depth, len(self._open)):
            if self._open[at].tag in parents.get(tag, ()):
                depth = at + 1
        self._close_to(depth)
        if tag in ("td", "th") and self._open[-1].tag != "tr":
            self.handle_starttag("tr", [])
        if self._runs:
            self._loose_line(self._runs, self._tables[-1])

    def _close_to(self, depth: int) -> None:
        while len(self._open) > depth:
            tag = self._open.pop().tag
            if tag in ("td", "th"):
                self._end_cell(self._tables[-1])
            elif tag == "table":
                self._end_table(self._tables.pop())

    def _start_table(self) -> None:
        if len(self._tables) > _DEEPEST:
            raise ValueError("Tables are nested too deeply")
        self.has_table = True
        if not self._in_cell():
            self._loose_line(self._runs)
        self._tables.append(_Table(len(self._open) - 1, self._runs))
        self._runs = []

    def _end_table(self, table: _Table) -> None:
        self._loose_line(self._runs, table)
        self._runs = table.outer_runs
        if self._in_cell() and not is_data(table.rows) and all(r.filled < 3 for r in table.rows):
            # It only lays out the text of the cell that it stands in.
            for row in table.rows:
                self._runs += [(f"{c} ", at in row.struck) for at, c in enumerate(row.cells) if c]
                self._break_line()
        elif table.rows:
            if self._in_cell() and not self._tables[-1].rows[-1].cells:
                self._loose_line(self._runs, order=table.rows[0].order - 1)
            lines = [[row] for row in table.rows if row.cells]
            self.blocks += [table.rows] if is_data(table.rows) else lines

    def _end_cell(self, table: _Table) -> None:
        row, top, (down, across) = table.rows[-1], len(table.rows) - 1, table.span
        while table.taken_until.get(table.column, 0) > top:
            table.column += 1
        text, struck = _text(self._runs)
        self._runs = []
        if text:
            check_extent(1, table.column + 1)
            self._cells += table.column + 1 - len(row.cells)
            self._marked += struck + (table.span != (1, 1))
            self._width = max(self._width, table.column + 1)
            if self._cells > MAX_CELLS:
                check_extent(row.order // 2, self._width)
            if self._marked > MAX_MARKED:
                raise too_many_marks()
            put(row.cells, table.column, text)
            if struck:
                row.struck.append(table.column)
            if table.span != (1, 1):
                row.spans.append((table.column, down, across))
        if down > 1:
            columns = range(table.column, min(table.column + across, MAX_COLUMNS))
            table.taken_until |= dict.fromkeys(columns, top + down)
        table.column += across

    def _in_cell(self) -> bool:
        if not self._tables:
            return False
        return any(open_.tag in ("td", "th") for open_ in self._open[self._tables[-1].depth :])

    def _break_line(self) -> None:
        if not self._tables:
            self._loose_line(self._runs)
        elif self._runs and self._runs[-1][0] != "\n":
            self._runs.append(("\n", False))

    def _loose_line(self, runs: list[Run], table: _Table | None = None, order: int = 0) -> None:
        """Text outside any cell is a title, and a browser shows it above the table it is in."""
        text, struck = _text(runs)
        runs.clear()
        if text:
            row = self._new_row(False)
            row.order = order or (table.rows[0].order - 1 if table and table.rows else row.order)
            row.cells, row.struck = [text], [0] * struck
            self.blocks.append([row])

    def _new_row(self, hidden: bool) -> Row:
        number = next(self._order)
        check_extent(number, 1)
        # The odd numbers are for a line that is found to belong just above a row.
        return Row(2 * number, hidden)


def _text(runs: list[Run]) -> Run:
    text, struck = standing_text(runs)
    lines = (" ".join(line.split()) for line in text.split("\n"))
    return "\n".join(filter(None, lines)), struck


def _span(stated: dict[str, str], name: str, most: int) -> int:
    digits = re.match(r"\s*([0-9]{1,9})", stated.get(name, ""))
    return min(max(int(digits[1]), 1), most) if digits else 1
