"""Taking back a cancellation, and giving a closed order to its right customer."""

from backend import clock
from backend.billing.corrections import drop_correction
from backend.company import audit
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert
from backend.company.names import find
from backend.database import transaction
from backend.desk.recording import ReasonForm
from backend.dispatching.assignments import booked_start, give_back
from backend.dispatching.customer_news import tell_restored
from backend.dispatching.events import take_back_taps
from backend.dispatching.final import refuse_if_invoiced
from backend.dispatching.holdings import HELD, assignments
from backend.dispatching.incidents import raise_conflict
from backend.dispatching.morning import send_due
from backend.dispatching.status import set_status
from backend.dispatching.tandems import lift_of
from backend.errors import Conflict
from backend.fleet.time_off import stop_during
from backend.forms import Name
from backend.models.accounts import User
from backend.models.dispatch import Assignment, EventType
from backend.models.offers import Offer
from backend.models.sales import STARTED, Customer, Order, Status
from backend.sales.hires import live_orders
from backend.sales.order_edits import OF_ITS_CUSTOMER
from backend.sales.order_form import form_of
from backend.sales.orders import change_order
from backend.scheduling.changes import fits, in_the_way, make_way_for, note_change, order_added
from backend.subcontracting.cascade import make_offer
from backend.subcontracting.lookup import offers, offers_of
from backend.subcontracting.ranking import Candidate
from scheduler_engine import Message


class RightCustomerForm(ReasonForm):
    customer: Name


@transaction()
def restore(order: Order, form: ReasonForm, by: User) -> None:
    """It goes back to whoever had it, if it still can. Otherwise it needs a lorry again."""
    if order.status != Status.CANCELLED:
        raise Conflict(Message("{ref} is not cancelled.", ref=order.ref))
    # A tandem lift comes back whole, as it went.
    for each in lift_of(order):
        _restore(each, form, by)


def _restore(order: Order, form: ReasonForm, by: User) -> None:
    refuse_if_invoiced(order)
    for other in live_orders(order.hire) if order.hire else ():
        if (other.hire_day, other.hire_lorry) == (order.hire_day, order.hire_lorry):
            raise Conflict(Message("Its hire has booked that day again, as {ref}.", ref=other.ref))
    spells = assignments(~HELD, Assignment.order_id == order.id)
    last = _holder_when_cancelled(order, spells)
    order.cancelled_at, order.called_off, order.kept_out = None, False, False
    order.customer_told = None
    audit.record(audit.because(Message("Restored."), form.reason), by, order)
    drop_correction(order, by)
    note_change(order.day, by, Message("{ref} was restored.", ref=order.ref))
    order.status = Status.RECEIVED
    for offer in offers_of(order):
        clear_alert(AlertKind.SUBCONTRACTOR_UNTOLD, offer.id)
    if not (last and _return_to(last, by)):
        set_status(order, Status.RECEIVED)
        order_added(order)
    if order.customer_told is None:
        tell_restored(order)
    for job in spells:
        # What they reported while it was cancelled is now a conflict of another kind.
        if job.released_at and any(tap.received_at > job.released_at for tap in job.events):
            raise_conflict(job)


@transaction()
def move_to_customer(order: Order, form: RightCustomerForm, by: User) -> None:
    was = order.customer
    if find(Customer, form.customer) is not was:
        theirs = dict.fromkeys(OF_ITS_CUSTOMER)
        change_order(order, form_of(order, customer=form.customer, **theirs), by)
        said = Message("Moved from {old} to {new}.", old=was.name, new=order.customer.name)
        audit.record(audit.because(said, form.reason), by, order)


def _holder_when_cancelled(order: Order, spells: list[Assignment]) -> Assignment | None:
    since = order.cancelled_at or order.created_at
    ended = [job for job in spells if job.released_at and job.released_at >= since]
    last = max(ended, key=lambda job: (job.released_at, job.id), default=None)
    return last if last and last.step != Status.DECLINED else None


def _return_to(job: Assignment, by: User) -> bool:
    order, to_come = job.order, job.step not in STARTED and job.end > clock.now()
    if to_come and job.subcontractor:
        return _offer_again(job, by)
    if job.lorry_id and job.driver_id:
        start = booked_start(order, job.relief_from)
        others = in_the_way(order, job.lorry_id, job.driver_id, start)
        if any(job.step not in STARTED or other.step in STARTED for other in others):
            return False
        if to_come and not fits(job):
            return False
        make_way_for(job, by)
    give_back(job, by, announce=job.step != Status.DONE)
    if to_come:
        _ask_driver_again(job, by)
    return True


def _ask_driver_again(job: Assignment, by: User) -> None:
    """They were told that it was off, and may have gone home."""
    take_back_taps(job, [EventType.ACCEPTED], by)
    job.dispatched_at, job.reminded_at = job.dispatched_at and clock.now(), None
    send_due()


def _offer_again(job: Assignment, by: User) -> bool:
    """Its lorry may have gone elsewhere, so the subcontractor is asked, at the same price."""
    order = job.order
    for offer in offers(Offer.assignment_id == job.id):
        if offer.subcontractor.active and not stop_during(order.start, order.end):
            make_offer(order, Candidate(offer.subcontractor, offer.ton_metres, offer.price), by)
            return True
    return False
