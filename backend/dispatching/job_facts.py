"""What a job takes from beyond its order's own row: its saved sites and its files."""

from sqlalchemy import select

from backend.fleet.site_limits import required
from backend.models.base import Json, db
from backend.models.dispatch import Assignment
from backend.models.order_files import OrderFile
from backend.models.sales import Order
from backend.models.sites import Site


def terms_at_sites(order: Order) -> Json:
    """What an offer may say of them. It has no name or address."""
    limits = required(order, ("max_gvw_t", "allowed_lorries"))
    return {
        "max_gvw_t": limits.get("max_gvw_t"),
        "needs_site_pass": "allowed_lorries" in limits,
        "waypoint_zones": [waypoint["zone"] for waypoint in order.waypoints],
    }


def places_of(order: Order) -> Json:
    """The saved site at each end, and the further stops with theirs."""
    waypoints = []
    for waypoint in order.waypoints:
        site = db.session.get(Site, waypoint["site_id"]) if waypoint["site_id"] else None
        place = {name: waypoint[name] for name in ("zone", "address", "note")}
        waypoints.append(place | {"site": _site(site, place["zone"], place["address"])})
    return {
        "pickup_site": _site(order.pickup_site, order.pickup, order.pickup_address),
        "dropoff_site": _site(order.dropoff_site, order.dropoff, order.dropoff_address),
        "waypoints": waypoints,
    }


def files_of(order: Order) -> list[OrderFile]:
    """Its own and its hire's, oldest first."""
    owned = OrderFile.order_id == order.id
    if order.hire_id:
        owned |= OrderFile.hire_id == order.hire_id
    return list(db.session.scalars(select(OrderFile).where(owned).order_by(OrderFile.id)))


def files_with(job: Assignment) -> list[OrderFile]:
    """Like `files_of`, for reading many jobs: most have none, and take no query."""
    return files_of(job.order) if job.order.hire_id or job.has_files else []


def map_pin_of(site: Site) -> list[float] | None:
    if site.latitude is None or site.longitude is None:
        return None
    return [site.latitude, site.longitude]


def _site(site: Site | None, zone: str, address: str | None) -> Json | None:
    if site is None:
        return None
    # An order with an address of its own may mean another gate, or another plot altogether.
    same_address = (zone, address) == (site.zone, site.address)
    return {
        "id": site.id,
        "name": site.name,
        "entry_notes": site.entry_notes,
        "same_address": same_address,
        "map_pin": map_pin_of(site) if same_address else None,
    }
