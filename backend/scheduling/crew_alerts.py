"""Telling the planner where a hire that asks for the same crew does not get it."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain, zip_longest

from backend.company import calendar
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert, open_alerts, raise_alert
from backend.models.base import db
from backend.models.fleet import Driver, Lorry
from backend.models.sales import Order
from backend.scheduling.allocations import Allocation
from backend.scheduling.crews import Crew, Crews, crews_able, wants_same_crew
from scheduler_engine import Message


def review_crews(moved: Iterable[Order]) -> None:
    """After these orders were given new places."""
    if not (orders := [order for order in moved if wants_same_crew(order)]):
        return
    crews = Crews(orders)
    raised = {alert.order_id for alert in open_alerts() if alert.kind == AlertKind.CREW}
    ahead: dict[Crew, list[list[Order]]] = defaultdict(list)
    for order in orders:
        for each in (order, *(o for o in crews.other_days(order) if o.id in raised)):
            place = Allocation.of(each, crews.held.get(each.id))
            if warning := crew_warning(each, place, crews):
                raise_alert(AlertKind.CREW, each.id, warning, order=each)
            elif each.id in raised:
                clear_alert(AlertKind.CREW, each.id)
        crew = Crew.holding(crews.held.get(order.id))
        if crew and (not crews.so_far(order) or raised & {o.id for o in crews.days_to_plan(order)}):
            ahead[crew].append(crews.days_to_plan(order))
    # Each day is read once for all crews. A crew's second hire must be asked about apart.
    for runs in zip_longest(*ahead.values()):
        _look_ahead({crew: run for crew, run in zip(ahead, runs, strict=True) if run})


def crew_warning(order: Order, place: Allocation, crews: Crews) -> Message | None:
    """What is amiss with the order in this place."""
    usual = next(iter(crews.so_far(order)), None)
    if place.out_reason and crews.other_days(order):
        return Message("{job} asks for the same crew, but goes to subcontractors.", job=_job(order))
    if usual and place.lorry_id and place.driver_id:
        crew = Crew(place.lorry_id, place.driver_id)
        if crew != usual:
            return Message(
                "{job} asks for the same crew, {usual}, but has {other}.",
                job=_job(order),
                usual=_names(usual),
                other=_names(crew),
            )
    return None


def _look_ahead(runs: dict[Crew, list[Order]]) -> None:
    """Days ahead, while there is still time to free the crew or to ring the customer."""
    able = crews_able(chain(*runs.values()), only=runs)
    for crew, orders in runs.items():
        for order in [order for order in orders if crew not in able[order.id]][:1]:
            text = Message(
                "{job} asks for the same crew, but {usual} cannot do that day.",
                job=_job(order),
                usual=_names(crew),
            )
            raise_alert(AlertKind.CREW, order.id, text, order=order)


def _job(order: Order) -> Message:
    return Message("{ref} on {day}", ref=order.ref, day=calendar.day_text(order.day))


def _names(crew: Crew) -> Message:
    lorry, driver = db.session.get_one(Lorry, crew[0]), db.session.get_one(Driver, crew[1])
    return Message("{lorry} ({driver})", lorry=lorry.plate, driver=driver.label)
