"""Naming who did a job, after the event. It is a record, so no rule of planning is asked."""

from sqlalchemy import ColumnElement, update

from backend.company import calendar
from backend.dispatching.assignments import Hired, Holder, InHouse, give_back, reassign
from backend.dispatching.events import refuse_if_cancelled
from backend.dispatching.final import refuse_if_billed
from backend.dispatching.holdings import assignments, holding
from backend.errors import Conflict, Invalid
from backend.fleet.roster import pairs_on
from backend.forms import Form, Id
from backend.models.accounts import User
from backend.models.base import db
from backend.models.dispatch import Assignment, JobEvent, JobPhoto
from backend.models.fleet import Driver, Lorry
from backend.models.sales import STARTED, Order, Status
from backend.models.subcontracting import Subcontractor
from backend.scheduling.changes import in_the_way, note_change
from backend.subcontracting.excess import take_back
from backend.subcontracting.pool import AgreedPrice
from backend.subcontracting.ranking import candidates
from scheduler_engine import Message


class HolderForm(Form):
    """A lorry or a subcontractor."""

    lorry_id: Id | None = None
    driver_id: Id | None = None
    """By default, whoever drove the lorry that day."""
    subcontractor_id: Id | None = None
    price: AgreedPrice | None = None
    """By default, the subcontractor's agreed price."""


def hand_to(order: Order, form: HolderForm, by: User) -> Assignment:
    """A holder who had the job before gets their own taps and ticket back."""
    refuse_if_cancelled(order)
    if (form.lorry_id is None) == (form.subcontractor_id is None):
        raise Invalid.of({"holder": Message("Choose a lorry or a subcontractor.")})
    holder = _pair(order, form) if form.lorry_id else _firm(order, form)
    theirs = assignments(Assignment.order_id == order.id, _is_of(holder))
    job = max(theirs, key=lambda job: (job.released_at is None, job.id), default=None)
    present = holding(order)
    if job is None or job is not present:
        refuse_if_billed(order)
        if isinstance(holder, InHouse):
            _refuse_if_elsewhere(order, holder)
        take_back(order, by)
        note_change(order.day, by, Message("Recorded who did {ref}.", ref=order.ref))
        if job:
            reassign([(order, None)], by)
            give_back(job, by, announce=False)
        else:
            job = reassign([(order, holder)], by, announce=False)[order.id]
        if present and present.step == Status.DONE and job.step not in STARTED:
            _carry_over(present, job)
    if form.price is not None and job.subcontractor_id and job.hired_price != form.price:
        refuse_if_billed(order)
        job.hired_price = form.price
    return job


def _carry_over(wrong: Assignment, right: Assignment) -> None:
    """The work was done and signed for, and only the name on it was wrong."""
    for table in (JobEvent, JobPhoto):
        theirs = update(table).filter_by(assignment_id=wrong.id)
        db.session.execute(theirs.values(assignment_id=right.id))
    for job in (wrong, right):
        db.session.expire(job, ["events", "photos"])
    right.step, right.on_site_at, right.done_at = wrong.step, wrong.on_site_at, wrong.done_at
    wrong.step = wrong.on_site_at = wrong.done_at = wrong.delay_minutes = None


def _pair(order: Order, form: HolderForm) -> InHouse:
    if (lorry := db.session.get(Lorry, form.lorry_id)) is None:
        raise Invalid.of({"holder.lorry_id": Message("Choose a lorry.")})
    rostered = (pair.driver for pair in pairs_on(order.day) if pair.lorry is lorry)
    named = db.session.get(Driver, form.driver_id) if form.driver_id else None
    if (driver := named if form.driver_id else next(rostered, lorry.driver)) is None:
        raise Invalid.of({"holder.driver_id": Message("Choose a driver.")})
    return InHouse(lorry, driver)


def _firm(order: Order, form: HolderForm) -> Hired:
    if (firm := db.session.get(Subcontractor, form.subcontractor_id)) is None:
        raise Invalid.of({"holder.subcontractor_id": Message("There is no such subcontractor.")})
    if form.price is not None:
        return Hired(firm, form.price)
    for listed in candidates(order, [firm]):
        return Hired(firm, listed.price)
    fault = Message("{name} has no agreed price for a crane this large.", name=firm.name)
    raise Invalid.of({"holder.price": fault})


def _is_of(holder: Holder) -> ColumnElement[bool]:
    if isinstance(holder, Hired):
        return Assignment.subcontractor_id == holder.subcontractor.id
    return (Assignment.lorry_id == holder.lorry.id) & (Assignment.driver_id == holder.driver.id)


def _refuse_if_elsewhere(order: Order, pair: InHouse) -> None:
    for other in in_the_way(order, pair.lorry.id, pair.driver.id, order.start):
        text = Message(
            "{lorry} or its driver was booked on {other} from {start} to {end}. "
            "Swap the two jobs, or change the times of one, first.",
            lorry=pair.lorry.plate,
            other=other.order.ref,
            start=calendar.time_text(other.start),
            end=calendar.time_text(other.end),
        )
        raise Conflict(text, code="double-booking")
