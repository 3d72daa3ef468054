"""Some weeks of finished, rated work. The rows are written directly, which is much quicker."""

from datetime import date, datetime, timedelta
from random import Random
from uuid import UUID

from sqlalchemy import select

from backend.company import calendar
from backend.demo.fleet import made_up_name
from backend.demo.trade import Trade
from backend.models.base import db
from backend.models.dispatch import Assignment, EventType, JobEvent
from backend.models.planning import PublishedDay
from backend.models.sales import Order, Status
from backend.models.subcontracting import Subcontractor
from backend.scheduling.history import history_for
from backend.scheduling.problems import replanning
from backend.scheduling.snapshot import Snapshot
from scheduler_engine import solve

DAYS = 21
_SUNDAY = 6


def add_past_weeks(trade: Trade, random: Random) -> None:
    today = calendar.today()
    for days_ago in range(DAYS, 0, -1):
        day = today - timedelta(days=days_ago)
        trade.orders_on(day, 12 if day.weekday() == _SUNDAY else random.randint(38, 50))
        work_day(day, random)


def tap_times(order: Order, random: Random) -> dict[EventType, datetime]:
    late = 16 + order.id * 7 % 25
    arrival = order.start + timedelta(minutes=random.choice((-15, -10, -8, -5, -3, 0, 4, late)))
    # The tap at the delivery is optional, and some drivers leave it out.
    delivers = not order.lift_only and order.id % 4
    halfway = order.start + (order.end - order.start) / 2
    return {
        EventType.ACCEPTED: order.start - timedelta(minutes=random.randint(60, 100)),
        EventType.EN_ROUTE: arrival - timedelta(minutes=25),
        EventType.ON_SITE: arrival,
        **({EventType.AT_DELIVERY: max(halfway, arrival)} if delivers else {}),
        EventType.DONE: order.end + timedelta(minutes=random.choice((-25, -15, -10, -5, 0, 0, 20))),
    }


def event_id(random: Random) -> UUID:
    return UUID(int=random.getrandbits(128), version=4)


def work_day(day: date, random: Random) -> None:
    snapshot = Snapshot(day)
    plan = solve(replanning(snapshot) | {"history": history_for(day)}, "experience")
    eve = calendar.at(day) - timedelta(hours=6)
    db.session.add(PublishedDay(day=day, published_at=eve))
    for placed in plan["assignments"]:
        pair = snapshot.pairs[placed["lorry"]]
        job = Assignment(lorry=pair.lorry, driver=pair.driver, satisfaction=placed["satisfaction"])
        _finish(job, snapshot.orders[placed["order"]], eve, random)
    subcontractors = db.session.scalars(select(Subcontractor)).all()
    for excess in plan["subcontracted"]:
        order = snapshot.orders[excess["order"]]
        order.out_reason = excess["message"]
        prices = [p for s in subcontractors for p in s.prices if p.ton_metres >= order.moment]
        hired = random.choice(sorted(prices, key=lambda listed: listed.price)[:2])
        job = Assignment(subcontractor_id=hired.subcontractor_id, hired_price=hired.price)
        job.hired_plate = f"SC {random.randint(1000, 9999)}"
        job.hired_driver = made_up_name(random.randint(31, 70))
        _finish(job, order, eve, random)


def _finish(job: Assignment, order: Order, eve: datetime, random: Random) -> None:
    job.order, job.start, job.end = order, order.start, order.end
    job.created_at, job.dispatched_at = eve, order.start - timedelta(hours=2)
    job.step = order.status = Status.DONE
    times = tap_times(order, random)
    job.on_site_at, job.done_at = times[EventType.ON_SITE], times[EventType.DONE]
    job.events = [
        JobEvent(id=str(event_id(random)), type=step.value, at=at, received_at=at)
        for step, at in times.items()
    ]
    if random.random() < 0.75:
        # A customer thinks much the same of a driver each time.
        liking = Random(f"{order.customer_id} {job.driver and job.driver.code}").gauss(4.4, 0.7)
        order.rating = max(1, min(5, round(random.gauss(liking, 0.4))))
    db.session.add(job)
