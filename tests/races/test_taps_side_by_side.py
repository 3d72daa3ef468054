"""On PostgreSQL a tap waits only for its own job's taps, and for writers of the whole company."""

import threading
from concurrent.futures import wait
from contextlib import contextmanager, suppress

import pytest
from sqlalchemy import select

from backend import write_lock
from backend.database import job_in_hand, on_one_job, transaction
from backend.dispatching import events
from backend.models.base import db
from backend.models.dispatch import JobEvent
from backend.models.sales import Order
from tests.support.driving import send_jobs
from tests.support.firm import event_fields
from tests.support.live import PATIENCE_SECONDS

A_WHILE = 0.5


@pytest.fixture
def jobs(firm, lorry):
    return [order.id for order in send_jobs(firm, lorry, ("08:00", "09:00"), ("11:00", "12:00"))]


@pytest.fixture
def tap(firm, jobs, beside):
    token = {"Authorization": f"Bearer {firm.token('driver', 'D1')}"}

    def send(order_id, fields):
        path = f"/api/v1/jobs/{order_id}/events"
        return firm.app.test_client().post(path, json=fields, headers=token)

    return lambda order_id, kind, **more: beside(send, order_id, event_fields(kind, **more))


@contextmanager
def a_tap_under_way(order_id):
    with db.engine.connect() as other:
        other.exec_driver_sql(write_lock.take_job_lock(order_id))
        yield


def meet_after_reading(monkeypatch, seconds):
    """Two taps that may run at once have then both read their jobs before either writes."""
    gate, event_of = threading.Barrier(2, timeout=seconds), events.event_of

    def meet(*arguments):
        with suppress(threading.BrokenBarrierError):
            gate.wait()
        return event_of(*arguments)

    monkeypatch.setattr(events, "event_of", meet)


def write_nothing():
    with transaction():
        pass


@pytest.mark.cluster
def test_a_tap_passes_another_jobs_but_its_own_jobs_and_a_planner_wait(jobs, tap, beside):
    with a_tap_under_way(jobs[0]):
        assert tap(jobs[1], "accepted").result(PATIENCE_SECONDS).json["status"] == "accepted"
        waiting = [tap(jobs[0], "accepted"), beside(write_nothing)]
        assert wait(waiting, A_WHILE).done == set()
    assert wait(waiting, PATIENCE_SECONDS).not_done == set()


def test_a_tap_waits_for_a_writer_of_the_whole_company(jobs, tap):
    with transaction():
        tapping = tap(jobs[0], "accepted")
        assert wait([tapping], A_WHILE).not_done
    assert tapping.result(PATIENCE_SECONDS).status_code == 200


def events_seen_by_two_taps(order_id, tap):
    taps = [tap(order_id, "on_site"), tap(order_id, "accepted")]
    return sorted(len(each.result(PATIENCE_SECONDS).json["events"]) for each in taps)


def test_of_two_taps_on_one_job_the_second_sees_the_first(jobs, tap, monkeypatch):
    meet_after_reading(monkeypatch, A_WHILE)
    assert events_seen_by_two_taps(jobs[0], tap) == [1, 2]
    assert db.session.get(Order, jobs[0]).status == "on_site"


@pytest.mark.cluster
def test_control_without_the_jobs_lock_neither_sees_the_other(jobs, tap, monkeypatch):
    meet_after_reading(monkeypatch, PATIENCE_SECONDS)
    monkeypatch.setattr(write_lock, "take_job_lock", lambda _: "SELECT 1")
    assert events_seen_by_two_taps(jobs[0], tap) == [1, 1]


def test_one_event_id_on_two_jobs_at_once_is_kept_once(jobs, tap, monkeypatch):
    meet_after_reading(monkeypatch, A_WHILE)
    same = event_fields("accepted")["id"]
    taps = [tap(order_id, "accepted", id=same) for order_id in jobs]
    assert sorted(each.result(PATIENCE_SECONDS).status_code for each in taps) == [200, 409]
    assert db.session.scalars(select(JobEvent.id)).all() == [same]


def test_work_that_reaches_another_job_ends_up_as_the_only_writer(jobs):
    def note_on(order_id):
        db.session.get(Order, order_id).notes = "Mind the gate"
        db.session.flush()
        return job_in_hand()

    assert on_one_job(jobs[0], lambda: note_on(jobs[0])) == jobs[0]
    assert on_one_job(jobs[0], lambda: note_on(jobs[1])) is None
    assert db.session.get(Order, jobs[1]).notes == "Mind the gate"
