"""What stays with an order that goes to another customer, and what must not."""

import pytest

from tests.support.desk import Desk
from tests.support.firm import order_fields
from tests.support.hires import TUE, Booked
from tests.support.job_places import TOWER, pdf, saved_site, send_file


@pytest.mark.parametrize("way", ["correction", "edit"])
def test_the_last_customers_number_price_and_requests_go_and_the_sites_limit_stays(firm, way):
    saved_site(firm, max_gvw_t=24, **TOWER)
    order, desk = (
        firm.order(dropoff_site="Tower A", customer_ref="PO 7", agreed_price=5),
        Desk(firm),
    )
    path = f"/api/v1/orders/{order.id}"
    firm.client("customer", "Acme").post(f"{path}/requests", json={"cancel": True})
    if way == "correction":
        desk.client.put(f"{path}/customer", json={"customer": "Beta", "reason": "Typed wrong"})
    else:
        place = {"dropoff_address": TOWER["address"], "dropoff_site": None}
        desk.client.put(path, json=order_fields(customer="Beta", **place))
    seen = firm.client("customer", "Beta").get(f"{path}/detail").json
    kept = [seen["order"][name] for name in ("customer_ref", "agreed_price", "max_gvw_t")]
    assert (kept, seen["requests"], desk.needs()) == ([None, None, 24], [], [])


def test_a_lift_plan_goes_with_a_day_that_leaves_its_hire_and_to_a_repeats_new_days(firm):
    sales = firm.client("sales")
    leaving = Booked(sales, last_day=TUE).orders[0]
    send_file(sales, leaving, pdf())
    moved = {"customer": "Beta", "reason": "Typed wrong"}
    sales.put(f"/api/v1/orders/{leaving.id}/customer", json=moved)
    days = {"first_day": str(TUE), "last_day": str(TUE)}
    (copy,) = sales.post(f"/api/v1/orders/{leaving.id}/repeat", json=days).json["items"]
    for number in (leaving.id, copy["id"]):
        files = sales.get(f"/api/v1/orders/{number}/files").json["items"]
        assert [file["name"] for file in files] == ["Lift plan"]
