"""Stored figures that are in doubt. They stay as they are until a planner mends or confirms one."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Annotated

from pydantic import Field
from sqlalchemy import case, extract, select
from sqlalchemy.orm import lazyload

from backend.company import audit, calendar
from backend.company.edits import record_edit
from backend.company.hints import hint_order
from backend.database import transaction
from backend.errors import Conflict
from backend.fleet.plausibility import (
    LONGEST_USUAL_JOB,
    Doubt,
    length_doubts,
    lorry_doubts,
    order_doubts,
)
from backend.fleet.roster import LONGEST_JOB
from backend.forms import Form, Line
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import Lorry
from backend.models.sales import CLOSED, Order
from scheduler_engine import Message


class ConfirmationForm(Form):
    keys: Annotated[list[Line], Field(min_length=1, max_length=20)]
    """The `key` of each doubt whose figures are right."""


def unconfirmed(doubts: Iterable[Doubt], record: Lorry | Order | None) -> list[Doubt]:
    # One that is not flushed yet has no list.
    confirmed = (record and record.confirmed_figures) or ()
    return [doubt for doubt in doubts if doubt.key not in confirmed]


def open_doubts(record: Lorry | Order) -> list[Doubt]:
    """A retired lorry and a closed order have none, since no plan reads their figures."""
    in_use = record.active if isinstance(record, Lorry) else record.status not in CLOSED
    return unconfirmed(_doubts(record), record) if in_use else []


def doubted_lorries() -> Iterator[tuple[Lorry, Doubt]]:
    working = select(Lorry).filter_by(active=True).options(lazyload(Lorry.driver))
    for lorry in db.session.scalars(working.order_by(Lorry.plate)):
        yield from ((lorry, doubt) for doubt in open_doubts(lorry))


def doubted_orders(first: date) -> Iterator[tuple[Order, Doubt]]:
    """Those of this day, then the others by their start."""
    # The board asks at every tap, so the database leaves out all that `order_doubts` would pass.
    two_sites = Order.pickup_address.is_distinct_from(Order.dropoff_address) | (
        Order.pickup != Order.dropoff
    )
    seconds = extract("epoch", Order.end) - extract("epoch", Order.start)
    non_stop = seconds > LONGEST_USUAL_JOB.total_seconds()
    likely = select(Order).where(
        Order.day >= calendar.today() - LONGEST_JOB,
        case((Order.lift_only, two_sites), else_=Order.lift_t > Order.payload_t) | non_stop,
        Order.status.not_in(CLOSED),
    )
    for order in db.session.scalars(likely.order_by(Order.day != first, Order.start, Order.id)):
        yield from ((order, doubt) for doubt in open_doubts(order))


@transaction()
def confirm_figures(record: Lorry | Order, form: ConfirmationForm, by: User | None) -> None:
    possible = {doubt.key: doubt for doubt in _doubts(record) if not doubt.impossible}
    if not possible.keys() >= set(form.keys):
        raise Conflict(Message("These figures have changed, or cannot be right. Look again."))
    for doubt in unconfirmed(possible.values(), record):
        if doubt.key in form.keys:
            record.confirmed_figures = [*record.confirmed_figures, doubt.key]
            _note(record, doubt, by)


def _doubts(record: Lorry | Order) -> list[Doubt]:
    if isinstance(record, Lorry):
        return lorry_doubts(record)
    return order_doubts(record) + length_doubts(record.end - record.start)


def _note(record: Lorry | Order, doubt: Doubt, by: User | None) -> None:
    said = Message("Confirmed as right: {doubt}", doubt=doubt.message)
    if isinstance(record, Lorry):
        record_edit(Message("{name}: {doubt}", name=record.plate, doubt=said), by)
    else:
        audit.record(said, by, record)
        hint_order(record)
