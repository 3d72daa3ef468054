"""Confirming new orders to their customer, by mail or on WhatsApp."""

from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import func, select

from backend import clock
from backend.company import audit
from backend.company.hints import hint_order
from backend.company.settings import CompanySettings
from backend.config import config
from backend.database import before_commit, remembered, transaction
from backend.dispatching.customer_news import mail_news
from backend.dispatching.delivery import whatsapp_url
from backend.errors import Conflict
from backend.language import Language, translate
from backend.models.accounts import User
from backend.models.base import db
from backend.models.confirmations import Confirmation
from backend.models.notifications import OutboxMessage
from backend.models.sales import CLOSED, Customer, Order
from backend.notifications.outbox import Notice, mail
from backend.sales.confirmation_text import confirmation_text, confirmation_title
from scheduler_engine import Message

# WhatsApp takes the whole text in a URL.
MOST_ON_WHATSAPP = 20


def confirm_later(order: Order) -> None:
    """However many orders a transaction takes, each customer gets one letter, as they then are."""
    if can_mail(order.customer):
        remembered("confirmations")[order.id] = None
        before_commit(_mail_gathered)


@transaction()
def confirm_again(order: Order, by: User) -> None:
    """With the rest of its hire. While a letter to the same address waits, it makes no other."""
    if not is_coming(order):
        raise Conflict(
            Message("Order {ref} is over, so there is nothing to confirm.", ref=order.ref)
        )
    if not can_mail(order.customer):
        raise Conflict(Message("This needs mail set up, and the customer's e-mail address."))
    last = letter_of(order)
    if last and last.due_at and last.mail_to == order.customer.email:
        return
    hired = select(Order).filter_by(hire_id=order.hire_id, customer_id=order.customer_id)
    for one in db.session.scalars(hired).all() if order.hire_id else [order]:
        confirm_later(one)
    said = Message("Sent a confirmation to {address}.", address=order.customer.email)
    audit.record(said, by, order)
    hint_order(order)


def follow_letter(order: Order, title: Message) -> None:
    """For news that makes its confirmation untrue."""
    if can_mail(order.customer) and letter_of(order):
        mail_news(order, title)


def whatsapp_confirmation(orders: Sequence[Order], site: str, language: Language) -> str:
    """A link that opens WhatsApp at their customer's number.

    The text is in `language` unless the customer's is known.
    """
    customer = orders[0].customer
    text = confirmation_text(orders, _language_of(customer) or language, site, MOST_ON_WHATSAPP)
    return whatsapp_url(customer.phone, text)


def can_mail(customer: Customer) -> bool:
    return bool(config().smtp_url and customer.email)


def is_coming(order: Order) -> bool:
    latest_start = order.latest_start if order.time_open else None
    end = (latest_start or order.start) + (order.end - order.start)
    return order.status not in CLOSED and clock.now() < end


def letter_of(order: Order) -> OutboxMessage | None:
    """The last that confirmed it to the customer that it now has."""
    own = (Confirmation.order_id == order.id, Confirmation.customer_id == order.customer_id)
    return db.session.scalar(select(OutboxMessage).join(Confirmation).where(*own))


def _mail_gathered() -> None:
    gathered, by_customer = remembered("confirmations"), defaultdict(list)
    for order in db.session.scalars(select(Order).where(Order.id.in_(gathered)).order_by(Order.id)):
        if is_coming(order):
            by_customer[order.customer].append(order)
    gathered.clear()
    for customer, orders in by_customer.items():
        _mail(customer, orders)


def _mail(customer: Customer, orders: list[Order]) -> None:
    languages: list[Language] = ["en", "zh-Hant"] if CompanySettings.load().in_hong_kong else ["en"]
    if known := _language_of(customer):
        languages = [known]
    title = " / ".join(translate(confirmation_title(orders), one) for one in languages)
    # Never the request's host, which whoever sends the request can choose.
    texts = (confirmation_text(orders, one, config().public_url) for one in languages)
    body, topic = "\n\n* * *\n\n".join(texts), f"confirmation-{orders[0].id}"
    notice = Notice(Message("{note}", note=title), Message("{note}", note=body), "", topic)
    if customer.email and mail(customer.email, notice):
        letter = db.session.scalar(select(func.max(OutboxMessage.id)).filter_by(topic=topic))
        for order in orders:
            db.session.merge(
                Confirmation(order_id=order.id, customer_id=customer.id, message_id=letter)
            )


def _language_of(customer: Customer) -> Language | None:
    """That of its accounts, if they agree."""
    theirs = select(User.language).filter_by(customer_id=customer.id, active=True)
    known = {language for language in db.session.scalars(theirs) if language}
    return known.pop() if len(known) == 1 else None
