from dataclasses import replace
from datetime import timedelta

import pytest
from sqlalchemy import select

from backend import clock
from backend.database import transaction
from backend.models.base import db
from backend.models.notifications import OutboxMessage
from backend.notifications.courier import Courier
from backend.subcontracting.lookup import live_offer
from tests.support.desk import Desk, Phones, job_on, refusal
from tests.support.firm import at, order_fields
from tests.support.hires import FRI, MON, THU, TUE, WED, WEEK, Booked, plates, window
from tests.support.offers import alerts, answer, wait
from tests.support.selling import AFTER_CUTOFF, rate_card

LATER = order_fields("10:00", "13:00")
NEXT_TUE = TUE + timedelta(7)


@pytest.fixture
def config(config, port, request):
    if "inbox" not in request.fixturenames:
        return config
    return replace(config, smtp_url=f"smtp://127.0.0.1:{port}", public_url="https://example.com")


@pytest.fixture
def sales(firm):
    return firm.client("sales")


def plan_the_week(firm):
    for day in WEEK:
        firm.plan(day)


def test_the_week_moves_in_one_step_and_each_person_gets_one_message(firm, sales, inbox):
    firm.lorry("L1"), firm.lorry("L2")
    hire = Booked(sales, lorries=2, same_crew=True)
    with transaction():
        firm.customer().email = "site@example.org"
    plan_the_week(firm)
    before, phones = plates(hire.orders), Phones(firm, "D1", "D2")
    customer = firm.phone("customer", "Acme")

    preview = hire.do("change/preview", order=LATER)
    assert preview["changes"] == ["Start: 09:00 → 10:00\nEnd: 12:00 → 13:00"]
    assert [row["action"] for row in preview["orders"]] == ["changed"] * 10
    assert preview["told"] == ["D1", "D2"]
    assert (hire.starts()[0], phones.news(), inbox.letters) == ("08T09:00", {}, [])

    for _ in range(2):
        hire.do("change", order=LATER, seen=preview["digest"])
    assert {start[3:] for start in hire.starts()} == {"10:00"}
    assert plates(hire.orders) == before
    title = f"Hire H{hire.id} has changed"
    assert phones.news() == {"D1": [title], "D2": [title]}
    assert customer.titles == inbox.subjects == [title]

    hire.do("cancel", from_day=FRI)
    assert len(hire.orders) == 8
    assert [len(titles) for titles in phones.news().values()] == [1, 1]
    assert customer.titles == inbox.subjects == [title] * 2
    assert customer.notifications[1]["body"] == "Cancelled: Fri 12 Mar. Orders: 2."


def test_a_subcontractor_gets_one_letter_with_the_link_of_each_new_offer(firm, sales, inbox):
    firm.subcontractor(email="hire@example.org")
    hire = Booked(sales, last_day=WED)
    for order in hire.orders:
        firm.plan(order.day)
        answer(order, True)
    Courier().drain()
    inbox.envelopes.clear()
    hire.do("change", order=LATER)
    Courier().drain()
    (letter,) = inbox.letters
    assert all(live_offer(order).path in letter.get_content() for order in hire.orders)
    wait(3)
    assert alerts("offer-unreachable") == []


def test_the_preview_shows_a_day_that_loses_its_lorry_and_a_stale_one_saves_nothing(firm, sales):
    lorry = firm.lorry("L1")
    hire = Booked(sales, last_day=TUE)
    plan_the_week(firm)
    stale = hire.do("change/preview", order=LATER)["digest"]
    job_on(firm, lorry, "13:00", "15:00", TUE, pickup="Sha Tin")
    assert refusal(hire.post("change", order=LATER, seen=stale))[:2] == (409, "stale")
    rows = hire.do("change/preview", order=LATER)["orders"]
    assert [(row["was_holder"], row["holder"]) for row in rows] == [
        (None, "D1 (L1)"),
        ("D1 (L1)", None),
    ]
    assert (hire.starts(), plates(hire.orders)) == (["08T09:00", "09T09:00"], ["L1", "L1"])


def test_long_days_move_later_without_running_into_their_own_rest(firm, sales):
    firm.lorry("L1")
    hire = Booked(sales, order_fields("06:00", "20:00"), last_day=WED)
    plan_the_week(firm)
    phones = Phones(firm, "D1")
    for times in (("07:00", "21:00"), ("05:00", "19:00")):
        hire.do("change", order=order_fields(*times))
        assert plates(hire.orders) == ["L1"] * 3
    assert len(phones.news()["D1"]) == 2
    assert not [line for _, line in Desk(firm).trail(hire.orders[1]) if "Taken from" in line]


def test_a_day_that_differs_keeps_what_is_its_own_unless_that_is_overwritten(firm, sales):
    hire = Booked(sales, last_day=WED)
    Desk(firm).edit(hire.orders[1], "14:00", "17:00", TUE)
    change = LATER | {"notes": "Gate 2"}
    assert hire.do("change/preview", order=change)["some_differ"]
    hire.do("change", order=change)
    assert hire.starts() == ["08T10:00", "09T14:00", "10T10:00"]
    assert {order.notes for order in hire.orders} == {"Gate 2"}
    hire.do("change", order=order_fields("07:00", "12:00", notes="Gate 2"), overwrite=True)
    assert hire.starts() == ["08T07:00", "09T07:00", "10T07:00"]
    assert hire.read()["differing"] == []


def test_a_change_from_a_day_on_is_what_an_extension_then_follows(firm, sales):
    hire = Booked(sales, weekdays=[1, 2, 3, 4, 5])
    sales.post(f"/api/v1/orders/{hire.orders[1].id}/cancel")
    hire.do("change", from_day=THU, order=LATER)
    for _ in range(2):
        hire.do("change", last_day=NEXT_TUE)
    assert hire.starts() == ["08T09:00", "10T09:00", "11T10:00", "12T10:00", "15T10:00", "16T10:00"]
    hire.do(
        "change", from_day=FRI, lorries=2, weekdays=[1, 2, 3, 4, 5, 6], last_day=MON + timedelta(7)
    )
    assert [start[:2] for start in hire.starts()] == [
        "08",
        "10",
        "11",
        "12",
        "12",
        "13",
        "13",
        "15",
        "15",
    ]
    hire.do("change", lorries=1, weekdays=[1, 2, 4, 5, 6])
    assert [start[:2] for start in hire.starts()] == ["08", "11", "12", "13", "15"]


def test_a_window_moves_with_its_hire(firm, sales):
    hire = Booked(sales, order_fields(**window("09:00", "11:00")), last_day=TUE)
    hire.do("change", order=LATER | window("10:00", "12:00"))
    assert [(o.start, o.latest_start) for o in hire.orders] == [
        (at("10:00", day), at("12:00", day)) for day in (MON, TUE)
    ]


def test_cancelling_leaves_what_has_started_or_may_have_been_worked(firm, sales):
    firm.lorry("L1")
    hire = Booked(sales, last_day=THU)
    plan_the_week(firm)
    clock.set_to(at("09:30", TUE))
    firm.dispatch(TUE)
    firm.tap(hire.orders[1], "en_route")
    assert sales.post(f"/api/v1/hires/{hire.id}/cancel").status_code == 200
    assert [order.day for order in hire.orders] == [MON, TUE]


def test_past_the_cutoff_a_customer_is_refused_whole_or_asks_for_that_day(firm):
    rate_card(24, hourly_rate=500, cancellation_hours=48, cancellation_fee=700)
    firm.customer()
    hire = Booked(firm.client("customer", "Acme"), last_day=WED)
    clock.set_to(AFTER_CUTOFF)
    assert refusal(hire.post("cancel"))[:2] == (409, "after-cutoff")
    assert len(hire.orders) == 3
    preview = hire.do("cancel/preview", or_ask=True)
    assert [row["action"] for row in preview["orders"]] == ["asked", "cancelled", "cancelled"]
    assert preview["fees"] == "700.00"
    after = hire.do("cancel", or_ask=True, seen=preview["digest"])["orders"]
    assert [(o["status"], o["request_open"]) for o in after[:2]] == [
        ("received", True),
        ("cancelled", False),
    ]


def test_days_that_a_customer_adds_keep_the_offices_rules_but_not_its_price(firm, sales):
    order = order_fields(allowed_lorries=["L1"], barred_drivers=["D2"], agreed_price=1)
    hire = Booked(sales, order, last_day=MON)
    assert hire.post("change", firm.client("customer", "Acme"), last_day=TUE).status_code == 200
    added = hire.orders[1]
    assert (added.allowed_lorries, added.barred_drivers, added.agreed_price) == (
        ["L1"],
        ["D2"],
        None,
    )


def test_a_hire_has_one_customer(firm, sales):
    hire = Booked(sales, last_day=WED)
    Desk(firm).edit(moved := hire.orders[0], customer="Other")
    assert moved.hire_id is None
    hire.do("change", from_day=WED, order=order_fields(customer="Third"))
    assert [order.customer.name for order in hire.orders] == ["Third", "Third"]
    assert firm.client("customer", "Acme").get(f"/api/v1/hires/{hire.id}").status_code == 404


def test_a_refused_change_sends_and_saves_nothing(firm, sales):
    firm.lorry("L1")
    hire = Booked(sales)
    plan_the_week(firm)
    Phones(firm, "D1")
    answer = hire.post("change", order=LATER, last_day=FRI + timedelta(90), lorries=10)
    assert list(answer.json["error"]["fields"]) == ["last_day"]
    assert hire.starts()[0] == "08T09:00"
    assert db.session.scalars(select(OutboxMessage)).all() == []


def test_what_a_customer_asks_of_a_whole_hire_is_one_request_with_one_answer(firm, sales):
    hire, desk = Booked(sales, order_fields(agreed_price=900), lorries=2), Desk(firm)
    phone, later = firm.phone("customer", "Acme"), order_fields("10:00", "13:00")
    asked = hire.post("change", firm.client("customer", "Acme"), order=later, or_ask=True)
    assert asked.status_code == 200, asked.text
    assert desk.needs() == [("customer-request", "Acme asks to change hire H1.")]
    path = f"/orders/{hire.orders[3].id}"
    (request,) = desk.get(f"{path}/detail")["requests"]
    assert len(request["with_it"]) == 9
    desk.post(f"{path}/requests/{request['id']}/answer", approve=True)
    Courier().drain()
    assert {start[3:] for start in hire.starts()} == {"10:00"}
    assert (hire.read()["differing"], desk.needs(), len(phone.notifications)) == ([], [], 1)


def test_a_day_that_has_been_booked_again_is_not_restored_beside_itself(firm, sales):
    hire = Booked(sales, last_day=TUE)
    tuesday = hire.orders[1]
    hire.do("cancel", from_day=TUE)
    hire.do("change", last_day=WED)
    refused = Desk(firm).post(f"/orders/{tuesday.id}/restore", reason="Rang in")
    assert refusal(refused)[2] == f"Its hire has booked that day again, as {hire.orders[1].ref}."


def test_the_preview_says_who_would_hear_and_that_an_agreed_price_stays(firm, sales):
    firm.subcontractor()
    hire = Booked(sales, order_fields(agreed_price=900), last_day=MON)
    firm.plan()
    preview = hire.do("change/preview", order=order_fields("09:00", "20:00"))
    assert (preview["told"], preview["customer_told"]) == (["Sub A"], False)
    assert preview["changes"][-1] == "The agreed price stays as it is."
    firm.phone("customer", "Acme")
    assert hire.do("cancel/preview")["customer_told"]
