"""A phone or a program that sends without end cannot bloat a job, nor keep it from finishing."""

from datetime import timedelta

import pytest

from backend import clock
from backend.dispatching import events, final
from tests.support.driving import send
from tests.support.firm import event_fields


@pytest.fixture
def driver(firm, order, monkeypatch):
    for module in (events, final):
        monkeypatch.setattr(module, "MOST_EVENTS", 3)
    return firm.client("driver", "D1")


def code_of(answer):
    return answer.status_code, answer.json.get("error", {}).get("code")


def test_a_full_job_takes_only_what_it_lacks(firm, order, driver):
    delays = [event_fields("delay", minutes=minutes) for minutes in (5, 10, 15)]
    path = f"/api/v1/jobs/{order.id}/events"
    assert [driver.post(path, json=delay).status_code for delay in delays] == [200] * 3
    full = (409, "too-many-events")
    assert code_of(send(driver, order, "delay", minutes=20)) == full
    assert code_of(send(driver, order, "undo", undoes=delays[0]["id"])) == full
    assert driver.post(path, json=delays[0]).status_code == 200
    assert send(driver, order, "breakdown").status_code == 200
    assert send(driver, order, "done").json["status"] == "done"
    assert code_of(send(driver, order, "done")) == full
    assert send(firm.client("planner"), order, "undo", undoes=delays[0]["id"]).status_code == 200


def test_late_reports_are_capped_too(order, driver):
    send(driver, order, "done")
    clock.set_to(clock.now() + timedelta(days=8))
    answers = [send(driver, order, "ticket", note="Again").status_code for _ in range(4)]
    assert answers == [200, 200, 200, 409]
