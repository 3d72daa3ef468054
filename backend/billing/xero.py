"""Invoices and credit notes as the rows of Xero's sales invoice import."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, Field
from sqlalchemy import select
from sqlalchemy.orm import selectinload

from backend.billing.changes import announce
from backend.billing.charges import cents, percent_of
from backend.billing.forms import Period
from backend.company import calendar
from backend.company.money import places_in, spelt
from backend.company.settings import CompanySettings, Settings
from backend.database import transaction
from backend.errors import Conflict, Invalid
from backend.forms import Amount, FieldError, Form, Name
from backend.language import Language, translate
from backend.models.accounts import User
from backend.models.base import Json, db
from backend.models.invoices import Invoice, InvoicedJob
from backend.models.sales import Customer
from scheduler_engine import Message

HEADER = (
    *("*ContactName", "EmailAddress", "POAddressLine1", "POAddressLine2", "POAddressLine3"),
    *("POAddressLine4", "POCity", "PORegion", "POPostalCode", "POCountry", "*InvoiceNumber"),
    *("Reference", "*InvoiceDate", "*DueDate", "Total", "InventoryItemCode", "*Description"),
    *("*Quantity", "*UnitAmount", "Discount", "*AccountCode", "*TaxType", "TaxAmount"),
    *("TrackingName1", "TrackingOption1", "TrackingName2", "TrackingOption2", "Currency"),
    "BrandingTheme",
)
MOST_IN_A_FILE = 500
_LONGEST_REFERENCE = 255

Row = dict[str, str | Decimal | None]
"""By heading. An amount stays a number, so that its minus sign is not taken for a formula."""


class XeroTax(Form):
    percent: Annotated[Amount, Field(le=100)]
    name: Name


def _each_rate_once(taxes: list[XeroTax]) -> list[XeroTax]:
    if len({tax.percent for tax in taxes}) < len(taxes):
        raise FieldError(Message("Name each tax rate once."))
    return taxes


class XeroSettings(Settings):
    key = "xero"

    account_code: Name = "200"
    tax_names: Annotated[list[XeroTax], Field(max_length=100), AfterValidator(_each_rate_once)] = (
        Field(default_factory=lambda: [XeroTax(percent=0, name="Tax Exempt")])
    )


@transaction()
def change_xero_settings(form: XeroSettings, by: User | None) -> XeroSettings:
    announce(Message("Settings for Xero changed."), by)
    return XeroSettings.change(**form.model_dump(exclude_unset=True))


def files_of(period: Period) -> list[Sequence[int]]:
    """The ids of each file's documents. A new document moves none into another file."""
    issued = select(Invoice.id).where(period.covers(Invoice.issued_on))
    ids = db.session.scalars(issued.order_by(Invoice.id)).all()
    return [ids[first : first + MOST_IN_A_FILE] for first in range(0, len(ids), MOST_IN_A_FILE)]


def tax_rates_in(period: Period) -> list[float]:
    rates = select(InvoicedJob.tax_percent).join(Invoice).where(period.covers(Invoice.issued_on))
    return sorted(db.session.scalars(rates.distinct()))


def rows_of(period: Period, part: int | None, language: Language) -> list[Row]:
    files = files_of(period) or [[]]
    if (part is None and len(files) > 1) or (part or 1) > len(files):
        fault = Message(
            "Choose a part from 1 to {parts}. A file holds {limit} invoices at most.",
            parts=len(files),
            limit=MOST_IN_A_FILE,
        )
        raise Invalid.of({"part": fault})
    settings = XeroSettings.load()
    names = {tax.percent: tax.name for tax in settings.tax_names}
    if unnamed := [rate for rate in tax_rates_in(period) if rate not in names]:
        text = Message("Give Xero's name for the tax of {percent}% first.", percent=unnamed[0])
        raise Conflict(text, code="tax-not-named")
    documents = (
        select(Invoice, Customer.email)
        .join(Customer, Customer.id == Invoice.customer_id)
        .where(Invoice.id.in_(files[(part or 1) - 1]))
        .options(selectinload(Invoice.jobs))
        .order_by(Invoice.id)
    )
    rows = []
    for invoice, email in db.session.execute(documents).all():
        head = _head(invoice) | {"EmailAddress": email, "*AccountCode": settings.account_code}
        for job, line, tax in _taxed_lines(invoice):
            quantity, unit_amount = _quantity_and_price(line)
            own: Row = {
                "*Description": _description(invoice, job, line, language),
                "*Quantity": quantity,
                "*UnitAmount": spelt(unit_amount, invoice.currency),
                "*TaxType": names[job.tax_percent],
                "TaxAmount": spelt(tax, invoice.currency),
            }
            rows.append(head | own)
    return rows


def _head(invoice: Invoice) -> Row:
    order = "%d/%m/%Y" if CompanySettings.load().day_first else "%m/%d/%Y"
    references = dict.fromkeys(job.customer_ref for job in invoice.jobs if job.customer_ref)
    return {
        "*ContactName": invoice.buyer["name"],
        "POAddressLine1": _one_line(invoice.buyer["address"] or ""),
        "*InvoiceNumber": invoice.number,
        "Reference": _one_line(", ".join(references))[:_LONGEST_REFERENCE],
        "*InvoiceDate": invoice.issued_on.strftime(order),
        "*DueDate": (invoice.due_on or invoice.issued_on).strftime(order),
        "Total": spelt(invoice.total, invoice.currency),
        "Currency": invoice.currency,
    }


def _taxed_lines(invoice: Invoice) -> Iterator[tuple[InvoicedJob, Json, Decimal]]:
    """Rounds each rate's running total, so that its lines' taxes add up to the document's."""
    whole = {tax["percent"]: (Decimal(tax["net"]), Decimal(tax["amount"])) for tax in invoice.taxes}
    nets: dict[float, Decimal] = defaultdict(Decimal)
    taxed: dict[float, Decimal] = defaultdict(Decimal)
    for job in invoice.jobs:
        rate = job.tax_percent
        net, tax = whole.get(rate, (Decimal(0), Decimal(0)))
        for line in job.lines:
            nets[rate] += Decimal(line["amount"])
            # A share of the tax, since a credit note's can be a cent off its own percentage.
            so_far = (
                cents(tax * nets[rate] / net, invoice.decimals)
                if net
                else percent_of(nets[rate], rate, invoice.decimals)
            )
            # Adding nought takes the sign off a negative zero.
            yield job, line, so_far - taxed[rate] + 0
            taxed[rate] = so_far


def _quantity_and_price(line: Json) -> tuple[Decimal, Decimal]:
    """Xero multiplies them again, so hours are given only where that is exact."""
    amount = Decimal(line["amount"])
    if line["minutes"] and line["hourly_rate"]:
        hours, rate = Decimal(line["minutes"]) / 60, Decimal(line["hourly_rate"]).copy_sign(amount)
        if max(places_in(hours), places_in(rate)) <= 2 and hours * rate == amount:
            return hours, rate
    return Decimal(1), amount


def _description(invoice: Invoice, job: InvoicedJob, line: Json, language: Language) -> str:
    day = calendar.day_text(date.fromisoformat(job.start[:10]), with_year=True)
    parts = [translate(day, language), job.ref, job.customer_ref]
    parts.append(translate(line["description"], language))
    if invoice.corrects:
        corrects = Message("Corrects invoice {number}", number=invoice.corrects.number)
        parts.append(translate(corrects, language))
    return _one_line(" · ".join(filter(None, parts)))


def _one_line(text: str) -> str:
    return " ".join(text.split())
