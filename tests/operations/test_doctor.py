from dataclasses import replace
from datetime import timedelta

from prometheus_client.parser import text_string_to_metric_families

from backend import clock
from backend.notifications.courier import Courier
from backend.notifications.keys import PushKey
from backend.operations.doctor import examine
from backend.operations.due import run_due
from tests.support.firm import DAY, EVE


def troubles():
    return {finding.subject: finding.state for finding in examine() if finding.state != "ok"}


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
    def metrics():
        families = text_string_to_metric_families(firm.client().get("/metrics").text)
        return {family.name: family.samples[0].value for family in families}

    firm.lorry("L1")
    firm.phone("driver", "D1")
    firm.order()
    assert metrics()["cloe_last_plan_timestamp_seconds"] == 0
    firm.plan()
    firm.dispatch()
    health = firm.client().get("/healthz").json
    assert (health["outbox_backlog"], health["last_plan_day"]) == (1, str(DAY))
    assert metrics()["cloe_outbox_backlog"] == 1
    assert metrics()["cloe_last_plan_timestamp_seconds"] == EVE.timestamp()
    Courier().drain()
    assert metrics()["cloe_outbox_backlog"] == 0
