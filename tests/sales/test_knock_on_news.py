"""What a customer sees and hears when their lorry is held up by its job before."""

import pytest

from backend import clock
from backend.dispatching.due import run_due
from backend.notifications.courier import Courier
from tests.support.driving import give, report
from tests.support.firm import at
from tests.support.running_late import tap_at, three_jobs


@pytest.fixture
def jobs(firm):
    jobs = three_jobs(firm, firm.lorry("L1"))
    run_due()
    tap_at(firm, "09:00", jobs[0], "on_site")
    return jobs


@pytest.fixture
def heard(firm, jobs):
    """Runs the scheduler at each of these times, and gives the titles pushed to B's customer."""
    phone = firm.phone("customer", "B Ltd")

    def heard(*times):
        phone.texts.clear()
        for time in times:
            clock.set_to(at(time))
            run_due()
            Courier().drain()
        assert "A Ltd" not in str(phone.texts) and "Order A" not in str(phone.texts)
        return phone.titles

    return heard


def test_the_link_the_page_and_the_list_show_the_wait(firm, jobs):
    clock.set_to(at("12:30"))
    customer, anyone = firm.client("customer", "B Ltd"), firm.client()
    first, second = (anyone.get(f"/api/v1/track/{job.tracking_token}").json for job in jobs[:2])
    assert (first["delay_minutes"], first["expected_start"]) == (None, None)
    assert (second["delay_minutes"], second["expected_start"]) == (60, at("13:30").isoformat())
    assert "A" not in second.values()
    (listed,) = customer.get("/api/v1/orders?upcoming=true").json["items"]
    page = customer.get(f"/api/v1/orders/{jobs[1].id}/detail").json
    assert listed["delay_minutes"] == page["progress"]["delay_minutes"] == 60


def test_the_wait_is_pushed_when_it_appears_and_when_it_has_grown_much(heard):
    assert heard("12:09") == []
    assert heard("12:10", "12:10", "12:11", "12:20") == ["Your lorry is about 20 min late"]
    assert heard("12:25", "12:45") == ["Your lorry is about 50 min late"]
    assert heard("14:00") == []


def test_the_customer_hears_once_that_another_lorry_has_ended_the_wait(firm, jobs, heard):
    heard("12:10")
    give(jobs[1], firm.lorry("L2"))
    assert heard("12:11", "12:12") == ["Your lorry is no longer held up"]


def test_a_drivers_own_report_is_pushed_only_if_it_is_worse(firm, jobs, heard):
    heard("12:30")
    driver = firm.client("driver", "D1")
    report(driver, jobs[1], "delay", minutes=30)
    assert heard("12:31") == []
    report(driver, jobs[1], "delay", minutes=120)
    assert heard("12:32", "12:33") == ["Your lorry is about 120 min late"]
