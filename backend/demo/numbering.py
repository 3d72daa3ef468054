"""The demo firm came from other books, and its invoice numbers carry on from them."""

from backend.billing.settings import BillingSettings


def carry_on_numbering() -> None:
    BillingSettings.change(yearly_numbers=True, invoice_start=1041, credit_start=27)
