"""Lists and load charts, each held in one cell."""

import re
from collections.abc import Iterable

from backend.spelling import DecimalMark, SpellingError, read_number, tidy
from backend.spreadsheets.writing import value_text
from scheduler_engine import Message

_BAR = re.compile(r"(?<!\\)[|｜]")
# Read as separators only in a cell that has no bar.
_EVERYDAY = re.compile(r"[,;，；、\r\n]| / ")
_MOST_POINTS = 200


def read_list(text: str) -> list[str]:
    items = (_BAR if _BAR.search(text) else _EVERYDAY).split(text)
    return [item.replace("\\|", "|") for item in map(tidy, items) if item]


def list_text(items: Iterable[str]) -> str:
    text = "|".join(item.replace("|", "\\|") for item in items)
    # A closing bar keeps the one name "Chan, Tai Man" whole.
    return f"{text}|" if _EVERYDAY.search(text) and not _BAR.search(text) else text


def read_chart(text: str, decimal_mark: DecimalMark | None) -> list[list[float]]:
    """Reads `12@2|5.9@4` as points of metres, then tonnes, the nearest first."""
    chart: dict[float, float] = {}
    for piece in map(tidy, re.split(r"[|｜;；、，\r\n]", text)):
        piece = re.sub(r"(?i) at ", "@", piece)
        for point in filter(None, _points(piece)):
            weight, at, radius = point.partition("@")
            if not at:
                raise SpellingError(
                    Message("“{text}” is not a point. Write tonnes@metres, like 5.9@4.", text=point)
                )
            tonnes = float(read_number(weight, "t", decimal_mark=decimal_mark))
            metres = float(read_number(radius, "m", decimal_mark=decimal_mark))
            if not (0 < tonnes <= 10_000 and 0 < metres <= 1_000):
                raise SpellingError(Message("No crane lifts “{text}”.", text=point))
            if chart.setdefault(metres, tonnes) != tonnes:
                raise SpellingError(Message("Gives two weights at {radius} m.", radius=metres))
    if len(chart) > _MOST_POINTS:
        raise SpellingError(Message("Must have at most {limit} items.", limit=_MOST_POINTS))
    return [[metres, tonnes] for metres, tonnes in sorted(chart.items())]


def chart_text(chart: list[list[float]]) -> str:
    return "|".join(f"{value_text(tonnes)}@{value_text(metres)}" for metres, tonnes in chart)


def _points(piece: str) -> list[str]:
    if piece.count("@") < 2:
        return [piece]
    # A comma with no space after it may be a decimal comma.
    return re.split(", " if ", " in piece else "," if "," in piece else r"(?<!@) (?=\d)", piece)
