"""What follows from a country: its time zones, currency, dialling code and order of dates.

Babel is imported only when a country is chosen, so no start-up pays for it.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from backend.company.phone_numbers import dialling_code

HONG_KONG = "HK"


@dataclass(frozen=True)
class Country:
    code: str
    time_zones: list[str]
    currency: str
    dialling_code: str


@cache
def _countries_of_time_zones() -> dict[str, str]:
    table = files("tzdata.zoneinfo").joinpath("zone.tab").read_text(encoding="utf-8")
    rows = (line.split("\t") for line in table.splitlines() if not line.startswith("#"))
    return {time_zone: code for code, _, time_zone, *_ in rows}


def country_of(time_zone: str) -> str | None:
    return _countries_of_time_zones().get(time_zone)


@cache
def countries() -> dict[str, Country]:
    """By ISO code. A place with no money or telephones of its own is left out."""
    from babel.numbers import get_territory_currencies

    time_zones = defaultdict(list)
    for time_zone, code in _countries_of_time_zones().items():
        time_zones[code].append(time_zone)
    return {
        code: Country(code, sorted(zones), currencies[0], str(dialled))
        for code, zones in sorted(time_zones.items())
        if (currencies := get_territory_currencies(code))
        if (dialled := dialling_code(code))
    }


def writes_day_first(code: str) -> bool:
    from babel import Locale, UnknownLocaleError

    try:
        return not Locale.parse(f"und_{code}").date_formats["short"].pattern.startswith("M")
    except UnknownLocaleError:
        return True
