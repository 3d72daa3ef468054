"""The demo's saved sites, orders at them, and a job with further stops. The pins are made up."""

from datetime import time, timedelta

from sqlalchemy import select

from backend.company import calendar
from backend.company.hong_kong import DISTRICTS
from backend.database import transaction
from backend.demo.fleet import made_up_name, made_up_phone
from backend.dispatching.holdings import holdings_on
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.sales import Customer, Order, Status
from backend.models.sites import Site
from backend.sales.order_form import OrderForm
from backend.sales.orders import take_order
from backend.sales.site_form import SiteForm
from backend.sales.sites import add_site

# A site's name, address and zone, its entry notes, and the heaviest lorry that it lets in.
_SITES = (
    ("Main yard", "3 Rope Walk, Kwai Chung", "Kwai Tsing", "Ring the bell at the barrier.", None),
    ("Harbour Tower", "18 Tide Mill Road, Kowloon Bay", "Kwun Tong", "Gate 2, reverse in.", 30),
    ("Hill School", "7 Kite Lane, Fo Tan", "Sha Tin", "No lorries from 07:30 to 08:30.", 24),
)
_ENTRY = "Use the north gate and sign in at the hut.\nThe ramp is steep: keep the boom stowed."


@transaction()
def add_sites() -> None:
    visitors = {user.username: user for user in db.session.scalars(select(User))}
    visitor = db.session.get_one(Customer, visitors[Role.CUSTOMER].customer_id)
    others = select(Customer).where(Customer.id != visitor.id).order_by(Customer.key).limit(2)
    for turn, customer in enumerate([visitor, *db.session.scalars(others)]):
        book = _SITES if customer is visitor else (_SITES[0], _SITES[turn])
        first, second, *_ = [_site(customer, *entry) for entry in book]
        _order_between(first, second, 2 + turn)
    jobs = holdings_on(calendar.today()).values()
    _add_stops([job for job in jobs if job.driver_id == visitors[Role.DRIVER].driver_id])


def _site(
    customer: Customer, name: str, address: str, zone: str, notes: str, limit: float | None
) -> Site:
    district = next(place for place in DISTRICTS if place.name == zone)
    number = customer.id + len(name)
    form = SiteForm(
        customer=customer.name,
        name=name,
        address=address,
        zone=zone,
        map_pin=f"{district.latitude}, {district.longitude}",
        contact=made_up_name(80 + number),
        phone=made_up_phone(500 + number),
        entry_notes=notes,
        max_gvw_t=limit,
    )
    return add_site(form, None)


def _order_between(pickup: Site, dropoff: Site, days_ahead: int) -> None:
    start = calendar.at(calendar.today() + timedelta(days_ahead), time(9))
    form = OrderForm(
        customer=db.session.get_one(Customer, pickup.customer_id).name,
        nature="steel",
        start=start,
        end=start + timedelta(hours=3),
        lift_t=2,
        radius_m=6,
        pickup_site=pickup.name,
        dropoff_site=dropoff.name,
    )
    take_order(form, None)


def _add_stops(jobs: list[Assignment]) -> None:
    """To the next job, as if it had been ordered so. It keeps its lorry and its zones."""
    job = min(jobs, key=lambda j: (j.order.lift_only, j.step == Status.DONE, j.start))
    order: Order = job.order
    limit = max(30, (job.lorry and job.lorry.gvw_t) or 0)
    site = _site(
        order.customer, "Depot extension", "21 Ferry Hill Road", order.dropoff, _ENTRY, limit
    )
    order.dropoff_site, order.dropoff_address = site, site.address
    order.site_contact, order.site_phone = site.contact, site.phone
    if order.lift_only:
        order.pickup_site, order.pickup_address = site, site.address
        return
    order.waypoints = [
        {"zone": zone, "address": address, "note": note, "site_id": None}
        for zone, address, note in (
            (order.pickup, "40 Anvil Street", "Collect two spreader beams."),
            (order.dropoff, "9 Cooper Lane", "Drop one pallet at the side door."),
        )
    ]
