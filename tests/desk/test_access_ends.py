import uuid
from datetime import timedelta

import pytest

from backend import clock
from backend.database import transaction
from backend.dispatching.holdings import assignments
from tests.support.bills import MARCH, invoice
from tests.support.desk import refusal
from tests.support.driving import SITE, alerts, picture, report, upload
from tests.support.firm import DAY, at, event_fields
from tests.support.offers import add_pool, answer, excess_order

NEW = {"notes": "Gate code 4711", "site_phone": "5550 4711", "nature": "4711", "customer": "4711"}


def everything_seen_by(driver, order):
    seen = {"changed_at": clock.now().isoformat()}
    answers = (
        driver.post(f"/api/v1/jobs/{order.id}/seen", json=seen),
        driver.get("/api/v1/my/schedule"),
        driver.get(f"/api/v1/orders/{order.id}/tickets"),
    )
    return "".join(one.text for one in answers)


@pytest.mark.parametrize("how", ["moved first", "moved by the edit", "moved by 0.1.0"])
def test_a_former_driver_reads_only_what_they_saw(firm, desk, driver, order, how):
    if how != "moved by the edit":
        desk.move(order, firm.lorry("L2", ton_metres=110))
    desk.edit(order, **SITE | NEW, ton_metres=100)
    if how == "moved by 0.1.0":
        with transaction():
            assignments()[0].last_seen = None
        assert not any(secret in everything_seen_by(driver, order) for secret in ("code", "5550"))
    else:
        seen = everything_seen_by(driver, order)
        assert (SITE["notes"] in seen, '4711"' in seen) == (True, False)


def test_a_driver_who_gets_the_job_back_reads_it_as_it_is(firm, desk, driver, lorry, order):
    report(driver, order, "en_route")
    desk.take_off(order, started=True)
    desk.edit(order, **SITE | NEW)
    desk.move(order, lorry)
    assert report(driver, order, "on_site")["notes"] == NEW["notes"]


def test_a_former_subcontractor_learns_nothing_from_its_link(firm, desk, lorry):
    add_pool(firm)
    offer = answer(order := excess_order(firm, **SITE), True)
    desk.move(order, lorry, recall=True)
    desk.edit(order, "14:00", "15:00", **SITE | NEW)
    for path in ("", "/job"):
        seen = firm.client().get(f"/api/v1{offer.path}{path}")
        assert (seen.json["start"], seen.json["nature"]) == (at("09:00").isoformat(), "steel")
        assert "5550" not in seen.text


def test_a_former_drivers_breakdown_is_left_for_the_office(firm, desk, driver, order):
    desk.move(order, firm.lorry("L2"))
    clock.set_to(at("09:00", DAY + timedelta(days=20)))
    report(driver, order, "breakdown")
    said = f"D1 (L1) reported “Breakdown” on {order.ref}, which is no longer theirs."
    assert alerts() == {"conflict": said}


@pytest.fixture
def hired(firm, desk):
    """A subcontractor's finished job, its client, and the ids of its taps and its photo."""
    add_pool(firm)
    answer(order := excess_order(firm), True)
    client, photo = firm.client("subcontractor", "Sub A"), str(uuid.uuid4())
    clock.set_to(at("12:00"))
    upload(client, order, picture(), id=photo)
    report(client, order, "ticket", signer="Mr Ho")
    done = next(e["id"] for e in report(client, order, "done")["events"] if e["type"] == "done")
    return order, client, done, photo


def make_final(how, desk, order):
    if how == "invoiced":
        invoice()
    elif how == "paid":
        firm_id = assignments()[0].subcontractor_id
        assert desk.client.put(f"/api/v1/statements/{firm_id}/payment", json=MARCH).json["paid"]
    else:
        clock.set_to(at("12:01", DAY + timedelta(days=7)))


@pytest.mark.parametrize("how", ["invoiced", "paid", "old"])
def test_what_is_sent_on_a_final_job_is_kept_and_changes_nothing(desk, hired, how):
    order, client, done, photo = hired
    before = desk.get(f"/orders/{order.id}/tickets")
    make_final(how, desk, order)
    rewrite = event_fields("ticket", revision=2, signer="Nobody")
    for _ in range(2):
        assert client.post(f"/api/v1/jobs/{order.id}/events", json=rewrite).status_code == 200
    report(client, order, "undo", undoes=photo)
    report(client, order, "undo", undoes=done)
    job = report(client, order, "declined")
    assert (job["status"], order.status) == ("done", "done")
    assert job["news"] == f"Job {order.ref} is closed, so your change has gone to the office."
    assert upload(client, order, picture((300, 200))).status_code == 204

    assert desk.get(f"/orders/{order.id}/tickets") == before
    waiting = {row["what"]: row for row in desk.get(f"/orders/{order.id}/late-reports")["items"]}
    assert sorted(waiting) == ["Declined", "Job ticket", "Photo", "Remove a photo", "Undo “Done”"]
    assert desk.client.get(waiting["Photo"]["photo_url"]).mimetype == "image/jpeg"
    assert "late-report" in alerts()


def test_a_week_is_not_yet_too_late(hired):
    order, client, *_ = hired
    clock.set_to(at("12:00", DAY + timedelta(days=7)))
    assert (
        report(client, order, "ticket", revision=2, signer="Ms Li")["ticket"]["signer"] == "Ms Li"
    )


def test_the_office_applies_a_late_report_or_sets_it_aside(desk, hired):
    order, client, done, _ = hired
    make_final("invoiced", desk, order)
    good, bad, photo = (str(uuid.uuid4()) for _ in range(3))
    report(client, order, "ticket", id=good, revision=2, signer="Ms Li")
    report(client, order, "undo", id=bad, undoes=done)
    upload(client, order, picture((300, 200)), id=photo)

    def say(apply, *ids):
        return desk.post(f"/orders/{order.id}/late-reports", ids=ids, apply=apply)

    assert refusal(say(True, good, bad))[1] == "invoiced"
    assert (say(True, good, photo).status_code, say(True, good).status_code) == (204, 409)
    (ticket,) = desk.get(f"/orders/{order.id}/tickets")["items"]
    assert (ticket["signer"], len(ticket["photos"]), "late-report" in alerts()) == (
        "Ms Li",
        2,
        True,
    )
    say(False, bad)
    report(client, order, "undo", id=bad, undoes=done)
    assert (order.status, "late-report" in alerts()) == ("done", False)
    assert desk.trail(order)[0] == ("Mei", "Set a late report aside: Undo “Done”.")


def test_a_late_done_that_is_applied_stands_over_the_offices_own(desk, driver, order):
    clock.set_to(at("13:00"))
    desk.record(order, "done", "13:00", "09:00")
    clock.set_to(at("09:00", DAY + timedelta(days=9)))
    report(driver, order, "done", id=(late := str(uuid.uuid4())), at=at("17:00").isoformat())
    desk.post(f"/orders/{order.id}/late-reports", ids=[late], apply=True)
    assert desk.to_bill() == {order.ref: ("ticket", "4000.00")}
