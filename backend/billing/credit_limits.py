"""A customer's credit limit. It warns the office, and never refuses an order."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import select

from backend.billing.ageing import balances_on
from backend.billing.changes import announce
from backend.billing.charges import NOTHING, total_of
from backend.billing.payments import LargeSum
from backend.billing.prices import PriceList
from backend.billing.unbilled import unbilled_jobs
from backend.company.money import currency_now, decimals_of, money_text
from backend.database import transaction
from backend.forms import Form
from backend.models.accounts import STAFF, User
from backend.models.base import db
from backend.models.sales import CLOSED, Customer, Order
from scheduler_engine import Message


class CreditLimitForm(Form):
    credit_limit: LargeSum | None
    """In the company's currency. None takes the limit away, and 0 allows no credit."""


@dataclass(frozen=True)
class CreditUse:
    """With tax, and only what is in the company's currency."""

    limit: Decimal
    owed: Decimal
    unbilled: Decimal
    booked: Decimal

    @property
    def used(self) -> Decimal:
        return self.owed + self.unbilled + self.booked


@transaction()
def set_credit_limit(customer: Customer, form: CreditLimitForm, by: User | None) -> None:
    if customer.credit_limit == form.credit_limit:
        return
    customer.credit_limit = form.credit_limit
    if form.credit_limit is None:
        said = Message("The credit limit of {customer} was removed.", customer=customer.name)
    else:
        said = Message(
            "The credit limit of {customer} is now {amount}.",
            customer=customer.name,
            amount=money_text(form.credit_limit),
        )
    announce(said, by)


def credit_use(customer: Customer) -> CreditUse | None:
    """None, with no query made, for a customer that has no limit."""
    if customer.credit_limit is None:
        return None
    currency, decimals, prices = currency_now(), decimals_of(), PriceList()
    own = Order.customer_id == customer.id, Order.old_currency.is_(None)
    to_come = db.session.scalars(select(Order).where(*own, Order.status.not_in(CLOSED))).all()
    return CreditUse(
        customer.credit_limit,
        balances_on(date.max, customer.id).get((customer.id, currency), NOTHING),
        total_of(unbilled_jobs(*own), decimals),
        total_of([quote for order in to_come if (quote := prices.of_order(order))], decimals),
    )


def credit_warning(customer: Customer, to: User) -> Message | None:
    use = credit_use(customer) if to.role in STAFF else None
    if use is None or use.used <= use.limit:
        return None
    return Message(
        "{customer} is {amount} over its credit limit of {limit}.",
        customer=customer.name,
        amount=money_text(use.used - use.limit),
        limit=money_text(use.limit),
    )
