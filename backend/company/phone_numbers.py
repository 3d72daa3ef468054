"""Reads the numbers in what someone typed, for the links that ring them or open WhatsApp.

phonenumbers is imported on first use, so no start-up pays for it.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_NUMBER = re.compile(
    r"(?P<digits>\(?\+?\(?\d(?:[\d\s()./\u2010-\u2015\u2212-]*\d)?)"
    r"(?:[\s,(]*(?:ext(?:n|ension)?|x|#|[內内][線线]|分[機机]|[轉转])[\s.:]*(?P<extension>\d{1,6})(?!\d))?",
    re.IGNORECASE,
)
_SHORTEST_CODE, _SHORTEST_NUMBER = 3, 7


class Number(NamedTuple):
    typed: str
    """Its part of the text."""
    dialled: str
    """With a country's code only if it was typed with one, so a wrong setting breaks no call."""
    international: str | None = None
    """None if it cannot be a whole number, as with a short code."""
    valid: bool = False
    """Its range is in use. One that is only possible is dialled too, since new ranges open."""
    mobile: bool = False
    """Or it may be one."""

    @property
    def url(self) -> str:
        return f"tel:{self.dialled}"


def dialling_code(country: str) -> int:
    """0 for a place with no telephones of its own."""
    from phonenumbers import country_code_for_region

    return country_code_for_region(country)


@lru_cache(maxsize=4096)
def numbers_in(text: str, country_code: str) -> tuple[Number, ...]:
    """Such as the two of "Ken 9123 4567 / 2345 6789 ext 12". `country_code` is the firm's."""
    found: list[Number] = []
    for match in _NUMBER.finditer(unicodedata.normalize("NFKC", text)):
        *others, last = _split(match["digits"], country_code)
        if extension := match["extension"]:
            # A phone pauses at a comma, and then dials on.
            last = last._replace(dialled=f"{last.dialled},{_digits(extension)}")
        found += [*others, last]
    # Beside a number, a few digits are a gate or an hour. Alone they may be a short code.
    long = [n for n in found if n.international or len(n.dialled) >= _SHORTEST_NUMBER]
    codes = [n for n in found if len(n.dialled) >= _SHORTEST_CODE]
    return tuple({number.dialled: number for number in long or codes}.values())


def whatsapp_number(text: str, country_code: str) -> str:
    """The first mobile, or else the first whole number, as wa.me takes it. It may be empty."""
    numbers = sorted(
        numbers_in(text, country_code), key=lambda n: (not n.mobile, not n.international)
    )
    return (numbers[0].international or "").removeprefix("+") if numbers else ""


def _split(run: str, country_code: str) -> list[Number]:
    """A space, a dash or a slash may lie inside a number, or between two."""
    whole = _read(run, country_code)
    if whole.valid:
        return [whole]
    for gap in re.finditer(r"\s*[/-]\s*|\s+", run):
        first, rest = _read(run[: gap.start()], country_code), run[gap.end() :]
        if first.valid or (first.international and _is_another(first, gap[0], rest, whole)):
            return [first, *_split(rest, country_code)]
    return [whole]


def _is_another(first: Number, gap: str, rest: str, whole: Number) -> bool:
    """Where the first is only possible, it might be the start of a longer one."""
    return not whole.international and ("/" in gap or len(_digits(rest)) == len(first.dialled))


def _read(typed: str, country_code: str) -> Number:
    import phonenumbers as library

    digits = ("+" if "+" in typed else "") + _digits(typed)
    region = library.region_code_for_country_code(int(country_code))
    # People write 00 for + even where the way out is another, such as Hong Kong's 001.
    spellings = (f"+{digits[2:]}", digits) if digits.startswith("00") else (digits,)
    kinds, readings = library.PhoneNumberType, []
    for spelling in spellings:
        try:
            parsed = library.parse(spelling, region, keep_raw_input=True)
        except library.NumberParseException:
            continue
        kind = library.number_type(parsed)
        valid = kind != kinds.UNKNOWN
        length = library.is_possible_number_for_type_with_reason(parsed, kinds.FIXED_LINE_OR_MOBILE)
        if valid or length == library.ValidationResult.IS_POSSIBLE:
            full = library.format_number(parsed, library.PhoneNumberFormat.E164)
            local = parsed.country_code_source == library.CountryCodeSource.FROM_DEFAULT_COUNTRY
            mobile = kind in (kinds.MOBILE, kinds.FIXED_LINE_OR_MOBILE, kinds.UNKNOWN)
            readings.append(Number(typed, digits if local else full, full, valid, mobile))
    return max(readings, key=lambda number: number.valid, default=Number(typed, digits))


def _digits(text: str) -> str:
    return "".join(str(int(char)) for char in text if char.isdecimal())
