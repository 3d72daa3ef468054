import re
import shutil
import time
from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

from prometheus_client.parser import text_string_to_metric_families

from backend import clock, write_lock
from backend.company.alerts import open_alerts
from backend.company.photo_files import store_bytes
from backend.database import take_writer_lock
from backend.models.base import db
from backend.notifications.courier import Courier
from backend.notifications.keys import PushKey
from backend.operations.doctor import examine
from backend.operations.due import run_due
from backend.runtime.worker import Worker
from tests.support.firm import DAY, EVE


def troubles():
    return {finding.subject: finding.state for finding in examine() if finding.state != "ok"}


def metrics(firm):
    families = text_string_to_metric_families(firm.client().get("/metrics").text)
    return {family.name: family.samples[0].value for family in families}


def test_a_new_server_is_told_what_it_still_lacks(app):
    lacking = {"Push contact", "Public URL", "Admin", "Last scheduled run"}
    assert troubles().items() >= dict.fromkeys(lacking, "warning").items()


def test_a_silent_scheduler_and_a_broken_key_are_faults(app, config, firm):
    app.config["CLOE"] = replace(config, public_url="https://dispatch.test", proxies=1)
    firm.user("admin")
    run_due()
    assert troubles().keys() <= {"Disk"}
    clock.set_to(EVE + timedelta(minutes=6))
    PushKey.change(private_pem="spoilt")
    assert troubles().items() >= {"Last scheduled run": "FAULT", "Push key": "FAULT"}.items()


def test_health_and_metrics_show_the_backlog_and_the_last_plan(firm):
    firm.lorry("L1")
    firm.phone("driver", "D1")
    firm.order()
    assert metrics(firm)["cloe_last_plan_timestamp_seconds"] == 0
    firm.plan()
    firm.dispatch()
    health = firm.client().get("/healthz").json
    assert (health["outbox_backlog"], health["last_plan_day"]) == (1, str(DAY))
    assert metrics(firm)["cloe_outbox_backlog"] == 1
    assert metrics(firm)["cloe_last_plan_timestamp_seconds"] == EVE.timestamp()
    clock.set_to(later := EVE + timedelta(minutes=20))
    assert metrics(firm)["cloe_oldest_unsent_timestamp_seconds"] == EVE.timestamp()
    assert metrics(firm)["cloe_oldest_unsent_age_seconds"] == 1200
    Courier().drain()
    assert metrics(firm)["cloe_outbox_backlog"] == 0
    assert metrics(firm)["cloe_oldest_unsent_timestamp_seconds"] == later.timestamp()
    assert metrics(firm)["cloe_oldest_unsent_age_seconds"] == 0


def test_a_stalled_writer_shows_in_health_and_the_doctor_and_raises_no_alert(
    app, firm, monkeypatch, caplog
):
    monkeypatch.setattr(write_lock, "LONGEST_WAIT_SECONDS", 0.05)
    # A connection to SQLite was given its patience when it was made.
    take = write_lock._take_on_sqlite
    monkeypatch.setattr(write_lock, "_take_on_sqlite", lambda *given: take(*given[:2], -1000))
    with db.engine.connect() as stalled:
        stalled.exec_driver_sql(take_writer_lock(db.engine))
        found = troubles()
        assert (found["Writes"], found["Last scheduled run"]) == ("FAULT", "warning")
        Worker(app)._run("operations", run_due)
        db.session.rollback()
        time.sleep(write_lock.LONGEST_WAIT_SECONDS)
        health = firm.client().get("/healthz").json
        assert health["status"] == "degraded" and health["writes_blocked_since"]
        assert metrics(firm)["cloe_writes_blocked_seconds"] != 0
    assert "Writes" not in troubles() and not open_alerts()
    assert firm.client().get("/healthz").json["status"] == "ok"
    assert not any(record.exc_info for record in caplog.records)


def test_the_doctor_says_how_long_the_disk_will_last(firm, monkeypatch):
    firm.order()
    run_due()
    clock.set_to(EVE + timedelta(days=2))
    store_bytes(bytes(10_000_000), "pdf")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=600_000_000))
    (disk,) = (finding for finding in examine() if finding.subject == "Disk")
    # 5 MB a day and its copy in the pool, in what the next backup leaves of 600 MB.
    said = re.search(r"At ([\d.]+) MB a day \(measured over 2 d\).*about (\d+) days", disk.detail)
    assert disk.state == "warning" and 10 <= float(said[1]) < 12 and 40 < int(said[2]) < 55
