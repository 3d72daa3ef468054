"""Which tabs of a workbook hold the table: one of them, or one for each day."""

import re
from dataclasses import dataclass
from hashlib import sha256

from backend.spelling import match_key, word_key
from backend.spreadsheets.columns import Layout
from backend.spreadsheets.dates import day_named, weekday_named
from backend.spreadsheets.files.grid import MAX_TITLE_ROWS, Cell, cell_text
from backend.spreadsheets.files.tabs import Tab
from backend.spreadsheets.finding.header import columns_named, header_row, is_filled
from backend.spreadsheets.findings import Findings, Question, UnreadableError, listed
from scheduler_engine import Message

# No sheet's name can hold a star.
_ALL, _DAYS = "*", "*days"
_COPY = re.compile(r"\(\d+\)$|_\d$|\b(copy|old)\b|副本|舊", re.IGNORECASE)


@dataclass(frozen=True)
class Glimpse:
    """What a tab's first rows show."""

    tab: Tab
    header: list[Cell]
    fits: bool
    has_rows: bool
    title_day: str | None

    @property
    def name(self) -> str:
        return self.tab.name or ""


def glimpses(tabs: list[Tab], layout: Layout) -> list[Glimpse]:
    seen = []
    for tab in tabs:
        head = tab.head()
        if any(map(is_filled, head.rows[:MAX_TITLE_ROWS])):
            top = header_row(head, layout)
            header = head.rows[top - 1] if top else []
            named = columns_named(header, layout)
            titles = (cell_text(cell) for row in head.rows[: max(top - 1, 0)] for cell in row)
            seen.append(
                Glimpse(
                    tab,
                    list(header),
                    fits=all(named.intersection(group) for group in layout.needs),
                    has_rows=any(map(is_filled, head.rows[top:])),
                    title_day=next(filter(None, map(day_named, titles)), None),
                )
            )
    if not seen:
        raise UnreadableError(Message("The file is empty."))
    return seen


def layout_key(seen: list[Glimpse], layout: Layout, wanted: str | None) -> str | None:
    """The same for tomorrow's sheet. Rows with no header have nothing to be known by."""
    named = [each for each in seen if match_key(each.name) == match_key(wanted or "")]
    likeliest = max(named or seen, key=lambda each: len(columns_named(each.header, layout)))
    headings = "\n".join(match_key(cell_text(cell)) for cell in likeliest.header).strip()
    return sha256(headings.encode()).hexdigest() if headings else None


def choose_tabs(seen: list[Glimpse], layout: Layout, findings: Findings) -> list[Tab]:
    fitting = [each for each in seen if each.fits]
    # A column that is mapped by hand may yet make a day's tab fit.
    days = _day_tabs(fitting or seen) if layout.by_day else []
    groups = {_ALL: fitting or seen, _DAYS: days}
    if (wanted := findings.given.get("sheet")) and not groups.get(wanted):
        for each in seen:
            if match_key(each.name) == match_key(wanted):
                return [each.tab]
        raise UnreadableError(Message("There is no sheet called “{name}”.", name=wanted))
    others = [each for each in fitting if each not in days and each.has_rows]
    called = [e for e in fitting if any(word in word_key(e.name) for word in layout.sheet_names)]
    if days and not others and not wanted:
        return [each.tab for each in days]
    choices = fitting if days else called or fitting or seen
    if len(choices) == 1 and not wanted:
        return [choices[0].tab]
    offered: dict[str, Message | str] = {each.name: each.name for each in choices}
    if len(days) > 1 or wanted == _DAYS:
        names = listed(each.name for each in days)
        offered[_DAYS] = Message("The days: {names}", names=names)
    if len(fitting) > 1 or wanted == _ALL:
        offered[_ALL] = Message("All of these: {names}", names=listed(e.name for e in groups[_ALL]))
    answer = findings.ask(
        Question("sheet", Message("Which sheet should be read?"), offered, groups)
    )
    if answer is None:
        raise UnreadableError(findings.questions.pop())
    return [each.tab for each in groups[answer]]


def _day_tabs(seen: list[Glimpse]) -> list[Glimpse]:
    # The day that it was printed would be the same on each.
    titled = [each.title_day for each in seen]
    return [
        each
        for each in seen
        if not _COPY.search(each.name)
        if day_named(each.name)
        or weekday_named(each.name)
        or (each.title_day and titled.count(each.title_day) == 1 and sum(map(bool, titled)) > 1)
    ]
