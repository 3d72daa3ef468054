"""The demo's rate cards, and two weekly billing runs. The latest week waits to be billed."""

from datetime import date, time, timedelta
from decimal import Decimal
from random import Random

from sqlalchemy import select

from backend import clock
from backend.billing.corrections import BilledExtra, CorrectionForm, correct_job
from backend.billing.forms import Period
from backend.billing.invoices import (
    CreditForm,
    InvoiceForm,
    PaymentForm,
    issue_credit_note,
    issue_invoice,
    mark_paid,
)
from backend.billing.settings import BillingSettings
from backend.billing.statements import SettlementForm, settle_statement, statements
from backend.company import calendar
from backend.database import transaction
from backend.demo.fleet import made_up_name
from backend.demo.past import DAYS, event_id
from backend.demo.trade import Trade
from backend.dispatching.holdings import assignments
from backend.models.base import db
from backend.models.dispatch import EventType, JobEvent
from backend.models.invoices import Invoice
from backend.models.rates import Holiday, RateCard
from backend.models.sales import Customer, Order, Status

_HOURLY_RATES = {16: 560, 24: 720, 32: 840, 50: 1100, 80: 1600, 110: 2050, 160: 2800}
_OWN_RATES = {"Jade Peak Steel": (16, 24, 32), "Red Junk Logistics": (24, 32)}
_EXTRAS = (
    {"kind": "toll", "amount": "50.00", "note": "Harbour tunnel"},
    {"kind": "toll", "amount": "100.00", "note": "Harbour tunnel, both ways"},
    {"kind": "parking", "amount": "80.00"},
    {"kind": "other", "amount": "450.00", "note": "Rigger"},
)
_WEEK = timedelta(days=7)


@transaction()
def add_bills(trade: Trade, random: Random) -> None:
    today = calendar.today()
    _add_rates(today)
    _add_extras(today, random)
    _cancel_late(trade, today - timedelta(days=2))
    first_day = today - timedelta(days=DAYS)
    to_invoice = Order.day < first_day + 2 * _WEEK, Order.customer_id % 2 == 1
    for order in db.session.scalars(select(Order).where(*to_invoice)):
        order.customer_ref = f"PO-{41000 + order.id}"
    try:
        older = _bill_week(first_day)
        _credit_and_rebill(older[0], older[1])
        newer = _bill_week(first_day + _WEEK)
    finally:
        clock.set_to(None)
    for invoice in (*random.sample(older, len(older) * 5 // 6), *newer[::3]):
        if invoice.balance:
            paid_on = invoice.issued_on + timedelta(days=random.randint(2, 6))
            reference = f"Cheque {random.randint(100_000, 999_999)}"
            mark_paid(invoice, PaymentForm(paid_on=paid_on, reference=reference), by=None)


def _add_rates(today: date) -> None:
    BillingSettings.change(
        sundays_are_holidays=True,
        payment_days=10,
        registration="Business registration 00000000",
        payment_details="Transfer to Example Bank, account 000-000000-000.\n"
        "Please quote the invoice number.",
    )
    db.session.add_all(_card(size, rate) for size, rate in _HOURLY_RATES.items())
    for customer in db.session.scalars(select(Customer).where(Customer.name.in_(_OWN_RATES))):
        sizes = _OWN_RATES[customer.name]
        db.session.add_all(_card(size, _HOURLY_RATES[size] - 60, customer) for size in sizes)
    db.session.add(Holiday(day=date(today.year, 12, 25), name="Christmas Day"))
    db.session.add(Holiday(day=date(today.year + 1, 1, 1), name="New Year's Day"))


def _card(size: int, hourly_rate: int, customer: Customer | None = None) -> RateCard:
    rate = Decimal(hourly_rate)
    return RateCard(
        customer=customer,
        ton_metres=size,
        hourly_rate=rate,
        minimum_hours=4,
        overtime_rate=rate * Decimal("1.5"),
        half_day_rate=rate * 4 - 100 if customer else None,
        day_rate=rate * 7 if customer else None,
        waiting_rate=rate / 2,
        night_percent=30,
        holiday_percent=50,
        cancellation_fee=rate * 2,
    )


def _add_extras(today: date, random: Random) -> None:
    for job in assignments(Order.day < today, Order.status == Status.DONE, Order.id % 6 == 0):
        ticket = JobEvent(id=str(event_id(random)), assignment_id=job.id, type=EventType.TICKET)
        ticket.at = ticket.received_at = job.done_at or job.end
        ticket.details = {"signer": made_up_name(job.id % 70), "extras": [random.choice(_EXTRAS)]}
        db.session.add(ticket)


def _cancel_late(trade: Trade, day: date) -> None:
    order = trade.order_at(calendar.at(day, time(14)))
    order.status, order.cancelled_at = Status.CANCELLED, calendar.at(day, time(9, 20))


def _bill_week(first_day: date) -> list[Invoice]:
    clock.set_to(calendar.at(first_day + _WEEK, time(10)))
    week = Period(first_day=first_day, last_day=first_day + _WEEK - calendar.ONE_DAY)
    done = select(Order.customer_id).where(week.covers(Order.day), Order.status == Status.DONE)
    for statement in statements(week):
        settle_statement(statement.subcontractor_id, SettlementForm(**dict(week)), by=None)
    return [
        issue_invoice(InvoiceForm(customer_id=customer_id, **dict(week)), by=None)
        for customer_id in sorted(set(db.session.scalars(done)))
    ]


def _credit_and_rebill(written_off: Invoice, replaced: Invoice) -> None:
    goodwill = CreditForm(
        reason="The crane could not be used, so there is no charge.",
        order_ids=[written_off.jobs[0].order_id],
        bill_again=False,
    )
    issue_credit_note(written_off, goodwill, by=None)
    issue_credit_note(replaced, CreditForm(reason="The agreed discount was left out."), by=None)
    discount = BilledExtra(note="Agreed discount", amount=Decimal(-300))
    correct_job(replaced.jobs[0].order_id, CorrectionForm(extras=[discount]), by=None)
    again = InvoiceForm(
        customer_id=replaced.customer_id,
        first_day=replaced.first_day,
        last_day=replaced.last_day,
        note=f"Replaces {replaced.number}.",
    )
    issue_invoice(again, by=None)
