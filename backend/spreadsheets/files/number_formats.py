"""What a number format makes of a number: a date, a time, a padded ref or a figure with a unit."""

import operator
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache, partial
from math import isfinite

from backend.spreadsheets.files.grid import Cell

Shower = Callable[[float], Cell]

# The formats that a file gives by number alone. The other numbers are plain figures, or amounts in
# whatever currency the reader's computer has.
BUILT_IN = {
    **dict.fromkeys([*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)], "yyyy-mm-dd"),
    **dict.fromkeys([18, 19, 34, 35], "h:mm AM/PM"),
    **dict.fromkeys([20, 21, 32, 33], "h:mm"),
    **dict.fromkeys([45, 47], "mm:ss"),
    46: "[h]:mm:ss",
}
_TOKEN = re.compile(
    r'"[^"]*"?|[\\!_*].|\[[^\]]*\]|general|g/通用格式|g/標準|am/pm|a/p|上午/下午|e[-+]0+|s\.0+|.',
    re.IGNORECASE | re.DOTALL,
)
_DIGIT = re.compile(r"[0#?@]|general|g/.+", re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_LONGEST_CODE = 255
_DAY_MS = 86_400_000


@dataclass(frozen=True)
class _Section:
    """One of the parts between a format's semicolons."""

    condition: tuple[str, float] | None = None
    before: str = ""
    after: str = ""
    mask: tuple[str | None, ...] = ()
    """None for each digit, where text stands among the digits."""
    least_digits: int = 1
    shift: int = 0
    worded: bool = False

    def show(self, value: float) -> Cell:
        if not (self.worded or self.shift):
            return value
        number = Decimal(f"{abs(value):.15g}").scaleb(-self.shift).normalize()
        sign = "-" * (value < 0)
        if not self.worded:
            return float(f"{sign}{number}")
        whole, point, fraction = f"{number:f}".partition(".")
        # As text, 1.234 could be taken for thousands.
        fraction += "0" * (len(fraction) == 3 and len(whole) <= 3 and whole != "0")
        digits = whole.zfill(self.least_digits) + point + fraction
        if self.mask and not point:
            digits = _masked(digits, self.mask)
        else:
            digits += "".join(filter(_is_worded, filter(None, self.mask)))
        return sign + f"{self.before}{digits}{self.after}".strip()


@lru_cache(maxsize=1024)
def shower(code: str, from_1904: bool = False) -> Shower | None:
    """None for a format that leaves a number as it is."""
    if re.fullmatch("00+", code := code[:_LONGEST_CODE]):
        return partial(_padded, len(code))
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        parts.append([]) if token == ";" else parts[-1].append(token)
    if letters := _calendar_letters(parts[0]):
        if re.search(r"\[", letters):
            return _duration
        bare_hour = letters.count("h") == 1 and not re.search("[yd/]", letters)
        return lru_cache(maxsize=4096)(partial(_moment, from_1904, bare_hour))
    # The last part may be for text alone.
    sections = [_section(part) for at, part in enumerate(parts[:3]) if not at or "@" not in part]
    if any(section.worded or section.shift for section in sections):
        return partial(_figure, sections)
    return None


def shows_unit(show: Shower | None) -> bool:
    return isinstance(show, partial) and show.func is _figure


def as_shown(clock: time) -> Cell:
    """For a format with neither a leading zero nor AM and PM, where 2:00 may be the afternoon."""
    hour, minute = divmod(clock.hour * 60 + clock.minute + (clock.second >= 30), 60)
    return f"{hour}:{minute:02}" if 1 <= hour <= 7 else clock


def from_iso(text: str) -> Cell:
    """A date or time that the file spells out."""
    try:
        if re.match(r"T?\d\d:", text):
            return time.fromisoformat(text).replace(tzinfo=None)
        moment = datetime.fromisoformat(text)
    except ValueError:
        return text
    if moment.tzinfo and moment.utcoffset():
        return text
    return moment.replace(tzinfo=None) if moment.time() != time() else moment.date()


def _calendar_letters(tokens: list[str]) -> str:
    if any(map(_DIGIT.fullmatch, tokens)):
        return ""
    calendar = r"[ymdhs]|s\.0+|\[(h+|m+|s+)\]|am/pm|a/p|上午/下午"
    return "".join(t.lower() for t in tokens if re.fullmatch(calendar, t, re.IGNORECASE))


def _section(tokens: list[str]) -> _Section:
    stated = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    condition = (stated[1], float(stated[2])) if stated else None
    places = [at for at, token in enumerate(tokens) if _DIGIT.fullmatch(token)]
    if not places or "%" in tokens:
        return _Section(condition)
    first, last = places[0], places[-1] + 1
    first -= tokens[first - 1 : first] == ["."]
    while tokens[last : last + 1] in ([","], ["."]):
        last += 1
    body = tokens[first:last]
    shape = "".join("0" if _DIGIT.fullmatch(t) else t if t in ",." else _literal(t) for t in body)
    shift = 3 * sum(map(len, re.findall(r",+(?=\.|$)", shape)))
    mask = [None if _DIGIT.fullmatch(token) else _literal(token) for token in body]
    if "." in mask:
        # A point that is only text, as in 0\.000, divides what is shown.
        shift += mask[mask.index(".") :].count(None)
    if "." in shape or "/" in body or not any(mask):
        mask = [text for text in mask if text and _is_worded(text)]
    before, after = ("".join(map(_literal, side)) for side in (tokens[:first], tokens[last:]))
    # Brackets or a dash around the figure only say that it is negative.
    if "(" in before and ")" not in before:
        before, after = before.replace("(", ""), "".join(after.rsplit(")", 1))
    before = re.sub(r"^\s*[-+]|(?<=[\s$£€¥])-\s*$", "", before)
    after = re.sub(r"^\s*[(（](.+)[)）]\s*$", r" \1", after)
    # After a figure, # is the American sign for pounds.
    worded = "#" in after or _is_worded(before + after + "".join(filter(None, mask)))
    whole = body[: body.index(".")] if "." in body else body
    least = 1 if "." in mask or "." in shape or "/" in body else whole.count("0")
    return _Section(condition, before, after, tuple(mask), least, shift, worded)


def _literal(token: str) -> str:
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if token[0] == '"':
        return token.strip('"')
    if len(token) > 1:
        return token[1] if token[0] in "\\!" else ""
    return "" if token in ",." else token


def _is_worded(text: str) -> bool:
    return any(
        char.isalpha() or char in "'\"’”′″" or unicodedata.category(char) in ("Sc", "So")
        for char in text
    )


def _masked(digits: str, mask: tuple[str | None, ...]) -> str:
    shown = ""
    for text in reversed(mask):
        shown, digits = (
            (digits[-1:] + shown, digits[:-1]) if text is None else (text + shown, digits)
        )
    return digits + shown


def _figure(sections: list[_Section], value: float) -> Cell:
    if not isfinite(value):
        return value
    by_sign = [(">" if len(sections) > 2 else ">=", 0.0), ("<", 0.0)]
    for section, usual in zip(sections[:-1], by_sign, strict=False):
        comparison, bound = section.condition or usual
        if _COMPARISONS[comparison](value, bound):
            return section.show(value)
    return sections[-1].show(value)


def _padded(digits: int, value: float) -> Cell:
    return f"{value:0{digits}.0f}" if value >= 0 and value.is_integer() else value


def _duration(value: float) -> Cell:
    return timedelta(milliseconds=round(value * _DAY_MS)) if abs(value) < 10**8 else value


def _moment(from_1904: bool, bare_hour: bool, value: float) -> Cell:
    if not 0 <= value < 2_950_000:
        return value
    # Excel counts a 29 February 1900 that never was.
    days = 1462 if from_1904 else value < 60
    moment = datetime.fromisoformat("1899-12-30") + timedelta(days, 0, 0, round(value * _DAY_MS))
    if value < 1:
        return as_shown(moment.time()) if bare_hour else moment.time()
    return moment.date() if value.is_integer() else moment
