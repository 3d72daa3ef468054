"""Rows under the header that are no records: totals, remarks and the header again."""

import re

from backend.spelling import tidy, word_key
from backend.spreadsheets.columns import UNITS, Layout
from backend.spreadsheets.files.grid import Cell, cell_text
from backend.spreadsheets.findings import Findings, row_numbers
from backend.spreadsheets.headings import Heading, match_heading
from scheduler_engine import Message

Rows = list[tuple[int, list[Cell]]]
"""Each row's number, and its cells."""

FIGURE = re.compile(r"[-+$\d\s.,:/]+")
_TOTAL = re.compile(r"(grand|sub)?totals?\d*(rows?|jobs?|orders?)?|sum|[合總小]計|總數|合共")
_REMARK = re.compile(
    r"((prepared|checked|approved|printed|exported|generated|updated) (by|on|at)\b"
    r"|(notes?|remarks?|date|source|[製制]表人?|[審审]核|[備备]?[註注]意?|日期) ?[:：]).*"
    r"|page \d+( ?(of|/) ?\d+)?|第 ?\d+ ?[頁页].*|```",
    re.IGNORECASE | re.DOTALL,
)
# A kind that needs this many columns has no record of one cell, not even a half-typed one.
_MANY_NEEDS = 4


def only_records(
    rows: Rows, headings: list[Heading], layout: Layout, findings: Findings, tab: str | None = None
) -> Rows:
    used = {heading.index: heading for heading in headings if heading.match}
    if not used:
        return rows
    figures = {i for i, h in used.items() if h.match and h.match.column.holds in UNITS}
    footer = _footer(rows) if len(used) > 2 else set()
    kept, skipped = [], []
    named = [index for index in used if index not in figures]
    for number, row in rows:
        if _is_plainly_a_record(row, named, used):
            kept.append((number, row))
            continue
        texts = _texts(row)
        if all(texts.get(index, "") == heading.text for index, heading in used.items()):
            continue
        words = [text for i, text in texts.items() if i not in figures and not FIGURE.match(text)]
        if (
            # A formula copied down past the last record shows 0.
            all(texts.get(index, "0") == "0" for index in used)
            or (len(words) == 1 and _TOTAL.fullmatch(word_key(words[0])))
            or (len(texts) == 1 and len(layout.needs) >= _MANY_NEEDS)
            or all(map(_REMARK.fullmatch, texts.values()))
            or number in footer
        ):
            skipped.append(number)
        else:
            kept.append((number, row))
    if skipped:
        findings.notes.append(
            Message("Rows skipped as totals or remarks: {rows}.", rows=row_numbers(skipped, tab))
        )
    return kept


def _is_plainly_a_record(row: list[Cell], named: list[int], used: dict[int, Heading]) -> bool:
    """Two words that are neither headings nor remarks, which spares most rows the closer look."""
    words = 0
    for index in named:
        cell = row[index]
        if isinstance(cell, str) and cell[:1].isalpha() and cell.strip() != used[index].text:
            if words and not _REMARK.match(cell):
                return True
            words += 1
    return False


def take_second_header(headings: list[Heading], row: list[Cell], layout: Layout) -> bool:
    """Whether this row is the header in another language. It may give the units."""
    again = [(h, match_heading(tidy(cell_text(row[h.index])), layout)) for h in headings]
    same = [m for h, m in again if m and h.match and m.column is h.match.column]
    if len(same) < 2 or 2 * len(same) <= sum(h.match is not None for h in headings):
        return False
    for heading, match in again:
        if match and (heading.match is None or (match in same and not heading.match.unit)):
            heading.match, heading.under = match, match.unit or ""
    return True


def _texts(row: list[Cell]) -> dict[int, str]:
    return {i: text for i, cell in enumerate(row) if (text := cell_text(cell).strip())}


def _footer(rows: Rows) -> set[int]:
    """The lone cells at the end, below an empty row, unless records above are as bare."""
    first = len(rows)
    while first > 1 and len(_texts(rows[first - 1][1])) == 1:
        first -= 1
    for at in range(first, len(rows)):
        if rows[at - 1][0] < rows[at][0] - 1:
            bare_above = any(len(_texts(row)) == 1 for _, row in rows[:at])
            return set() if bare_above else {number for number, _ in rows[at:]}
    return set()
