import io
import json

from tests.spreadsheets.sheets import load, orders, records


def send(client, kind, text, **fields):
    file = (io.BytesIO(text.encode()), "sheet.csv")
    return client.post(f"/api/v1/sheets/{kind}", data={"file": file, **fields})


def test_a_preview_shows_the_changes_and_takes_a_mapping(firm):
    load("orders", orders({}))
    sheet = orders({"end": "13:00", "Say": "gate 2"})
    planner = firm.client("planner")
    report = send(planner, "orders", sheet, dry_run="true").json
    assert report["headings"][-1] == {
        "place": "#9",
        "title": "Say",
        "sample": "gate 2",
        "column": None,
    }
    assert report["changes"][0]["cells"] == [{"column": "end", "before": "12:00", "after": "13:00"}]
    assert records("orders", "end") == [("12:00",)]

    assert send(planner, "orders", sheet, columns=json.dumps({"#9": "notes"})).json["changed"] == 1
    assert records("orders", "end", "notes") == [("13:00", "gate 2")]


def test_a_wrong_sheet_is_previewed_but_not_imported(firm):
    sheet, planner = orders({"start": "soon", "ton_metres": "30T"}), firm.client("planner")
    report = send(planner, "orders", sheet, dry_run="true").json
    assert [(f["row"], f["column"], f["value"]) for f in report["faults"]] == [(2, "start", "soon")]
    assert report["questions"][0]["name"] == "bare_tons"
    refused = send(planner, "orders", sheet)
    assert refused.status_code == 422
    assert set(refused.json["error"]["fields"]) == {"bare_tons", "file.0"}


def test_a_wrong_request_names_its_field(firm):
    planner = firm.client("planner")
    assert "file" in planner.post("/api/v1/sheets/orders").json["error"]["fields"]
    assert "columns" in send(planner, "orders", "a", columns="{").json["error"]["fields"]
    assert "date" in planner.get("/api/v1/sheets/lorries?date=2027-03-08").json["error"]["fields"]
    assert planner.get("/api/v1/sheets/cranes").status_code == 404


def test_sales_have_only_orders_customers_and_sites(firm):
    sales = firm.client("sales")
    listed = sales.get("/api/v1/sheets").json["items"]
    assert [kind["name"] for kind in listed] == ["customers", "sites", "orders"]
    assert send(sales, "orders", orders({})).status_code == 200
    assert send(sales, "lorries", "plate,driver,ton_metres\nL1,D1,24").status_code == 403
    assert sales.get("/api/v1/sheets/subcontractors").status_code == 403
    assert firm.client("customer", "Acme").get("/api/v1/sheets/orders").status_code == 403


def test_an_export_is_of_one_day_and_a_template_in_the_callers_language(firm):
    load("orders", orders({}, {"ref": "A2", "date": "2027-03-09"}))
    planner = firm.client("planner")
    day = planner.get("/api/v1/sheets/orders?date=2027-03-09")
    assert [line[:2] for line in day.text.splitlines()[1:]] == ["A2"]
    template = planner.get("/api/v1/sheets/lorries/template", headers={"Accept-Language": "zh-HK"})
    assert template.text.startswith("\ufeff車牌,司機,")


def test_progress_goes_to_the_importer_alone(firm, app):
    planner, socketio = firm.client("planner"), app.extensions["socketio"]
    token = planner.environ_base["HTTP_AUTHORIZATION"].split()[1]
    own = socketio.test_client(app, auth={"token": token})
    other = socketio.test_client(app, auth={"token": firm.token("sales")})
    send(planner, "orders", orders(*({"ref": number} for number in range(600))))
    seen = [(event["args"][0]["stage"], event["args"][0]["done"]) for event in own.get_received()]
    assert seen == [("reading", 0), ("reading", 500), ("saving", 0), ("saving", 500)]
    assert other.get_received() == []
