"""The demo's hires, its tandem lift and its orders with a window."""

from datetime import time, timedelta

from sqlalchemy import select

from backend.company import calendar
from backend.database import transaction
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.sales import Order
from backend.sales.hire_form import HireForm
from backend.sales.hires import orders_of, take_hire
from backend.sales.order_form import OrderForm, form_of
from backend.sales.orders import change_order, take_order


@transaction()
def add_hires() -> None:
    visitor = db.session.scalars(select(User).filter_by(role=Role.CUSTOMER)).one()
    usual = db.session.scalars(select(Order).filter_by(customer_id=visitor.customer_id)).first()
    assert usual
    today = calendar.today()

    def job(ahead: int, first: int, last: int, **more: object) -> OrderForm:
        day = today + timedelta(ahead)
        times = {"start": calendar.at(day, time(first)), "end": calendar.at(day, time(last))}
        return form_of(usual, **times, customer_ref=None, agreed_price=None, **more)

    light = {"lift_t": 2, "radius_m": 6, "payload_t": None}
    days = HireForm(
        order=job(1, 8, 17, nature="formwork", **light),
        last_day=today + timedelta(4),
        same_crew=True,
    )
    third = orders_of(take_hire(days, None))[2]
    change_order(third, form_of(third, end=calendar.at(third.day, time(13))), None)

    share = {"lift_t": 6, "radius_m": 6, "payload_t": None, "lift_only": True}
    site = dict.fromkeys(("pickup", "pickup_address", "pickup_site"))
    beam = job(2, 13, 17, nature="bridge beam", waypoints=[], **share, **site)
    take_hire(HireForm(order=beam, lorries=2, together=True), None)

    for first, latest in ((8, 11), (8, 16)):
        window = {"latest_start": calendar.at(today + timedelta(1), time(latest))}
        take_order(job(1, first, first + 2, nature="pallets", **light, **window), None)
