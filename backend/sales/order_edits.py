"""What a form that leaves out an order's newer fields means for them."""

from typing import Any

from backend.company.zones import find_zone
from backend.fleet.site_limits import limits_at
from backend.models.sales import Order
from backend.sales.order_form import OrderForm, form_of
from backend.sales.order_places import ENDS
from backend.sales.order_times import WINDOW

_KEPT = ("lift_only", "customer_ref", "agreed_price", "waypoints")


def with_the_rest(order: Order, form: OrderForm) -> OrderForm:
    """A program or a sheet that does not know of a field must not wipe it.

    A window ends with a new start, and a site with a new zone.
    """
    kept = [*_KEPT, *(WINDOW if form.start in (order.start, order.asked_start) else ())]
    kept += [
        f"{end}_site"
        for end in ENDS
        if getattr(order, f"{end}_site_id")
        if find_zone(getattr(form, end) or getattr(order, end)) == getattr(order, end)
    ]
    if not (left_out := set(kept) - form.model_fields_set):
        return form
    stored = form_of(order)
    return form.model_copy(update={name: getattr(stored, name) for name in left_out})


def without_its_sites(order: Order, form: OrderForm) -> OrderForm:
    """For a move to another customer, whose book they are not in. Their limits stay."""
    names = {site.name for site in order.sites}
    sites = {f"{end}_site": getattr(form, f"{end}_site") for end in ENDS}
    named = {*sites.values(), *(stop.site for stop in form.waypoints)}
    changes: dict[str, Any] = limits_at(form, [site for site in order.sites if site.name in named])
    changes |= {field: None for field, name in sites.items() if name in names}
    changes["waypoints"] = [
        stop.model_copy(update={"site": None}) if stop.site in names else stop
        for stop in form.waypoints
    ]
    return form.model_copy(update=changes)
