"""Each customer's book of sites, and the zone that a place is in."""

from typing import Annotated

from pydantic import Field

from backend.api.dispatching.phone_links import PhoneLink, links_of
from backend.api.http.routing import route
from backend.api.http.views import Page, PageQuery, View, page_of_list
from backend.api.sales.orders import ORDERING
from backend.company.places import zones_named
from backend.forms import Form, Line, Name
from backend.models.accounts import STAFF, User
from backend.models.sites import Site
from backend.sales import sites
from backend.sales.orders import order_for
from backend.sales.site_form import OFFICE_ONLY, SiteChange, SiteForm
from backend.sales.site_suggestions import suggest_sites


class SavedSite(View):
    id: int
    name: str
    zone: str
    address: str | None
    latitude: float | None
    longitude: float | None
    contact: str | None
    phone: str | None
    phone_links: list[PhoneLink] = links_of("phone")
    entry_notes: str | None
    max_gvw_t: float | None
    allowed_lorries: list[str] | None
    barred_drivers: list[str] | None
    """A customer gets null for these two."""
    active: bool


class SavedSitePage(Page[SavedSite]):
    pass


class SuggestedSite(View):
    name: str
    zone: str
    address: str
    contact: str | None
    phone: str | None
    times: int
    """How many bookings went there."""


class SuggestedSitePage(Page[SuggestedSite]):
    pass


class BookQuery(PageQuery):
    customer: Annotated[Name | None, Field(description="The office names the customer.")] = None


class PlaceQuery(Form):
    q: Annotated[Line, Field(description="A zone, a town or a street address.")]


class PlaceZones(View):
    zones: list[str]
    """More than one is a question for the user."""


@route("GET", "/sites", ORDERING)
def list_sites(query: BookQuery, user: User) -> SavedSitePage:
    """List a customer's sites by name, removed ones too"""
    customer = sites.book_owner(query.customer, user)
    found, cursor = page_of_list(sites.sites_of(customer) if customer else [], query)
    return SavedSitePage(items=[_view(site, user) for site in found], next=cursor)


@route("POST", "/sites", ORDERING, status=201)
def add_site(body: SiteForm, user: User) -> SavedSite:
    """Add a site, or bring back a removed one by its name

    The customer's coming orders at the same address get the site.
    """
    return _view(sites.add_site(body, user), user)


@route("PATCH", "/sites/<int:site_id>", ORDERING)
def change_site(site_id: int, body: SiteChange, user: User) -> SavedSite:
    """Change those of a site's fields that are sent, and its coming orders with it

    A customer who moves a site with an order past its cut-off gets 409 and `after-cutoff`.
    """
    return _view(sites.change_site(sites.site_for(user, site_id), body, user), user)


@route("DELETE", "/sites/<int:site_id>", ORDERING)
def remove_site(site_id: int, user: User) -> None:
    """Take a site out of the book. Its orders keep it."""
    sites.remove_site(sites.site_for(user, site_id), user)


@route("GET", "/site-suggestions", ORDERING)
def list_suggestions(query: BookQuery, user: User) -> SuggestedSitePage:
    """Addresses that a customer has used more than once, and has not saved"""
    customer = sites.book_owner(query.customer, user)
    return SuggestedSitePage(items=suggest_sites(customer) if customer else [], next=None)


@route("GET", "/orders/<int:order_id>/sites", ORDERING)
def list_order_sites(order_id: int, user: User) -> SavedSitePage:
    """The saved sites that an order calls at, in turn"""
    once = dict.fromkeys(order_for(user, order_id).sites)
    return SavedSitePage(items=[_view(site, user) for site in once], next=None)


@route("GET", "/places", ORDERING)
def find_place(query: PlaceQuery) -> PlaceZones:
    """The zones that a town or an address could be in"""
    return PlaceZones(zones=zones_named(query.q))


def _view(site: Site, user: User) -> SavedSite:
    hidden = {} if user.role in STAFF else dict.fromkeys(OFFICE_ONLY)
    return SavedSite(**SavedSite.fields_of(site, **hidden))
