"""What is cleared by default, and what looks as spent but is still read."""

from dataclasses import replace
from datetime import timedelta

import pytest
from sqlalchemy import select, update

from backend import clock
from backend.accounts.logins import end_login, find_login
from backend.accounts.pairing import issue_code
from backend.company.runs import first_time
from backend.database import transaction
from backend.models.accounts import Login
from backend.models.base import db
from backend.models.company import DueRun
from backend.models.notifications import OutboxMessage
from backend.models.pairing import PairingCode
from backend.notifications.outbox import Notice, mail
from backend.privacy import batches
from backend.privacy.due import run_due
from backend.sales.confirmations import letter_of
from scheduler_engine import Message
from tests.support.bills import finished, invoice, rate_card
from tests.support.firm import DAY


@pytest.fixture
def config(config, port):
    """Nothing is sent: no courier runs."""
    return replace(config, smtp_url=f"smtp://127.0.0.1:{port}")


def days_later(days):
    clock.set_to(clock.now() + timedelta(days=days))
    run_due()


def stored(column):
    return sorted(db.session.scalars(select(column)))


def test_sent_and_given_up_messages_go_but_not_those_that_are_still_read(firm, monkeypatch):
    monkeypatch.setattr(batches, "BATCH", 1)
    monkeypatch.setattr(batches, "PAUSE_SECONDS", 0)
    rate_card()
    office, done = firm.client("sales"), finished(firm)
    with transaction():
        done.customer.email = "accounts@acme.example"
    coming = firm.order(day=DAY + timedelta(days=90))
    assert office.post(f"/api/v1/orders/{coming.id}/confirmation", json={}).status_code < 300
    history = f"/api/v1/invoices/{invoice().id}/mail"
    assert office.post(history, json={"to": "accounts@acme.example"}).status_code == 202
    with transaction():
        for topic in ("sent", "given-up", "waiting"):
            mail("a@example.com", Notice(Message("Done"), Message("Done"), "", topic))
        over = update(OutboxMessage).where(OutboxMessage.topic != "waiting")
        db.session.execute(over.values(due_at=None))
        db.session.execute(
            over.where(OutboxMessage.topic != "given-up").values(sent_at=clock.now())
        )
    letters = office.get(history).json

    days_later(29)
    assert {"sent", "given-up"} <= set(stored(OutboxMessage.topic))
    days_later(4)
    assert stored(OutboxMessage.topic) == ["bill-invoice", f"confirmation-{coming.id}", "waiting"]
    assert letter_of(coming).sent_at
    assert firm.client("sales").get(history).json == letters


def test_ended_and_lapsed_sign_ins_go_but_none_that_works_or_gets_pushes(firm, lorry):
    def sign_in(device, role="planner", acts_for=None, **columns):
        token = firm.token(role, acts_for)
        with transaction():
            mine = update(Login).filter_by(id=find_login(token).id)
            db.session.execute(mine.values(device=device, **columns))
        return token

    end_login(find_login(sign_in("ended")))
    sign_in("lapsed")
    sign_in("program", name="Accounts")
    driver = sign_in("driver", "driver", "D1")
    sign_in("second phone", "driver", "D1")
    firm.phone("planner")
    end_login(find_login(sign_in("last seen")))
    issue_code(lorry.driver_id, None)
    everything = stored(Login.device)

    days_later(29)
    assert stored(Login.device) == everything
    days_later(400)
    assert stored(Login.device) == ["driver", "last seen", "program", "second phone", "test"]
    assert find_login(driver)
    assert stored(PairingCode.driver_id) == []


def test_only_the_runs_of_past_days_are_forgotten(app):
    kept = ["backup:2027-03-07", "told:decline:1", "told:failed-run:sales:failed:x"]
    for key in (*kept, "plan:2027-03-08", "reminders:2027-03-07", "sales:failed:2027-03-07"):
        first_time(key)
    days_later(40)
    assert [key for key in stored(DueRun.key) if not key.startswith("purge:")] == kept
