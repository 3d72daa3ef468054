"""The holds of every day, as the board lists them, read with a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterator

from sqlalchemy import select

from backend import clock
from backend.company.alert_kinds import AlertKind
from backend.dispatching.holdings import CARRIED_FOR, HELD, assignments
from backend.dispatching.holds import ON_HOLD
from backend.dispatching.notices import holder_text
from backend.fleet.time_off import stops_after
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.offers import Offer
from backend.models.sales import CLOSED, HoldKind, Order, Status, StopMark
from backend.scheduling.need import Holder, Need, lorry_fault
from scheduler_engine import Message

# These fall among the ranks of `AlertKind`.
_UNHEARD_ON_SITE, _UNHEARD_ON_THE_WAY, _UNHEARD = 1, 2, AlertKind.BREAKS_RULE.rank - 1


class OpenHolds:
    def __init__(self) -> None:
        marked = ON_HOLD | Order.stop_mark.in_(StopMark)
        waiting = select(Order.id, Order.hold_kind, Order.hold_reason, Order.stop_mark)
        self._orders = db.session.execute(waiting.where(marked, Order.status.not_in(CLOSED))).all()
        jobs = assignments(HELD, ON_HOLD) if self._orders else []
        self._jobs = sorted((job for job in jobs if job.on_hold), key=_urgency)
        self.order_ids = {order.id for order in self._orders}
        """On hold, or left unfinished by a stop."""

    def needs(self) -> list[Need]:
        ruled = (job for job in self._jobs if job.order.hold_kind == HoldKind.RULE)
        return [*self._stops(), *map(_of_job, ruled), *_former_holders(), *self._left_by_stops()]

    def covered_alerts(self) -> set[str]:
        """The keys of alerts to ring a subcontractor, who has a call button in a row already."""
        hired = [job.id for job in self._jobs if job.subcontractor_id]
        if not hired:
            return set()
        offers = db.session.scalars(select(Offer.id).where(Offer.assignment_id.in_(hired)))
        return {f"{AlertKind.SUBCONTRACTOR_UNTOLD}:{offer}" for offer in offers}

    def _stops(self) -> Iterator[Need]:
        """A stop is known by its sentence, which is the reason of each of its holds."""
        now = clock.now()
        texts = {str(stop.text): stop.text for stop in stops_after(now) if stop.start <= now}
        orders: dict[str, set[int]] = defaultdict(set)
        for order in self._orders:
            if order.hold_kind == HoldKind.STOP_WORK:
                reason = Message.from_json(order.hold_reason)
                texts[str(reason)] = reason
                orders[str(reason)].add(order.id)
        for key, reason in texts.items():
            theirs = defaultdict(list)
            for job in self._jobs:
                if job.order_id in orders[key]:
                    theirs[job.driver_id, job.subcontractor_id].append(job)
            holders = [Holder(jobs, reason) for jobs in theirs.values()]
            rank = min([AlertKind.STOP_WORK.rank, *(_urgency(h.jobs[0]) for h in holders)])
            text = Message("{stop} Orders on hold: {count}.", stop=reason, count=len(orders[key]))
            yield Need(AlertKind.STOP_WORK, text, holders=holders, rank=rank)

    def _left_by_stops(self) -> Iterator[Need]:
        if count := sum(order.stop_mark == StopMark.LEFT for order in self._orders):
            yield Need(
                AlertKind.AFTER_STOP,
                Message("A stop to work has ended. Orders left unfinished: {count}.", count=count),
            )


def _urgency(job: Assignment) -> int:
    if job.step == Status.ON_SITE:
        return AlertKind.STRANDED.rank if job.hold_heard else _UNHEARD_ON_SITE
    if job.hold_heard:
        return AlertKind.BREAKS_RULE.rank
    return _UNHEARD_ON_THE_WAY if job.step == Status.EN_ROUTE else _UNHEARD


def _of_job(job: Assignment) -> Need:
    order, reason = job.order, Message.from_json(job.order.hold_reason or {})
    kind, text = lorry_fault(job, reason)
    if firm := job.subcontractor:
        text = Message("{ref} is with {name}. {fault}", ref=order.ref, name=firm.name, fault=reason)
    return Need(
        kind, text, order.day, order.id, holders=[Holder([job], reason)], rank=_urgency(job)
    )


def _former_holders() -> Iterator[Need]:
    warned = Assignment.hold_reason.is_not(None) & Assignment.hold_ended_at.is_(None)
    for job in assignments(~HELD, warned, Assignment.end > clock.now() - CARRIED_FOR):
        if not job.hold_heard:
            text = Message(
                "{holder} no longer has {ref}, but has not heard that it must stop.",
                holder=holder_text(job),
                ref=job.order.ref,
            )
            holder = Holder([job], Message.from_json(job.hold_reason or {}))
            yield Need(AlertKind.STILL_WORKING, text, holders=[holder], rank=_urgency(job))
