"""Letters about bills in the outbox: queueing one, and what came of it."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Literal

from sqlalchemy import ColumnElement, Select, select
from sqlalchemy.orm import contains_eager, selectinload

from backend import clock
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert, open_alerts, raise_alert
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.config import config
from backend.database import before_commit
from backend.dispatching.customer_news import language_spoken_by
from backend.errors import Conflict
from backend.language import Language, language_of
from backend.models.base import Json, db
from backend.models.invoices import Invoice
from backend.models.notifications import OutboxMessage
from backend.models.sales import Customer
from backend.models.sending import BillLetter, LetterKind
from backend.notifications import mail
from backend.notifications.drafts import WITHDRAWN
from backend.notifications.outbox import mail_unwritten
from backend.notifications.planners import listing
from scheduler_engine import Message

LANE = "mail (bills)"
"""Of its own, so that a month's invoices hold up no offer or warning."""
LetterState = Literal["waiting", "sent", "failed", "withdrawn"]
NOT_WITHDRAWN = OutboxMessage.error.is_distinct_from(WITHDRAWN)
_GIVEN_UP = OutboxMessage.due_at.is_(None) & OutboxMessage.sent_at.is_(None)
STANDING = ~_GIVEN_UP
"""It has gone, or is still to go."""

_ALERT = (AlertKind.SENDER_REFUSED, "bills")
_FAILURES_LISTED_FOR = timedelta(days=14)
_FAULTS = {
    mail.RECIPIENT_REFUSED: Message("The mail server refused the address."),
    mail.TOO_LARGE: Message("The mail server refused it as too large."),
    mail.NOT_WRITTEN: Message("The PDF could not be made. Try again, or see the server's log."),
    "expired": Message("It was not sent within a day."),
}


def mail_is_set_up() -> bool:
    return config().smtp_url is not None


def require_mail() -> None:
    if not mail_is_set_up():
        text = Message("This server has no mail set up. Its administrator sets CLOE_SMTP_URL.")
        raise Conflict(text, code="no-mail")


def address_of(customer: Customer) -> str | None:
    return customer.email if customer.email and mail.is_mailbox(customer.email) else None


def language_for(customer: Customer) -> Language:
    """One that has no account keeps the language of its last letter."""
    if spoken := language_spoken_by(customer):
        return spoken
    last = db.session.scalar(letters(BillLetter.customer_id == customer.id).limit(1))
    return language_of(last.message.payload["lang"] if last else None)


def letters(*conditions: ColumnElement[bool]) -> Select[BillLetter]:
    """Newest first. The conditions may be on the outbox row too."""
    found = select(BillLetter).join(OutboxMessage).options(contains_eager(BillLetter.message))
    return found.where(*conditions).order_by(BillLetter.id.desc())


def queue(
    kind: LetterKind,
    customer: Customer,
    address: str,
    language: Language,
    invoices: Sequence[Invoice],
    options: Json,
) -> BillLetter:
    letter = BillLetter(
        kind=kind,
        customer_id=customer.id,
        message=mail_unwritten(LANE, address, language, f"bill-{kind}"),
        invoices=list(invoices),
        options=options,
    )
    db.session.add(letter)
    before_commit(_take_back_failures)
    return letter


def state_of(message: OutboxMessage) -> LetterState:
    if message.sent_at:
        return "sent"
    if message.due_at:
        return "waiting"
    return "withdrawn" if message.error == WITHDRAWN else "failed"


def fault_of(message: OutboxMessage) -> Message | None:
    """Of its last try."""
    if message.error in (None, WITHDRAWN):
        return None
    other = Message("The mail server did not take it ({error}).", error=message.error)
    return _FAULTS.get(str(message.error), other)


def record_try(message: OutboxMessage) -> None:
    hint(STAFF_ROOM, Topic.BILLS)
    if state_of(message) == "failed":
        before_commit(_report_failures)


def _report_failures() -> None:
    """One alert lists them all, since a bad day at the mail server can fail a hundred."""
    if failures := _failures():
        text = Message(
            "These letters were not sent. Send them again from Bills, or ring the customer."
            "\n{letters}",
            letters=listing(failures, _failure_text),
        )
        raise_alert(*_ALERT, text)
    else:
        clear_alert(*_ALERT)


def _take_back_failures() -> None:
    if any(alert.key == ":".join(_ALERT) for alert in open_alerts()):
        _report_failures()


def _failures() -> list[BillLetter]:
    """The recent ones that no later letter has made up for."""
    recent = letters(OutboxMessage.created_at > clock.now() - _FAILURES_LISTED_FOR, NOT_WITHDRAWN)
    latest: dict[tuple[LetterKind, int], BillLetter] = {}
    for letter in db.session.scalars(recent.options(selectinload(BillLetter.invoices))):
        about = letter.invoices[0].id if letter.kind == LetterKind.INVOICE else letter.customer_id
        latest.setdefault((letter.kind, about), letter)
    return [letter for letter in latest.values() if state_of(letter.message) == "failed"]


def _failure_text(letter: BillLetter) -> Message:
    names = {
        LetterKind.STATEMENT: Message("Statement of account"),
        LetterKind.REMINDER: Message("Overdue reminder"),
    }
    return Message(
        "{what} to {customer} ({address}): {fault}",
        what=names.get(letter.kind) or letter.invoices[0].number,
        customer=db.session.get_one(Customer, letter.customer_id).name,
        address=letter.message.mail_to,
        fault=fault_of(letter.message),
    )
