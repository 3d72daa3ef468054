"""Two web processes and two workers, on PostgreSQL and Redis."""

import signal
from dataclasses import replace
from datetime import time, timedelta

import pytest
from sqlalchemy import select

from backend import clock
from backend.company import calendar
from backend.company.settings import CompanySettings, PlanningSettings
from backend.database import transaction
from backend.models.base import db
from backend.models.offers import Offer
from backend.models.planning import PlanVersion
from backend.sales.order_form import OrderForm
from backend.sales.orders import take_order
from tests.support.firm import SOON, event_fields, order_fields
from tests.support.live import eventually
from tests.support.offers import add_pool, excess_order
from tests.support.processes import QuickServer, Screen, own_redis, worker

pytestmark = pytest.mark.cluster


@pytest.fixture
def shared(config, real_time, running):
    assert config.database_url, "Set CLOE_TEST_DATABASE_URL"
    return replace(config, redis_url=running(own_redis()).url)


@pytest.fixture
def webs(shared, running):
    return [running(QuickServer(shared, CLOE_SCHEDULER="off")) for _ in range(2)]


def test_two_web_processes_share_their_sockets_sign_outs_and_limits(firm, webs):
    firm.lorry("L1")
    job = firm.order(day=SOON)
    firm.plan(SOON)
    planner, driver = firm.token("planner"), firm.token("driver", "D1")
    with Screen(webs[0].url, token=planner) as first, Screen(webs[1].url, token=planner) as second:
        # Only one process takes a hint, so for both screens to hear it, it must cross Redis.
        later = SOON + timedelta(days=1)
        assert webs[0].call(planner, "POST", "/orders", json=order_fields(day=later)).ok
        for screen in (first, second):
            eventually(lambda screen=screen: screen.next_hint("orders")["date"] == str(later))
        assert webs[1].call(driver, "POST", f"/jobs/{job.id}/events", json=event_fields("done")).ok
        assert first.next_hint("orders")["date"] == str(SOON)

        webs[0].call(planner, "DELETE", "/session")
        eventually(lambda: not first.socket.connected and not second.socket.connected)

    guess = {"username": "planner", "password": "guess"}
    tries = [web.call(None, "POST", "/tokens", json=guess).status_code for web in webs * 6]
    assert tries == [401] * 10 + [429] * 2


def test_with_two_workers_each_run_and_each_offer_happens_once(firm, shared, webs, running):
    # A zone where it is now about noon, so that the day cannot turn during the test.
    CompanySettings.change(time_zone=f"Etc/GMT{clock.now().hour - 12:+}")
    PlanningSettings.change(plan_at=time(0), dispatch_lead_minutes=7 * 24 * 60)
    tomorrow = calendar.today() + calendar.ONE_DAY
    firm.lorry("L1")
    firm.lorry("L2")
    add_pool(firm)
    phones = {name: firm.phone("subcontractor", name) for name in ("Sub A", "Sub B")}
    span = {"start": calendar.at(tomorrow, time(9)), "end": calendar.at(tomorrow, time(12))}
    forms = [OrderForm(**order_fields(ton_metres=size) | span) for size in (50, 140)]
    to_plan = [take_order(form, None) for form in forms]
    later = SOON + timedelta(days=2)
    to_dispatch = firm.order(day=later)
    firm.plan(to_dispatch.day)
    phones["D1"] = firm.phone("driver", "D1")
    phones["D2"] = firm.phone("driver", "D2")
    timed_out = excess_order(firm, day=later)
    with transaction():
        db.session.scalar(select(Offer)).expires_at = clock.now()

    workers = [running(worker(shared)) for _ in range(2)]
    eventually(lambda: all("running" in each.output for each in workers))
    eventually(lambda: to_plan[1].status == "offered" and to_dispatch.status == "dispatched")
    eventually(lambda: phones["Sub B"].titles and (phones["D1"].titles or phones["D2"].titles))
    for each in workers:
        each.stop(signal.SIGTERM)
        assert each.process.returncode == 0

    assert len(db.session.scalars(select(PlanVersion).filter_by(day=tomorrow)).all()) == 1
    offers = [(o.order, o.subcontractor.name, o.state) for o in db.session.scalars(select(Offer))]
    assert sorted(offers, key=lambda offer: offer[1]) == [
        (timed_out, "Sub A", "timed_out"),
        (timed_out, "Sub B", "open"),
        (to_plan[1], "Sub C", "open"),
    ]
    for phone in phones.values():
        assert len(phone.texts) == len(set(phone.texts))
