"""A web page as sheets: one for each table, with the lines above it as its titles."""

import re
from functools import partial

from backend.spreadsheets.files.building import Builder, Source, check_tab_count
from backend.spreadsheets.files.html_tables import Page, Row, is_data


def sources(text: str) -> list[Source] | None:
    """None for a page with no table."""
    page = Page(text)
    if not page.has_table:
        return None
    sheets: list[list[Row]] = []
    above: list[Row] = []
    header: Row | None = None
    for rows in page.blocks:
        first = max(rows[:3], key=lambda row: row.filled)
        if header and _carries_on(header, first):
            sheets[-1] += above + rows
        elif is_data(rows):
            sheets.append(above + rows)
            header = max([*above[-1:], first], key=lambda row: row.filled)
            check_tab_count(len(sheets))
        else:
            above += rows
            continue
        above = []
    # Rows left over are kept, so that none goes missing unsaid. Lone lines are a page's footer.
    if not sheets or any(row.filled > 2 for row in above):
        sheets.append(above)
    return [Source(str(number), partial(_read, rows)) for number, rows in enumerate(sheets, 1)]


def _carries_on(header: Row, first: Row) -> bool:
    """A report breaks its table at each page or day, and may or may not repeat the header."""
    if first.cells == header.cells:
        return True
    has_figure = any(re.fullmatch(r"\d[\d\W]*", str(cell)) for cell in first.cells)
    return (
        has_figure
        and len(header.cells) // 2 < first.filled
        and len(first.cells) <= len(header.cells)
    )


def _read(rows: list[Row], builder: Builder) -> None:
    for top, row in enumerate(rows):
        builder.add(top, row.cells.copy(), row.struck, row.hidden)
        for left, down, across in row.spans:
            builder.merge((top, left), (top + down - 1, left + across - 1))
