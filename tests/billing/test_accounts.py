"""Statements, ageing and credit limits."""

import pytest

from backend.billing.credit_limits import credit_warning
from backend.company.settings import CompanySettings
from tests.support.bills import finished
from tests.support.desk import counting_queries
from tests.support.firm import order_fields
from tests.support.payments import Cashier, day


@pytest.fixture
def cashier(firm):
    return Cashier(firm)


def test_a_statement_runs_from_its_opening_balance_and_ages_any_past_day(cashier):
    issued = cashier.invoice(jobs=2)
    cashier.go_to(5)
    cheque = cashier.pay(1500, reference="=1+1")
    cashier.go_to(6)
    cashier.credit(issued)
    cashier.go_to(7)
    cashier.reverse(cheque)
    cashier.pay(2300)
    cashier.pay(100, "/refunds")

    (account,) = cashier.statement(first_day=day(5), last_day=day(7))
    assert (account["opening"], account["closing"]) == ("4000.00", "-200.00")
    assert [(e["kind"], e["amount"], e["balance"]) for e in account["entries"]] == [
        ("payment", "-1500.00", "2500.00"),
        ("credit-note", "-2000.00", "500.00"),
        ("reversal", "1500.00", "2000.00"),
        ("payment", "-2300.00", "-300.00"),
        ("refund", "100.00", "-200.00"),
    ]
    assert cashier.get("/accounts", date=day(-1))["items"] == []
    assert [cashier.aged(number) for number in (4, 5, 6, 7)] == [
        {"not_due": 4000},
        {"not_due": 2500},
        {"not_due": 500},
        {"credit": 200},
    ]
    path = f"/api/v1/accounts/{cashier.customer_id}/statement/download?first_day={day(5)}"
    lines = cashier.client.get(path).text.splitlines()
    assert lines[1:3] == [
        ",Opening balance,,,HKD,,4000.00",
        f"{day(5)},Payment received (reversed later),'=1+1,,HKD,-1500.00,2500.00",
    ]
    assert lines[-1] == ",Closing balance,,,HKD,,-200.00"


def test_a_debt_moves_through_the_bands_from_its_due_day(cashier):
    cashier.invoice()
    bands = ["not_due", *["days_1_30"] * 2, *["days_31_60"] * 2, *["days_61_90"] * 2, "over_90"]
    late = (0, 1, 30, 31, 60, 61, 90, 91)
    assert [cashier.aged(30 + days) for days in late] == [{band: 2000} for band in bands]
    cashier.invoice(customer="Brick")
    cashier.pay(2500)
    (total,) = cashier.get("/accounts")["totals"]
    assert (total["not_due"], total["credit"], total["balance"]) == ("2000.00", "500.00", "1500.00")
    sheet = cashier.client.get("/api/v1/accounts/download").text.splitlines()
    assert sheet[1] == "Acme,HKD,0.00,0.00,0.00,0.00,0.00,500.00,-500.00"


def test_a_customer_sees_its_own_account_but_not_the_offices_words(firm, cashier):
    brick = firm.customer("Brick").id
    cashier.reverse(cashier.pay(700), "It was Brick's")
    cashier.pay(700, customer_id=brick)
    acme = firm.client("customer", "Acme")
    own, payments = acme.get("/api/v1/accounts/mine/statement"), acme.get("/api/v1/payments")
    assert own.json["accounts"] == cashier.statement()
    assert [row["recorded_by"] for row in payments.json["items"]] == [None]
    assert "Brick" not in own.text + payments.text
    assert acme.get(f"/api/v1/payments?customer_id={brick}").json["items"] == []
    for path in ("statement", "statement/download"):
        assert acme.get(f"/api/v1/accounts/{brick}/{path}").status_code == 404
    assert acme.get(f"/api/v1/accounts/{cashier.customer_id}").status_code == 403


def test_the_app_is_told_while_the_company_lacks_its_name_or_address(cashier):
    for name, address, lacking in (
        ("CLOE Dispatch", "1 Quay Road", True),
        ("Kai Fung", None, True),
        ("Kai Fung", "1 Quay Road", False),
    ):
        CompanySettings.change(name=name, address=address)
        assert cashier.get("/session")["company"]["lacks_letterhead"] is lacking


def test_a_credit_limit_warns_the_office_alone_and_refuses_nothing(firm, cashier):
    cashier.invoice()
    cashier.pay(500)
    finished(firm, by="L9")
    cashier.go_to(0)
    limit, order = f"/accounts/{cashier.customer_id}/credit-limit", order_fields(day=day(7))
    cashier.do("PUT", limit, credit_limit="5,500")

    assert cashier.do("POST", "/orders", **order)["credit_warning"] is None
    used = cashier.get("/credit-check", customer="acme")["credit_limit"]
    assert (used["owed"], used["unbilled"], used["booked"]) == ("1500.00", "2000.00", "2000.00")
    over = "Acme is HKD {:,} over its credit limit of HKD 5,500."
    assert cashier.do("POST", "/orders", **order)["credit_warning"] == over.format(2000)
    hire = cashier.do("POST", "/hires", order=order, lorries=2)
    assert hire["credit_warning"] == over.format(6000)
    acme = firm.client("customer", "Acme")
    assert acme.post("/api/v1/orders", json=order).json["credit_warning"] is None
    assert acme.post("/api/v1/hires", json={"order": order}).json["credit_warning"] is None

    cashier.do("PUT", limit, credit_limit=None)
    customer, sales = firm.customer(), firm.user("sales")
    assert (customer.credit_limit, sales.role) == (None, "sales")
    with counting_queries() as queries:
        assert credit_warning(customer, sales) is None
    assert queries == []
