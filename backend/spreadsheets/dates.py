"""The usual spellings of dates and times of day, in English and Chinese."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Literal

from backend.spelling import SpellingError, tidy
from backend.spreadsheets.files.grid import Cell, cell_text
from scheduler_engine import Message

DateOrder = Literal["day-first", "month-first"]

DAY = timedelta(days=1)
_NOON = timedelta(hours=12)
_YEARS = range(2000, 2100)
_SERIAL_ZERO = date(1899, 12, 30)
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(
    r"\(?(?:\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b\.?"
    r"|(?:星期|禮拜|礼拜|[週周])[一二三四五六日天])\)?,?|\([一二三四五六日]\)"
)
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/. 年] ?(\d\d?) ?[-/. 月] ?(\d\d?) ?[日號号.]?")
_PACKED = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_CHINESE = re.compile(r"(?:(\d\d) ?年)? ?(\d\d?) ?月 ?(\d\d?) ?[日號号]?")
_EITHER_WAY = re.compile(r"(\d\d?) ?[-/. ] ?(\d\d?)(?: ?[-/. ] ?(\d{4}|\d\d))?\.?")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_NAMED = [
    re.compile(pattern)
    for pattern in (
        _DAY + r"[-/. ]*(?:of )?(?P<month>[a-z]{3,9})(?:[-/., ']*(?P<year>\d{4}|\d\d))?\.?",
        r"(?P<month>[a-z]{3,9})[-/. ]*" + _DAY + r"(?:[-/., ']+(?P<year>\d{4}|\d\d))?",
        r"(?P<year>\d{4})[-/. ]*(?P<month>[a-z]{3,9})[-/. ]*" + _DAY,
    )
]
_PERIOD = "上午|早上|早晨|清晨|朝早|上晝|凌晨|半夜|午夜|深夜|中午|正午|下午|下晝|傍晚|晚上|夜晚"
_CLOCK = re.compile(
    rf"(?P<before>{_PERIOD}|am|pm)? ?(?P<hour>\d\d??)"
    r"(?: ?[:.h時时點点]? ?(?P<minute>[0-5]\d)(?:分|:[0-5]\d(?:\.\d+)?)?"
    r"| ?[時时點点](?P<half>半)?正?)?"
    rf" ?(?P<after>[ap]\.? ?m?\.?|noon|nn|midnight|mn|h|hrs?|o'clock|{_PERIOD})?"
)
_CLOCK_AFTER_DATE = re.compile(
    rf"(.+?)(?:,? (?:at )?|(?<=\d)t|(?<=日))"
    rf"((?:{_PERIOD}) ?\d.*|\d\d?(?:[:時时點点]| ?[ap]\.?m).*)"
)
_MONTH = rf"(?<![a-z])(?:sept|{'|'.join(f'{name}|{name[:3]}' for name in _MONTHS)})(?![a-z])"
_IN_A_TITLE = re.compile(
    r"\d+[-/.]\d\d?[-/.]\d+|(?:\d+ ?年 ?)?\d\d? ?月 ?\d\d? ?[日號号]?"
    rf"|\b\d\d?(?:st|nd|rd|th)?(?: of)?[- ]?{_MONTH}(?:[-, ]+(?:20\d\d\b|\d\d$))?"
    rf"|{_MONTH} ?\d\d?(?:st|nd|rd|th)?\b(?:,? \d{{4}})?"
)
_SHORT_DATE = re.compile(r"(?<![\d:./-])(?:20\d{6}|\d\d?[-/.]\d\d?)(?![\d:./-])")
_DAY_NAMES = tuple(
    zip(("mon", "tue", "wed", "thu", "fri", "sat", "sun"), "一二三四五六日", strict=True)
)
_NUMERALS = re.compile(r"[〇○零一二兩三四五六七八九十廿卅]+(?=[年月日號号時时點点分])")
_DIGITS = str.maketrans("〇○零一二兩三四五六七八九", "0001223456789")
# A database writes a time of day on the first day of its calendar.
_FIRST_DAY = re.compile(r"^(?:1899-12-3[01]|1900-01-0[01]|30/12/1899|12/30/1899)[t ]")
_NEXT_DAY = re.compile(r"\(?(?:\+ ?1(?: ?d(?:ay)?)?|next day|翌日|次日)\)?(?![\d:])")
_NOON_AND_MIDNIGHT = {"noon": 12, "midday": 12, "中午": 12, "正午": 12, "midnight": 0, "午夜": 0}


def date_order_shown(cell: Cell) -> DateOrder | Literal["either"] | None:
    """Which of day and month this cell puts first; None where its form leaves no doubt."""
    if not isinstance(cell, str) or not (parts := _EITHER_WAY.fullmatch(_date_part(cell))):
        return None
    first, second = int(parts[1]), int(parts[2])
    if first == second or min(first, second) > 12 or min(first, second) == 0:
        return None
    return "day-first" if first > 12 else "month-first" if second > 12 else "either"


def lacks_year(cell: Cell) -> bool:
    parts = _date_parts(_date_part(cell), "day-first") if isinstance(cell, str) else None
    return parts is not None and parts[0] is None


def is_time_of_day(cell: Cell) -> bool:
    """A bare 8 is not, since it may as well be a zone's number."""
    text = _plain(cell_text(cell))
    return len(text) > 2 and _read_clock(text) is not None


def lacks_half_of_day(text: str) -> bool:
    """Whether this could be a twelve-hour clock's: 2:00 and 2點, but not 02:00 or 2am."""
    plain = _plain(text)
    both = _CLOCK_AFTER_DATE.fullmatch(plain)
    parts = _CLOCK.fullmatch(both[2] if both else plain)
    if parts is None or parts["before"] or parts["after"] not in (None, "o'clock"):
        return False
    return not parts["hour"].startswith("0") and int(parts["hour"]) <= 12


def span_halves(text: str) -> list[str]:
    """The start and the end of a cell that holds both."""
    plain = _plain(text)
    # A date may have hyphens of its own.
    spaced = re.split(r" [-~] | to | ?[至到~] ?", plain)
    return spaced if len(spaced) == 2 else re.split(r" ?(?:[-~至到]|\bto\b) ?", plain)


def without_days(text: str) -> str:
    """What is left of a title when its dates and weekdays are taken out."""
    return _SHORT_DATE.sub(" ", _IN_A_TITLE.sub(" ", _plain(text)))


def day_named(text: str) -> str | None:
    """The date in a banner or a tab's name, where 18/3 needs no year."""
    plain = _plain(text)
    # A tab's name cannot hold a stroke.
    if re.fullmatch(
        r"0[1-9](0[1-9]|[12]\d|3[01])|([12]\d|3[01])(0[1-9]|1[012])|1[012][123]\d", plain
    ):
        return f"{plain[:2]}/{plain[2:]}"
    found = _IN_A_TITLE.search(plain) or _SHORT_DATE.search(plain)
    return found[0] if found else None


def weekday_named(text: str) -> int | None:
    """1 is Monday."""
    if found := _WEEKDAY.search(unicodedata.normalize("NFKC", text).casefold()):
        word = found[0].strip("(),. ").replace("天", "日")
        return next(
            n for n, pair in enumerate(_DAY_NAMES, 1) if word[:3] in pair or word[-1] == pair[1]
        )
    return None


def dates_within(cell: Cell) -> list[Cell]:
    """The dates in a title such as "Bookings for 18/3/2027"."""
    if isinstance(cell, date):
        return [cell]
    return [found[0] for found in _IN_A_TITLE.finditer(_plain(cell_text(cell)))]


def read_date(cell: Cell, order: DateOrder, today: date) -> date:
    """`order` settles 3/4/2027, and a date with no year is the nearest such day to `today`."""
    day = None
    if isinstance(cell, date):
        day = cell.date() if isinstance(cell, datetime) else cell
    elif re.fullmatch(r"\d{5}([.,]\d+)?", text := _date_part(cell_text(cell))):
        day = _SERIAL_ZERO + timedelta(days=int(text[:5]))
    # A sheet keeps 3.10 typed for a date as the number 3.1.
    elif (parts := _date_parts(text, order)) and (isinstance(cell, str) or text.isdigit()):
        year, month, day_of_month = parts
        years = [today.year - 1, today.year, today.year + 1] if year is None else [year]
        days = []
        for candidate in years:
            with suppress(ValueError):
                days.append(date(candidate + 2000 * (candidate < 100), month, day_of_month))
        day = min(days, key=lambda near: abs(near - today), default=None)
    if day is None or day.year not in _YEARS:
        raise SpellingError(
            Message("“{text}” is not a date. Write it like 2027-03-18.", text=tidy(cell_text(cell)))
        )
    return day


def read_time(cell: Cell, order: DateOrder, today: date) -> timedelta | datetime:
    """The time since midnight (24:00 is a whole day), or the moment if the cell has a date too."""
    text = _plain(cell_text(cell))
    if isinstance(cell, datetime):
        if cell.year in _YEARS:
            return datetime.combine(cell, time()) + _since_midnight(cell.time())
        # A sheet holds 24:00 and later as a time on the first day of its calendar.
        if cell.year <= 1904:
            return _since_midnight(cell.time()) + DAY * (cell.date() > _SERIAL_ZERO)
    elif isinstance(cell, time):
        return _since_midnight(cell)
    elif isinstance(cell, date):
        if cell.year <= 1904:
            return DAY
    elif isinstance(cell, float) and 1 < cell < 24 and cell % 1:
        # A sheet keeps 8.30 as 8.3. But 8.5 and 8.25 may as well be hours and their fractions.
        if cell % 0.25 and (clock := _read_clock(f"{cell:.2f}")) and round(cell, 2) == cell:
            return clock
    elif (clock := _read_clock(text, typed=isinstance(cell, float))) is not None:
        return clock
    elif re.fullmatch(r"\d{5}[.,]\d+", text):
        midnight = datetime.combine(read_date(text, order, today), time())
        return midnight + _day_fraction("0." + text[6:])
    elif re.fullmatch(r"\d{4}-\d\d-\d\d[t ][\d:.]+ ?(z|[-+][\d:]+)", text):
        with suppress(ValueError):
            if (moment := datetime.fromisoformat(text.upper())).year in _YEARS:
                return moment
    elif (both := _CLOCK_AFTER_DATE.fullmatch(text)) and (
        clock := _read_clock(both[2])
    ) is not None:
        return datetime.combine(read_date(both[1], order, today), time()) + clock
    raise SpellingError(
        Message("“{text}” is not a time. Write it like 14:30.", text=tidy(cell_text(cell)))
    )


def read_hours(text: str) -> tuple[timedelta, timedelta]:
    """A start and an end in one cell, such as 08:00-12:00."""
    halves = span_halves(text)
    start, end = map(_read_clock, halves) if len(halves) == 2 else (None, None)
    if start is None or end is None:
        raise SpellingError(
            Message("“{text}” is not a start and an end. Write it like 08:00-12:00.", text=text)
        )
    # 2-5pm and 下午2:00-5:00 name the afternoon once.
    if start < _NOON <= end and start + _NOON < end and re.search("p", halves[1]):
        start += _NOON * (not re.search("a", halves[0]))
    elif end < _NOON <= start < end + _NOON and re.search(_PERIOD, halves[0]):
        end += _NOON * (not re.search(_PERIOD, halves[1]))
    return start, end


def _plain(text: str) -> str:
    plain = unicodedata.normalize("NFKC", tidy(text)).casefold()
    plain = _WEEKDAY.sub(" ", re.sub("[‐‑–—−]", "-", plain))
    return " ".join(_NUMERALS.sub(_in_digits, plain).split()).strip(", ")


def _in_digits(numerals: re.Match[str]) -> str:
    spelt = numerals[0].replace("廿", "二十").replace("卅", "三十").translate(_DIGITS)
    tens, ten, units = spelt.partition("十")
    return f"{tens or 1}{units or 0}" if ten else spelt


def _date_part(text: str) -> str:
    plain = _plain(text)
    both = _CLOCK_AFTER_DATE.fullmatch(plain)
    return both[1] if both else plain


def _date_parts(text: str, order: DateOrder) -> tuple[int | None, int, int] | None:
    if parts := _YEAR_FIRST.fullmatch(text) or _PACKED.fullmatch(text) or _CHINESE.fullmatch(text):
        return int(parts[1]) if parts[1] else None, int(parts[2]), int(parts[3])
    if parts := _EITHER_WAY.fullmatch(text):
        first, second = int(parts[1]), int(parts[2])
        day_first = first > 12 or (second <= 12 and order == "day-first")
        month, day = (second, first) if day_first else (first, second)
        return int(parts[3]) if parts[3] else None, month, day
    for pattern in _NAMED:
        if parts := pattern.fullmatch(text):
            for month, name in enumerate(_MONTHS, 1):
                if name.startswith(parts["month"]):
                    return int(parts["year"]) if parts["year"] else None, month, int(parts["day"])
    return None


def _read_clock(text: str, *, typed: bool = False) -> timedelta | None:
    """`typed` says that the sheet holds a number, where 0.25 can only be a part of a day."""
    text, next_day = _NEXT_DAY.subn("", _FIRST_DAY.sub("", text))
    text, later = text.strip(), DAY * bool(next_day)
    if text in _NOON_AND_MIDNIGHT:
        return timedelta(hours=_NOON_AND_MIDNIGHT[text]) + later
    if re.fullmatch(r"0[.,]\d+", text):
        # As text, 0.25 is 06:00 to a sheet and 00:25 to a person.
        return _day_fraction(text) if typed or not re.fullmatch(r"0.[0-5]\d", text) else None
    if re.fullmatch(r"\d{3}", text) and text.startswith("0"):
        return None
    parts = _CLOCK.fullmatch(text)
    if parts is None:
        return None
    hour = _hour_of_day(int(parts["hour"]), parts["before"] or parts["after"] or "")
    minute = 30 if parts["half"] else int(parts["minute"] or 0)
    # Night shifts are written on to 30:00, but a bare 30 is more likely 00:30 without its zeros.
    if hour is None or hour > (30 if ":" in text else 24):
        return None
    return timedelta(hours=hour, minutes=minute) + later


def _hour_of_day(hour: int, period: str) -> int | None:
    if period in ("", "h", "hr", "hrs", "o'clock"):
        return hour
    if period in ("noon", "nn", "中午", "正午"):
        return {11: 11, 12: 12, 13: 13, 1: 13, 2: 14}.get(hour)
    if period in ("midnight", "mn"):
        return 0 if hour in (0, 12) else None
    if period in ("晚上", "夜晚", "深夜", "半夜", "午夜"):
        return hour if hour < 5 or hour > 12 else (hour + 12) % 24
    if period.startswith("p") or period in ("下午", "下晝", "傍晚"):
        return hour % 12 + 12 if 0 < hour < 24 else None
    return hour % 12 if hour <= 12 else None


def _day_fraction(text: str) -> timedelta:
    return timedelta(minutes=round(float(text.replace(",", ".")) * 24 * 60))


def _since_midnight(clock: time) -> timedelta:
    # A sheet's arithmetic leaves 07:59:59.999 for 08:00.
    return timedelta(hours=clock.hour, minutes=clock.minute + (clock.second >= 30))
