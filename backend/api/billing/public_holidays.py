"""The public holidays of the company's country."""

from datetime import date

from backend.api.http.caller import language
from backend.api.http.routing import route
from backend.api.http.views import View
from backend.billing.public_holidays import (
    ChosenHolidays,
    HolidayYear,
    public_holidays,
    save_holidays,
)
from backend.models.accounts import PLANNERS, User


class PublicHolidayView(View):
    day: date
    name: str
    general_only: bool
    """In Hong Kong, a general holiday that is not a statutory one."""
    saved: bool


class PublicHolidays(View):
    country: str | None
    subdivisions: dict[str, str]
    """The name of each, by its code."""
    holidays: list[PublicHolidayView]


@route("GET", "/public-holidays", PLANNERS)
def list_public_holidays(query: HolidayYear) -> PublicHolidays:
    """List a year's public holidays in the company's country. None is saved."""
    return PublicHolidays.model_validate(public_holidays(query, language()))


@route("POST", "/public-holidays", PLANNERS)
def add_holidays(body: ChosenHolidays, user: User) -> None:
    """Add several holidays at once"""
    save_holidays(body, user)
