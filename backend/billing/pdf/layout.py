"""Where each part of a document goes on its pages."""

from collections.abc import Callable
from pathlib import Path

from PIL import Image

from backend.billing.pdf.document import Column, Document, Group, Pair, Party, Table, Ticket
from backend.billing.pdf.font import lacks
from backend.billing.pdf.pages import (
    ACCENT,
    BOTTOM,
    HEIGHT,
    INK,
    LEFT,
    MUTED,
    RIGHT,
    RULE,
    TINT,
    WIDTH,
    Box,
    Pages,
    Stack,
    Style,
    Text,
    fitted,
    height_of,
    wrapped,
)

_PLAIN, _QUIET, _STRONG = Style(), Style(8.5, MUTED), Style(bold=True)
_LABEL, _SMALL = Style(8, MUTED, bold=True), Style(7.5, MUTED)
_ACROSS = RIGHT - LEFT
_SIDE = 112
"""Where the right-hand column begins."""
_PAD, _HAIR = 2, 0.2
_SIGNATURE_MM, _SIGNATURE_PIXELS = (60, 26), (600, 260)
_MOST_CODES = 12


def lay_out(document: Document) -> list[list[Text | Box]]:
    pages = Pages()
    _top(pages, document)
    for table in document.tables:
        _table(pages, table)
    if document.tickets:
        pages.heading = lambda: _tickets_heading(pages, document)
        pages.turn()
        for ticket in document.tickets:
            _ticket(pages, ticket)
        pages.y += 3
        pages.put(wrapped(document.unsigned, LEFT, _ACROSS, _PLAIN))
    _feet(pages, document)
    return pages.marks


def _top(pages: Pages, document: Document) -> None:
    pages.marks[0].append(Box(0, 0, WIDTH, 3, ACCENT))
    title = wrapped(document.title, _SIDE, RIGHT - _SIDE, Style(22, ACCENT, True), right=True)
    number = wrapped(document.number, _SIDE, RIGHT - _SIDE, Style(11), right=True)
    pages.put(_party(document.seller, 14), title + number)
    pages.y += 9
    top, first = pages.y, len(pages.marks)
    pages.put(wrapped(document.labels.to, LEFT, 80, _LABEL) + _party(document.buyer, 11))
    below = pages.y
    if len(pages.marks) == first:
        pages.y = top
    # No wider than they need, which leaves room for a period on one line.
    labels = max(_PLAIN.width_of(label) for label, _ in document.facts) + 2 * _PAD
    _facts(pages, document.facts, _SIDE, RIGHT - _SIDE, label_width=max(labels, 18))
    pages.y = (max(pages.y, below) if len(pages.marks) == first else pages.y) + 8


def _party(party: Party, points: float) -> Stack:
    width = _SIDE - LEFT - 8
    name = wrapped(party.name, LEFT, width, Style(points, bold=True))
    return name + wrapped(party.details, LEFT, width, Style(colour=MUTED))


def _fact(fact: Pair, x: float, width: float, label_width: float) -> tuple[Stack, Stack]:
    label = wrapped(fact[0], x, label_width - _PAD, Style(colour=MUTED))
    return label, wrapped(fact[1], x + label_width, width - label_width, _PLAIN)


def _facts(pages: Pages, facts: list[Pair], x: float, width: float, label_width: float) -> None:
    for fact in facts:
        pages.put(*_fact(fact, x, width, label_width))
        pages.y += 0.5


def _table(pages: Pages, table: Table) -> None:
    cells = _cells_of(table.columns)

    def headings() -> None:
        stacks = cells([column.heading for column in table.columns], _LABEL)
        pages.box(height_of(*stacks) + 2 * _PAD, TINT)
        pages.y += _PAD
        pages.put(*stacks)
        pages.y += _PAD

    pages.keep(40)
    headings()
    pages.heading = headings
    totals = _totals(table.totals)
    end = sum(height_of(*row) + 1 for row in totals) + 10
    for group in table.groups:
        # The totals never stand alone on a page.
        _group(pages, group, cells, end if group is table.groups[-1] else 0)
    pages.heading = lambda: None
    _end(pages, totals, table.remarks)


def _cells_of(columns: list[Column]) -> Callable[[list[str], Style], list[Stack]]:
    rest = _ACROSS - sum(column.width_mm or 0 for column in columns)

    def cells(texts: list[str], style: Style) -> list[Stack]:
        stacks, x = [], float(LEFT)
        for column, text in zip(columns, texts, strict=True):
            width = column.width_mm or rest
            place = fitted if column.figures else wrapped
            stacks.append(place(text, x + _PAD, width - 2 * _PAD, style))
            x += width
        return stacks

    return cells


def _group(
    pages: Pages, group: Group, cells: Callable[[list[str], Style], list[Stack]], after: float
) -> None:
    x, width = LEFT + _PAD, _ACROSS - 2 * _PAD
    head = wrapped(group.title, x, width, _STRONG)
    head += [line for note in group.notes for line in wrapped(note, x, width, _QUIET)]
    rows = [[head], *(cells(row, _PLAIN) for row in group.rows)]
    pages.keep(sum(height_of(*row) for row in rows) + 2 * _PAD + after)
    pages.y += _PAD * 0.8
    for row in rows:
        pages.keep(height_of(*row))
        pages.put(*row)
        pages.y += _PAD * 0.3 if head and row is rows[0] else 0
    pages.y += _PAD * 0.8
    pages.box(_HAIR, RULE)


def _totals(totals: list[Pair]) -> list[tuple[Stack, Stack]]:
    rows = []
    for place, (label, amount) in enumerate(totals, 1):
        style = Style(11, bold=True) if place == len(totals) else _PLAIN
        figure = fitted(amount, RIGHT - _PAD - 48, 48, style)
        rows.append((wrapped(label, _SIDE, figure[0].x - _SIDE - _PAD, style), figure))
    return rows


def _end(pages: Pages, totals: list[tuple[Stack, Stack]], remarks: list[Pair]) -> None:
    width, said = _SIDE - LEFT - 10, []
    for heading, text in remarks:
        said += wrapped(heading, LEFT + _PAD, width, _LABEL)
        said += wrapped(f"{text}\n\n", LEFT + _PAD, width, _PLAIN)
    pages.y += 4
    top, first = pages.y, len(pages.marks)
    for row in totals:
        if row is totals[-1] and len(totals) > 1:
            pages.box(0.35, INK, _SIDE)
            pages.y += 1.5
        pages.put(*row)
        pages.y += 1
    below = pages.y
    if len(pages.marks) == first and top + height_of(said) <= BOTTOM:
        pages.y = max(below, pages.write(said, top)[0])
    else:
        pages.keep(height_of(said))
        pages.put(said[:-1])
    pages.y += 8


def _tickets_heading(pages: Pages, document: Document) -> None:
    number = wrapped(document.number, _SIDE, RIGHT - _SIDE, Style(11), right=True)
    pages.put(wrapped(document.labels.tickets, LEFT, 90, Style(14, ACCENT, True)), number)
    pages.y += 3
    pages.box(_HAIR, RULE)


def _ticket(pages: Pages, ticket: Ticket) -> None:
    most_wide, most_high = _SIGNATURE_MM
    x, place = RIGHT - most_wide, (LEFT, _ACROSS - most_wide - 6, 38)
    title = wrapped(ticket.title, LEFT, _ACROSS, _STRONG)
    facts = sum(height_of(*_fact(fact, *place)) + 0.5 for fact in ticket.facts)
    picture = _picture(ticket.signature) if ticket.signature else None
    pages.keep(height_of(title) + max(facts, most_high if picture else 10) + 8)
    pages.y += 3
    pages.put(title)
    pages.y += 1
    first = len(pages.marks)
    if picture:
        scale = min(most_wide / picture.width, most_high / picture.height)
        width, height = picture.width * scale, picture.height * scale
        pages.marks[-1].append(Box(x, pages.y, width, height, picture))
        below = pages.y + height
    else:
        below, _ = pages.write(wrapped(ticket.without_signature, x, most_wide, _QUIET), pages.y)
    _facts(pages, ticket.facts, *place)
    pages.y = (max(pages.y, below) if len(pages.marks) == first else pages.y) + 3
    pages.box(_HAIR, RULE)


def _picture(file: Path) -> Image.Image | None:
    try:
        with Image.open(file) as stored:
            picture = stored.convert("L")
    except (OSError, SyntaxError, ValueError):
        return None
    picture.thumbnail(_SIGNATURE_PIXELS)
    return picture


def _feet(pages: Pages, document: Document) -> None:
    name = " · ".join(filter(None, [document.title, document.number, document.seller.name]))
    for page, marks in enumerate(pages.marks):
        used = {each for mark in marks if isinstance(mark, Text) for each in mark.line.text}
        foot = wrapped(name, LEFT, _ACROSS - 36, _SMALL)[:1]
        if codes := [f"U+{ord(each):04X}" for each in sorted(filter(lacks, used))]:
            listed = " ".join(codes[:_MOST_CODES]) + " …" * (len(codes) > _MOST_CODES)
            foot += wrapped(document.labels.lacking.format(codes=listed), LEFT, _ACROSS, _SMALL)
        number = document.labels.page.format(page=page + 1, pages=len(pages.marks))
        marks.append(Box(LEFT, BOTTOM + 4, _ACROSS, _HAIR, RULE))
        for stack in (foot, fitted(number, RIGHT - 34, 34, _SMALL)):
            pages.write(stack, BOTTOM + 5.5, page, HEIGHT)
