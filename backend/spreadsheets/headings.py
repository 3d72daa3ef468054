"""Which column a heading names, in either language, and the unit that it gives."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from backend.spelling import SpellingError, read_number, tidy, unit_factor, word_key
from backend.spreadsheets.columns import UNITS, Column, Layout
from backend.spreadsheets.files.grid import column_letter
from backend.spreadsheets.vocabulary import ASIDES, EXPIRY, NOT_A_PAPER, PAPER, STRANGE_UNIT

_LONGEST_HEADING = 80
_LONGEST_UNIT = 12
_BRACKETS = re.compile(r"[(\[【]([^)\]】]*)[)\]】]")
_CHINESE = re.compile(r"[\u3400-\u9fff]+")
_WORD = r"[^\W\d_]+|['’′]"
_PAIR = re.compile(rf"(?=(?<![a-z])({_WORD})\.? ?(?:[@/x×,]| at ) ?({_WORD}))", re.IGNORECASE)
_FIGURE_IN = re.compile(r"(\d+(?:[.,]\d+)?) ?([^\d()\[\]@,]*)")
_OF_A_CHART = re.compile(r"chart|radius|reach|swl|吊距|半徑|吊重", re.IGNORECASE)
LOOSE = 1000


@dataclass(frozen=True)
class Match:
    column: Column
    unit: str | None = None
    """As written, so it may be one that we do not know. A chart's is like "kg@m"."""
    rank: int = 0
    """Of two headings that name one column, the lower rank has it."""
    key: float | str | None = None
    """In a run of columns, the radius, the crane class or the paper that this one is for."""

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

    @property
    def whole(self) -> str:
        if not self.under:
            return self.text
        # The row of units is the later word, so lift_t over "kg" is in kilograms.
        name = re.sub("_[tm]$", "", _BRACKETS.sub("", _plain(self.text)))
        return f"{name} ({self.under})"


def match_heading(heading: str, layout: Layout) -> Match | None:
    if len(heading) > _LONGEST_HEADING:
        return None
    names = _names(layout)
    if (chart := layout.column("load_chart")) and (pair := _chart_units(heading)):
        rest = match_heading(_plain(heading).replace(pair[1], ""), layout)
        if rest and rest.column.holds in ("chart", "tonnes"):
            return Match(chart, pair[0], rest.rank)
    run = next(filter(None, (_in_a_run(heading, c) for c in layout.columns if c.across)), None)
    # 24噸 is one class, and not the column of them.
    if run and heading[0].isdigit():
        return run
    for stem, unit in _readings(heading):
        if known := names.get(stem):
            column, rank = known
            if unit is None or is_unit_of(unit, column):
                return Match(column, unit, rank)
    for stem, unit in _readings(heading):
        # "Date (dd/mm/yyyy)" is the date, but "Lift (斤)" is not the lift in tonnes.
        if (known := names.get(stem)) and unit in _asides(heading) and not _measures(known[0]):
            strange = known[0].holds == "chart" and ("@" in unit or STRANGE_UNIT.search(unit))
            return Match(known[0], unit if strange else None, known[1])
    return run


def strange_match(heading: str, layout: Layout) -> Match | None:
    """A known measure in an unknown unit, which must be refused rather than passed over."""
    for stem, unit in _readings(heading[:_LONGEST_HEADING]):
        known = _names(layout).get(stem)
        strange = unit and (unit in _asides(heading) or STRANGE_UNIT.fullmatch(unit))
        # "Lift (m)" is the height of the lift.
        if known and unit and strange and _measures(known[0]) and not is_any_unit(unit):
            return Match(known[0], unit, 2 * LOOSE)
    return None


def _in_a_run(heading: str, column: Column) -> Match | None:
    text = _plain(heading)
    if column.across == "paper":
        if not (EXPIRY.search(text) or PAPER.search(text)) or NOT_A_PAPER.search(text):
            return None
        return Match(column, key=_paper_name(text))
    if len(figures := _FIGURE_IN.findall(text)) != 1:
        return None
    number, after = figures[0]
    words = [word for word in _phrases(after) if after.startswith(word)]
    if column.across == "class":
        unit = next((w for w in words if unit_factor(w, "tm") or unit_factor(w, "t")), None)
        return Match(column, key=f"{number} {unit}") if unit else None
    if not words and _OF_A_CHART.search(text):
        words = _asides(text)
    radius = next((word for word in words if unit_factor(word, "m")), None)
    try:
        metres = float(read_number(f"{number} {radius}", "m"))
    except SpellingError:
        return None
    return Match(column, _unit_within(text, column), key=metres)


def _paper_name(heading: str) -> str:
    name = re.sub(r"(?i)\bdate\b|日期", "", EXPIRY.sub("", _BRACKETS.sub("", heading)))
    return tidy(name.replace("_", " ")).strip("-:： ") or heading


def chosen_match(heading: str, column: Column) -> Match:
    """The user's own choice of column, which still follows a unit in the heading."""
    if column.across:
        run = _in_a_run(heading, column) or Match(column)
        name = _paper_name(heading) if column.across == "paper" else None
        return Match(column, run.unit, -1, run.key or name)
    if column.holds == "chart" and (pair := _chart_units(heading)):
        return Match(column, pair[0], -1)
    if not (_measures(column) or column.holds == "chart"):
        return Match(column, None, -1)
    # "ft-tons" ends in a unit that we know, and is not that unit.
    strange = next((w for w in _phrases(_plain(heading)) if _is_strange(w, heading)), None)
    known = None if strange else _unit_within(heading, column)
    odd = [aside for aside in _asides(heading) if aside.isascii() or len(aside) < 3]
    return Match(column, strange or known or next(iter(odd if _measures(column) else ()), None), -1)


def _is_strange(phrase: str, heading: str) -> bool:
    stated = phrase in _asides(heading) or _plain(heading).endswith(phrase)
    return stated and STRANGE_UNIT.fullmatch(phrase) is not None


def _unit_within(heading: str, column: Column) -> str | None:
    asides = [p for a in _asides(heading) for p in re.split(" ?[,;] ?", a)]
    phrases = [*asides, *_phrases(_BRACKETS.sub(" ", _plain(heading)))]
    return next((phrase for phrase in phrases if is_unit_of(phrase, column)), None)


def _phrases(text: str) -> list[str]:
    """Each run of up to three words, the longest first, so that "short tons" is not "tons"."""
    words = list(re.finditer(r"[A-Z]+(?![a-z])|[A-Za-z][a-z]*|[^\W\d_]|(?<![a-z])['’′]", text))
    return [
        text[first.start() : last.end()]
        for count in (3, 2, 1)
        for first, last in zip(words, words[count - 1 :], strict=False)
    ]


def _chart_units(heading: str) -> tuple[str, str] | None:
    """As "kg@m", and as the heading spells them."""
    text = _plain(heading)
    for found in _PAIR.finditer(text):
        if chart_factors(pair := f"{found[1]}@{found[2]}"):
            return pair, text[found.start(1) : found.end(2)]
    return None


def chart_factors(units: str) -> tuple[Decimal, Decimal, bool] | None:
    """Of weight and of radius, and whether the radius comes first."""
    first, _, second = units.partition("@")
    for weight, radius, swapped in ((first, second or "m", False), (second or "t", first, True)):
        if (tonnes := unit_factor(weight, "t")) and (metres := unit_factor(radius, "m")):
            return tonnes, metres, swapped and bool(second)
    return None


def is_any_unit(word: str) -> bool:
    return any(unit_factor(word, unit) for unit in set(UNITS.values()))


def is_unit_of(word: str, column: Column) -> bool:
    if column.holds == "chart":
        return chart_factors(word) is not None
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
        if word_key(aside) not in ASIDES or "$" in aside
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
    for column in (column for column in layout.columns if not column.across):
        stem = re.sub("_[tm]$", "", column.name)
        sure = [stem, column.english, column.chinese, *column.also.split(",")]
        ranked = [*enumerate(sure), *enumerate(column.loosely.split(","), LOOSE)]
        for rank, name in ranked:
            if key := word_key(_BRACKETS.sub("", name)):
                names.setdefault(key, (column, rank))
    return names
