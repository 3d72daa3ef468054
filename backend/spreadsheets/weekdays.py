"""Days of the week, held in one cell: "Mon-Fri", "Mon|Wed|Sat" or "星期一至六"."""

import re
from collections.abc import Iterable

from backend.spelling import SpellingError
from backend.spreadsheets.columns import NONE
from backend.spreadsheets.lists import list_text
from scheduler_engine import Message

_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_CHINESE = {char: day for day, char in enumerate("一二三四五六日", 1)} | {"天": 7}
_EVERY_DAY = ("daily", "every day", "everyday", "all", "每日", "每天")
_TO = re.compile(r"\s*(?:[-–—~至到]|\bto\b)\s*")
_BETWEEN = re.compile(r"(?:[\s|,;/&+.、，；及和]|\band\b)+|(?<=[一二三四五六日天])(?=[^-])")


def read_weekdays(text: str) -> list[int]:
    """1 is Monday. Digits are refused, since some count from Sunday and "5" may be five days."""
    if text == NONE:
        return []
    if text.lower() in _EVERY_DAY:
        return list(range(1, 8))
    plain = _TO.sub("-", re.sub(r"逢|星期|禮拜|礼拜|[週周]|\.(?=\s*[-–—])", "", text.lower()))
    days = set()
    for piece in [piece for piece in _BETWEEN.split(plain) if piece] or [plain]:
        start, dash, end = piece.partition("-")
        first, last = _weekday(start), _weekday(end if dash else start)
        days |= {(first + step - 1) % 7 + 1 for step in range((last - first) % 7 + 1)}
    return sorted(days)


def weekdays_cell(weekdays: Iterable[int]) -> str:
    return list_text(_NAMES[day - 1][:3].title() for day in weekdays) or NONE


def _weekday(word: str) -> int:
    for day, name in enumerate(_NAMES, 1):
        if _CHINESE.get(word) == day or (len(word) > 1 and f"{name}s".startswith(word)):
            return day
    raise SpellingError(Message("Must be days of the week, such as Mon-Fri or Mon, Wed, Sat."))
