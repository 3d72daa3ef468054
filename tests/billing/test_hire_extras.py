"""A subcontractor's tolls and overtime, from its ticket to its statement."""

from datetime import timedelta

import pytest

from backend import clock
from backend.database import transaction
from backend.dispatching.holdings import holding
from tests.support.bills import MARCH, finished, report
from tests.support.firm import DAY, at
from tests.support.office import Office

TOLL = {"kind": "toll", "amount": "60"}
IN_MARCH = "?first_day=2027-03-01&last_day=2027-03-31"


@pytest.fixture
def hired(firm):
    """1,500 for four hours, which took five, and a toll."""
    return finished(firm, by="Sub A", price=1500, worked=("09:00", "14:00"), extras=[TOLL])


def answer(office, order, **form):
    return office.ask("PUT", f"/hire-extras/{holding(order).id}", form)


def pay(office, **form):
    return office.do("PUT", "/statements/1/payment", **MARCH, **form)


def sums(office, query=""):
    statement = office.do("GET", f"/statements/1{IN_MARCH}{query}")
    return statement["total"], statement["paid"], statement["owed"]


def still_open(reader):
    return [(job["ref"], job["extras"]["state"]) for job in reader.items("/hire-extras")]


def test_a_ticket_proposes_and_only_an_approval_counts(firm, hired, office):
    (job,) = office.items("/hire-extras")
    proposal = [job["extras"][name] for name in ("overtime_minutes", "overtime", "proposed")]
    assert proposal == [60, "375.00", "435.00"]
    assert sums(office) == ("1500.00", "0.00", "1500.00")
    for _twice in range(2):
        assert answer(office, hired, expected_proposed="435").json["price"] == "1500.00"
    assert (sums(office), still_open(office)) == (("1935.00", "0.00", "1935.00"), [])
    assert [line for line in office.trail() if "extras" in line] == [
        f"Approved HKD 435 of extras for Sub A on {hired.ref}."
    ]
    sheet = office.ask("GET", f"/statements/1/download{IN_MARCH}").text
    assert sheet.strip().endswith("1500.00,,435.00,1935.00,HKD")


@pytest.mark.parametrize("worked", [("09:00", "13:14"), ("10:00", "14:00"), ("08:35", "13:00")])
def test_a_few_minutes_a_late_start_or_an_early_wait_is_no_overtime(firm, office, worked):
    finished(firm, by="Sub A", price=1500, worked=worked)
    assert still_open(office) == []


def test_a_subcontractor_follows_its_own_and_answers_none(firm, hired, office):
    other = finished(firm, by="Sub B", price=900, extras=[TOLL])
    own = Office(firm.client("subcontractor", "Sub A"))
    assert still_open(own) == [(hired.ref, "waiting")]
    assert answer(own, hired).status_code == 403
    answer(office, hired, amount="0", note="Not asked for")
    answer(office, other, amount="25")
    (line,) = own.do("GET", f"/statements/1{IN_MARCH}")["jobs"]
    assert (line["extras"]["state"], line["extras"]["note"]) == ("refused", "Not asked for")
    assert [each["owed"] for each in office.items(f"/statements{IN_MARCH}")] == [
        "1500.00",
        "925.00",
    ]


def test_a_changed_ticket_asks_again_and_the_last_answer_stands_meanwhile(hired, office):
    answer(office, hired, amount="400")
    report(hired, "ticket", at("14:05"), revision=2, signer="Ms Li", extras=[TOLL])
    assert still_open(office) == []
    report(hired, "ticket", at("14:10"), revision=3, extras=[TOLL | {"amount": "90"}])
    assert (still_open(office), sums(office)[0]) == ([(hired.ref, "waiting")], "1900.00")
    assert answer(office, hired, expected_proposed="435").status_code == 409
    assert answer(office, hired).json["approved"] == "465.00"


def test_extras_outlast_the_months_payment_and_any_age(firm, hired, office):
    pay(office)
    clock.set_to(clock.now() + timedelta(days=800))
    office = Office(firm.client("planner"))
    assert still_open(office) == [(hired.ref, "waiting")]
    answer(office, hired)
    assert sums(office) == ("1935.00", "1500.00", "435.00")
    assert still_open(office) == [(hired.ref, "approved")]
    assert (pay(office, expected_owed="435")["owed"], still_open(office)) == ("0.00", [])
    assert "Take that mark off first" in answer(office, hired, amount="10").text
    assert pay(office, paid=False)["owed"] == "1935.00"
    assert answer(office, hired, amount="10").json["owed"] == "1510.00"


def test_an_approval_does_not_follow_the_job_to_another_holder(firm, hired, office):
    answer(office, hired)
    first, holder = holding(hired).id, {"subcontractor_id": firm.subcontractor("Sub B").id}
    done = {"step": "done", "at": at("14:00").isoformat()}
    office.do("POST", f"/orders/{hired.id}/progress", reason="Wrong firm", holder=holder, **done)
    (statement,) = office.items(f"/statements{IN_MARCH}")
    assert (statement["subcontractor"], statement["owed"]) == ("Sub B", "3900.00")
    assert office.ask("PUT", f"/hire-extras/{first}", {}).status_code == 404


def test_bad_answers_save_nothing(firm, hired, office):
    for amount in ("-1", "lots", "1.2345", 1e12):
        assert "amount" in answer(office, hired, amount=amount).json["error"]["fields"]
    assert answer(office, finished(firm)).status_code == 404
    assert sums(office)[0] == "1500.00"


def test_each_currency_has_a_statement_of_its_own(firm, office):
    yen = finished(firm, by="Sub A", price=10_000, worked=("09:00", "13:20"))
    finished(firm, day=DAY + timedelta(days=1), by="Sub A", price=1500)
    with transaction():
        holding(yen).old_currency = "JPY"
    answer(office, yen)
    listed = [(each["currency"], each["owed"]) for each in office.items(f"/statements{IN_MARCH}")]
    assert listed == [("JPY", "10833"), ("HKD", "1500.00")]
    assert pay(office)["other_currencies"] == ["JPY"]
    assert sums(office, "&currency=JPY") == ("10833", "0", "10833")
    assert pay(office, currency="JPY")["paid"] == "10833"
