"""One writer stops with the lock in its hand. Reads go on, and writes are refused in time."""

import re
import time
from concurrent.futures import wait
from datetime import timedelta

import pytest
from sqlalchemy import select, text, update
from sqlalchemy.exc import DBAPIError

from backend import clock, write_lock
from backend.accounts.first_admin import new_set_up_token
from backend.billing.month_end import MonthEndForm, run_month_end
from backend.database import if_free, on_sqlite, transaction
from backend.errors import Busy
from backend.models.accounts import Login, Role
from backend.models.base import db
from backend.models.dispatch import JobEvent
from backend.operations.doctor import examine
from tests.support.bills import MARCH, finished, rate_card
from tests.support.driving import send
from tests.support.firm import DAY, PASSWORD
from tests.support.live import PATIENCE_SECONDS
from tests.support.one_of_each import INSIDERS, fill
from tests.support.writers import another_process_writing


@pytest.fixture
def short_wait(monkeypatch):
    monkeypatch.setattr(write_lock, "LONGEST_WAIT_SECONDS", 0.3)


@pytest.fixture
def waits(monkeypatch):
    """Grows with each transaction that is ready to wait, and gives it no time to."""
    begun, start_waiting = [], write_lock.start_waiting

    def note(seconds):
        if seconds != 0:
            begun.append(seconds)
        start_waiting(0)

    return lambda: monkeypatch.setattr(write_lock, "start_waiting", note) or begun


def write_nothing(**options):
    with transaction(**options):
        pass


def test_no_read_waits_for_a_writer_though_its_reader_was_long_idle(firm, waits):
    values = fill(firm)
    clients = [firm.client(role, INSIDERS.get(role)) for role in Role if role != Role.SALES]
    with transaction():
        db.session.execute(update(Login).values(seen_at=clock.now() - timedelta(hours=2)))
    paths = []
    for rule in firm.app.url_map.iter_rules():
        link = values.get(f"{rule.rule.removeprefix('/api/v1/').split('/')[0]}_token")
        known = values | {"token": link}
        if "GET" in rule.methods:
            paths.append(
                re.sub(r"<(?:\w+:)?(\w+)>", lambda m, k=known: str(k.get(m[1], 1)), rule.rule)
            )
    waited, answered, begun = set(), set(), waits()
    with another_process_writing():
        for path in paths:
            for client in clients:
                status = client.get(path, query_string=MARCH | {"date": DAY}).status_code
                if status == 422:
                    status = client.get(path).status_code
                if begun or status >= 500:
                    waited.add(path)
                    begun.clear()
                if status == 200:
                    answered.add(path)
                    break
    assert waited == set()
    assert len(answered) > 100


def test_a_tap_and_a_sign_in_are_refused_and_then_go_through(firm, order, short_wait):
    driver, stranger = firm.client("driver", "D1"), firm.app.test_client()
    password = {"username": firm.user("planner").username, "password": PASSWORD}
    with another_process_writing():
        refused = [
            send(driver, order, "accepted"),
            stranger.post("/api/v1/tokens", json=password),
        ]
    for answer in refused:
        assert (answer.status_code, answer.json["error"]["code"]) == (503, "busy")
    assert db.session.scalars(select(JobEvent)).all() == []
    assert send(driver, order, "accepted").json["status"] == "accepted"
    assert stranger.post("/api/v1/tokens", json=password).status_code < 300


def test_a_server_can_start_meanwhile(firm, short_wait):
    firm.user("admin")
    with another_process_writing():
        assert new_set_up_token() is None


def test_a_write_gives_up_on_a_writer_of_its_own_process_too(app, beside, short_wait):
    with transaction():
        assert isinstance(beside(write_nothing).exception(PATIENCE_SECONDS), Busy)
    write_nothing()


def test_health_and_doctor_say_so_until_the_writer_goes(firm, short_wait):
    def health():
        answer = firm.app.test_client().get("/healthz").json
        db.session.rollback()
        return answer["status"], answer["writes_blocked_since"] is not None

    def faults():
        return {finding.subject for finding in examine() if finding.state == "FAULT"}

    assert health() == ("ok", False)
    usual = faults()
    with another_process_writing():
        assert len(faults() - usual) == 1
        assert health() == ("degraded", True)
    if_free(lambda: None)
    assert health() == ("ok", False)


def test_past_the_limit_writes_do_not_hold_threads_in_a_standstill(app, beside, monkeypatch):
    monkeypatch.setattr(write_lock, "MOST_WAITING", 2)
    monkeypatch.setattr(write_lock, "_STANDSTILL_SECONDS", 0.2)
    with transaction():
        writes = [beside(write_nothing) for _ in range(3)]
        refused, waiting = wait(writes, PATIENCE_SECONDS, return_when="FIRST_COMPLETED")
    assert [type(write.exception()) for write in refused] == [Busy]
    assert [write.result(PATIENCE_SECONDS) for write in waiting] == [None, None]


def test_month_end_waits_once_and_names_every_customer(firm, waits):
    rate_card()
    for number, name in enumerate(("Acme", "Bolt")):
        finished(firm, customer=name, by=f"L{number}")
    begun = waits()
    with another_process_writing():
        issued, faults = run_month_end(MonthEndForm(**MARCH), None)
    assert (issued, [fault.customer for fault in faults], len(begun)) == ([], ["Acme", "Bolt"], 1)


@pytest.mark.cluster
def test_postgresql_ends_a_writer_that_has_gone_silent(app, beside, monkeypatch):
    assert not on_sqlite()
    monkeypatch.setattr(write_lock, "SILENT_WRITER_SECONDS", 1)
    with pytest.raises(DBAPIError), transaction():
        beside(write_nothing).result(PATIENCE_SECONDS)


@pytest.mark.cluster
def test_postgresql_lets_a_reader_be_silent_and_a_writers_statement_be_slow(app, monkeypatch):
    monkeypatch.setattr(write_lock, "SILENT_WRITER_SECONDS", 0.2)
    with transaction(wait_seconds=0.2):
        db.session.execute(text("SELECT pg_sleep(0.3)"))
    db.session.execute(text("SELECT 1"))
    time.sleep(0.3)
    assert db.session.scalar(text("SELECT 1")) == 1
