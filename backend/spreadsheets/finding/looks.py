"""What a column's cells look like, which settles a heading that could mean two things."""

import re
from collections.abc import Callable, Iterable
from datetime import date, datetime
from itertools import islice

from backend.spelling import tidy, word_key
from backend.spreadsheets.cells import day_part
from backend.spreadsheets.columns import Looks
from backend.spreadsheets.dates import day_named, is_time_of_day, weekday_named, without_days
from backend.spreadsheets.files.grid import Cell, cell_text
from backend.spreadsheets.headings import is_any_unit
from backend.spreadsheets.vocabulary import COUNTED, PERIODS, PLACEHOLDER

_SAMPLE = 50


def sample_of(cells: Iterable[Cell]) -> list[Cell]:
    """The first few that say anything."""
    said = (c for c in cells if (text := tidy(cell_text(c))) and not PLACEHOLDER.fullmatch(text))
    return list(islice(said, _SAMPLE))


def mostly(looks: Looks, sample: list[Cell]) -> bool:
    return 2 * sum(map(_TESTS[looks], sample)) > len(sample)


def _is_date(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, date) and not (isinstance(cell, datetime) and cell.year < 2000)
    # 2.5 and 8-12 are seldom days.
    found = None if len(cell) == 4 and cell.isdigit() else day_named(cell)
    return bool(found and 3 * len(found) > len(cell) and not re.fullmatch(r"\d+[-.]\d+", found))


def _is_weekday(text: str) -> bool:
    return bool(weekday_named(text) and not (day_named(text) or word_key(without_days(text))))


def _is_unit(text: str) -> bool:
    """A lone M or T is more likely an initial."""
    period = any(
        words.fullmatch(t) for words in PERIODS.values() for t in (text.lower(), f"/{text.lower()}")
    )
    return (len(text) > 1 or not text.isascii()) and (period or is_any_unit(text))


def _like(pattern: str) -> Callable[[Cell], bool]:
    return lambda cell: re.fullmatch(pattern, tidy(cell_text(cell)), re.IGNORECASE) is not None


_TESTS: dict[Looks, Callable[[Cell], bool]] = {
    "dates": _is_date,
    "times": is_time_of_day,
    "figures": _like(r"[^\d\s]{0,4} ?\d[\d.,' ]*\D{0,12}"),
    "counts": _like(rf"[x×]? ?\d\d? ?({COUNTED})?"),
    "day-parts": lambda cell: day_part(tidy(cell_text(cell))) is not None,
    "weekdays": lambda cell: _is_weekday(cell_text(cell)),
    "units": lambda cell: _is_unit(tidy(cell_text(cell))),
    "text": lambda cell: True,
}
