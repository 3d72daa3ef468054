"""Customers' accounts: who owes what, each one's statement, and its credit limit."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from types import SimpleNamespace
from typing import Any

from flask import Response
from sqlalchemy import select

from backend.api.billing.bill_views import SheetQuery, sheet
from backend.api.billing.payments import PaymentShare
from backend.api.http.routing import route
from backend.api.http.views import DayQuery, Page, Said, View, page_of_list
from backend.billing import credit_limits, payments
from backend.billing.ageing import HEADINGS, Ageing, ageing_on
from backend.billing.allocations import credit_of, refunds_due
from backend.billing.credit_limits import CreditLimitForm, credit_use
from backend.billing.forms import Period
from backend.billing.ledger import CustomerStatement, EntryKind, account_holder, customer_statement
from backend.billing.payments import CurrencyForm
from backend.company import calendar
from backend.company.money import spelt
from backend.company.names import find
from backend.forms import Date, Form, Name
from backend.models.accounts import STAFF, Role, User
from backend.models.base import db
from backend.models.sales import Customer
from scheduler_engine import Message

_READERS = STAFF | {Role.CUSTOMER}
_AGEING_COLUMNS = {"customer": Message("Customer"), "currency": Message("Currency"), **HEADINGS}
_ENTRY_COLUMNS = {
    "day": Message("Date"),
    "description": Message("Description"),
    "reference": Message("Reference"),
    "due_on": Message("Due"),
    "currency": Message("Currency"),
    "amount": Message("Amount"),
    "balance": Message("Balance"),
}
_ALL_TIME = Period(first_day=date(2000, 1, 1), last_day=date(2099, 12, 31))
_OWN_CURRENCY = CurrencyForm()


class AgeingSheetQuery(DayQuery, SheetQuery):
    pass


class LedgerQuery(Period):
    """All time, unless it says otherwise."""

    first_day: Date = _ALL_TIME.first_day
    last_day: Date = _ALL_TIME.last_day


class LedgerSheetQuery(LedgerQuery, SheetQuery):
    pass


class CreditQuery(Form):
    customer: Name


class AgeingView(View):
    """By days overdue. The five less `credit` make `balance`."""

    currency: str
    not_due: Decimal
    days_1_30: Decimal
    days_31_60: Decimal
    days_61_90: Decimal
    over_90: Decimal
    credit: Decimal
    balance: Decimal
    overdue: Decimal


class CustomerAgeing(AgeingView):
    customer_id: int
    customer: str


class AgeingPage(Page[CustomerAgeing]):
    day: date
    totals: list[AgeingView]
    """Of all pages, for each currency."""


class LedgerEntry(View):
    day: date
    kind: EntryKind
    description: Said
    reference: str | None
    due_on: date | None
    amount: Decimal
    """What it adds to the debt, so a payment's is negative."""
    balance: Decimal
    invoice_id: int | None
    payment_id: int | None
    reversed_on: date | None
    """When this payment or refund was reversed, which may be after the period."""


class LedgerView(View):
    currency: str
    opening: Decimal
    entries: list[LedgerEntry]
    closing: Decimal
    ageing: AgeingView


class CustomerStatementView(View):
    customer_id: int
    customer: str
    first_day: date
    last_day: date
    accounts: list[LedgerView]
    """One for each currency."""


class CreditUseView(View):
    limit: Decimal
    owed: Decimal
    unbilled: Decimal
    booked: Decimal
    used: Decimal


class CreditCheck(View):
    credit_limit: CreditUseView | None


class AccountBalance(AgeingView):
    unallocated: Decimal
    """The credit that can be used or refunded. Negative after a refund of money since reversed."""
    refunds_due: list[PaymentShare]
    """Paid on invoices that were then credited. It can be used too."""


class CustomerAccount(CreditCheck):
    customer_id: int
    customer: str
    balances: list[AccountBalance]


@route("GET", "/accounts", STAFF)
def read_ageing(query: DayQuery) -> AgeingPage:
    """What each customer owed at the end of a day, by how long it was overdue"""
    day = query.date or calendar.today()
    rows = _aged(day)
    totals: dict[str, Ageing] = defaultdict(Ageing)
    for row in rows:
        for name in HEADINGS:
            totals[row.currency].add(name, getattr(row, name))
    items, cursor = page_of_list(rows, query)
    sums = [AgeingView(**_fields(AgeingView, total, c)) for c, total in sorted(totals.items())]
    return AgeingPage(items=items, next=cursor, day=day, totals=sums)


@route("GET", "/accounts/download", STAFF)
def download_ageing(query: AgeingSheetQuery) -> Response:
    """Download the ageing report"""
    day = query.date or calendar.today()
    return sheet(f"ageing-{day}", _AGEING_COLUMNS, _aged(day), query.format)


@route("GET", "/accounts/<int:customer_id>", STAFF)
def read_account(customer_id: int, user: User) -> CustomerAccount:
    """A customer's balances today, its credit, and how much of its limit it has used"""
    customer = account_holder(user, customer_id)
    balances = [
        _balance_view(customer_id, c, aged)
        for (_, c), aged in sorted(ageing_on(calendar.today(), customer_id).items())
    ]
    return CustomerAccount(
        customer_id=customer_id,
        customer=customer.name,
        balances=balances,
        credit_limit=_use_view(customer),
    )


@route("GET", "/accounts/<int:customer_id>/statement", _READERS)
def read_statement(customer_id: int, query: LedgerQuery, user: User) -> CustomerStatementView:
    """A customer's statement for a period. A customer reads only its own."""
    return _statement_view(customer_statement(account_holder(user, customer_id), query))


@route("GET", "/accounts/mine/statement", {Role.CUSTOMER})
def read_own_statement(query: LedgerQuery, user: User) -> CustomerStatementView:
    """The caller's own statement for a period"""
    return read_statement(user.customer_id or 0, query, user)


@route("GET", "/accounts/<int:customer_id>/statement/download", _READERS)
def download_statement(customer_id: int, query: LedgerSheetQuery, user: User) -> Response:
    """Download a customer's statement"""
    statement = customer_statement(account_holder(user, customer_id), query)
    return sheet(f"statement-{customer_id}", _ENTRY_COLUMNS, _lines(statement), query.format)


@route("POST", "/accounts/<int:customer_id>/use-credit", STAFF)
def use_credit(customer_id: int, user: User, body: CurrencyForm = _OWN_CURRENCY) -> CustomerAccount:
    """Set a customer's credit and refunds due against its open invoices, oldest first"""
    payments.apply_credit(account_holder(user, customer_id).id, body, user)
    return read_account(customer_id, user)


@route("PUT", "/accounts/<int:customer_id>/credit-limit", STAFF)
def set_credit_limit(customer_id: int, body: CreditLimitForm, user: User) -> CustomerAccount:
    """Set or remove a customer's credit limit"""
    credit_limits.set_credit_limit(account_holder(user, customer_id), body, user)
    return read_account(customer_id, user)


@route("GET", "/credit-check", STAFF)
def check_credit(query: CreditQuery) -> CreditCheck:
    """How much of its credit limit a customer has used, by the name on an order form"""
    customer = find(Customer, query.customer)
    return CreditCheck(credit_limit=_use_view(customer) if customer else None)


def _fields(view: type[View], source: object, currency: str, **given: object) -> dict[str, Any]:
    """With each amount in the currency's decimals."""
    fields = view.fields_of(source, currency=currency, **given)
    return {n: spelt(v, currency) if isinstance(v, Decimal) else v for n, v in fields.items()}


def _aged(day: date) -> list[CustomerAgeing]:
    names = {row.id: row.name for row in db.session.execute(select(Customer.id, Customer.name))}
    rows = [
        CustomerAgeing(**_fields(CustomerAgeing, aged, c, customer_id=n, customer=names[n]))
        for (n, c), aged in ageing_on(day).items()
        if aged != Ageing()
    ]
    return sorted(rows, key=lambda row: (row.currency, row.customer.casefold()))


def _balance_view(customer_id: int, currency: str, aged: Ageing) -> AccountBalance:
    due = [
        PaymentShare(
            invoice_id=i.id, number=i.number, amount=spelt(min(-i.balance, i.paid), currency)
        )
        for i in refunds_due(customer_id, currency)
    ]
    credit = credit_of(customer_id, currency)
    return AccountBalance(
        **_fields(AccountBalance, aged, currency, unallocated=credit, refunds_due=due)
    )


def _use_view(customer: Customer) -> CreditUseView | None:
    if (use := credit_use(customer)) is None:
        return None
    return CreditUseView(**{name: spelt(v) for name, v in CreditUseView.fields_of(use).items()})


def _statement_view(statement: CustomerStatement) -> CustomerStatementView:
    accounts = []
    for account in statement.accounts:
        currency = account.currency
        entries = [LedgerEntry(**_fields(LedgerEntry, e, currency)) for e in account.entries]
        ageing = AgeingView(**_fields(AgeingView, account.ageing, currency))
        fields = _fields(LedgerView, account, currency, entries=entries, ageing=ageing)
        accounts.append(LedgerView(**fields))
    return CustomerStatementView(
        customer_id=statement.customer.id,
        customer=statement.customer.name,
        first_day=statement.first_day,
        last_day=statement.last_day,
        accounts=accounts,
    )


def _lines(statement: CustomerStatement) -> Iterator[SimpleNamespace]:
    for account in _statement_view(statement).accounts:
        blank = dict.fromkeys(_ENTRY_COLUMNS) | {"currency": account.currency}
        rows: list[dict[str, Any]] = [
            {"description": Message("Opening balance"), "balance": account.opening},
            *map(dict, account.entries),
            {"description": Message("Closing balance"), "balance": account.closing},
        ]
        yield from (SimpleNamespace(**blank | row) for row in rows)
