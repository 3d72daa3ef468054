"""What reaches a planner who is away from the board, by a real push service and mail server."""

import io
from dataclasses import replace
from datetime import timedelta

import pytest

from backend import clock
from backend.accounts.users import revoke_user
from backend.company.alerts import open_alerts
from backend.database import transaction
from backend.dispatching.holdings import holding
from backend.notifications.courier import Courier
from backend.runtime.worker import Worker
from backend.scheduling import due, late_orders, planning
from backend.scheduling.needs import dismiss_alert
from backend.scheduling.solver_process import solve_apart
from backend.subcontracting.settings import OfferSettings
from tests.support.desk import Desk, time_off
from tests.support.driving import report
from tests.support.firm import DAY, at, order_fields
from tests.support.live import cloe
from tests.support.offers import answer, excess_order, history

SITE = "https://dispatch.example.com"
EVENING, NEXT_DAY = at("18:00", DAY - timedelta(days=1)), DAY + timedelta(days=1)


class Planner:
    def __init__(self, firm, inbox):
        self.phone, self.inbox = firm.phone("planner"), inbox
        self.client = firm.client("planner")
        with transaction():
            firm.user("planner").email = "mei@example.com"

    def news(self):
        """The titles pushed and the subjects mailed since the last call."""
        self.phone.texts.clear()
        self.inbox.envelopes.clear()
        Courier().drain()
        return sorted(self.phone.titles), sorted(self.inbox.subjects)

    def told(self):
        pushed, mailed = self.news()
        assert pushed == mailed
        return pushed


@pytest.fixture
def config(config, port):
    return replace(config, smtp_url=f"smtp://127.0.0.1:{port}", public_url=SITE)


@pytest.fixture
def planner(firm, inbox):
    return Planner(firm, inbox)


@pytest.fixture
def full_morning(firm, order):
    """The only lorry is busy from 09:00 to 12:00. It is the evening before."""
    firm.subcontractor()
    firm.phone("subcontractor", "Sub A")
    clock.set_to(EVENING)


def test_a_run_that_fails_all_night_is_told_once_and_so_is_its_end(
    firm, lorry, planner, monkeypatch
):
    firm.order()
    with monkeypatch.context() as patch:
        patch.setattr(due, "plan_day", lambda *_, **__: 1 / 0)
        for hours in range(9):
            clock.set_to(EVENING + timedelta(hours=hours))
            due.run_due()
            dismiss_alert(open_alerts()[0].id, firm.user("planner"))
    assert planner.told() == [
        "Planning Mon 8 Mar failed and will be tried again: ZeroDivisionError"
    ]

    monkeypatch.setattr(due, "plan_day", lambda day, automatic: firm.plan(day))
    clock.set_to(at("03:00"))
    due.run_due()
    assert planner.told() == ["Mon 8 Mar is planned after all"]


def test_a_fall_back_to_the_simpler_plan_is_told_once(firm, lorry, planner, monkeypatch):
    def fall_back(problem, _algorithm, seconds):
        return replace(solve_apart(problem, "experience", seconds), fell_back=True)

    monkeypatch.setattr(planning, "solve_apart", fall_back)
    firm.order()
    clock.set_to(EVENING)
    due.run_due()
    due.run_due()
    (title,) = planner.told()
    assert title.startswith("The optimiser failed, so Mon 8 Mar has the simpler")


def test_other_scheduled_work_that_keeps_failing_is_told_once(app, planner):
    for _minute in range(3):
        Worker(app)._run("dispatching", lambda: 1 / 0)
        due.run_due()
    assert planner.told() == [
        "Scheduled work (dispatching) failed and will be tried again: ZeroDivisionError"
    ]


def test_a_late_order_is_told_only_if_it_does_not_fit(firm, full_morning, planner, inbox):
    firm.order("14:00", "16:00")
    firm.order(day=NEXT_DAY, ton_metres=500)
    assert planner.told() == []

    late = firm.client("customer", "Acme").post("/api/v1/orders", json=order_fields()).json
    assert planner.told() == [f"The late order {late['ref']} for Acme has no lorry"]
    assert inbox.letters[0].get_content().splitlines() == [
        *("Mon 8 Mar 09:00, Kwai Tsing → Sha Tin", ""),
        f"{SITE}/board?date=2027-03-08",
    ]


def test_a_late_order_is_told_even_if_fitting_it_fails(firm, full_morning, planner, monkeypatch):
    monkeypatch.setattr(late_orders, "_best_allocation", lambda *_: 1 / 0)
    late = firm.order("14:00", "16:00")
    assert planner.told() == [f"The late order {late.ref} for Acme has no lorry"]


def test_a_same_day_order_is_told_to_all_but_its_author(firm, order, planner):
    admin = firm.phone("admin")
    late = planner.client.post("/api/v1/orders", json=order_fields("14:00", "16:00")).json
    assert planner.told() == []
    assert admin.titles == [f"{late['ref']} for Acme needs a lorry today"]


def test_a_job_entered_after_the_event_needs_no_decision(firm, order, planner):
    firm.order("01:00", "03:00")
    assert planner.told() == []


def test_an_order_moved_into_today_or_off_its_lorry_is_told(firm, order, planner):
    moved, sales = firm.order(day=NEXT_DAY), firm.client("sales")
    sales.put(f"/api/v1/orders/{moved.id}", json=order_fields("14:00", "16:00"))
    assert planner.told() == [f"{moved.ref} for Acme needs a lorry today"]
    sales.put(f"/api/v1/orders/{moved.id}", json=order_fields("14:00", "16:00", notes="Gate 2"))
    assert planner.told() == []
    sales.put(f"/api/v1/orders/{order.id}", json=order_fields(ton_metres=80))
    assert planner.told() == [f"{order.ref} for Acme needs a lorry today"]


def sheet(days):
    rows = (f"R{n},Acme,{day},09:00,23:59,Sha Tin,Sha Tin,500" for n, day in enumerate(days))
    return "\n".join(["ref,customer,date,start,end,pickup,dropoff,ton_metres", *rows])


def test_a_sheet_of_500_orders_for_two_days_is_one_message(firm, order, planner, inbox):
    firm.plan(NEXT_DAY)
    file = io.BytesIO(sheet([DAY, NEXT_DAY] * 250).encode()), "orders.csv"
    firm.client("sales").post("/api/v1/sheets/orders", data={"file": file})
    assert planner.told() == ["500 late orders need a lorry"]
    assert "And 490 more." in inbox.letters[0].get_content()


def test_an_import_by_command_is_told(firm, config, real_time, planner, tmp_path):
    firm.plan(day := clock.now().date() + timedelta(days=3))
    (file := tmp_path / "orders.csv").write_text(sheet([day]))
    assert cloe(config, "import", "orders", file).returncode == 0
    assert planner.news()[0] == ["The late order R0 for Acme has no lorry"]


def test_a_plan_with_many_unfilled_orders_is_one_message(firm, planner, inbox):
    refs = [firm.order().ref for _ in range(3)]
    firm.plan()
    (title,) = planner.told()
    assert title.startswith(f"{refs[0]} is unfilled.") and title.endswith("(and 2 more)")
    assert all(ref in inbox.letters[0].get_content() for ref in refs)


def test_a_decline_is_told_once_unless_it_is_taken_back_at_once(firm, order, planner):
    driver = firm.client("driver", "D1")
    report(driver, order, "declined")
    report(driver, order, "undo", undoes=holding(order).events[-1].id)
    due.run_due()
    assert planner.told() == []

    report(driver, order, "declined", reason="Ill")
    due.run_due()
    due.run_due()
    assert planner.told() == [f"D1 (L1) declined {order.ref} (Ill)"]


def test_a_subcontractor_who_must_be_rung_is_told(firm, planner):
    firm.subcontractor()
    answer(hired := excess_order(firm), accept=True)
    planner.news()
    firm.client("sales").post(f"/api/v1/orders/{hired.id}/cancel")
    due.run_due()
    assert planner.told() == [
        f"Sub A cannot be reached. Ring them to say: Job {hired.ref} is cancelled."
    ]


def test_a_delay_is_only_pushed_and_a_breakdown_is_mailed_too(firm, order, planner):
    driver = firm.client("driver", "D1")
    report(driver, order, "delay", minutes=20)
    assert planner.news() == ([f"D1 (L1) reports on {order.ref}: 20 min late"], [])
    report(driver, order, "breakdown")
    assert f"D1 (L1) reports on {order.ref}: Breakdown" in planner.news()[1][0]


@pytest.mark.parametrize("now", [EVENING, at("06:00")], ids=["late", "same day"])
def test_the_setting_offers_what_no_lorry_can_take(firm, full_morning, planner, now):
    clock.set_to(now)
    OfferSettings.change(offer_late_orders=True)
    late = firm.order()
    assert history(late) == [("Sub A", "open")]
    assert planner.told() == [f"The late order {late.ref} is offered to Sub A at HKD 3,900"]


def test_the_setting_leaves_what_fits_today_or_has_begun_to_the_planner(firm, full_morning):
    OfferSettings.change(offer_late_orders=True)
    clock.set_to(at("09:30"))
    assert Desk(firm).places(firm.order("14:00", "16:00"), firm.order()) == ["received"] * 2


def test_the_setting_waits_for_approval(firm, full_morning, planner):
    OfferSettings.change(offer_late_orders=True, needs_approval=True)
    late = firm.order()
    assert history(late) == [("Sub A", "held")]
    assert planner.told() == [
        f"The offer of {late.ref} to Sub A at HKD 3,900 waits for your approval."
    ]


def test_the_setting_offers_nothing_in_a_stop_to_work(firm, full_morning, planner):
    OfferSettings.change(offer_late_orders=True)
    time_off("13:00", "18:00", "stop work")
    late = firm.order("14:00", "16:00")
    assert (late.status, history(late)) == ("received", [])
    assert planner.told() == [f"{late.ref} is on hold"]


def test_a_customers_name_stays_text_in_the_subject(firm, order, planner, inbox):
    name = "=?utf-8?q?x=0D=0ABcc:_other@example.org?="
    late = firm.order("14:00", "16:00", customer=name)
    assert planner.told() == [f"{late.ref} for {name} needs a lorry today"]
    assert (inbox.envelopes[0].rcpt_tos, inbox.letters[0]["Bcc"]) == (["mei@example.com"], None)


def test_mail_goes_once_to_each_mailbox_of_a_planner_who_still_works_here(
    firm, order, planner, inbox
):
    addresses = {"admin": "MEI@example.com", "sales": "sam@example.com"}
    with transaction():
        for role, address in addresses.items():
            firm.user(role).email = address
        revoke_user(firm.user("planner", name="Left"), None).email = "left@example.com"
        wong = firm.user("planner", name="Wong")
        wong.email, wong.language = "wong@example.com", "zh-Hant"
    firm.order("14:00", "16:00")
    planner.news()
    texts = {letter["To"].lower(): letter.get_content() for letter in inbox.letters}
    assert (len(inbox.letters), set(texts)) == (2, {"mei@example.com", "wong@example.com"})
    assert "葵青" in texts["wong@example.com"]


def test_a_planner_sets_their_own_address_and_gets_a_letter_there(firm, inbox):
    client = firm.client("planner")
    refused = client.put("/api/v1/my/email", json={"email": "a@example.com, b@example.com"})
    assert "one e-mail address" in refused.json["error"]["fields"]["email"]
    for _twice in range(2):
        client.put("/api/v1/my/email", json={"email": "mei@example.com"})
    Courier().drain()
    assert inbox.subjects == ["CLOE Dispatch will write to you here"]
    account = client.get("/api/v1/my/account").json
    assert (account["email"], account["mail_is_set_up"]) == ("mei@example.com", True)


def test_an_address_stays_until_the_admin_clears_it_or_its_owner_leaves_the_office(firm, lorry):
    admin, mei = firm.client("admin"), {"username": "Mei", "role": "planner"}
    added = admin.post("/api/v1/users", json=mei | {"email": "mei@example.com"}).json

    def put(**fields):
        return admin.put(f"/api/v1/users/{added['id']}", json=mei | fields).json

    assert put()["email"] == "mei@example.com"
    assert put(email="")["email"] is None
    assert put(email="mei@example.org")["email"] == "mei@example.org"
    assert "email" in put(role="driver", acts_for="D1", email="d@example.org")["error"]["fields"]
    assert put(role="driver", acts_for="D1")["email"] is None
