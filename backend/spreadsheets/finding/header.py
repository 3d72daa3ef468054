"""One tab's header: which row it is, and what each of its cells names."""

import re

from backend.spelling import tidy, word_key
from backend.spreadsheets.columns import Layout
from backend.spreadsheets.dates import dates_within
from backend.spreadsheets.files.grid import MAX_TITLE_ROWS, Cell, Grid, cell_text
from backend.spreadsheets.headings import Heading, is_any_unit, match_heading
from backend.spreadsheets.non_records import FIGURE
from backend.spreadsheets.vocabulary import PERIODS, STRANGE_UNIT

_FORMAT = re.compile(r"[dmyhs]+([-/.:][dmyhs]+)+", re.IGNORECASE)
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d.*")


def is_filled(row: list[Cell]) -> bool:
    return any(not isinstance(cell, str) or tidy(cell) for cell in row)


def columns_named(row: list[Cell], layout: Layout) -> set[str]:
    """A record may well say "24 t" or "insurance", so a run of columns has no say."""
    matches = (match_heading(cell, layout) for cell in row if isinstance(cell, str) and cell)
    return {match.column.name for match in matches if match and not match.column.across}


def header_row(grid: Grid, layout: Layout) -> int:
    """Counts from 1. A table pasted without its header has 0."""
    head = grid.rows[:MAX_TITLE_ROWS]
    scores = [len(columns_named(row, layout)) for row in head]
    # One word that could be a heading does not make a header of a record.
    scores = [0 if n == 1 and _has_figures(row) else n for n, row in zip(scores, head, strict=True)]
    widths = [sum(cell != "" for cell in row) for row in head]
    best = max(range(len(head)), key=lambda index: (scores[index], widths[index] > 1, -index))
    if scores[best] > 1 or (scores[best] and 2 * widths[best] > max(widths)):
        return best + 1
    first = next(index for index, width in enumerate(widths) if 2 * width >= max(widths))
    return 0 if _has_figures(head[first]) else first + 1


def _has_figures(row: list[Cell]) -> bool:
    return any(FIGURE.fullmatch(text) or _MOMENT.match(text) for text in map(cell_text, row))


def heading_at(grid: Grid, top: int, index: int, layout: Layout) -> Heading:
    text = tidy(cell_text(grid.rows[top - 1][index])) if top else ""
    above = grid.rows[top - 2] if top > 1 else []
    # A title stands at the left, and a group's heading over its columns.
    if text and any(cell != "" for cell in above[1:]) and not any(map(dates_within, above)):
        # "Address" under "Pickup" is the pickup address.
        group = tidy(cell_text(next((c for c in reversed(above[: index + 1]) if c != ""), "")))
        unit_above = above[index] != "" and is_any_unit(group.strip("()"))
        grouped = f"{text} ({group.strip('()')})" if unit_above else f"{group} {text}".strip()
        match = match_heading(grouped, layout)
        if match and not (match.column.across and columns_named([text], layout)):
            return Heading(index, grouped, match)
    return Heading(index, text, match_heading(text, layout))


def take_units(headings: list[Heading], row: list[Cell], layout: Layout) -> bool:
    """Whether this row only gives the columns' units, which then count as the headings' own."""
    units = []
    for heading in headings:
        text = tidy(cell_text(row[heading.index]))
        word = text.strip("()[]（）-–— ")
        if _is_unit(word) or (text[:1] in "(（[" and word_key(word).isalpha()):
            units.append((heading, word))
        elif word and heading.match and not _FORMAT.fullmatch(word):
            return False
    if not units:
        return not any(word_key(cell_text(cell)) for cell in row)
    if not any(_is_unit(word) for _, word in units) and len(layout.needs) == 1:
        return False
    for heading, word in units:
        heading.under = word
        heading.match = match_heading(heading.whole, layout)
    return True


def _is_unit(word: str) -> bool:
    return bool(
        all(map(is_any_unit, word.split("@")))
        or STRANGE_UNIT.fullmatch(word)
        or any(period.search(word.lower()) for period in PERIODS.values())
    )
