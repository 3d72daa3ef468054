"""The other cranes of a tandem lift, as one of its holders sees them."""

from backend.api.dispatching.phone_links import PhoneLink, links_of
from backend.api.http.views import Said, View
from backend.dispatching.holdings import holdings
from backend.dispatching.tandem_news import why_missing
from backend.dispatching.tandems import partners_of
from backend.models.dispatch import Assignment
from backend.models.sales import Order, Status


class PartnerView(View):
    ref: str
    plate: str | None = None
    driver: str | None = None
    phone: str | None = None
    """Only of the firm's own driver, and only until the reader's job is done."""
    phone_links: list[PhoneLink] = links_of("phone")
    missing: Said | None = None
    """Why this crane cannot be counted on."""


def partner_views(job: Assignment) -> list[PartnerView]:
    if job.released_at or job.step == Status.DECLINED or not job.order.tandem:
        return []
    partners = partners_of(job.order)
    held = holdings(partners)
    return [_view(partner, held.get(partner.id), job) for partner in partners]


def _view(order: Order, theirs: Assignment | None, own: Assignment) -> PartnerView:
    missing = why_missing(order, theirs, own.order)
    if theirs is None or theirs.plate is None or theirs.step == Status.DECLINED:
        return PartnerView(ref=order.ref, missing=missing)
    ours = theirs.driver
    return PartnerView(
        ref=order.ref,
        plate=theirs.plate,
        driver=ours.label if ours else theirs.hired_driver,
        phone=ours.phone if ours and own.step != Status.DONE else None,
        missing=missing,
    )
