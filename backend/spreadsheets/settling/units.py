"""The unit of each figure. A cell's own comes first, then a column of units, then the heading's."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from backend.spelling import SpellingError, Unit, read_number, tidy, unit_factor, word_key
from backend.spreadsheets.cells import Habits
from backend.spreadsheets.columns import UNITS, Column
from backend.spreadsheets.files.grid import Cell, cell_text
from backend.spreadsheets.findings import Question
from backend.spreadsheets.headings import Heading, Match, chart_factors, factor_of, is_unit_of
from backend.spreadsheets.settling.prices import names_price_terms
from backend.spreadsheets.sheet import Sheet
from backend.spreadsheets.vocabulary import (
    BEFORE_A_UNIT,
    PIECES,
    PLACEHOLDER,
    STRANGE_UNIT,
    STRANGE_UNITS,
)
from scheduler_engine import Message

# Our own unit first.
_OFFERED: dict[Unit | None, dict[str, Message]] = {
    "t": {"t": Message("Tonnes"), "kg": Message("Kilograms"), "lb": Message("Pounds (lb)")},
    "m": {
        "m": Message("Metres"),
        "ft": Message("Feet"),
        "cm": Message("Centimetres"),
        "mm": Message("Millimetres"),
    },
    "tm": {"tm": Message("Tonne-metres"), "kNm": Message("Kilonewton-metres")},
    "minutes": {"min": Message("Minutes"), "h": Message("Hours")},
}
_CHARTS = {"kg@m": Message("Kilograms at metres"), "lb@ft": Message("Pounds at feet")}
# No crane-lorry lifts 300 tonnes.
_HEAVY = re.compile(r"(?<![\d.,])([3-9]\d\d|[1-9]\d?,?\d{3}) ?(@|at)")
_ABSURD = 1000
_TON = re.compile("tons?", re.IGNORECASE)
_BARE = re.compile(r"[\d.,' ]*\d")


def settle_units(sheet: Sheet, titles: list[Cell], habits: Habits) -> None:
    nearby = sorted(_take_unit_columns(sheet))
    runs = defaultdict(list)
    for heading in sheet.headings:
        if (match := heading.match) and (
            UNITS.get(match.column.holds) or match.column.holds == "chart"
        ):
            column = match.column
            in_titles = list(_units_in(titles, UNITS.get(column.holds) or "t"))
            stated = match.unit or is_unit_of(word_key(heading.text), column)
            if not stated and (odd := [unit for unit in in_titles if not is_unit_of(unit, column)]):
                _refuse_strange(sheet, heading, replace(match, unit=odd[0]))
            elif match.unit and not is_unit_of(match.unit, column):
                _refuse_strange(sheet, heading, match)
            # A title may say which ton is meant.
            elif not stated or (
                _TON.fullmatch(match.unit or "") and any(map(_TON.search, in_titles))
            ):
                runs[column].append(heading)
    if sheet.exported:
        return
    figures = {
        c: _bare_figures(sheet, hs, c, habits) for c, hs in runs.items() if c.holds != "chart"
    }
    # Where the deck is in feet, a reach of 40 may be too.
    doubted = {UNITS[c.holds] for c, found in figures.items() if _explained(c, found)}
    for column, headings in runs.items():
        if column.holds == "chart":
            question = _of_a_chart(sheet, headings[0], column, titles)
        else:
            shared = (word for word in nearby if figures[column] and factor_of(word, column))
            named = (*_units_in(titles, UNITS[column.holds]), *shared)
            titled = next(
                (u for u in named if factor_of(u, column) != factor_of(_own_unit(column), column)),
                None,
            )
            question = _of_figures(sheet, headings[0], column, figures[column], titled, doubted)
        if question:
            _ask(sheet, question, column, headings)


def _ask(sheet: Sheet, question: Question, column: Column, headings: list[Heading]) -> None:
    answer = sheet.findings.ask(question)
    sheet.vouched.add(column.name)
    # Until it is answered, the likeliest stands in, so that the rows raise no false faults.
    for heading in headings:
        assert heading.match
        heading.match = replace(heading.match, unit=answer or next(iter(question.choices)))


def _of_figures(
    sheet: Sheet,
    heading: Heading,
    column: Column,
    figures: list[Decimal],
    titled: str | None,
    doubted: set[Unit | None],
) -> Question | None:
    name, measure = f"unit.{column.name}", UNITS[column.holds]
    own = _own_unit(column)
    answered = sheet.findings.answer_to(name)
    fitting = [u for u in _OFFERED[measure] if column.usual and _fit(figures, u, column)]
    if titled:
        message = Message(
            "The sheet mentions “{unit}”. What unit is “{heading}” in?",
            unit=titled,
            heading=heading.title,
        )
        same = (u for u in _OFFERED[measure] if factor_of(u, column) == factor_of(titled, column))
        # Tomorrow's title may name another.
        fitting = lasting = [next(same, titled)]
    elif answered or (measure in doubted and set(fitting) - {own}):
        message = _what_unit(heading, max(figures, default=heading.sample))
        lasting = [*fitting, *([answered] if answered and _fit(figures, answered, column) else [])]
    else:
        return None
    if not (figures or answered or titled):
        return None
    # What would then be refused is no answer.
    absurd = column.across or max(figures, default=0) > _ABSURD
    units = [*fitting, *([] if absurd and fitting else [own])]
    units += [answered] if answered and is_unit_of(answered, column) else []
    return Question(name, message, {u: _OFFERED[measure].get(u, u) for u in units}, lasting)


def _own_unit(column: Column) -> str:
    # Lorries are hired by the hour.
    return "h" if column.holds == "duration" else next(iter(_OFFERED[UNITS[column.holds]]))


def _explained(column: Column, figures: list[Decimal]) -> bool:
    """Whether they are hard to believe as they stand, and easy in another unit."""
    own, *others = _OFFERED[UNITS[column.holds]]
    return not _fit(figures, own, column) and any(_fit(figures, u, column) for u in others)


def _fit(figures: list[Decimal], unit: str, column: Column) -> bool:
    if (factor := factor_of(unit, column)) is None:
        return False
    least, most = column.usual or (0, float("inf"))
    return not figures or (
        least <= float(min(figures) * factor) and float(max(figures) * factor) <= most
    )


def _bare_figures(
    sheet: Sheet, headings: list[Heading], column: Column, habits: Habits
) -> list[Decimal]:
    figures = []
    for cell in {row.cells[heading.index] for heading in headings for row in sheet.rows}:
        if _BARE.fullmatch(text := tidy(cell_text(cell))):
            with suppress(SpellingError):
                typed = not isinstance(cell, str)
                figure = Decimal(text) if typed else _read_loosely(text, habits)
                if figure and f"{column.name}={float(figure):g}" not in habits.company.confirmed:
                    figures.append(figure)
    return figures


def _read_loosely(text: str, habits: Habits) -> Decimal:
    """As tonnes if it can be, and 5,900 as thousands."""
    try:
        return read_number(text, "t", decimal_mark=habits.decimal_mark)
    except SpellingError:
        return read_number(text, None, decimal_mark=habits.decimal_mark)


def _of_a_chart(
    sheet: Sheet, heading: Heading, column: Column, titles: list[Cell]
) -> Question | None:
    name, choices = f"unit.{column.name}", dict[str, Message | str]()
    measures: tuple[Unit, ...] = ("t", "m")
    titled = "@".join(next(_units_in(titles, measure), measure) for measure in measures)
    if heading.sample and chart_factors(titled) not in (None, chart_factors("t@m")):
        choices = {titled: _CHARTS.get(titled, titled), "t@m": Message("Tonnes at metres")}
    elif any(_HEAVY.search(cell_text(row.cells[heading.index])) for row in sheet.rows):
        choices |= _CHARTS
    # Tomorrow's title may name another.
    lasting = [titled] if titled in choices else list(choices)
    if (given := sheet.findings.given.get(name)) and is_unit_of(given, column):
        choices.setdefault(given, given)
    message = _what_unit(heading, heading.sample)
    return Question(name, message, choices, lasting) if choices else None


def _what_unit(heading: Heading, sample: object) -> Message:
    return Message(
        "“{heading}” gives no unit, and holds {sample}. What unit is it in?",
        heading=heading.title,
        sample=sample,
    )


def _refuse_strange(sheet: Sheet, heading: Heading, match: Match) -> None:
    name = f"unit.{match.column.name}"
    message = Message(
        "“{heading}” is in “{unit}”, which we cannot read as “{name}”. "
        "Convert that column, or put a unit that we know in its heading.",
        heading=heading.title,
        unit=match.unit,
        name=match.column.label,
    )
    unit = sheet.findings.answer_to(name)
    if unit and is_unit_of(unit, match.column):
        sheet.findings.ask(Question(name, message, {unit: unit}, [unit]))
        heading.match = replace(match, unit=unit)
        return
    sheet.findings.refuse(message)
    for row in sheet.rows:
        row.wrong += (match.column.name,)


def _units_in(titles: list[Cell], measure: Unit | None) -> Iterator[str]:
    """Those of this measure that a title or a footnote names."""
    for title in titles:
        for piece in BEFORE_A_UNIT.split(tidy(cell_text(title)))[1:]:
            words = re.split(r"[)\]】）。]|為單位|計算?|\. |\.$", piece)[0].split()
            phrases = (" ".join(words[:count]) for count in (2, 1))
            for phrase in phrases:
                strange = measure in ("t", "tm") and STRANGE_UNITS[measure].fullmatch(phrase)
                # A lone m is as often metres as minutes.
                if strange or (
                    unit_factor(phrase, measure) and (phrase, measure) != ("m", "minutes")
                ):
                    yield phrase
                    break


def _take_unit_columns(sheet: Sheet) -> set[str]:
    """Writes each row's unit into the cell that it is for. Gives the units that it found."""
    seen = set()
    for units in sheet.headings:
        if units.match and units.match.column.holds == "unit":
            cells = {tidy(cell_text(row.cells[units.index])) for row in sheet.rows}
            words = {
                w for w in cells if w and not (PIECES.fullmatch(w) or PLACEHOLDER.fullmatch(w))
            }
            if (figures := _served_by(units, words, sheet)) is None:
                units.match = None
                continue
            seen |= words
            for row in sheet.rows:
                cell, word = row.cells[figures.index], tidy(cell_text(row.cells[units.index]))
                if word in words:
                    row.cells[figures.index] = with_unit(cell, _per(word, figures))
    return seen


def _served_by(units: Heading, words: set[str], sheet: Sheet) -> Heading | None:
    """The nearest column of figures that these could be the units of."""
    measures = [(h, h.match) for h in sheet.headings if h.match and h.match.column.holds in UNITS]
    measures.sort(key=lambda pair: (abs(pair[0].index - units.index), pair[0].index))
    for heading, match in measures:
        beside = abs(heading.index - units.index) == 1
        if UNITS[match.column.holds] is None:
            fits = any(names_price_terms(word) for word in words)
        else:
            fits = any(factor_of(w, match.column) for w in words) and (beside or not match.unit)
        if fits:
            return heading
    # A unit that we do not know goes to the cell before it, to be refused there.
    odd = any(word.isalpha() or STRANGE_UNIT.fullmatch(word) for word in words)
    before = (h for h, match in measures if h.index == units.index - 1 and not match.unit)
    return next(before, None) if odd else None


def _per(word: str, figures: Heading) -> str:
    """Beside a price, "hour" is "per hour"."""
    is_price = figures.match and UNITS[figures.match.column.holds] is None
    return f"per {word}" if is_price and re.fullmatch("(?i)hour|hr|day|job|trip", word) else word


def with_unit(cell: Cell, unit: str) -> Cell:
    """Unless it has its own."""
    if not _BARE.fullmatch(text := tidy(cell_text(cell))):
        return cell
    # The number 1.234, as text, could be taken for 1,234.
    return f"{text}{'0' * (isinstance(cell, float) and text[-4:-3] == '.')} {unit}"
