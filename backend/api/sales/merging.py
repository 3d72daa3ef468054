"""Customers that are one firm under two names."""

from datetime import date
from decimal import Decimal

from backend.api.http.routing import route
from backend.api.http.views import Said, View
from backend.api.sales.customers import CustomerView
from backend.company.names import find
from backend.forms import Form, Id, Name
from backend.models.accounts import STAFF, User
from backend.models.sales import Customer
from backend.sales.customers import customer_numbered, former_names, free_former_name
from backend.sales.merge_preview import preview_merge
from backend.sales.merging import MergeForm, merge_customers, pair_numbered
from backend.sales.twins import likely_pairs, likely_twins, tell_apart


class TypedName(Form):
    name: Name


class DistinctForm(Form):
    other: Id


class IdAndName(View):
    id: int
    name: str


class NameMatches(View):
    known: IdAndName | None
    """The customer that the name leads to, as its own or a former name."""
    likely: list[IdAndName]


class TwinPair(View):
    twin: IdAndName
    kept: IdAndName


class TwinPairs(View):
    items: list[TwinPair]


class FormerNames(View):
    items: list[IdAndName]


class MergeCounts(View):
    orders: int
    sites: int
    users: int
    quotes: int
    invoices: int
    payments: int


class MergePrice(View):
    ref: str
    day: date
    before: Decimal | None
    after: Decimal | None
    currency: str


class MergePreviewView(View):
    moving: MergeCounts
    notes: list[Said]
    prices: list[MergePrice]
    """Before tax, of the work not yet invoiced whose price would change."""


@route("POST", "/customers/<int:customer_id>/merge", STAFF)
def merge_customer(customer_id: int, body: MergeForm, user: User) -> CustomerView:
    """Merge a customer into another, which is returned. It cannot be undone."""
    twin, kept = pair_numbered(customer_id, body.into)
    return CustomerView.model_validate(merge_customers(twin, kept, user))


@route("GET", "/customers/<int:customer_id>/merge", STAFF)
def read_merge_preview(customer_id: int, query: MergeForm) -> MergePreviewView:
    """Preview a merge: what would move, and which prices would change"""
    return MergePreviewView.model_validate(preview_merge(*pair_numbered(customer_id, query.into)))


@route("GET", "/customers/<int:customer_id>/former-names", STAFF)
def list_former_names(customer_id: int) -> FormerNames:
    """List the names of the customers that were merged into this one"""
    return FormerNames.model_validate({"items": former_names(customer_numbered(customer_id))})


@route("DELETE", "/customers/<int:customer_id>/former-names/<int:name_id>", STAFF)
def free_name(customer_id: int, name_id: int, user: User) -> None:
    """Stop a former name leading to this customer"""
    free_former_name(customer_numbered(customer_id), name_id, user)


@route("POST", "/customers/<int:customer_id>/distinct", STAFF)
def mark_distinct(customer_id: int, body: DistinctForm, user: User) -> None:
    """Say that two customers with like names are different firms"""
    tell_apart(customer_id, body.other, user)


@route("GET", "/customer-matches", STAFF)
def match_name(query: TypedName) -> NameMatches:
    """Find the customer that a name leads to, or else those that it probably means"""
    known = find(Customer, query.name)
    likely = [] if known else likely_twins(query.name)
    return NameMatches.model_validate({"known": known, "likely": likely})


@route("GET", "/customer-twins", STAFF)
def list_twins() -> TwinPairs:
    """List up to 50 pairs of customers that are probably one firm"""
    pairs = [{"twin": twin, "kept": kept} for twin, kept in likely_pairs()]
    return TwinPairs.model_validate({"items": pairs})
