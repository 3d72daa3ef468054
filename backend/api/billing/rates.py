"""Rate cards, holidays and billing terms."""

from datetime import date
from decimal import Decimal

from flask import Response
from sqlalchemy import select
from sqlalchemy.orm import joinedload

from backend.api.billing.bill_views import SheetQuery, sheet
from backend.api.http.routing import route
from backend.api.http.views import Page, PageQuery, View, page_of_list
from backend.billing import rates
from backend.billing.rates import HolidayForm, RateCardForm
from backend.billing.settings import BillingSettings
from backend.forms import Date, Form
from backend.models.accounts import PLANNERS, STAFF, User
from backend.models.base import db
from backend.models.rates import ALWAYS, Holiday, RateCard
from scheduler_engine import Message


class RateCardView(View):
    id: int
    customer_id: int | None
    customer: str | None
    ton_metres: float
    hourly_rate: Decimal
    minimum_hours: float
    overtime_rate: Decimal | None
    overtime_after_hours: float
    night_percent: float
    holiday_percent: float
    cancellation_fee: Decimal
    cancellation_hours: float
    tax_percent: float
    starts_on: date | None = None
    half_day_rate: Decimal | None = None
    day_rate: Decimal | None = None
    waiting_rate: Decimal | None = None


class RateCardPage(Page[RateCardView]):
    pass


class HolidayView(View):
    day: date
    name: str


class HolidayPage(Page[HolidayView]):
    pass


class HolidayQuery(Form):
    day: Date


_COLUMNS = {
    "customer": Message("Customer"),
    "ton_metres": Message("Class (t·m)"),
    "hourly_rate": Message("Hourly rate"),
    "minimum_hours": Message("Minimum hours"),
    "overtime_rate": Message("Overtime rate"),
    "overtime_after_hours": Message("Overtime after (hours)"),
    "night_percent": Message("Night surcharge (%)"),
    "holiday_percent": Message("Holiday surcharge (%)"),
    "cancellation_fee": Message("Late cancellation fee"),
    "cancellation_hours": Message("Notice needed (hours)"),
    "tax_percent": Message("Tax (%)"),
    "starts_on": Message("For jobs from"),
    "half_day_rate": Message("Half-day rate"),
    "day_rate": Message("Day rate"),
    "waiting_rate": Message("Waiting, per hour"),
}


@route("GET", "/rate-cards", STAFF)
def list_rate_cards(query: PageQuery) -> RateCardPage:
    """List the rate cards: the standard ones, then each customer's own"""
    items, cursor = page_of_list(_all_cards(), query)
    return RateCardPage(items=items, next=cursor)


@route("GET", "/rate-cards/download", STAFF)
def download_rate_cards(query: SheetQuery) -> Response:
    """Download the rate cards"""
    return sheet("rate-cards", _COLUMNS, _all_cards(), query.format)


@route("POST", "/rate-cards", PLANNERS, status=201)
def add_rate_card(body: RateCardForm, user: User) -> RateCardView:
    """Add a rate card"""
    return _view(rates.save_rate_card(body, user))


@route("PUT", "/rate-cards/<int:card_id>", PLANNERS)
def change_rate_card(card_id: int, body: RateCardForm, user: User) -> RateCardView:
    """Change a rate card. Orders that are booked keep their terms."""
    return _view(rates.save_rate_card(body, user, card_id))


@route("DELETE", "/rate-cards/<int:card_id>", PLANNERS)
def remove_rate_card(card_id: int, user: User) -> None:
    """Remove a rate card"""
    rates.remove_rate_card(card_id, user)


@route("GET", "/holidays", STAFF)
def list_holidays(query: PageQuery) -> HolidayPage:
    """List the days that carry the holiday surcharge"""
    items, cursor = page_of_list(_all_holidays(), query)
    return HolidayPage(items=items, next=cursor)


@route("GET", "/holidays/download", STAFF)
def download_holidays(query: SheetQuery) -> Response:
    """Download the holidays"""
    columns = {"day": Message("Day"), "name": Message("Name")}
    return sheet("holidays", columns, _all_holidays(), query.format)


@route("PUT", "/holidays", PLANNERS)
def save_holiday(body: HolidayForm, user: User) -> HolidayView:
    """Add or rename a holiday"""
    return HolidayView.model_validate(rates.save_holiday(body, user))


@route("DELETE", "/holidays", PLANNERS)
def remove_holiday(query: HolidayQuery, user: User) -> None:
    """Remove a holiday"""
    rates.remove_holiday(query.day, user)


@route("GET", "/billing-terms", STAFF)
def read_terms() -> BillingSettings:
    """Read the night hours, the rounding and what invoices say"""
    return BillingSettings.load()


@route("PATCH", "/billing-terms", PLANNERS)
def change_terms(body: BillingSettings, user: User) -> BillingSettings:
    """Change some of the billing terms"""
    return rates.change_terms(body, user)


def _all_holidays() -> list[HolidayView]:
    holidays = db.session.scalars(select(Holiday).order_by(Holiday.day))
    return [HolidayView.model_validate(holiday) for holiday in holidays]


def _all_cards() -> list[RateCardView]:
    cards = db.session.scalars(
        select(RateCard).options(joinedload(RateCard.customer)).order_by(RateCard.starts_on)
    )
    return sorted(map(_view, cards), key=lambda card: (card.customer or "", card.ton_metres))


def _view(card: RateCard) -> RateCardView:
    customer = card.customer and card.customer.name
    starts_on = None if card.starts_on == ALWAYS else card.starts_on
    return RateCardView(**RateCardView.fields_of(card, customer=customer, starts_on=starts_on))
