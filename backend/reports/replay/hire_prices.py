"""What hiring a lorry for a past job cost, or would have cost."""

from decimal import Decimal
from typing import NamedTuple

from backend.billing.forms import Period
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.sales import Order
from backend.reports.groups import NEED, held_jobs, moment
from backend.subcontracting.ranking import active_pool
from backend.subcontracting.settings import OfferSettings
from scheduler_engine.problem import exact


class Price(NamedTuple):
    amount: Decimal
    paid: bool = False


class HirePrices:
    """It holds plain figures, so it outlasts the session's rows."""

    def __init__(self, period: Period) -> None:
        hires = held_jobs(period, Order.id, Assignment.hired_price, *NEED)
        # A price in a currency that the company has left cannot be added to the rest.
        paid = hires.where(Assignment.hired_price.is_not(None), Assignment.old_currency.is_(None))
        jobs = db.session.execute(paid).all()
        self._paid = {job.id: job.hired_price for job in jobs}
        listed = {(exact(p.ton_metres), p.price) for firm in active_pool() for p in firm.prices}
        # A job done as a favour says nothing of the next one's price.
        seen = {(moment(*job[2:]), job.hired_price) for job in jobs if job.hired_price}
        self._tariffs = (listed, seen)
        # Otherwise an order's own figure is in tonnes, or is what it earns.
        self._own_is_hire = OfferSettings.load().cost_basis == "prices"

    def of(self, order: Order) -> Price | None:
        if order.id in self._paid:
            return Price(self._paid[order.id], paid=True)
        if self._own_is_hire and order.subcontract_cost is not None and not order.old_currency:
            return Price(round(exact(order.subcontract_cost), 2))
        needed = order.moment
        for tariff in self._tariffs:
            if enough := [price for size, price in tariff if size >= needed]:
                return Price(min(enough))
        return None
