from dataclasses import replace

from tests.spreadsheets.sheets import asked, attempt

PATH = "/api/v1/sheets/orders/demo"


def test_only_the_demo_hands_out_a_workbook(app, firm, monkeypatch):
    client = firm.client("sales")
    assert client.get(PATH).status_code == 404
    monkeypatch.setattr("backend.api.demo.config", lambda: replace(app.config["CLOE"], demo=True))
    answer = client.get(PATH, query_string={"weeks_ahead": 2})
    assert "bookings-2027-03-15.xlsx" in answer.headers["Content-Disposition"]
    names = ["clock", "column.Qty", "length.morning", "marked.struck"]
    assert sorted(asked(attempt("orders", answer.data))) == names
