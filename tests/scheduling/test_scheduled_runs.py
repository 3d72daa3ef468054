"""The evening run and the morning dispatch, by a set clock."""

import time
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from backend import clock
from backend.app import create_app
from backend.company.settings import CompanySettings, PlanningSettings
from backend.models.base import db
from backend.runtime.worker import Worker, due_work
from backend.scheduling import due
from tests.support.desk import Desk, Phones, job_on
from tests.support.firm import DAY, at
from tests.support.live import eventually

DAY_BEFORE, NEXT_DAY = DAY - timedelta(days=1), DAY + timedelta(days=1)
NEW_YORK = ZoneInfo("America/New_York")


@pytest.fixture(autouse=True)
def server_in_utc(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "UTC")
        time.tzset()
        yield
    time.tzset()


def tick(moment):
    clock.set_to(moment)
    work = due_work()
    work["scheduling"]()
    work["dispatching"]()


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def runs(desk):
    return [version["why"] for version in desk.versions()]


def sent(phones):
    """Those who got their day since the last look."""
    told = phones.news().items()
    return [code for code, titles in told for title in titles if title.startswith("Your jobs")]


def test_tomorrow_is_planned_at_six_in_the_evening_and_only_once(firm, desk, lorries):
    order, later = firm.order(), firm.order(day=NEXT_DAY)
    tick(at("17:59", DAY_BEFORE))
    assert order.status == "received"
    tick(at("18:00", DAY_BEFORE))
    assert (order.status, later.status) == ("planned", "received")
    tick(at("18:01", DAY_BEFORE))
    assert runs(desk) == ["Evening run."]
    assert desk.board()["proof"]["proven"]


def test_a_utc_server_follows_hong_kongs_date_across_midnight(firm, desk):
    firm.lorry("L1")
    PlanningSettings.change(plan_at="00:30")
    phones, later = Phones(firm, "D1"), firm.order(day=NEXT_DAY)
    firm.order()
    # The server's own date is 7 March throughout.
    tick(utc("2027-03-07 15:59"))
    tick(utc("2027-03-07 16:29"))
    assert (runs(desk), later.status) == (["Evening run."], "received")
    tick(utc("2027-03-07 16:30"))
    assert later.status == "planned"
    tick(utc("2027-03-07 21:59"))
    assert phones.news() == {}
    tick(utc("2027-03-07 22:00"))
    assert (phones.news(), later.status) == ({"D1": ["Your jobs for Mon 8 Mar"]}, "planned")


@pytest.mark.parametrize("back_at", [at("21:00", DAY_BEFORE), at("05:00")])
def test_a_run_missed_while_the_server_was_down_happens_at_start_and_once(
    firm, desk, lorries, config, back_at
):
    order = firm.order()
    clock.set_to(back_at)
    for _start in range(2):
        restarted = create_app(config)
        worker = Worker(restarted)
        worker.start()
        try:
            eventually(lambda: order.status == "planned")
        finally:
            worker.stop()
        with restarted.app_context():
            due.run_due()
            db.engine.dispose()
    assert runs(desk) == ["Evening run."]


@pytest.mark.parametrize(
    ("change_day", "plan_at", "planned", "dispatched"),
    [
        # 02:30 does not exist on this day, and 01:30 comes twice on the other.
        (date(2027, 3, 14), "02:30", "2027-03-14 07:30", "2027-03-15 10:00"),
        (date(2027, 3, 13), "18:00", "2027-03-13 23:00", "2027-03-14 10:00"),
        (date(2027, 11, 7), "01:30", "2027-11-07 05:30", "2027-11-08 11:00"),
        (date(2027, 11, 6), "18:00", "2027-11-06 22:00", "2027-11-07 11:00"),
    ],
)
def test_a_clock_change_in_new_york_neither_skips_nor_doubles_a_run(
    firm, change_day, plan_at, planned, dispatched
):
    CompanySettings.change(time_zone="America/New_York")
    PlanningSettings.change(plan_at=plan_at)
    firm.lorry("L1")
    day = change_day + timedelta(days=1)
    nine = datetime(day.year, day.month, day.day, 9, tzinfo=NEW_YORK)
    taken = Desk(firm).post(
        "/orders",
        **{"customer": "Acme", "pickup": "Sha Tin", "dropoff": "Sha Tin", "ton_metres": 24},
        **{"start": nine.isoformat(), "end": nine.replace(hour=12).isoformat()},
    )
    assert taken.status_code == 201
    phones, minute = Phones(firm, "D1"), timedelta(minutes=1)

    tick(utc(planned) - minute)
    desk = Desk(firm, day=day)
    assert runs(desk) == []
    for after in (0, 60):
        tick(utc(planned) + after * minute)
        assert runs(desk) == ["Evening run."]
    tick(utc(dispatched) - minute)
    assert sent(phones) == []
    tick(utc(dispatched))
    assert sent(phones) == ["D1"]


def test_a_driver_with_an_early_job_gets_the_day_two_hours_before_it(firm, lorries):
    job_on(firm, lorries[0], "01:30", "03:00")
    job_on(firm, lorries[1], "07:00", "09:00")
    afternoon = job_on(firm, lorries[1], "14:00", "15:00")
    job_on(firm, lorries[2], "09:00", "12:00")
    phones = Phones(firm, "D1", "D2", "D3")
    for moment, driver in (
        (at("23:30", DAY_BEFORE), "D1"),
        (at("05:00"), "D2"),
        (at("06:00"), "D3"),
    ):
        tick(moment - timedelta(minutes=1))
        assert sent(phones) == []
        tick(moment)
        assert sent(phones) == [driver]
    assert afternoon.status == "dispatched"


def test_an_automatic_run_on_a_published_day_moves_nothing(firm, desk):
    big, _ = firm.lorry("L1"), firm.lorry("L2", ton_metres=24)
    firm.subcontractor()
    small = job_on(firm, big)
    desk.replan()
    heavy, phones = firm.order(ton_metres=50), Phones(firm, "D1", "D2")
    tick(at("18:00", DAY_BEFORE))
    assert (desk.places(small, heavy), phones.news()) == (["L1", "offered"], {})
    assert desk.board()["proof"] is None


def test_a_day_with_no_orders_at_six_is_planned_when_its_first_comes(firm, lorries):
    tick(at("18:00", DAY_BEFORE))
    order = firm.order()
    tick(at("20:00", DAY_BEFORE))
    assert order.status == "planned"


def test_a_failed_run_needs_the_planner_and_is_tried_again(firm, desk, lorries, monkeypatch):
    order = firm.order()
    with monkeypatch.context() as patch:
        patch.setattr(due, "plan_day", lambda *_, **__: 1 / 0)
        tick(at("18:00", DAY_BEFORE))
    assert desk.needs() == [
        ("failed-run", "Planning Mon 8 Mar failed and will be tried again: ZeroDivisionError")
    ]
    tick(at("18:10", DAY_BEFORE))
    assert (order.status, desk.needs()) == ("planned", [])
