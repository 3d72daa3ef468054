"""Payments that are not plain: a part payment, a bounced cheque and an overpayment."""

from decimal import Decimal

from sqlalchemy import select

from backend.billing.credit_limits import CreditLimitForm, credit_use, set_credit_limit
from backend.billing.payments import ReceiptForm, ReversalForm, record_payment, reverse_payment
from backend.billing.states import in_state
from backend.company import calendar
from backend.database import transaction
from backend.models.base import db
from backend.models.invoices import Invoice
from backend.models.payments import Payment
from backend.models.sales import Customer


@transaction()
def add_payments() -> None:
    unpaid = db.session.scalars(select(Invoice).where(in_state("unpaid")).order_by(Invoice.id))
    latest = {invoice.customer_id: invoice for invoice in unpaid}
    bounced, part_paid, *_, overpaid = latest.values()
    cheque = _pay(bounced, bounced.balance, "Cheque 204118")
    reverse_payment(cheque, ReversalForm(reason="The bank returned the cheque."), by=None)
    _pay(part_paid, part_paid.balance // 200 * 100, "Transfer, on account")
    _pay(overpaid, (overpaid.balance // 1000 + 2) * 1000, "Cheque 771530")

    customer = db.session.get_one(Customer, bounced.customer_id)
    customer.credit_limit = Decimal(0)
    if use := credit_use(customer):
        limit = CreditLimitForm(credit_limit=use.used // 10_000 * 10_000)
        set_credit_limit(customer, limit, by=None)


def _pay(invoice: Invoice, amount: Decimal, reference: str) -> Payment:
    form = ReceiptForm(
        customer_id=invoice.customer_id,
        amount=amount,
        paid_on=calendar.today() - 2 * calendar.ONE_DAY,
        reference=reference,
    )
    return record_payment(form, by=None)
