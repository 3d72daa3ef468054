"""What a planner must decide or chase: every open alert, and what the day itself shows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import islice

from sqlalchemy import func, select

from backend import clock
from backend.company import audit, calendar
from backend.company.alert_kinds import AlertKind, kind_of
from backend.company.alerts import clear_alert_keyed, open_alerts
from backend.database import transaction
from backend.dispatching.forecast import LATE_AFTER, Forecast
from backend.dispatching.holdings import assignments
from backend.dispatching.overnight import LONGEST_OVERRUN
from backend.dispatching.taps import decline_reason
from backend.errors import NotFound
from backend.fleet.doubts import doubted_lorries, doubted_orders
from backend.fleet.paper_warnings import paper_warnings
from backend.models.accounts import User
from backend.models.base import db
from backend.models.company import Alert
from backend.models.dispatch import Assignment
from backend.models.planning import PublishedDay
from backend.models.sales import STARTED, UNDER_WAY, Order, Status
from backend.scheduling.check_needs import check_needs
from backend.scheduling.hold_needs import OpenHolds
from backend.scheduling.need import Need as Need
from backend.scheduling.need import lorry_fault
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.tandem_needs import tandem_needs
from backend.scheduling.trouble import reported_breakdowns
from backend.scheduling.versions import is_published
from scheduler_engine import Message

_OVERRUN_AFTER = timedelta(minutes=30)
_ANSWER_DUE_BEFORE = timedelta(hours=1)
_MOST_NOT_PLACED_ROWS = 5
_MOST_DOUBT_ROWS = 10
_SAYS_THE_SAME = {AlertKind.OFFER_UNFILLED: AlertKind.UNFILLED}
# Of an order that is on hold, or that a stop has left, these are no news.
_NAGGING = {
    *(AlertKind.LATE, AlertKind.OVERRUN, AlertKind.NOT_ACCEPTED),
    *(AlertKind.UNFILLED, AlertKind.OFFER_UNFILLED),
}


def needs_of(snapshot: Snapshot, faults: Mapping[int, Message]) -> list[Need]:
    broken = {f"{AlertKind.BREAKDOWN}:{job}": lorry for job, lorry in reported_breakdowns().items()}
    holds = OpenHolds()
    covered = holds.covered_alerts()
    stored = _asked_once(alert for alert in open_alerts() if alert.key not in covered)
    about = _jobs_of_alerts(stored, snapshot)
    alerts = [
        Need(
            kind_of(a.kind),
            Message.from_json(a.message),
            a.day,
            a.order_id,
            a.id,
            broken.get(a.key),
            a.kind,
            job=about.get(a.id),
        )
        for a in stored
    ]
    raised = {(_SAYS_THE_SAME.get(need.kind, need.kind), need.order_id) for need in alerts}
    derived = [*_of_jobs(snapshot, faults), *_not_placed(snapshot), *_other_days(snapshot.day)]
    derived += tandem_needs(snapshot)
    news = [need for need in derived if (need.kind, need.order_id) not in raised]
    news += _doubts(snapshot.day)
    news += check_needs(snapshot)
    rest = [
        n for n in (*alerts, *news) if not (n.kind in _NAGGING and n.order_id in holds.order_ids)
    ]
    needs = (_with_job(need, snapshot) for need in (*holds.needs(), *rest, *_papers()))
    return sorted(needs, key=lambda need: _rank(need, snapshot.day))


@transaction()
def dismiss_alert(alert_id: int, by: User) -> None:
    alert = db.session.get(Alert, alert_id)
    if alert is None:
        raise NotFound(Message("There is no such alert."))
    if alert.cleared_at is None:
        clear_alert_keyed(alert.key)
        order = db.session.get(Order, alert.order_id) if alert.order_id else None
        audit.record(
            Message("Dismissed: {alert}", alert=Message.from_json(alert.message)), by, order
        )


def stop_warning(snapshot: Snapshot, order: Order) -> Message | None:
    """No relief lorry could work either, and a phone on site may have no signal."""
    job = snapshot.held.get(order.id)
    if not job or job.step not in UNDER_WAY:
        return None
    if not snapshot.is_stopped(order):
        return None
    return Message(
        "{ref} is under way on {lorry} and runs into the stop to all work. Ring its driver.",
        ref=order.ref,
        lorry=job.plate,
    )


def _asked_once(alerts: Iterable[Alert]) -> list[Alert]:
    """A request to change a hire is on each of its orders, and has one answer."""
    kept: dict[object, Alert] = {}
    for alert in alerts:
        is_request = alert.kind == AlertKind.CUSTOMER_REQUEST
        kept.setdefault(str(alert.message) if is_request else alert.id, alert)
    return list(kept.values())


def _jobs_of_alerts(alerts: Sequence[Alert], snapshot: Snapshot) -> dict[int, Assignment]:
    """By alert id. A driver's report stays theirs when a relief has taken the job."""
    # Most are about whoever has one of the day's jobs, and those are read already.
    wanted = {
        alert.order_id
        for alert in alerts
        if alert.order_id
        if alert.order_id not in snapshot.held or kind_of(alert.kind).concern == "driver"
    }
    others = assignments(Assignment.order_id.in_(wanted)) if wanted else []
    spells = [*snapshot.held.values(), *others]
    held = {job.order_id: job for job in spells if job.released_at is None}
    keyed = {(job.order_id, str(job.id)): job for job in spells}
    found = {}
    for alert in alerts:
        number, key = alert.order_id or 0, alert.key.partition(":")[2]
        own = keyed.get((number, key)) if kind_of(alert.kind).concern == "driver" else None
        if job := own or held.get(number):
            found[alert.id] = job
    return found


def _with_job(need: Need, snapshot: Snapshot) -> Need:
    if need.job or need.kind == AlertKind.STOP_WORK:
        return need
    job = need.holders[0].jobs[0] if need.holders else snapshot.held.get(need.order_id or 0)
    return replace(need, job=job) if job else need


def _rank(need: Need, shown: date) -> tuple[int, bool]:
    return need.rank or need.kind.rank, need.day not in (None, shown)


def _of_jobs(snapshot: Snapshot, faults: Mapping[int, Message]) -> Iterator[Need]:
    unanswered = 0
    for order, job in snapshot.work_in_sight:
        if order.hold_kind or order.end + LONGEST_OVERRUN < clock.now():
            continue
        if found := _of_job(order, job, faults.get(order.id), snapshot.forecasts.get(order.id)):
            yield Need(*found, order.day, order.id, job=job)
        elif job and job.status == Status.DISPATCHED and job.driver_id and not order.stop_mark:
            unanswered += 1
    if unanswered == 1:
        yield Need(
            AlertKind.UNANSWERED, Message("1 job is sent but not accepted yet."), snapshot.day
        )
    elif unanswered:
        text = Message("{count} jobs are sent but not accepted yet.", count=unanswered)
        yield Need(AlertKind.UNANSWERED, text, snapshot.day)


def _of_job(
    order: Order, job: Assignment | None, fault: Message | None, forecast: Forecast | None
) -> tuple[AlertKind, Message] | None:
    now, ref = clock.now(), order.ref
    if order.status == Status.UNFILLED:
        return AlertKind.UNFILLED, Message(
            "Nobody has {ref}, and no offer for it is open.", ref=ref
        )
    if job is None or job.step == Status.DONE:
        return None
    who = job.who
    if job.step == Status.DECLINED:
        if reason := decline_reason(job):
            text = Message("{who} declined {ref}: {reason}", who=who, ref=ref, reason=reason)
            return AlertKind.DECLINED, text
        return AlertKind.DECLINED, Message("{who} declined {ref}.", who=who, ref=ref)
    if fault:
        return lorry_fault(job, fault)
    if forecast is None and now < job.start - _ANSWER_DUE_BEFORE:
        return None
    start, end = calendar.clock_text(job.start), calendar.clock_text(job.end)
    if job.step not in STARTED and forecast and forecast.lateness == "knock-on":
        return AlertKind.KNOCK_ON, Message(
            "{who} is held up by {other}, and will reach {ref} at about {expected}, not {time}.",
            who=who,
            other=forecast.after,
            ref=ref,
            expected=calendar.clock_text(forecast.start),
            time=start,
        )
    if job.step not in STARTED and (forecast or job).start + LATE_AFTER <= now:
        return AlertKind.LATE, Message(
            "{who} has not set off for {ref}, due at {time}.", who=who, ref=ref, time=start
        )
    if job.status == Status.DISPATCHED and job.start - _ANSWER_DUE_BEFORE <= now:
        return AlertKind.NOT_ACCEPTED, Message(
            "{who} has not accepted {ref}, due at {time}.", who=who, ref=ref, time=start
        )
    if job.end + _OVERRUN_AFTER <= now:
        return AlertKind.OVERRUN, Message(
            "{who} has not finished {ref}, due to end at {time}.", who=who, ref=ref, time=end
        )
    return None


def _not_placed(snapshot: Snapshot) -> Iterator[Need]:
    """Until a day is planned its orders are only waiting, unless that day has come."""
    day, now = snapshot.day, clock.now()
    waiting = [o for o, _ in snapshot.work_in_sight if o.status == Status.RECEIVED and o.end > now]
    waiting = [order for order in waiting if not order.stop_mark]
    if day > calendar.today():
        # The night before has its own row, as another day.
        waiting = [order for order in waiting if order.day == day]
    if not (waiting and (day <= calendar.today() or is_published(day))):
        return
    if len(waiting) > _MOST_NOT_PLACED_ROWS:
        yield Need(
            AlertKind.NOT_PLACED, Message("{count} orders have no lorry.", count=len(waiting)), day
        )
        return
    for order in waiting:
        text = Message(
            "{ref} for {customer} has no lorry.", ref=order.ref, customer=order.customer.name
        )
        yield Need(AlertKind.NOT_PLACED, text, order.day, order.id)


def _other_days(shown: date) -> Iterator[Need]:
    planned = select(PublishedDay.day).where(PublishedDay.day >= calendar.today())
    waiting = select(Order.day, func.count()).where(
        Order.status.in_([Status.RECEIVED, Status.DECLINED]),
        Order.day.in_(planned.where(PublishedDay.day != shown)),
        Order.end > clock.now(),
        Order.stop_mark.is_(None),
    )
    for day, count in db.session.execute(waiting.group_by(Order.day).order_by(Order.day)):
        when = calendar.day_text(day)
        if count == 1:
            yield Need(
                AlertKind.OTHER_DAY, Message("1 order on {day} needs a lorry.", day=when), day
            )
        else:
            text = Message("{count} orders on {day} need a lorry.", count=count, day=when)
            yield Need(AlertKind.OTHER_DAY, text, day)


def _doubts(shown: date) -> Iterator[Need]:
    """A sheet can bring hundreds. The next come up as these are answered."""
    for order, doubt in islice(doubted_orders(shown), _MOST_DOUBT_ROWS):
        text = Message("{name}: {doubt}", name=order.ref, doubt=doubt.message)
        yield Need(AlertKind.DOUBT, text, order.day, order.id, doubt_key=doubt.key)
    for lorry, doubt in islice(doubted_lorries(), _MOST_DOUBT_ROWS):
        text = Message("{name}: {doubt}", name=lorry.plate, doubt=doubt.message)
        key = None if doubt.impossible else doubt.key
        yield Need(AlertKind.DOUBT, text, lorry_id=lorry.id, doubt_key=key)


def _papers() -> Iterator[Need]:
    return (Need(AlertKind.PAPERS, warning) for warning in paper_warnings())
