"""What an invoice or a credit note says, from nothing but what was frozen at its issue."""

from datetime import datetime
from decimal import Decimal

from backend.billing.pdf.document import Column, Document, Group, Pair, Table
from backend.billing.pdf.tickets import tickets_of
from backend.billing.pdf.wording import Words, dotted, file_name, party
from backend.company.money import amount_text
from backend.language import Language
from backend.models.base import Json
from backend.models.invoices import Basis, Invoice, InvoicedJob
from scheduler_engine import Message

_AS_BOOKED = (Basis.NO_TICKET, Basis.DOUBTFUL, Basis.RELIEVED, Basis.STOPPED, Basis.CANCELLED)


def invoice_document(invoice: Invoice, language: Language, tickets: bool = False) -> Document:
    say, corrects, currency = Words(language), invoice.corrects, invoice.currency
    facts = [
        (Message("Issued"), say.day(invoice.issued_on)),
        (Message("Due"), say.day(invoice.due_on) if invoice.due_on else None),
        (Message("Period"), say.period(invoice.first_day, invoice.last_day)),
        (Message("Corrects invoice"), corrects.number if corrects else None),
        (Message("Reason") if corrects else Message("Note"), invoice.note),
    ]
    table = Table(
        columns=[
            Column(say(Message("Description"))),
            Column(say(Message("Time")), 27, figures=True),
            Column(say(Message("Hourly rate")), 27, figures=True),
            Column(say(Message("Amount ({currency})", currency=currency)), 32, figures=True),
        ],
        groups=[_job(job, currency, say) for job in invoice.jobs],
        totals=_totals(invoice, say),
        remarks=say.pairs([(Message("How to pay"), invoice.payment_details)]),
    )
    signed, unsigned = tickets_of(invoice, say) if tickets else ([], "")
    return Document(
        title=say(Message("Credit note") if corrects else Message("Invoice")),
        number=invoice.number,
        file_name=file_name(invoice.number),
        language=language,
        dated=invoice.issued_on,
        seller=party(invoice.seller),
        buyer=party(invoice.buyer),
        facts=say.pairs(facts),
        tables=[table],
        labels=say.labels(Message("Bill to")),
        tickets=signed,
        unsigned=unsigned,
    )


def _job(job: InvoicedJob, currency: str, say: Words) -> Group:
    span = _wall_span(job.start, job.end)
    times = Message("{times} as booked", times=span) if job.basis in _AS_BOOKED else span
    particulars = [
        job.customer_ref and Message("Your order number: {number}", number=job.customer_ref),
        job.site and Message("Site: {site}", site=job.site),
        job.plate and Message("Plate: {plate}", plate=job.plate),
        job.signer and _signer(job),
    ]
    notes = [
        dotted(say(times), job.route[say.language], job.nature),
        dotted(*(say(part) for part in particulars if part)),
        say(_signed_text(job.signed, currency)) if job.signed else "",
    ]
    title = dotted(say.day(datetime.fromisoformat(job.start).date()), job.ref)
    return Group([_line(line, currency, say) for line in job.lines], title, notes)


def _signer(job: InvoicedJob) -> Message:
    if job.has_signature:
        return Message("Signed by {name}", name=job.signer)
    return Message("Name on ticket: {name} (not signed)", name=job.signer)


def _line(line: Json, currency: str, say: Words) -> list[str]:
    minutes, rate = line.get("minutes"), line.get("hourly_rate")
    return [
        say(line["description"]),
        "" if minutes is None else say(_duration(minutes)),
        "" if rate is None else amount_text(Decimal(rate), currency),
        amount_text(Decimal(line["amount"]), currency),
    ]


def _duration(total: int) -> Message:
    hours, minutes = divmod(total, 60)
    if not hours:
        return Message("{minutes} min", minutes=minutes)
    if not minutes:
        return Message("{hours} h", hours=hours)
    return Message("{hours} h {minutes} min", hours=hours, minutes=minutes)


def _wall_span(start: str, end: str) -> str:
    """With the stored offsets, since the company's time zone may have changed."""
    first, last = datetime.fromisoformat(start), datetime.fromisoformat(end)
    days = (last.date() - first.date()).days
    return f"{first:%H:%M}–{last:%H:%M}" + (f" +{days}" if days else "")


def _signed_text(signed: Json, currency: str) -> Message:
    start, end = signed.get("on_site_at"), signed.get("done_at")
    times = _wall_span(start, end) if start and end else Message("no times")
    if not (extras := signed.get("extras")):
        return Message(
            "Ticket changed after signing. Signed for {times}, with no extras.", times=times
        )
    amount = sum((Decimal(extra["amount"]) for extra in extras), Decimal(0))
    return Message(
        "Ticket changed after signing. Signed for {times}, with extras of {amount}.",
        times=times,
        amount=amount_text(amount, currency),
    )


def _totals(invoice: Invoice, say: Words) -> list[Pair]:
    currency = invoice.currency
    lines = [(Message("Before tax"), amount_text(invoice.net, currency))] if invoice.taxes else []
    for tax in invoice.taxes:
        label = Message(
            "{tax} at {percent}% on {amount}",
            tax=invoice.tax_name or Message("Tax"),
            percent=tax["percent"],
            amount=amount_text(Decimal(tax["net"]), currency),
        )
        lines.append((label, amount_text(Decimal(tax["amount"]), currency)))
    total = f"{currency} {amount_text(invoice.total, currency)}"
    return say.pairs([*lines, (Message("Total"), total)])
