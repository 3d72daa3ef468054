"""Whoever has a job on hold, and how the planner can reach them."""

from backend.api.http.caller import language
from backend.api.http.views import LocalTime, View
from backend.dispatching.delivery import call_url, whatsapp_url
from backend.dispatching.hold_calls import draft
from backend.dispatching.notices import holder_text
from backend.language import Language, translate
from backend.models.sales import Status
from backend.scheduling.need import Holder


class JobOnHold(View):
    order_id: int
    ref: str
    status: Status
    told_at: LocalTime


class HolderView(View):
    name: str
    driver_id: int | None
    heard: bool
    """They acknowledged it, or a planner told them by phone."""
    by_phone: bool
    call_url: str | None
    whatsapp_url: str
    jobs: list[JobOnHold]


def holder_view(holder: Holder, spoken: dict[int | None, Language]) -> HolderView:
    first = holder.jobs[0]
    who, firm = first.driver or first.subcontractor, first.subcontractor
    theirs = firm.language if firm else spoken.get(first.driver_id)
    text = translate(draft(holder.jobs, holder.reason), theirs or language())
    phone = who.phone if who else None
    return HolderView(
        name=holder_text(first),
        driver_id=first.driver_id,
        heard=holder.heard,
        by_phone=holder.heard and not all(job.hold_acknowledged for job in holder.jobs),
        call_url=call_url(phone),
        whatsapp_url=whatsapp_url(phone, text),
        jobs=[
            JobOnHold(**JobOnHold.fields_of(job, ref=job.order.ref, told_at=job.hold_told_at))
            for job in holder.jobs
        ],
    )
