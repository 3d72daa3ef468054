"""Seeded mixes of hires, windows and a planner's changes, checked after every step."""

import os
from collections import defaultdict
from random import Random

import pytest
from sqlalchemy import select

from backend.dispatching.holdings import holdings
from backend.models.base import db
from backend.models.sales import Order, Status
from backend.scheduling.faults import broken_rules
from backend.scheduling.snapshot import Snapshot
from backend.subcontracting.lookup import live_offer
from backend.subcontracting.ranking import terms_of
from tests.support.desk import Desk
from tests.support.firm import event_fields, order_fields
from tests.support.hires import WEEK, Booked, window
from tests.support.offers import add_pool, answer

DAYS = WEEK[:3]
# 61 gives a new window to a lift that has one crane placed.
SEEDS = range(61, 61 + int(os.environ.get("CLOE_TEST_SEEDS", "2")))


def some_job(random, day):
    hour = random.randint(7, 14)
    fields = order_fields(f"{hour:02}:00", f"{hour + random.randint(1, 4):02}:00", day)
    fields["dropoff"] = random.choice(("Sha Tin", "Tai Po"))
    fields["ton_metres"] = random.choice((20, 24, 50))
    return fields | (
        window(f"{hour:02}:00", f"{hour + 3}:00", day) if random.random() < 0.5 else {}
    )


def check(orders):
    held, lifts = holdings(orders), defaultdict(list)
    for order in orders:
        if job := held.get(order.id):
            assert (job.start, job.end, order.time_open) == (order.start, order.end, False)
        if offer := live_offer(order):
            assert offer.terms == terms_of(order)
        if order.asked_start:
            assert order.earliest_start <= order.start <= order.latest_start
        if order.tandem:
            lifts[order.hire_id, order.hire_day].append((order.start, order.end, order.dropoff))
    assert [lift for lift in lifts.values() if len(lift) < 2 or len(set(lift)) > 1] == []


@pytest.mark.parametrize("seed", SEEDS)
def test_jobs_keep_their_orders_times_and_a_tandem_lift_keeps_one(firm, lorries, seed):
    random, hires = Random(seed), []
    add_pool(firm)
    desks = {day: Desk(firm, day=day) for day in DAYS}
    client = desks[DAYS[0]].client

    def live():
        # In order, or a seed would take another path with each move of PostgreSQL's rows.
        uncancelled = select(Order).where(Order.status != Status.CANCELLED)
        return db.session.scalars(uncancelled.order_by(Order.id)).all()

    def book():
        count = random.randint(1, 2)
        terms = {
            "together": count > 1 and random.random() < 0.6,
            "same_crew": random.random() < 0.6,
        }
        job = some_job(random, random.choice(DAYS))
        hires.append(Booked(client, job, last_day=DAYS[-1], lorries=count, **terms))

    def step():
        if not live():
            book()
        order, hire, lorry = random.choice(live()), random.choice(hires), random.choice(lorries)
        day, desk = order.day, desks[order.day]
        job = some_job(random, day)
        told = {o: o.start for o in live() if o.time_told}
        steps = {
            "book": book,
            "order": lambda: desk.post("/orders", **job),
            "plan": lambda: firm.plan(day, "optimal") and None,
            "replan": lambda: desk.replan(aim="lowest-cost") and None,
            "move": lambda: desk.move(order, lorry),
            "off": lambda: desk.take_off(order),
            "out": lambda: desk.send_out(order),
            "undo": desk.undo,
            "accept": lambda: live_offer(order) and answer(order, True) and None,
            "set off": lambda: desk.post(f"/jobs/{order.id}/events", **event_fields("en_route")),
            "cancel": lambda: hire.post("cancel", from_day=day),
            "restore": lambda: desk.post(f"/orders/{random.randint(1, 9)}/restore", reason="Rang"),
            "edit": lambda: client.put(f"/api/v1/orders/{order.id}", json=job),
            "change": lambda: hire.post("change", order=job, from_day=day),
            "lorries": lambda: hire.post("change", lorries=random.randint(1, 3), from_day=day),
        }
        name = random.choice([*steps, "plan", "replan"])
        done = steps[name]()
        assert getattr(done, "status_code", 200) < 500, name
        check(live())
        if name not in ("replan", "undo", "edit", "change"):
            assert {o: o.start for o in told} == told, name
        # A job that has set off keeps its lorry through an edit, and goes on hold.
        held_up = {order.id for order in live() if order.hold_kind}
        broken = {n: why for day in DAYS for n, why in broken_rules(Snapshot(day)).items()}
        assert broken.keys() <= held_up, (name, broken)

    for _ in range(25):
        step()
