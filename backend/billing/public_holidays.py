"""A country's public holidays, offered for the office to choose from.

The `holidays` package is imported only when it is asked, so no start-up pays for it.
"""

from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Annotated

from pydantic import Field
from sqlalchemy import select

from backend.billing.rates import HolidayForm, save_holiday
from backend.company.countries import HONG_KONG
from backend.company.settings import CompanySettings
from backend.database import transaction
from backend.errors import Invalid
from backend.forms import Form, Name
from backend.language import Language
from backend.models.accounts import User
from backend.models.base import db
from backend.models.rates import Holiday
from scheduler_engine import Message

if TYPE_CHECKING:
    from holidays import HolidayBase

_CHINESE = ("zh_HK", "zh_MO", "zh_TW")
_LONGEST_NAME = 120


class HolidayYear(Form):
    year: Annotated[int, Field(ge=2000, le=2099)]
    subdivision: Name | None = None


class ChosenHolidays(Form):
    holidays: Annotated[list[HolidayForm], Field(min_length=1, max_length=366)]


@dataclass(frozen=True)
class PublicHoliday:
    day: date
    name: str
    general_only: bool
    saved: bool


@dataclass(frozen=True)
class Offer:
    country: str | None
    subdivisions: dict[str, str] = field(default_factory=dict)
    holidays: list[PublicHoliday] = field(default_factory=list)


def public_holidays(asked: HolidayYear, language: Language) -> Offer:
    from holidays import country_holidays

    if (country := CompanySettings.load().home) is None:
        return Offer(None)
    try:
        known = country_holidays(country)
    except NotImplementedError:
        return Offer(country)
    if asked.subdivision and asked.subdivision not in known.subdivisions:
        raise Invalid.of({"subdivision": Message("The company's country has no such region.")})

    def days(category: str | None) -> dict[date, str]:
        spoken = _nearest(language, country, known)
        found = country_holidays(
            country, asked.subdivision, asked.year, language=spoken, categories=category
        )
        return {day: name for day, name in found.items() if day.year == asked.year}

    statutory = days(None)
    # The package files Hong Kong's general holidays as optional.
    general = days("optional") if country == HONG_KONG else {}
    saved = set(db.session.scalars(select(Holiday.day)))
    offered = [
        PublicHoliday(day, name[:_LONGEST_NAME], day not in statutory, day in saved)
        for day, name in sorted((general | statutory).items())
    ]
    aliases = known.get_subdivision_aliases()
    names = {code: (aliases.get(code) or [code])[0] for code in known.subdivisions}
    return Offer(country, names, offered)


@transaction()
def save_holidays(form: ChosenHolidays, by: User | None) -> None:
    """A day that is already a holiday keeps its name."""
    for holiday in form.holidays:
        if db.session.get(Holiday, holiday.day) is None:
            save_holiday(holiday, by)


def _nearest(language: Language, country: str, known: "HolidayBase") -> str | None:
    wanted = (*(_CHINESE if language == "zh-Hant" else ()), f"en_{country}", "en_US")
    return next((tag for tag in wanted if tag in known.supported_languages), known.default_language)
