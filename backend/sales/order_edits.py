"""What a form that leaves out an order's newer fields means for them."""

from typing import Any

from backend.company.places import zones_named
from backend.fleet.site_limits import limits_at
from backend.models.sales import Customer, Order
from backend.sales.order_form import OrderForm, form_of
from backend.sales.order_places import ENDS, site_at
from backend.sales.order_times import WINDOW

_KEPT = ("lift_only", "customer_ref", "agreed_price", "waypoints")
OF_ITS_CUSTOMER = frozenset({"customer_ref", "agreed_price"})
"""These are not kept through a move to another customer, unless the form gives them."""


def with_the_rest(order: Order, form: OrderForm) -> OrderForm:
    """A program or a sheet that does not know of a field must not wipe it.

    A window ends with a new start, and a site with a new zone.
    """
    kept = [*_KEPT, *(WINDOW if form.start in (order.start, order.asked_start) else ())]
    kept += [
        f"{end}_site"
        for end in ENDS
        if getattr(order, f"{end}_site_id")
        if getattr(order, end) in zones_named(getattr(form, end) or getattr(order, end))
    ]
    if not (left_out := set(kept) - form.model_fields_set):
        return form
    stored = form_of(order)
    return form.model_copy(update={name: getattr(stored, name) for name in left_out})


def with_saved_sites(
    form: OrderForm, customer: Customer | None, order: Order | None = None
) -> OrderForm:
    """An end that is given by a saved site's address gets that site, and so its limits."""
    found: dict[str, str | None] = {}
    for end in ENDS:
        field, zone, address = f"{end}_site", getattr(form, end), getattr(form, f"{end}_address")
        is_new = order is None or address != getattr(order, f"{end}_address")
        if customer and zone and address and is_new and field not in form.model_fields_set:
            site = site_at(address, customer)
            if site and site.zone in zones_named(zone):
                found |= {field: site.name, f"{end}_address": site.address}
    return form.model_copy(update=found) if found else form


def without_its_sites(order: Order, form: OrderForm) -> OrderForm:
    """For a move to another customer, whose book they are not in. Their limits stay."""
    names = {site.name for site in order.sites}
    sites = {f"{end}_site": getattr(form, f"{end}_site") for end in ENDS}
    named = {*sites.values(), *(stop.site for stop in form.waypoints)}
    addresses = {form.pickup_address, form.dropoff_address, *(x.address for x in form.waypoints)}
    visited = [s for s in order.sites if s.name in named or s.address in addresses - {None}]
    changes: dict[str, Any] = limits_at(form, visited) if visited else {}
    changes |= {field: None for field, name in sites.items() if name in names}
    changes["waypoints"] = [
        stop.model_copy(update={"site": None}) if stop.site in names else stop
        for stop in form.waypoints
    ]
    return form.model_copy(update=changes)
