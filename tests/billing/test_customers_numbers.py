import csv

from backend.database import transaction
from backend.models.base import db
from backend.models.hires import Hire
from backend.models.sites import Site
from tests.spreadsheets.sheets import load
from tests.support.bills import finished, held, invoice
from tests.support.firm import at


def enter(client, order, **form):
    return client.patch(f"/api/v1/unbilled-jobs/{order.id}/order", json=form)


def test_a_number_that_comes_after_the_job_is_frozen_on_its_invoice(firm, clerk):
    order, sales = finished(firm, agreed_price="1800"), firm.client("sales")
    job = enter(sales, order, customer_ref="PO 77").json
    assert (job["customer_ref"], job["net"]) == ("PO 77", "1800.00")
    assert "PO 77" in sales.get("/api/v1/unbilled-jobs/download").text

    address = f"/api/v1/invoices/{invoice().id}"
    assert enter(sales, order, customer_ref="PO 78").json["error"]["code"] == "invoiced"
    credit = sales.post(f"{address}/credit-notes", json={"reason": "Wrong number"}).json
    assert enter(sales, order, customer_ref="PO 78", agreed_price=None).json["net"] == "2000.00"
    for document in (sales.get(address).json, credit):
        assert document["jobs"][0]["customer_ref"] == "PO 77"
    assert invoice().jobs[0].customer_ref == "PO 78"


def test_it_can_be_entered_on_a_job_with_a_window_whose_site_has_since_changed(firm, clerk):
    with transaction():
        place = {"name": "Yard", "key": "yard", "zone": "Sha Tin", "address": "1 Old Road"}
        db.session.add(site := Site(customer_id=firm.customer().id, **place))
    order = finished(firm, dropoff=None, dropoff_site="Yard", latest_start=at("11:00").isoformat())
    with transaction():
        site.address, site.zone, site.active = "2 New Road", "Tai Po", False
    assert enter(clerk.client, order, customer_ref="PO 77").status_code == 200
    assert (order.customer_ref, order.dropoff_address) == ("PO 77", "1 Old Road")


def test_one_number_can_go_to_a_hires_jobs_and_its_price_does_not(firm, clerk):
    first, second, apart = (finished(firm, by=plate) for plate in ("L1", "L2", "L3"))
    with transaction():
        first.hire = second.hire = Hire(weekdays=[1])
    enter(clerk.client, first, customer_ref="PO 77", agreed_price="900", whole_hire=True)
    assert [(order.customer_ref, order.agreed_price) for order in (first, second, apart)] == [
        ("PO 77", 900),
        ("PO 77", None),
        (None, None),
    ]


def test_a_refusal_saves_nothing(firm, clerk):
    done, coming = finished(firm), held(firm, by="L2")
    clerk.adjust(done, extras=[{"amount": "-500"}])
    for price in ("-1", "soon", "499"):
        refused = enter(clerk.client, done, customer_ref="PO 77", agreed_price=price)
        assert list(refused.json["error"]["fields"]) == ["agreed_price"]
    assert enter(clerk.client, coming, customer_ref="PO 77").status_code == 409
    assert enter(firm.client("customer", "Acme"), done, customer_ref="PO 77").status_code == 403
    assert (done.customer_ref, coming.customer_ref) == (None, None)


def test_the_orders_download_ends_with_it_and_still_imports(firm):
    order = firm.order(ref="A1", customer_ref="PO 77")
    text = firm.client("sales").get("/api/v1/orders/download").data.decode("utf-8-sig")
    assert [row[-1] for row in csv.reader(text.splitlines())] == ["customer_ref", "PO 77"]
    load("orders", text.replace("steel", "pipes"))
    assert (order.nature, order.customer.name, order.customer_ref) == ("pipes", "Acme", "PO 77")
