"""Telling a crane's holder that the rest of its tandem lift cannot be counted on."""

from backend import clock
from backend.company import calendar
from backend.database import before_commit, reach_beyond_the_job, remembered
from backend.dispatching import notices
from backend.dispatching.holdings import holdings
from backend.dispatching.tandems import partners_of, places_differ
from backend.models.dispatch import Assignment
from backend.models.sales import UNDER_WAY, Order, Status
from backend.notifications.outbox import Notice
from scheduler_engine import Message

ALONE = Message("Tandem lift: do not lift alone")


def why_missing(partner: Order, theirs: Assignment | None, own: Order) -> Message | None:
    if theirs and theirs.step == Status.DECLINED:
        return Message("Its driver has declined.")
    if theirs is None or theirs.plate is None:
        return Message("It has no lorry yet.")
    # Why is not said: it may be that driver's licence or leave.
    if partner.hold_kind:
        return Message("It is on hold.")
    if partner.start != own.start:
        return Message("It is booked for {time}.", time=calendar.time_text(partner.start))
    return Message("It is booked for another place.") if places_differ(partner, own) else None


def review_lift(order: Order) -> None:
    """At the commit, since a plan gives the cranes their lorries one after another."""
    if order.tandem:
        reach_beyond_the_job()
        remembered("lifts")[order.hire_id, order.hire_day] = order
        before_commit(_review_lifts)


def _review_lifts() -> None:
    for order in remembered("lifts").values():
        lift = [order, *partners_of(order)]
        held = holdings(lift)
        for job in held.values():
            # Their cards show who brings the other crane.
            notices.hint_holder(job)
            if _is_listening(job):
                others = [o for o in lift if o is not job.order and o.status != Status.CANCELLED]
                alone = not others or any(why_missing(o, held.get(o.id), job.order) for o in others)
                _tell(job, alone)


def _is_listening(job: Assignment) -> bool:
    """A hold says more than this would, and a subcontractor first names its lorry."""
    to_do = job.step in UNDER_WAY or job.end > clock.now()
    is_off = job.step in (Status.DONE, Status.DECLINED) or job.order.hold_kind
    return bool(job.dispatched_at and job.plate and to_do and not is_off)


def _tell(job: Assignment, alone: bool) -> None:
    if alone != job.told_alone:
        job.told_alone = alone
        whole = Message("The tandem lift of job {ref} has its cranes again", ref=job.order.ref)
        path, topic = f"/jobs/{job.order_id}", f"tandem-{job.order_id}"
        notices.push(job, Notice(ALONE if alone else whole, notices.summary(job), path, topic))
