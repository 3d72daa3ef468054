import csv
import io
from datetime import datetime

import pytest
from python_calamine import CalamineWorkbook

from backend.billing.rates import HolidayForm, save_holiday
from backend.company.settings import CompanySettings
from tests.support.bills import CARD, MARCH, finished, invoice, invoice_fields, rate_card
from tests.support.firm import DAY

NAME = "=大昌建築"


def rows_of(file):
    return CalamineWorkbook.from_filelike(io.BytesIO(file.data)).get_sheet_by_index(0).to_python()


def test_every_list_downloads_in_both_formats_and_a_name_stays_text(firm):
    rate_card(customer_id=firm.customer(NAME).id)
    save_holiday(HolidayForm(day=DAY, name=NAME), by=None)
    finished(firm, customer=NAME, extras=[{"kind": "other", "amount": "5", "note": NAME}])
    issued = invoice(NAME)
    finished(firm, customer=NAME, by=NAME, price=1500)
    planner = firm.client("planner")
    queries = {
        "rate-cards": {},
        "holidays": {},
        "unbilled-jobs": {},
        "invoices": {},
        f"invoices/{issued.id}": {},
        "statements": MARCH,
        "reports": MARCH | {"name": "revenue", "by": "customer"},
    }
    for path, query in queries.items():
        address = f"/api/v1/{path}/download"
        text = planner.get(address, query_string=query).data.decode()
        assert text.startswith("\ufeff"), path
        assert any(f"'{NAME}" in row for row in csv.reader(text[1:].splitlines())), path
        workbook = planner.get(address, query_string=query | {"format": "xlsx"})
        assert any(NAME in row for row in rows_of(workbook)), path


def test_an_invoices_lines_download_as_issued_for_its_customer_alone(firm):
    rate_card(tax_percent=5)
    order = finished(firm, "20:00", "01:00", customer_ref="PO 77")
    address = f"/api/v1/invoices/{invoice().id}/download?format=xlsx"
    CompanySettings.change(time_zone="Europe/London")
    times = [datetime.fromisoformat(time) for time in ("2027-03-08 20:00", "2027-03-09 01:00")]
    job = [order.ref, *times, "Kwai Tsing → Sha Tin"]
    assert rows_of(firm.client("customer", "Acme").get(address))[1:] == [
        [*job, "24 t·m crane-lorry", 300, 500, 2500, 5, "no", "PO 77", "", "L1", ""],
        [*job, "Night surcharge", 180, 150, 450, 5, "no", "PO 77", "", "L1", ""],
    ]
    firm.customer("Brick")
    assert firm.client("customer", "Brick").get(address).status_code == 404


@pytest.mark.parametrize(
    "wrong", ["NaN", "Infinity", "1e999999", "a\x00", "0001-01-01", "9999-12-31", 10**30, [], {}]
)
def test_nonsense_in_any_field_is_refused_by_name_and_saves_nothing(firm, wrong):
    rate_card()
    finished(firm)
    issued = f"invoices/{invoice().id}"
    finished(firm, by="Sub A", price=1)
    planner = firm.client("planner")
    terms = dict.fromkeys(("night_from", "step_minutes", "early_minutes", "payment_days"), 1)
    forms = [
        ("POST", "rate-cards", CARD | {"ton_metres": 50}, [*CARD, "customer_id", "tax_percent"]),
        ("POST", "invoices", invoice_fields(), [*invoice_fields(), "order_ids", "expected_total"]),
        ("POST", f"{issued}/credit-notes", {"reason": "Wrong"}, ["order_ids", "bill_again"]),
        ("PUT", f"{issued}/payment", {}, ["paid_on"]),
        ("PUT", "statements/1/payment", MARCH, [*MARCH, "paid", "expected_owed"]),
        ("PUT", "holidays", {"name": "Rest"}, ["day"]),
        ("PATCH", "billing-terms", {}, terms),
    ]
    lists = ("rate-cards", "invoices", "statements", "holidays", "billing-terms")

    def stored():
        return [planner.get(f"/api/v1/{path}", query_string=MARCH).json for path in lists]

    before = stored()
    for method, path, body, fields in forms:
        for field in fields:
            refused = planner.open(f"/api/v1/{path}", method=method, json=body | {field: wrong})
            assert refused.status_code == 422, (path, field)
            assert field in refused.json["error"]["fields"], (path, field)
    assert stored() == before


def test_a_huge_id_is_not_found(firm):
    planner = firm.client("planner")
    for method, path, body in (
        ("GET", "invoices/{}", None),
        ("DELETE", "rate-cards/{}", None),
        ("PUT", "unbilled-jobs/{}", {}),
        ("PUT", "statements/{}/payment", MARCH),
    ):
        address = f"/api/v1/{path.format(10**30)}"
        assert planner.open(address, method=method, json=body).status_code == 404
