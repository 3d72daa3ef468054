"""Whether an order was confirmed by mail, and the way to confirm it on WhatsApp."""

from collections.abc import Sequence
from typing import Literal

from backend.api.http.caller import language, public_link
from backend.api.http.views import LocalTime, View
from backend.config import config
from backend.models.accounts import STAFF, User
from backend.models.sales import Order
from backend.sales.confirmations import can_mail, is_coming, letter_of, whatsapp_confirmation


class MailedView(View):
    state: Literal["waiting", "sent", "failed"]
    address: str
    sent_at: LocalTime | None


class ConfirmationView(View):
    letter: MailedView | None = None
    whatsapp_url: str | None = None
    """This and the rest are for the office, while there is something to confirm."""
    can_mail: bool = False
    needs_address: bool = False
    """Mail is set up, but the customer has no address."""


def confirmation_view(orders: Sequence[Order], user: User) -> ConfirmationView:
    """For one order, or for a hire's. The letter is that of the first that is still to come."""
    coming = [order for order in orders if is_coming(order)]
    first, letter = (coming or orders)[0], None
    if found := letter_of(first):
        letter = MailedView(
            state="sent" if found.sent_at else "waiting" if found.due_at else "failed",
            address=found.mail_to or "",
            sent_at=found.sent_at,
        )
    if user.role not in STAFF or not coming:
        return ConfirmationView(letter=letter)
    coming = [order for order in coming if order.customer_id == first.customer_id]
    return ConfirmationView(
        letter=letter,
        # The same links as the page shows. A person reads the text, and then sends it.
        whatsapp_url=whatsapp_confirmation(coming, public_link(""), language()),
        can_mail=can_mail(first.customer),
        needs_address=bool(config().smtp_url and not first.customer.email),
    )
