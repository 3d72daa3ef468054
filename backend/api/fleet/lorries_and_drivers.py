"""Lorries and drivers."""

from pydantic import Field
from sqlalchemy import select

from backend.api.dispatching.phone_links import PhoneLink, links_of
from backend.api.fleet.doubt_views import DoubtView
from backend.api.fleet.requirement_views import LorryFigures
from backend.api.http.routing import route
from backend.api.http.views import Page, PageQuery, View, page_of_rows
from backend.company.edits import fetch
from backend.database import transaction
from backend.fleet import drivers, lorries
from backend.fleet.doubts import open_doubts
from backend.fleet.drivers import DriverForm
from backend.fleet.lorries import LorryForm
from backend.models.accounts import PLANNERS, STAFF, User
from backend.models.fleet import Driver, Lorry
from scheduler_engine.problem import Mounting


class DriverView(View):
    id: int
    code: str
    name: str | None
    label: str
    phone: str | None
    phone_links: list[PhoneLink] = links_of("phone")
    crane_types: list[str]
    working_days: list[int] = Field(default_factory=list)
    """1 is Monday."""
    active: bool


class LorryView(LorryFigures):
    id: int
    plate: str
    driver: DriverView | None
    ton_metres: float
    crane_type: str | None
    mounting: Mounting | None
    features: list[str]
    load_chart: list[list[float]]
    active: bool
    doubts: list[DoubtView] = Field(default_factory=list)
    """Figures that deserve a second look, and that no planner has confirmed."""


class DriverPage(Page[DriverView]):
    pass


class LorryPage(Page[LorryView]):
    pass


class Removal(View):
    deleted: bool
    """False where it has history, and so was retired."""


@route("GET", "/lorries", STAFF)
def list_lorries(query: PageQuery) -> LorryPage:
    """List the lorries, retired ones too"""
    found, cursor = page_of_rows(select(Lorry), Lorry, query)
    return LorryPage(items=[_view(lorry) for lorry in found], next=cursor)


@route("POST", "/lorries", PLANNERS, status=201)
def add_lorry(body: LorryForm, user: User) -> LorryView:
    """Add a lorry"""
    return _view(lorries.add_lorry(body.in_known_words(), user))


@route("PUT", "/lorries/<int:lorry_id>", PLANNERS)
def change_lorry(lorry_id: int, body: LorryForm, user: User) -> LorryView:
    """Change a lorry"""
    form = body.in_known_words()
    with transaction():
        return _view(lorries.change_lorry(fetch(Lorry, lorry_id), form, user))


@route("DELETE", "/lorries/<int:lorry_id>", PLANNERS)
def remove_lorry(lorry_id: int, user: User) -> Removal:
    """Delete a lorry, or retire it if it has history"""
    with transaction():
        return Removal(deleted=lorries.remove_lorry(fetch(Lorry, lorry_id), user))


@route("GET", "/drivers", STAFF)
def list_drivers(query: PageQuery) -> DriverPage:
    """List the drivers, retired ones too"""
    found, cursor = page_of_rows(select(Driver), Driver, query)
    return DriverPage(items=found, next=cursor)


@route("POST", "/drivers", PLANNERS, status=201)
def add_driver(body: DriverForm, user: User) -> DriverView:
    """Add a driver"""
    return DriverView.model_validate(drivers.add_driver(body.in_known_words(), user))


@route("PUT", "/drivers/<int:driver_id>", PLANNERS)
def change_driver(driver_id: int, body: DriverForm, user: User) -> DriverView:
    """Change a driver. Retiring one signs their phones out."""
    form = body.in_known_words()
    with transaction():
        driver = drivers.change_driver(fetch(Driver, driver_id), form, user)
        return DriverView.model_validate(driver)


@route("DELETE", "/drivers/<int:driver_id>", PLANNERS)
def remove_driver(driver_id: int, user: User) -> Removal:
    """Delete a driver, or retire them if they have history or an account"""
    with transaction():
        return Removal(deleted=drivers.remove_driver(fetch(Driver, driver_id), user))


def _view(lorry: Lorry) -> LorryView:
    return LorryView(**LorryView.fields_of(lorry, doubts=open_doubts(lorry)))
