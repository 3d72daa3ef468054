"""The signed tickets that can follow an invoice. The driver's note to the office is left out."""

from datetime import datetime
from decimal import Decimal

from backend.billing.invoiced_jobs import signed_ticket
from backend.billing.pdf.document import Ticket
from backend.billing.pdf.wording import Words, dotted
from backend.company.money import money_text
from backend.company.photo_files import photo_folder
from backend.dispatching.holdings import HELD, assignments
from backend.dispatching.tickets import ticket_of
from backend.models.base import Json
from backend.models.dispatch import Assignment
from backend.models.invoices import Basis, Invoice, InvoicedJob
from scheduler_engine import Message

_EXTRAS = {"toll": Message("Tolls"), "parking": Message("Parking"), "other": Message("Other extra")}


def tickets_of(invoice: Invoice, say: Words) -> tuple[list[Ticket], str]:
    """The signed ones, and a line that names the other jobs."""
    jobs = [job for job in invoice.jobs if job.basis != Basis.CANCELLED]
    # An invoice from before tickets were frozen with it has only the job's own.
    older = [job.order_id for job in jobs if job.ticket is None and job.plate is None]
    spells = assignments(HELD, Assignment.order_id.in_(older), with_tickets=True) if older else []
    own = {spell.order_id: signed_ticket(ticket_of(spell)) for spell in spells}
    found = [(job, job.ticket or own.get(job.order_id)) for job in jobs]
    unsigned = ", ".join(job.ref for job, signed in found if not signed)
    return (
        [_ticket(job, signed, invoice.currency, say) for job, signed in found if signed],
        unsigned and say(Message("Not signed: {jobs}", jobs=unsigned)),
    )


def _ticket(job: InvoicedJob, signed: Json, currency: str, say: Words) -> Ticket:
    title = dotted(say.day(datetime.fromisoformat(job.start).date()), job.ref)
    facts: list[tuple[Message, Message | str | None]] = [
        (Message("Your order number"), job.customer_ref),
        (Message("Site"), job.site or job.route[say.language]),
        (Message("Plate"), job.plate),
    ]
    extras = [
        dotted(
            extra.get("note") or say(_EXTRAS[extra["kind"]]),
            money_text(Decimal(extra["amount"]), currency),
        )
        for extra in signed["extras"] or ()
    ]
    facts += [
        (Message("Arrived"), _moment(signed["on_site_at"], say)),
        (Message("Finished"), _moment(signed["done_at"], say)),
        (Message("Extras"), "\n".join(extras) or Message("None")),
        (Message("Signed by"), signed["signer"]),
    ]
    if not signed["times_shown"]:
        facts.append((Message("Note"), Message("The signer was not shown these times.")))
    if signed["changed_after_signing"]:
        changed = Message("The ticket was changed after signing. This is what was signed.")
        facts.append((Message("Note"), changed))
    if not signed["signature"]:
        removed = say(Message("It was signed, but the signature is no longer kept."))
        return Ticket(title, say.pairs(facts), None, removed)
    lost = say(Message("It was signed, but the signature's file is missing or damaged."))
    return Ticket(title, say.pairs(facts), photo_folder() / signed["signature"], lost)


def _moment(stored: str | None, say: Words) -> str | None:
    if stored is None:
        return None
    moment = datetime.fromisoformat(stored)
    return say(Message("{day} {time}", day=say.day(moment.date()), time=f"{moment:%H:%M}"))
