"""Customers, and the terms that they order on."""

from datetime import time

from sqlalchemy import select

from backend.api.dispatching.phone_links import PhoneLink, links_of
from backend.api.http.caller import public_link
from backend.api.http.routing import route
from backend.api.http.views import PAGE_SIZE, Page, PageQuery, View
from backend.forms import Name
from backend.models.accounts import PLANNERS, STAFF, User
from backend.models.base import db
from backend.models.sales import Customer
from backend.sales import customers, settings
from backend.sales.customers import CustomerForm, customer_numbered
from backend.sales.search import customers_matching
from backend.sales.settings import SalesSettings


class CustomerView(View):
    id: int
    name: str
    phone: str | None
    phone_links: list[PhoneLink] = links_of("phone")
    email: str | None
    address: str | None
    priority: int
    preferred_lorries: list[str]
    barred_drivers: list[str]


class CustomerPage(Page[CustomerView]):
    pass


class CustomerQuery(PageQuery):
    q: Name | None = None


class SalesTerms(View):
    cutoff_days_before: int
    cutoff_at: time
    tracking_days: int
    orders_an_hour: int | None = None
    price_requests: bool = False
    price_request_url: str | None = None
    """The public page, while it is on."""


@route("GET", "/customers", STAFF)
def list_customers(query: CustomerQuery) -> CustomerPage:
    """List customers by name. `q` is part of a name or a phone number."""
    wanted = select(Customer).order_by(Customer.key)
    if query.q:
        wanted = wanted.where(Customer.id.in_(customers_matching(query.q)))
    first = int(query.cursor or 0)
    found = db.session.scalars(wanted.offset(first).limit(PAGE_SIZE + 1)).all()
    return CustomerPage(
        items=[CustomerView.model_validate(customer) for customer in found[:PAGE_SIZE]],
        next=str(first + PAGE_SIZE) if len(found) > PAGE_SIZE else None,
    )


@route("POST", "/customers", STAFF, status=201)
def add_customer(body: CustomerForm, user: User) -> CustomerView:
    """Add a customer"""
    return CustomerView.model_validate(customers.add_customer(body, user))


@route("GET", "/customers/<int:customer_id>", STAFF)
def read_customer(customer_id: int) -> CustomerView:
    """Read a customer"""
    return CustomerView.model_validate(customer_numbered(customer_id))


@route("PUT", "/customers/<int:customer_id>", STAFF)
def change_customer(customer_id: int, body: CustomerForm, user: User) -> CustomerView:
    """Change a customer. A newly barred driver loses that customer's coming jobs."""
    changed = customers.change_customer(customer_numbered(customer_id), body, user)
    return CustomerView.model_validate(changed)


@route("GET", "/settings/sales", STAFF)
def read_terms() -> SalesTerms:
    """Read the terms that customers order on, such as the cut-off for their changes"""
    return _terms(SalesSettings.load())


@route("PUT", "/settings/sales", PLANNERS)
def change_terms(body: SalesSettings, user: User) -> SalesTerms:
    """Change the terms that customers order on"""
    return _terms(settings.change_terms(body, user))


def _terms(terms: SalesSettings) -> SalesTerms:
    url = public_link("/ask") if terms.price_requests else None
    return SalesTerms(**SalesTerms.fields_of(terms, price_request_url=url))
