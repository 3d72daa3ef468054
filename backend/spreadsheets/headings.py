"""Which column a heading names, in either language, and the unit that it gives."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from backend.spelling import tidy, unit_factor, word_key
from backend.spreadsheets.columns import UNITS, Column, Layout
from backend.spreadsheets.files.grid import column_letter

_LONGEST_HEADING = 80
_LONGEST_UNIT = 12
_BRACKETS = re.compile(r"[(\[【]([^)\]】]*)[)\]】]")
_CHINESE = re.compile(r"[\u3400-\u9fff]+")
_ASIDES = frozenset({"", "required", "optional", "max", "approx", "必填", "選填", "最大"})
LOOSE = 1000


@dataclass(frozen=True)
class Match:
    column: Column
    unit: str | None = None
    rank: int = 0
    """Of two headings that name one column, the lower rank has it."""

    @property
    def loose(self) -> bool:
        return self.rank >= LOOSE


@dataclass
class Heading:
    index: int
    text: str
    match: Match | None
    sample: str = ""
    chosen: bool = False
    """Its match, or its having none, is the user's own word."""
    recalled: bool = False
    """That word was given at an earlier import."""
    under: str = ""
    """What a row of units gives below it."""

    @property
    def title(self) -> str:
        return self.text or column_letter(self.index)


def match_heading(heading: str, layout: Layout) -> Match | None:
    if len(heading) > _LONGEST_HEADING:
        return None
    names = _names(layout)
    for stem, unit in _readings(heading):
        if known := names.get(stem):
            column, rank = known
            if unit is None or is_unit_of(unit, column):
                return Match(column, unit, rank)
    for stem, unit in _readings(heading):
        # "Date (dd/mm/yyyy)" is the date, but "Lift (斤)" is not the lift in tonnes.
        if (known := names.get(stem)) and unit in _asides(heading) and not _measures(known[0]):
            return Match(known[0], None, known[1])
    return None


def chosen_match(heading: str, column: Column) -> Match:
    """The user's own choice of column, which still follows a unit in the heading."""
    words = [*_asides(heading), *re.split(r"[\s_/]+", _plain(heading))[-1:]]
    return Match(column, next((word for word in words if is_unit_of(word, column)), None), -1)


def is_unit_of(word: str, column: Column) -> bool:
    if column.holds not in UNITS:
        return False
    # A crane class in plain tonnes is kept, to be asked about.
    return factor_of(word, column) is not None or (
        column.holds == "ton-metres" and unit_factor(word, "t") is not None
    )


def factor_of(word: str | None, column: Column) -> Decimal | None:
    return unit_factor(word, UNITS.get(column.holds)) if word else Decimal(1)


def _measures(column: Column) -> bool:
    return UNITS.get(column.holds) is not None


def _plain(heading: str) -> str:
    return unicodedata.normalize("NFKC", tidy(heading))


def _asides(heading: str) -> list[str]:
    return [
        re.sub("^in ", "", aside.strip(), flags=re.IGNORECASE)
        for aside in _BRACKETS.findall(_plain(heading))
        if word_key(aside) not in _ASIDES or "$" in aside
    ]


def _readings(heading: str) -> Iterator[tuple[str, str | None]]:
    """Each way to take the heading as a name and a unit, the plainest first."""
    asides = _asides(heading)
    outside = re.sub(r"(?<=[a-zA-Z]) ?# *$", " no", _BRACKETS.sub(" ", _plain(heading)))
    stems = [outside, outside.removesuffix(" no")] if "#" in heading else [outside]
    if _CHINESE.search(outside):
        stems += [_CHINESE.sub(" ", outside), "".join(_CHINESE.findall(outside))]
    if asides:
        yield from ((word_key(stem), aside) for stem in stems for aside in asides)
        # A name in both languages: "Lift (吊重)".
        if _CHINESE.search(outside) or not all(map(_CHINESE.fullmatch, asides)):
            return
        stems = asides
    for stem in map(word_key, stems):
        yield stem, None
        for length in range(1, min(len(stem), _LONGEST_UNIT)):
            yield stem[:-length], stem[-length:]
            yield stem[:-length].removesuffix("in"), stem[-length:]


@cache
def _names(layout: Layout) -> dict[str, tuple[Column, int]]:
    names: dict[str, tuple[Column, int]] = {}
    for column in layout.columns:
        stem = re.sub("_[tm]$", "", column.name)
        sure = [stem, column.english, column.chinese, *column.also.split(",")]
        ranked = [*enumerate(sure), *enumerate(column.loosely.split(","), LOOSE)]
        for rank, name in ranked:
            if key := word_key(_BRACKETS.sub("", name)):
                names.setdefault(key, (column, rank))
    return names
