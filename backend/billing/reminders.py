"""Reminding customers by mail of their overdue invoices."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Annotated

from pydantic import Field
from sqlalchemy import ColumnElement, func, select

from backend import clock
from backend.billing.ageing import ageing_on
from backend.billing.changes import announce
from backend.billing.letters import (
    NOT_WITHDRAWN,
    STANDING,
    address_of,
    language_for,
    mail_is_set_up,
    queue,
    require_mail,
)
from backend.billing.states import in_state
from backend.company import calendar
from backend.company.runs import first_time, is_free
from backend.company.settings import Settings
from backend.database import transaction
from backend.forms import Date, number_in
from backend.models.accounts import User
from backend.models.base import db
from backend.models.invoices import Invoice
from backend.models.notifications import OutboxMessage
from backend.models.sales import Customer
from backend.models.sending import LETTER_INVOICES, BillLetter, LetterKind
from scheduler_engine import Message

REMIND_FROM, REMIND_UNTIL = time(9), time(18)
_Days = Annotated[int, Field(ge=1, le=365), number_in(None)]


class ReminderSettings(Settings):
    key = "reminders"

    remind: bool = False
    remind_after_days: _Days = 7
    """How long an invoice is overdue before it brings a letter."""
    remind_every_days: _Days = 14
    remind_due_from: Date | None = None
    """Invoices that were due before this are left alone. Turning reminders on makes it that day."""


@dataclass(frozen=True)
class Reminder:
    customer: Customer
    invoices: list[Invoice]
    credit: dict[str, Decimal]
    """What the customer has in hand, by currency."""

    @property
    def owed(self) -> dict[str, Decimal]:
        sums: dict[str, Decimal] = defaultdict(Decimal)
        for invoice in self.invoices:
            sums[invoice.currency] += invoice.balance
        return sums


def settings_after(changes: ReminderSettings) -> ReminderSettings:
    """Old invoices may have been paid and never marked, so they count only if asked for."""
    before, sent = ReminderSettings.load(), changes.model_dump(exclude_unset=True)
    after = before.model_copy(update=sent)
    turned_on = after.remind and not before.remind and "remind_due_from" not in sent
    if turned_on or (after.remind and after.remind_due_from is None):
        after.remind_due_from = calendar.today()
    return after


@transaction()
def change_reminders(changes: ReminderSettings, by: User | None) -> None:
    after = settings_after(changes)
    if after.model_dump() == ReminderSettings.load().model_dump():
        return
    if after.remind:
        require_mail()
    ReminderSettings.change(**after.model_dump())
    # No letter goes before tomorrow, so that a slip can be seen and put right.
    first_time(_run_key(calendar.today()))
    on, off = Message("Overdue reminders set."), Message("Overdue reminders turned off.")
    announce(on if after.remind else off, by)


def next_run_day() -> date:
    today = calendar.today()
    to_come = is_free(_run_key(today)) and clock.now() < calendar.at(today, REMIND_UNTIL)
    return today if to_come else today + calendar.ONE_DAY


def send_due_reminders() -> None:
    settings, today = ReminderSettings.load(), calendar.today()
    if not (settings.remind and mail_is_set_up()):
        return
    if next_run_day() != today or clock.now() < calendar.at(today, REMIND_FROM):
        return
    # Worked out before the lock is taken. Each letter is checked again as it leaves.
    due = [each for each in reminders_due(settings, today) if address_of(each.customer)]
    with transaction():
        if not (first_time(_run_key(today)) and due):
            return
        for reminder in due:
            customer = reminder.customer
            if address := address_of(customer):
                to = address, language_for(customer)
                queue(LetterKind.REMINDER, customer, *to, reminder.invoices, {})
        announce(Message("Overdue reminders mailed: {count}.", count=len(due)), None)


def reminders_due(settings: ReminderSettings, day: date) -> list[Reminder]:
    """With those of customers who have no address."""
    lately = select(BillLetter.customer_id).join(OutboxMessage)
    # One that failed counts too, or a wrong address would fail afresh every day.
    lately = lately.where(BillLetter.kind == LetterKind.REMINDER, NOT_WITHDRAWN)
    lately = lately.where(OutboxMessage.created_at >= _within(settings.remind_every_days, day))
    return overdue(settings, day, Invoice.customer_id.not_in(lately))


def overdue(settings: ReminderSettings, day: date, which: ColumnElement[bool]) -> list[Reminder]:
    """Of these invoices, all that are overdue, for each customer with one that is late enough."""
    if not settings.remind:
        return []
    late = select(Invoice).where(in_state("unpaid"), which, Invoice.due_on < day)
    late = late.where(Invoice.due_on >= (settings.remind_due_from or day))
    by_customer = defaultdict(list)
    for invoice in db.session.scalars(late.order_by(Invoice.due_on, Invoice.id)):
        by_customer[invoice.customer_id].append(invoice)
    only = next(iter(by_customer)) if len(by_customer) == 1 else None
    credit: dict[int, dict[str, Decimal]] = defaultdict(dict)
    for (owner, currency), ageing in (ageing_on(day, only) if by_customer else {}).items():
        credit[owner][currency] = ageing.credit
    limit = day - timedelta(days=settings.remind_after_days)
    fresh, reminders = _first_mailed_since(_within(settings.remind_after_days, day)), []
    for owner, invoices in by_customer.items():
        customer, in_hand = db.session.get_one(Customer, owner), credit[owner]
        owed = Reminder(customer, invoices, in_hand).owed
        unmet = [each for each in invoices if owed[each.currency] > in_hand.get(each.currency, 0)]
        if any(each.due_on and each.due_on <= limit and each.id not in fresh for each in unmet):
            reminders.append(Reminder(customer, unmet, in_hand))
    return reminders


def _first_mailed_since(moment: datetime) -> set[int]:
    """An invoice with an early date may be overdue as it arrives, and its reader needs time."""
    mailed = select(LETTER_INVOICES.c.invoice_id).join(BillLetter).join(OutboxMessage)
    mailed = mailed.where(BillLetter.kind == LetterKind.INVOICE, STANDING)
    first = mailed.group_by(LETTER_INVOICES.c.invoice_id)
    return set(db.session.scalars(first.having(func.min(OutboxMessage.created_at) >= moment)))


def _within(days: int, day: date) -> datetime:
    """What came from this moment on is fewer than so many days old on the day."""
    return calendar.at(day - timedelta(days=days - 1))


def _run_key(day: date) -> str:
    return f"reminders:{day}"
