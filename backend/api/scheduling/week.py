"""A week's orders against the fleet."""

from datetime import date

from pydantic import Field

from backend.api.http.routing import route
from backend.api.http.views import LocalTime, Said, View
from backend.api.scheduling.days import day_in_path
from backend.models.accounts import PLANNERS
from backend.sales.week import week_from


class WeekClassView(View):
    ton_metres: float | None
    """Null for the orders that are beyond every crane."""
    lorries: int


class ClassLoadView(View):
    needed: int
    """The most lorries at one time."""
    able: int
    spare: int
    """After the class has helped with smaller jobs."""
    short: int
    """After larger cranes have helped."""
    short_at: LocalTime | None
    short_if_renewed: int
    """If the papers that are valid today are renewed in time."""
    pencilled: int = 0
    """The most lorries at one time that open quotes ask for. No other figure counts them."""


class PencilledView(View):
    id: int
    ref: str
    customer: str
    lorries: int


class AwayView(View):
    reason: Said
    plates: list[str]


class WeekDayView(View):
    day: date
    closed: bool
    orders: int
    subcontracted: int
    short: int
    short_if_renewed: int
    loads: list[ClassLoadView]
    """One for each of the week's classes."""
    away: list[AwayView]
    lapsing: list[Said]
    """The papers whose last day this is."""
    quotes: list[PencilledView] = Field(default_factory=list)
    """The open quotes for work that starts on this day."""
    short_if_accepted: int = 0
    """What `short` would be if every open quote were accepted."""


class WeekView(View):
    classes: list[WeekClassView]
    days: list[WeekDayView]


@route("GET", "/days/<day>/week", PLANNERS)
def read_week(day: str) -> WeekView:
    """The lorries needed and able to work in each crane class, for seven days from this one"""
    return WeekView.model_validate(week_from(day_in_path(day)))
