"""The company's settings, its zones and the travel times between them."""

from typing import Annotated

from pydantic import Field

from backend.api.fleet.lorries_and_drivers import Removal
from backend.api.http.routing import ANYONE, route
from backend.api.http.views import Page, PageQuery, View, page_of_list
from backend.company import setting_edits, zone_edits
from backend.company.countries import countries
from backend.company.places import other_names, supplied_names
from backend.company.settings import CompanySettings, PlanningSettings
from backend.company.zone_edits import TravelForm, ZoneForm, zone_called
from backend.company.zones import all_zones, set_times, within_zone_minutes
from backend.database import transaction
from backend.forms import Form, Name
from backend.models.accounts import PLANNERS, User
from backend.models.company import Zone


class CountryView(View):
    code: str
    time_zones: list[str]
    currency: str
    dialling_code: str


class Countries(View):
    countries: list[CountryView]


class ZoneView(View):
    name: str
    name_zh: str | None
    active: bool
    other_names: list[str] = Field(default_factory=list)
    """The towns and areas that stand for it."""
    supplied_names: list[str] = Field(default_factory=list)
    """Those that a district of Hong Kong starts with. They are model-written."""


class ZonePage(Page[ZoneView]):
    pass


class ZoneQuery(Form):
    # In the query, since a zone's name may hold a slash.
    name: Name


class TravelTable(View):
    minutes: dict[str, dict[str, float]]
    """The times that are set, by origin and then destination."""
    unknown_minutes: int
    within_zone_minutes: int = 0
    """What applies inside a zone where no time is set."""
    hong_kong_zones: int
    """How many of the districts that a company starts with are still in use."""


class TravelTimesForm(Form):
    times: Annotated[list[TravelForm], Field(max_length=2 * zone_edits.MOST_ZONES)]


@route("GET", "/countries", ANYONE)
def list_countries() -> Countries:
    """The countries that a company can be in, and what follows from each"""
    return Countries(countries=list(countries().values()))


@route("GET", "/settings/company", PLANNERS)
def read_company() -> CompanySettings:
    """Read the company's details"""
    return CompanySettings.load()


@route("PATCH", "/settings/company", PLANNERS)
def change_company(body: CompanySettings, user: User) -> CompanySettings:
    """Change those of the company's details that are sent"""
    return setting_edits.change_company(body, user)


@route("GET", "/settings/planning", PLANNERS)
def read_planning() -> PlanningSettings:
    """Read the run times, limits and objectives"""
    return PlanningSettings.load()


@route("PATCH", "/settings/planning", PLANNERS)
def change_planning(body: PlanningSettings, user: User) -> PlanningSettings:
    """Change those of the planning settings that are sent"""
    return setting_edits.change_planning(body, user)


@route("GET", "/zones", PLANNERS)
def list_zones(query: PageQuery) -> ZonePage:
    """List the zones, retired ones too"""
    found, cursor = page_of_list(all_zones(), query)
    return ZonePage(items=[_zone_view(zone) for zone in found], next=cursor)


@route("POST", "/zones", PLANNERS, status=201)
def add_zone(body: ZoneForm, user: User) -> ZoneView:
    """Add a zone"""
    return _zone_view(zone_edits.add_zone(body, user))


@route("PUT", "/zones", PLANNERS)
def change_zone(query: ZoneQuery, body: ZoneForm, user: User) -> ZoneView:
    """Rename, retire or restore a zone, or change its other names"""
    with transaction():
        return _zone_view(zone_edits.change_zone(zone_called(query.name), body, user))


@route("DELETE", "/zones", PLANNERS)
def remove_zone(query: ZoneQuery, user: User) -> Removal:
    """Delete a zone, or retire it if it has history"""
    with transaction():
        return Removal(deleted=zone_edits.remove_zone(zone_called(query.name), user))


@route("DELETE", "/hong-kong-zones", PLANNERS)
def remove_hong_kong_zones(user: User) -> None:
    """Remove the districts that a new company starts with"""
    zone_edits.remove_hong_kong_zones(user)


@route("GET", "/travel-times", PLANNERS)
def read_travel_times() -> TravelTable:
    """Read the travel times"""
    minutes: dict[str, dict[str, float]] = {}
    for (origin, destination), time in set_times().items():
        minutes.setdefault(origin, {})[destination] = time
    return TravelTable(
        minutes=minutes,
        unknown_minutes=PlanningSettings.load().unknown_travel_minutes,
        within_zone_minutes=within_zone_minutes(),
        hong_kong_zones=len(zone_edits.hong_kong_zones()),
    )


@route("PATCH", "/travel-times", PLANNERS)
def set_travel_times(body: TravelTimesForm, user: User) -> None:
    """Set or clear some travel times"""
    zone_edits.set_travel_times(body.times, user)


def _zone_view(zone: Zone) -> ZoneView:
    names = {"other_names": other_names(zone), "supplied_names": supplied_names(zone)}
    return ZoneView(**ZoneView.fields_of(zone, **names))
