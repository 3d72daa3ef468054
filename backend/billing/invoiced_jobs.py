"""An invoice's own copy of its jobs, which nothing that happens later may change."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

from sqlalchemy import select
from sqlalchemy.orm import joinedload

from backend.billing.charges import Charge
from backend.billing.tickets import Reading
from backend.billing.unbilled import BillableJob
from backend.company import calendar
from backend.company.zones import all_zones
from backend.dispatching.holdings import HELD, assignments
from backend.dispatching.seals import Seal
from backend.dispatching.tickets import Ticket, ticket_of
from backend.models.base import Json, db
from backend.models.dispatch import Assignment
from backend.models.invoices import Basis, InvoicedJob
from backend.models.sales import Order
from backend.models.sites import Site

_AS_BILLED = ("order_id", "ref", "customer_ref", "nature", "basis", "tax_percent")
_AS_FROZEN = ("route", "start", "end", "signed", "site", "plate", "signer", "ticket")


def frozen(jobs: Sequence[BillableJob]) -> list[InvoicedJob]:
    chinese = {zone.name: zone.name_zh or zone.name for zone in all_zones()}
    ends = joinedload(Order.pickup_site), joinedload(Order.dropoff_site)
    orders = select(Order).where(Order.id.in_([job.order_id for job in jobs])).options(*ends)
    sites = {order.id: _site(order) for order in db.session.scalars(orders)}
    worked = Assignment.order_id.in_([job.order_id for job in jobs if job.basis != Basis.CANCELLED])
    held = {spell.order_id: spell for spell in assignments(HELD, worked, with_tickets=True)}
    return [_frozen(job, chinese, sites[job.order_id], held.get(job.order_id)) for job in jobs]


def reversed_job(job: InvoicedJob) -> InvoicedJob:
    """For a credit note."""
    return InvoicedJob(
        standing=False,
        lines=[line | {"amount": str(-Decimal(line["amount"]))} for line in job.lines],
        net=-job.net,
        **{name: getattr(job, name) for name in (*_AS_BILLED, *_AS_FROZEN)},
    )


def _frozen(
    job: BillableJob, chinese: dict[str, str], site: str | None, spell: Assignment | None
) -> InvoicedJob:
    zones = (job.dropoff,) if job.lift_only else (job.pickup, job.dropoff)
    ticket = ticket_of(spell) if spell else None
    return InvoicedJob(
        standing=True,
        route={
            "en": " → ".join(zones),
            "zh-Hant": " → ".join(chinese[zone] for zone in zones),
        },
        start=_wall_time(job.start),
        end=_wall_time(job.end),
        charged_from=job.start,
        charged_until=job.end,
        signed=_signed(job.ticket),
        site=site,
        plate=spell.plate if spell else None,
        signer=ticket.signer if ticket else None,
        ticket=signed_ticket(ticket) if ticket else None,
        lines=[_line(charge) for charge in job.charges],
        net=job.net,
        **{name: getattr(job, name) for name in _AS_BILLED},
    )


def _site(order: Order) -> str | None:
    ends = (
        _place(order.pickup_site, order.pickup_address),
        _place(order.dropoff_site, order.dropoff_address),
    )
    return " → ".join(dict.fromkeys(filter(None, ends))) or None


def _place(site: Site | None, address: str | None) -> str | None:
    if site is None or (address and site.name in address):
        return address
    return f"{site.name}, {address}" if address else site.name


def _signed(ticket: Reading) -> Json | None:
    return _seal(ticket.signed) if ticket.signed and ticket.changed_after_signing else None


def signed_ticket(ticket: Ticket) -> Json | None:
    """The seal's times and extras, since a signature must never stand under any others."""
    if not (ticket.signature and ticket.signed):
        return None
    return _seal(ticket.signed) | {
        "signer": ticket.signer,
        "signature": ticket.signature.file,
        "times_shown": ticket.signature.seal_was_shown,
        "changed_after_signing": ticket.changed_after_signing,
    }


def _seal(seal: Seal) -> Json:
    times = {"on_site_at": seal.on_site_at, "done_at": seal.done_at}
    return seal.model_dump(mode="json") | {
        name: time and _wall_time(time) for name, time in times.items()
    }


def _wall_time(moment: datetime) -> str:
    return calendar.local(moment).isoformat(timespec="minutes")


def _line(charge: Charge) -> Json:
    return {
        "description": charge.description.to_json(),
        "amount": str(charge.amount),
        "minutes": charge.minutes,
        "hourly_rate": None if charge.hourly_rate is None else str(charge.hourly_rate),
    }
