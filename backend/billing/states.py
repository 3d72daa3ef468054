"""Where an invoice stands. It follows from the amounts and the day, so it is never stored."""

from typing import Literal

from sqlalchemy import ColumnElement, type_coerce

from backend.company import calendar
from backend.models.base import Money
from backend.models.invoices import Invoice, InvoiceKind

InvoiceState = Literal["unpaid", "overdue", "paid", "refund-due", "credited", "credit-note"]
BALANCE = type_coerce(Invoice.total - Invoice.credited - Invoice.paid, Money)


def state_of(invoice: Invoice) -> InvoiceState:
    if invoice.kind == InvoiceKind.CREDIT_NOTE:
        return "credit-note"
    if invoice.balance > 0:
        return "overdue" if invoice.due_on and invoice.due_on < calendar.today() else "unpaid"
    if invoice.balance < 0:
        return "refund-due"
    return "credited" if invoice.credited and not invoice.paid else "paid"


def in_state(state: InvoiceState) -> ColumnElement[bool]:
    """The same as a condition, but for this: the unpaid include the overdue."""
    if state == "credit-note":
        return Invoice.kind == InvoiceKind.CREDIT_NOTE
    all_credited = (Invoice.credited != 0) & (Invoice.paid == 0)
    conditions = {
        "unpaid": BALANCE > 0,
        "overdue": (BALANCE > 0) & (Invoice.due_on < calendar.today()),
        "refund-due": BALANCE < 0,
        "credited": (BALANCE == 0) & all_credited,
        "paid": (BALANCE == 0) & ~all_credited,
    }
    return (Invoice.kind == InvoiceKind.INVOICE) & conditions[state]
