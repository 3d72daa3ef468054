"""Random mishaps bring an order to every status. From each, the office must be able to close it."""

import os
from datetime import timedelta
from random import Random

import pytest

from backend import clock
from backend.dispatching.holdings import assignments
from backend.fleet.time_off import TimeOffForm, add_time_off
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.sales import Status
from backend.subcontracting.lookup import live_offer
from tests.support.desk import Desk
from tests.support.firm import DAY, at, event_fields

SEEDS = range(int(os.environ.get("CLOE_TEST_SEEDS", "1")))
OURS = ("plan", "dispatch")
HIRED = ("send_out", "accept_offer")
WAYS_TO = {
    Status.RECEIVED: [(), ("plan", "take_off"), ("cancel", "restore")],
    Status.PLANNED: [("plan",)],
    Status.OFFERED: [("send_out",), (*HIRED, "cancel", "restore")],
    Status.UNFILLED: [("send_out", "refuse_offer"), (*HIRED, "declined")],
    Status.DISPATCHED: [OURS],
    Status.DECLINED: [(*OURS, "declined")],
    Status.CANCELLED: [("cancel",), (*OURS, "cancel", "done"), (*HIRED, "cancel", "on_site")],
    Status.DONE: [(*OURS, "done"), (*HIRED, "on_site", "done"), (*OURS, "done", "invoice")],
    **{
        step: [(*OURS, step), (*HIRED, step), (*OURS, "done", "reopen", step)]
        for step in (Status.ACCEPTED, Status.EN_ROUTE, Status.ON_SITE)
    },
}
MISHAPS = (
    *("plan", "dispatch", "send_out", "accept_offer", "refuse_offer", "take_off", "move"),
    *("cancel", "restore", "reopen", "invoice", "workshop", "stop_work"),
    *("accepted", "declined", "en_route", "on_site", "done"),
)


class Life:
    """One order on a day of its own. A mishap that the server refuses simply does not happen."""

    def __init__(self, firm, lorries, day, random):
        self.firm, self.lorries, self.day, self.random = firm, lorries, day, random
        clock.set_to(at("12:00", day - timedelta(days=1)))
        self.order, self.desk = firm.order(day=day), Desk(firm, day=day)
        self.period = {"first_day": str(day), "last_day": str(day)}

    def suffer(self, mishap):
        answer = getattr(self, mishap)() if hasattr(self, mishap) else self._tap(mishap)
        assert getattr(answer, "status_code", 200) < 500, mishap

    def plan(self):
        self.firm.plan(self.day)

    def dispatch(self):
        return self.desk.post(f"/days/{self.day}/dispatch")

    def send_out(self):
        return self.desk.send_out(self.order)

    def accept_offer(self, accept=True):
        if offer := live_offer(self.order):
            return self.desk.post(f"/offers/{offer.id}/answer", accept=accept)
        return None

    def refuse_offer(self):
        return self.accept_offer(False)

    def take_off(self):
        return self.desk.take_off(self.order, started=True)

    def move(self):
        lorry = self.random.choice(self.lorries)
        return self.desk.move(self.order, lorry, relief=True, recall=True)

    def cancel(self):
        return self.desk.put_right(self.order, "cancel")

    def restore(self):
        return self.desk.put_right(self.order, "restore")

    def reopen(self):
        return self.desk.put_right(self.order, "reopen")

    def invoice(self):
        return self.desk.post("/invoices", customer_id=self.order.customer_id, **self.period)

    def workshop(self):
        self._time_off(lorry=self.random.choice(self.lorries).plate)

    def stop_work(self):
        self._time_off()

    def _time_off(self, **whose):
        span = {"start": at("08:00", self.day), "end": at("10:00", self.day)}
        add_time_off(TimeOffForm(reason="workshop", **span, **whose), None)

    def _tap(self, step):
        """By anyone who has ever had the job."""
        if spells := assignments(Assignment.order_id == self.order.id):
            job = self.random.choice(spells)
            who = ("driver", job.driver.code) if job.driver else ("subcontractor", "Sub A")
            path = f"/api/v1/jobs/{self.order.id}/events"
            return self.firm.client(*who).post(path, json=event_fields(step))
        return None

    def close_as(self, wanted):
        """By the routes alone, doing what each refusal says."""
        desk, order = self.desk, self.order
        if order.status == wanted:
            return
        for bill in desk.get(f"/invoices?order_id={order.id}")["items"]:
            desk.post(f"/invoices/{bill['id']}/credit-notes", reason="A mistake")
        if order.status == Status.CANCELLED:
            assert self.restore().status_code == 200
        if wanted == Status.CANCELLED:
            assert order.status != Status.DONE or self.reopen().status_code == 200
            assert desk.put_right(order, "cancel", called_off=True).status_code == 200
        elif (answer := desk.record(order, "done", "12:00", "09:00")).status_code != 200:
            assert answer.json["error"]["code"] == "no-holder"
            desk.record(order, "done", "12:00", "09:00", holder={"lorry_id": self.lorries[0].id})


@pytest.fixture
def live(firm, desk):
    lorries, days = (firm.lorry("L1"), firm.lorry("L2")), iter(range(0, 1000, 2))
    firm.subcontractor()

    def live_and_close(mishaps, random, wanted):
        """Returns the status that the mishaps left."""
        life = Life(firm, lorries, DAY + timedelta(days=next(days)), random)
        for mishap in mishaps:
            life.suffer(mishap)
        db.session.rollback()
        left = life.order.status
        clock.set_to(at(random.choice(["13:00", "23:00"]), life.day))
        assert (life.order.ref in life.desk.loose_ends()) == (left not in ("done", "cancelled"))
        for goal in wanted:
            was = life.order.status
            life.close_as(goal)
            assert (life.order.status, life.desk.loose_ends()) == (goal, {}), mishaps
            bill = life.desk.to_bill().get(life.order.ref)
            if was != goal:
                assert (bill and bill[1]) == {"done": "2000.00", "cancelled": None}[goal], mishaps
        return left

    return live_and_close


def test_every_status_has_its_ways_listed():
    assert set(WAYS_TO) == set(Status)


@pytest.mark.parametrize("status", WAYS_TO)
def test_from_every_status_the_office_reaches_both_done_and_cancelled(live, status):
    random = Random(status)
    for way in WAYS_TO[status]:
        for wanted in ([Status.DONE], [Status.CANCELLED]):
            assert live(way, random, wanted) == status


@pytest.mark.parametrize("seed", SEEDS)
def test_no_run_of_mishaps_is_a_dead_end(live, seed):
    random = Random(seed)
    for _ in range(10):
        start = random.choice(random.choice(list(WAYS_TO.values())))
        mishaps = [*start, *random.choices(MISHAPS, k=5)]
        live(mishaps, random, random.sample([Status.DONE, Status.CANCELLED], 2))
