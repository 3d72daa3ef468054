"""A day as the engine is asked about it, with a window on each order whose customer can be rung."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import takewhile

from sqlalchemy import select

from backend import clock
from backend.billing.settings import BillingSettings
from backend.company import calendar
from backend.models.base import Json, db
from backend.models.calls import CallAnswer
from backend.models.sales import Order
from backend.scheduling.crews import with_known_crews
from backend.scheduling.problems import digest, replanning
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.versions import is_published

MOST_CALLS = 3
STEP = timedelta(minutes=30)
FURTHEST = timedelta(hours=2)
# Time to ring, and for the site and the driver to get ready.
NOTICE = timedelta(hours=1)
# On a larger day only the largest jobs are tried, or the search would outgrow its memory.
_MOST_WINDOWS = 600


@dataclass(frozen=True)
class Question:
    problem: Json
    """At the booked times."""
    windows: dict[str, tuple[datetime, datetime]]
    """The earliest and latest start that could be asked for, by ref."""
    placed: list[str]
    """The refs that are on a lorry now."""

    @property
    def facts(self) -> str:
        windows = {ref: [edge.timestamp() for edge in edges] for ref, edges in self.windows.items()}
        return digest({"problem": self.problem, "windows": windows})


def question_for(snapshot: Snapshot) -> Question | None:
    """None where the day is not planned, or nothing that could still be kept is going out."""
    in_time = {ref for ref, order in snapshot.orders.items() if is_in_time(snapshot, order)}
    unheld = {ref for ref, order in snapshot.orders.items() if order.id not in snapshot.held}
    if not (unheld & in_time and is_published(snapshot.day)):
        return None
    problem = with_known_crews(replanning(snapshot), snapshot)
    # No call could be made and acted on before these start.
    too_soon = unheld - in_time
    problem["orders"] = [entry for entry in problem["orders"] if entry["id"] not in too_soon]
    left_alone = {answer.order_id for answer in answers_on(snapshot)} | snapshot.forecasts.keys()
    # A waiver was given for the booked time, and a job that is behind has no firm one.
    free = [snapshot.orders[entry["id"]] for entry in problem["orders"] if not entry.get("waived")]
    free = [o for o in free if o.ref in in_time and o.id not in left_alone]
    # One with a window has said how far it can move, and a tandem lift is more than one call.
    free = [order for order in free if not (order.asked_start or order.tandem)]
    nights = _nights(snapshot)
    largest = sorted(free, key=lambda order: -order.moment)[:_MOST_WINDOWS]
    placed = [entry["id"] for entry in problem["orders"] if "previous_lorry" in entry]
    return Question(problem, {order.ref: _window(order, nights) for order in largest}, placed)


def is_open(snapshot: Snapshot, order: Order) -> bool:
    """It is still to come, and is neither a subcontractor's nor sent out on purpose."""
    return order.start > clock.now() and not (snapshot.is_settled(order) or order.kept_out)


def is_in_time(snapshot: Snapshot, order: Order) -> bool:
    return is_open(snapshot, order) and order.start >= clock.now() + NOTICE


def answers_on(snapshot: Snapshot) -> list[CallAnswer]:
    """Those that still stand. One lapses when its order gets another time in some other way."""
    query = select(CallAnswer).join(CallAnswer.order).where(Order.day == snapshot.day)
    found = db.session.scalars(query.order_by(CallAnswer.id))
    return [answer for answer in found if answer.stands and answer.order.ref in snapshot.orders]


def _nights(snapshot: Snapshot) -> list[tuple[datetime, datetime]]:
    billing = BillingSettings.load()
    return [billing.night_of(snapshot.day + days * calendar.ONE_DAY) for days in (-1, 0, 1)]


def _window(order: Order, nights: list[tuple[datetime, datetime]]) -> tuple[datetime, datetime]:
    """Nobody is asked to move to another day, or into the night, which they would pay for."""

    def at_night(by: timedelta) -> timedelta:
        spans = (min(order.end + by, end) - max(order.start + by, start) for start, end in nights)
        return sum((max(span, timedelta()) for span in spans), timedelta())

    def may_ask(by: timedelta) -> bool:
        start = order.start + by
        in_time = calendar.day_of(start) == order.day and start >= clock.now() + NOTICE
        return in_time and at_night(by) <= at_night(timedelta())

    def furthest(step: timedelta) -> datetime:
        moves = (step * count for count in range(FURTHEST // STEP + 1))
        return order.start + max(takewhile(may_ask, moves), key=abs, default=timedelta())

    return furthest(-STEP), furthest(STEP)
