"""Lists and load charts, each held in one cell."""

import re
from collections.abc import Iterable, Mapping
from itertools import zip_longest

from backend.spelling import DecimalMark, SpellingError, read_number, tidy
from backend.spreadsheets.headings import chart_factors
from backend.spreadsheets.writing import value_text
from scheduler_engine import Message

_BAR = re.compile(r"(?<!\\)[|｜]")
# Read as separators only in a cell that has no bar.
_EVERYDAY = re.compile(r"[,;，；、\r\n]| / ")
_MOST_POINTS = 200
_STOP_PARTS = ("zone", "address", "site", "note")


def read_list(text: str) -> list[str]:
    items = (_BAR if _BAR.search(text) else _EVERYDAY).split(text)
    return [item.replace("\\|", "|") for item in map(tidy, items) if item]


def list_text(items: Iterable[str]) -> str:
    text = "|".join(item.replace("|", "\\|") for item in items)
    # A closing bar keeps the one name "Chan, Tai Man" whole.
    return f"{text}|" if _EVERYDAY.search(text) and not _BAR.search(text) else text


def read_stops(text: str) -> list[dict[str, str | None]]:
    """Each is a place, or as an export has it: zone > address > site > note."""
    stops = []
    # An address has commas of its own.
    for stop in read_list(text if _BAR.search(text) else re.sub("[;；、→\n]", "|", text) + "|"):
        parts = [part.strip().replace("\\>", ">") or None for part in re.split(r"(?<!\\)>", stop)]
        if len(parts) > len(_STOP_PARTS):
            raise SpellingError(Message("Put a bar between two stops, as in Tai Po|Sha Tin."))
        stops.append(dict(zip_longest(_STOP_PARTS, parts)))
    return stops


def stops_text(stops: Iterable[Mapping[str, str | None]]) -> str:
    texts = []
    for stop in stops:
        parts = [(stop.get(name) or "").replace(">", "\\>") for name in _STOP_PARTS]
        while not parts[-1]:
            parts.pop()
        texts.append(" > ".join(parts))
    return list_text(texts) + "|" * any("→" in text for text in texts)


def read_chart(
    text: str, decimal_mark: DecimalMark | None, units: str = "t@m"
) -> list[list[float]]:
    """Reads `12@2|5.9@4` as points of metres, then tonnes, the nearest first."""
    factors = chart_factors(units)
    assert factors is not None
    per_weight, per_radius, radius_first = factors
    chart: dict[float, float] = {}
    for piece in map(tidy, re.split(r"[|｜;；、，\r\n]", text)):
        piece = re.sub(r"(?i) at ", "@", piece)
        for point in filter(None, _points(piece)):
            weight, at, radius = point.partition("@")
            if not at:
                raise SpellingError(
                    Message("“{text}” is not a point. Write tonnes@metres, like 5.9@4.", text=point)
                )
            # A point's own units say which way round it is.
            own = chart_factors("@".join(re.split(r"\d", half)[-1] for half in (weight, radius)))
            if own[2] if own and not radius[-1:].isdigit() else radius_first:
                weight, radius = radius, weight
            tonnes = float(
                read_number(weight, "t", decimal_mark=decimal_mark, bare_factor=per_weight)
            )
            metres = float(
                read_number(radius, "m", decimal_mark=decimal_mark, bare_factor=per_radius)
            )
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
