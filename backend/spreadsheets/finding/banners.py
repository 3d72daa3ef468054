"""Rows that speak for those below them, such as "Friday 19 March" and "CANCELLED JOBS"."""

import re
from dataclasses import replace

from backend.spelling import tidy, word_key
from backend.spreadsheets.columns import Layout
from backend.spreadsheets.dates import day_named, weekday_named, without_days
from backend.spreadsheets.files.grid import Cell, cell_text
from backend.spreadsheets.non_records import Rows
from backend.spreadsheets.sheet import Origin
from backend.spreadsheets.vocabulary import (
    ANOTHER_DAY,
    AT_NIGHT,
    BANNER_FILLER,
    MARKS,
    NOT_A_MARK,
    STATUS_GOES_AHEAD,
)

# A weekday, a date and a count may each have a cell.
_MOST_CELLS = 3


def line_of(row: list[Cell]) -> str:
    return tidy(" ".join(map(cell_text, row)))


def take_banners(rows: Rows, start: Origin, layout: Layout) -> tuple[Rows, dict[int, Origin]]:
    """The other rows, and the origin of each by its number."""
    others, origins, origin = [], {}, start
    for number, row in rows:
        if (filled := len(row) - row.count("")) <= _MOST_CELLS:
            text = line_of(row)
            day = layout.by_day and (
                is_only_a_day(text) or (filled == 1 and _opens_with_a_day(text))
            )
            mark = banner_mark(text, layout) if day or filled == 1 else None
            if day or mark:
                origin = replace(origin, mark=mark or start.mark)
                origin = (
                    replace(origin, banner=text, remark=None, at_night=False) if day else origin
                )
                continue
            if filled == 1 and layout.by_day:
                origin = replace(origin, at_night=bool(AT_NIGHT.search(text)))
                if _names_a_day(text) or ANOTHER_DAY.search(text):
                    origin = replace(origin, remark=text)
                if origin.mark:
                    # Any other line may be the next heading, or a remark among the cancelled jobs.
                    origin = replace(
                        origin, mark=None if STATUS_GOES_AHEAD.search(text) else "doubtful"
                    )
        others.append((number, row))
        origins[number] = origin
    return others, origins


def banner_mark(text: str, layout: Layout) -> str | None:
    """A banner has nothing else to say, or a customer called Void Ltd would be one."""
    for mark in layout.marks:
        if MARKS[mark].search(text) and not NOT_A_MARK.search(text):
            rest = MARKS[mark].sub("", without_days(text))
            for other in layout.marks:
                rest = MARKS[other].sub("", rest)
            if word_key(BANNER_FILLER.sub("", rest)) in ("", "and", "or", "及", "或"):
                return mark
    return None


def is_only_a_day(text: str) -> bool:
    return _names_a_day(text) and not word_key(BANNER_FILLER.sub("", without_days(text)))


def _names_a_day(text: str) -> bool:
    day = day_named(text)
    # 8-12 and 2.5 are seldom days.
    return bool(weekday_named(text) or (day and not re.fullmatch(r"\d+[-.]\d+", day)))


def _opens_with_a_day(text: str) -> bool:
    """As "Friday 19 March, five lorries out" does, and "Closed on 19 March" does not."""
    opening = re.split(r" [-–—] |[(（:：;；]", text)[0]
    return is_only_a_day(opening) or is_only_a_day(text.rpartition(",")[0])
