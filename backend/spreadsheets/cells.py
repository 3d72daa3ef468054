"""One cell as the value that its column holds."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, Field, TypeAdapter, ValidationError

from backend import forms
from backend.company.money import decimals_of, read_amount, within_decimals
from backend.fleet.vocabulary import known_crane_type, known_word
from backend.spelling import (
    DecimalMark,
    SpellingError,
    Unit,
    read_number,
    tidy,
    unit_factor,
    word_key,
)
from backend.spreadsheets.answers import Company
from backend.spreadsheets.columns import NONE, UNITS, Column, Holds
from backend.spreadsheets.dates import (
    DateOrder,
    lacks_year,
    read_date,
    read_hours,
    read_time,
    weekday_named,
)
from backend.spreadsheets.files.grid import Cell, cell_text
from backend.spreadsheets.headings import Match, factor_of
from backend.spreadsheets.lists import read_chart, read_list, read_stops
from backend.spreadsheets.vocabulary import (
    ANY_WILL_DO,
    COUNTED,
    DAY_PARTS,
    IN_SERVICE,
    MARKS,
    NO_PRICE,
    PLACEHOLDER,
)
from backend.spreadsheets.weekdays import read_weekdays
from backend.spreadsheets.writing import unguarded
from backend.spreadsheets.zone_cells import known_place, zone_in
from scheduler_engine import Message


@dataclass(frozen=True)
class Habits:
    """How this file writes what could be read two ways, and what the company knows."""

    company: Company
    date_order: DateOrder
    decimal_mark: DecimalMark | None
    exported: bool = False


class DayPart(NamedTuple):
    """AM or 全日 in place of a time: one of `DAY_PARTS`."""

    name: str


class BareTonnage(NamedTuple):
    """A lorry's "30T", which may be its gross weight or its lift."""

    tonnes: float


def _words(table: dict[str, Any]) -> dict[str, Any]:
    return {word_key(word): value for words, value in table.items() for word in words.split()}


_MOUNTINGS = _words(
    {
        "front front-mounted 前 前置 車頭 頭吊": "front",
        "centre center middle mid centre-mounted 中 中置 中間 中吊": "centre",
        "rear back rear-mounted 後 後置 車尾 尾吊": "rear",
    }
)
_FLAGS = _words(
    {
        "yes y true 1 active 是 啟用 在職 使用中": True,
        "no n false 0 inactive retired left sold 否 停用 離職": False,
    }
)
_TICKS = frozenset("✓✔√☑✅")
_NOTHING = re.compile(r"[-–—/]+|n[./]?a\.?|nil|null|none|[無无]|不適用", re.IGNORECASE)
_FREE_TEXT = ("line", "notes")
_CHOICES = ("words", "crane-type", "crane-types", "mounting")
_NAMES = ("name", "code", "word")
_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|#{3,})|Err:\d{3}")
_OF_LORRIES = re.compile(rf"^[x×] ?| ?({COUNTED})$", re.IGNORECASE)
_CHECKS: dict[Holds, Any] = {
    "name": forms.Name,
    "code": forms.Name,
    "place": forms.Name,
    "word": forms.Word,
    "crane-type": forms.Word,
    "line": forms.Line,
    "email": forms.Line,
    "notes": forms.Notes,
    "names": Annotated[list[forms.Name], Field(max_length=200)],
    "words": Annotated[list[forms.Word], Field(max_length=50)],
    "crane-types": Annotated[list[forms.Word], Field(max_length=50)],
    "tonnes": forms.Tonnes,
    "tonnage": forms.Tonnes,
    "metres": forms.Metres,
    "ton-metres": forms.TonMetres,
    "cost": forms.Amount,
    "money": Annotated[
        Decimal, Field(ge=0, le=10**9, decimal_places=3), AfterValidator(within_decimals)
    ],
    "minutes": Annotated[float, Field(ge=0, le=24 * 60)],
    "duration": Annotated[float, Field(gt=0, le=100_000)],
    "priority": Annotated[int, Field(ge=0, le=1000)],
    "count": Annotated[int, Field(ge=1, le=1000)],
    "rating": Annotated[int, Field(ge=1, le=5)],
}


def read_cell(cell: Cell, match: Match, habits: Habits) -> Any:
    """None for an empty cell. Raises `SpellingError` for a wrong one."""
    holds = match.column.holds
    literal = habits.exported and holds in _NAMES and match.column.name != "driver"
    if isinstance(cell, str) and not cell[:1].isalnum():
        # ="0071" is how programs keep a CSV file's zeros from Excel.
        cell = cell[2:-1] if re.fullmatch(r'="[^"]*"', cell) else unguarded(cell.strip())
    elif isinstance(cell, str):
        cell = cell.strip()
    text = tidy(cell_text(cell))
    if not text or (not literal and _stands_for_nothing(text, match.column)):
        return None
    if holds != "notes" and _ERROR.fullmatch(text):
        raise SpellingError(Message("The sheet shows an error here in place of a value."))
    if holds in ("status", "unit") or (match.column.across == "class" and NO_PRICE.fullmatch(text)):
        return None
    if holds == "tonnage" or (holds == "ton-metres" and _in_plain_tonnes(text, match)):
        return _read_tonnage(cell, text, match, habits)
    return _checked(_read(cell, text, match, habits), holds)


def _stands_for_nothing(text: str, column: Column) -> bool:
    holds = column.holds
    if holds in _FREE_TEXT or (holds == "flag" and word_key(text) in _FLAGS):
        return False
    # A weight or a time that is still to be confirmed is not the lack of one.
    if holds in UNITS or holds in ("time", "hours", "date", "flag", "chart", "count"):
        return _NOTHING.fullmatch(text) is not None
    if (holds in _CHOICES or column.name.endswith("_lorries")) and (
        ANY_WILL_DO.fullmatch(text) or text == "0"
    ):
        return True
    return bool(PLACEHOLDER.fullmatch(text) or (holds not in _NAMES and _NOTHING.fullmatch(text)))


def day_part(text: str) -> DayPart | None:
    return next((DayPart(name) for name, words in DAY_PARTS.items() if words.fullmatch(text)), None)


def in_service(text: str) -> bool | None:
    """None for a word that says neither."""
    if MARKS["retired"].fullmatch(text):
        return False
    ticked = text.rstrip("\ufe0f") in _TICKS
    return True if ticked or IN_SERVICE.fullmatch(text) else _FLAGS.get(word_key(text))


def _read(cell: Cell, text: str, match: Match, habits: Habits) -> Any:
    holds = match.column.holds
    if holds == "money" and isinstance(cell, str):
        if decimals_of() > 2:
            return read_amount(re.sub("[.,]-$", "", text))
        # With fewer decimals than three, 2.400 and 2,400 are both thousands.
        cell = re.sub(r"^(\D*[1-9]\d{0,2})[.,](\d{3}\D*)$", r"\1\2", re.sub("[.,]-$", "", text))
    if holds in UNITS:
        # Lorries are hired by the hour.
        unit = match.unit or ("h" if holds == "duration" else None)
        factor = factor_of(unit, match.column) or Decimal(1)
        return _read_figure(cell, UNITS[holds], factor, habits)
    match holds:
        case "line" | "notes":
            return cell_text(cell)
        case "code" if "." not in text and "," not in text:
            return text
        case "code" if re.fullmatch(r"\d[.,]\d+E\+\d+", text, re.IGNORECASE):
            raise SpellingError(
                Message("The sheet has rounded this. Format the column as text and type it again.")
            )
        case "code" if re.fullmatch(r"\d{8,}\.0", text):
            return text.removesuffix(".0")
        case "email" if not re.fullmatch(r"[^@\s]+@[^@\s]+", text):
            raise SpellingError(Message("This is not an email address."))
        case "priority" | "rating":
            stars = text.count("★") if holds == "rating" else 0
            return stars or read_number(re.sub(r" ?(/ ?5|stars?|[分星])$", "", text))
        case "date" if match.column.across and lacks_year(cell):
            raise SpellingError(Message("Write this date with its year."))
        case "date":
            return read_date(cell, habits.date_order, habits.company.today)
        case "time" | "hours" | "day-part" if part := day_part(text):
            return part
        case "day-part":
            raise SpellingError(Message("Must be AM, PM or all day."))
        case "time":
            return read_time(cell, habits.date_order, habits.company.today)
        case "hours":
            return _read_span(text, habits)
        case "weekday":
            return weekday_named(text)
        case "count":
            return read_number(_OF_LORRIES.sub("", text))
        case "stops":
            return read_stops(cell_text(cell))
        case "zone":
            return zone_in(text, habits.company.zones) or known_place(text, habits.company)
        case "place":
            return zone_in(text, habits.company.zones) or text
        case "names":
            return [] if text == NONE else read_list(cell_text(cell))
        case "word":
            return known_word(text, habits.company.words)
        case "words":
            items = [] if text == NONE else read_list(cell_text(cell))
            return [known_word(item, habits.company.words) for item in items]
        case "weekdays":
            return read_weekdays(text)
        case "chart":
            return read_chart(cell_text(cell), habits.decimal_mark, match.unit or "t@m")
        case "crane-type":
            return known_crane_type(text, habits.company.words)
        case "crane-types":
            return [
                known_crane_type(item, habits.company.words) for item in read_list(cell_text(cell))
            ]
        case "mounting":
            return _one_of(text, _MOUNTINGS, Message("Must be front, centre or rear."))
        case "flag" if match.column.name == "active" and (working := in_service(text)) is not None:
            return working
        case "flag" if text.rstrip("\ufe0f") in _TICKS:
            return True
        case "flag":
            return _one_of(text, _FLAGS, Message("Must be yes or no."))
    return text


def _read_span(text: str, habits: Habits) -> tuple[timedelta | datetime, timedelta | datetime]:
    try:
        return read_hours(text)
    except SpellingError:
        # 18/3/2027 09:00 - 12:00, or with both dates.
        halves = re.split(r" [-–~] | to | ?[至到] ?|(?<=:\d\d)[-–~](?=\d)", text)
        if len(halves) != 2:
            raise
    start, end = (read_time(half, habits.date_order, habits.company.today) for half in halves)
    return start, end


def _read_figure(cell: Cell, unit: Unit | None, factor: Decimal, habits: Habits) -> Decimal:
    if unit == "minutes" and isinstance(cell, time | timedelta):
        return read_number(cell_text(cell), unit)
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Decimal(cell_text(cell)) * factor
    if isinstance(cell, date):
        raise SpellingError(Message("The sheet has made a date of this. Type the number again."))
    return read_number(cell_text(cell), unit, decimal_mark=habits.decimal_mark, bare_factor=factor)


def _unit_in(text: str) -> str:
    return re.split(r"\d", text)[-1].strip(". ")


def _in_plain_tonnes(text: str, match: Match) -> bool:
    word = _unit_in(text) or match.unit or ""
    return unit_factor(word, "tm") is None and unit_factor(word, "t") is not None


def _read_tonnage(cell: Cell, text: str, match: Match, habits: Habits) -> BareTonnage:
    factor = unit_factor(match.unit or "t", "t") or Decimal(1)
    spelt = re.sub(
        r" ?(吊雞車?|吊鸡车?|[車车]|lorry|truck|crane|hiab|rigid)$", "", text, flags=re.IGNORECASE
    )
    tonnes = _read_figure(spelt if isinstance(cell, str) else cell, "t", factor, habits)
    return BareTonnage(_checked(tonnes, "tonnage"))


def _one_of(text: str, words: dict[str, Any], otherwise: Message) -> Any:
    if word_key(text) not in words:
        raise SpellingError(otherwise)
    return words[word_key(text)]


def _checked(value: object, holds: Holds) -> Any:
    """Holds the value to the limits that a form would."""
    if holds not in _CHECKS:
        return value
    try:
        return _adapter(holds).validate_python(value)
    except ValidationError as error:
        raise SpellingError(next(iter(forms.invalid(error).fields.values()))) from None


@cache
def _adapter(holds: Holds) -> TypeAdapter[Any]:
    return TypeAdapter(_CHECKS[holds])
