"""What a solved preview would do to the day, and doing it."""

from collections.abc import Iterator
from datetime import date

from backend import clock
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import open_alerts
from backend.database import transaction
from backend.errors import Conflict
from backend.models.accounts import User
from backend.models.base import Json, db
from backend.models.fleet import Driver, Lorry
from backend.models.planning import PlanPreview
from backend.models.sales import Order
from backend.scheduling.cover import Cover, CoverFinder
from backend.scheduling.cover_records import save_covers
from backend.scheduling.crew_alerts import crew_warning
from backend.scheduling.crews import Crews, wants_same_crew
from backend.scheduling.faults import broken_rules
from backend.scheduling.figures import present_allocations
from backend.scheduling.needs import stop_warning
from backend.scheduling.planning import allocations_of, mark_proven, publish, report_fallback
from backend.scheduling.previews import find_preview
from backend.scheduling.problems import facts_of
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.trouble import Trouble
from backend.scheduling.versions import reallocate, refuse_if_stale
from scheduler_engine import Message, Plan


class Proposal:
    """Refuses with the code `stale` if the plan no longer suits the day.

    A driver's tap on a job that stays put does not spoil it, or no preview would last a morning.
    """

    def __init__(self, preview: PlanPreview) -> None:
        if preview.state != "ready" or preview.result is None or preview.aim == "compare":
            raise Conflict(Message("This preview has no plan to apply."))
        refuse_if_stale(preview.day, preview.version)
        self.snapshot = snapshot = Snapshot(preview.day)
        if facts_of(snapshot) != preview.facts:
            raise _stale(Message("An order or the fleet has changed since this was worked out."))
        self.trouble = Trouble.model_validate(preview.trouble) if preview.trouble else None
        if self.trouble:
            self.trouble.suppose(snapshot)
        self._uncovered = snapshot
        self.covers: list[Cover] = []
        if offered := preview.result.get("stand_ins"):
            finder = CoverFinder(snapshot, self.trouble)
            self.covers = [_still_possible(finder, entry) for entry in offered]
            self.snapshot = snapshot = finder.suppose(self.covers)
        run: Json = preview.result["runs"][0]
        self.plan: Plan = run["plan"]
        self.fell_back: bool = run["fell_back"]
        self.before = present_allocations(snapshot)
        planned = allocations_of(snapshot, self.plan)
        self.fixed = {*preview.result["fixed"], *(o.ref for o in planned if snapshot.is_settled(o))}
        self.after = self.before | planned
        for order in planned:
            if order.ref in self.fixed:
                if self.is_moved(order) and order.ref not in preview.result["fixed"]:
                    raise _stale(
                        Message("{ref} has started or been accepted since then.", ref=order.ref)
                    )
                self.after[order] = self.before[order]
            elif (start := planned[order].start) and order.start != start <= clock.now():
                raise _stale(Message("The new start of {ref} has passed.", ref=order.ref))

    def is_moved(self, order: Order) -> bool:
        was, will = self.before[order], self.after[order]
        if (was.lorry_id, was.driver_id) != (will.lorry_id, will.driver_id):
            return True
        if was.starts_apart_from(will):
            return True
        return (was.out_reason is None) != (will.out_reason is None)

    def flags(self) -> Iterator[tuple[Order, Message]]:
        """What the planner should know before applying it."""
        snapshot = self.snapshot
        for number, fault in broken_rules(self._uncovered).items():
            order = snapshot.held[number].order
            if warning := stop_warning(snapshot, order):
                yield order, warning
            elif order.ref in self.fixed or snapshot.is_settled(order):
                yield (
                    order,
                    Message(
                        "{ref} has started, so it stays on {lorry} until you send a relief lorry. "
                        "{fault}",
                        ref=order.ref,
                        lorry=snapshot.held[number].plate,
                        fault=fault,
                    ),
                )
        for pin in self.plan["released_pins"]:
            if self.before[order := snapshot.orders[pin["order"]]].pinned:
                yield (
                    order,
                    Message(
                        "The pin of {ref} on {lorry} is released. {fault}",
                        ref=order.ref,
                        lorry=pin["lorry"],
                        fault=Message.from_json(pin["message"]),
                    ),
                )
        yield from self._taken_while_due()
        yield from self._crews_lost()
        conflicts = {a.order_id: a.message for a in open_alerts() if a.kind == AlertKind.CONFLICT}
        for order in snapshot.orders.values():
            if order.id in conflicts and self.is_moved(order):
                yield order, Message.from_json(conflicts[order.id])
            if order.reach_unconfirmed and not snapshot.is_settled(order):
                yield (
                    order,
                    Message(
                        "The reach of {ref} is not confirmed, so it is planned as a lift at 2 m.",
                        ref=order.ref,
                    ),
                )

    def _crews_lost(self) -> Iterator[tuple[Order, Message]]:
        orders = [o for o in self.after if wants_same_crew(o) and self.is_moved(o)]
        crews = Crews(orders) if orders else None
        for order in orders:
            if crews and (warning := crew_warning(order, self.after[order], crews)):
                yield order, warning

    def _taken_while_due(self) -> Iterator[tuple[Order, Message]]:
        """A driver who has not tapped may still have set off."""
        covered = {cover.lorry.id for cover in self.covers}
        for job in self.snapshot.held.values():
            due = job.lorry_id in covered and job.start <= clock.now()
            if due and job.driver and self.is_moved(job.order):
                text = Message(
                    "{ref} is due now, and {driver} may have set off. Ring them first.",
                    ref=job.order.ref,
                    driver=job.driver.label,
                )
                yield job.order, text


@transaction()
def apply_preview(preview_id: int, by: User) -> None:
    preview = find_preview(preview_id)
    if preview.state == "applied":
        return
    proposal = Proposal(preview)
    snapshot, trouble = proposal.snapshot, proposal.trouble
    if preview.aim == "fewest-changes":
        why = Message("Re-planned for the fewest changes.")
    else:
        why = Message("Re-planned for the lowest cost.")
    for cover in proposal.covers:
        why = Message("{first} {second}", first=why, second=cover.text())
    if trouble:
        why = Message("{first} {second}", first=trouble.text(), second=why)
    # The days around are not among the facts, and may have been planned meanwhile.
    try:
        version = publish(snapshot, proposal.plan, proposal.fixed, by, why)
    except Conflict as clash:
        raise _stale(clash.message) from None
    version.time_off_id = trouble.save(by).id if trouble else None
    save_covers(proposal.covers, version, by)
    after = Snapshot(preview.day)
    faults = broken_rules(after)
    for order in proposal.after:
        if order.id in faults and proposal.is_moved(order):
            raise _stale(faults[order.id])
    mark_proven(version, after, proposal.plan, preview.objectives)
    report_fallback(preview.day, proposal.fell_back)
    preview.state = "applied"


@transaction()
def record_trouble(day: date, trouble: Trouble, by: User) -> None:
    """Saves the time off and moves nothing. The jobs that it hits then need the planner."""
    version = reallocate(Snapshot(day), {}, by, trouble.text())
    version.time_off_id = trouble.save(by).id


def _still_possible(finder: CoverFinder, offered: Json) -> Cover:
    lorry = db.session.get(Lorry, offered["lorry_id"])
    driver = db.session.get(Driver, offered["driver_id"])
    if lorry and driver and lorry.active and driver.active:
        cover = finder.cover(lorry, driver)
        if finder.facts_of(cover) == offered["facts"]:
            return cover
    raise _stale(Message("An order or the fleet has changed since this was worked out."))


def _stale(cause: Message) -> Conflict:
    return Conflict(cause, code="stale")
