"""A job's saved sites and further stops, as its holder sees them and is told of them."""

from urllib.parse import unquote

import pytest

from backend.database import transaction
from backend.dispatching.delivery import deliveries_on
from backend.dispatching.holdings import holding
from backend.subcontracting.lookup import live_offer
from tests.support.driving import give, send_jobs
from tests.support.job_places import (
    TOWER,
    carried,
    edit_under,
    pdf,
    pushed,
    said,
    saved_site,
    send_file,
)
from tests.support.offers import add_pool, answer, excess_order

VIA = [{"zone": "Tai Po", "address": "9 Quarry Lane", "note": "Two beams"}, {"site": "Yard"}]
TRIP = {"dropoff_site": "Tower A", "waypoints": VIA}


@pytest.fixture
def tower(firm):
    saved_site(firm, "Yard", "North", entry_notes="Sound the horn")
    return saved_site(firm, **TOWER)


@pytest.fixture
def order(firm, lorry, tower):
    with transaction():
        lorry.gvw_t = 16
    return send_jobs(firm, lorry, max_gvw_t=30, **TRIP)[0]


def test_a_map_pin_counts_only_while_the_address_is_the_sites(order, driver):
    job = carried(driver)
    assert job["dropoff_site"]["map_pin"] == [22.38, 114.2]
    assert [stop["zone"] for stop in job["waypoints"]] == ["Tai Po", "North"]
    assert job["waypoints"][1]["site"]["entry_notes"] == "Sound the horn"
    edit_under(order, order, dropoff_address="The far plot")
    site = carried(driver)["dropoff_site"]
    assert (site["map_pin"], site["entry_notes"]) == (None, "Code 7788")


def test_a_sites_changes_are_quoted_in_the_app_and_not_in_public(order, tower, driver, phone):
    changes = {"entry_notes": "Code 1234", "latitude": 22.39, "max_gvw_t": 24}
    edit_under(order, tower, allowed_lorries=["L1"], **changes)
    public = ["Deliver, map pin: changed", "Site weight limit: 24 t, was 30 t"]
    public.append("Site pass: yes, was no")
    assert pushed(phone) == ["Deliver, entry notes: changed", *public]
    assert said(driver) == ["Deliver, entry notes: Code 1234, was Code 7788", *public]
    assert (carried(driver)["max_gvw_t"], carried(driver)["needs_site_pass"]) == (24, True)


def test_further_stops_and_the_order_number_are_news(order, driver, phone):
    edit_under(order, order, waypoints=order.waypoints[::-1], customer_ref="PO 7")
    zones = "Further stops: North, Tai Po, was Tai Po, North"
    assert pushed(phone) == [zones, "Customer's order number: changed"]
    quarry = "Tai Po (9 Quarry Lane, Two beams)"
    assert said(driver) == [
        f"Further stops: North (Yard), {quarry}, was {quarry}, North (Yard)",
        "Customer's order number: PO 7, was none",
    ]


def test_a_former_driver_keeps_the_site_as_it_was_even_in_an_older_copy(firm, order, tower, driver):
    spell = holding(order)
    give(order, firm.lorry("L2", gvw_t=16))
    edit_under(order, tower, entry_notes="Code 1234")
    assert carried(driver)["dropoff_site"]["entry_notes"] == "Code 7788"
    newer = ("pickup_site", "dropoff_site", "waypoints", "waypoint_zones", "files", "tandem")
    with transaction():
        spell.last_seen = {k: v for k, v in spell.last_seen.items() if k not in newer}
    assert (carried(driver)["dropoff_site"], carried(driver)["waypoints"]) == (None, [])
    give(order, spell.lorry)
    assert carried(driver)["dropoff_site"]["entry_notes"] == "Code 1234"


def test_a_subcontractor_has_the_zones_and_limits_and_the_rest_only_with_the_job(firm, tower):
    def leaks(path):
        text = firm.client().get(f"/api/v1{path}").text
        return [word for word in ("Tower A", "7788", "22.38", "Quarry", "horn") if word in text]

    add_pool(firm)
    with transaction():
        tower.max_gvw_t, tower.allowed_lorries = 24, ["HH 1"]
    order = excess_order(firm, max_gvw_t=30, **TRIP)
    link = live_offer(order).path
    offered = firm.client().get(f"/api/v1{link}").json
    terms = {"max_gvw_t": 24, "needs_site_pass": True, "waypoint_zones": ["Tai Po", "North"]}
    assert terms.items() <= offered.items() and leaks(link) == []
    offer = answer(order, True)
    assert len(leaks(f"{link}/job")) == 5
    firm.client("planner").post(f"/api/v1/offers/{offer.id}/recall")
    edit_under(order, tower, max_gvw_t=16)
    assert leaks(f"{link}/job") == []
    assert terms.items() <= firm.client().get(f"/api/v1{link}").json.items()


def test_a_driver_on_site_saves_a_good_fix_and_replaces_only_the_pin_they_saw(
    firm, order, tower, driver
):
    def save(client=driver, **changes):
        fix = {"site_id": tower.id, "latitude": 22.385, "longitude": 114.205, "accuracy_m": 8}
        body = fix | {"replaces": [22.38, 114.2]} | changes
        return client.post(f"/api/v1/jobs/{order.id}/position", json=body)

    give(firm.order("14:00", "16:00", dropoff_site="Tower A"), firm.lorry("L2"))
    other = firm.client("driver", "D2")
    assert (save().status_code, save(other).status_code) == (409, 404)
    firm.tap(order, "on_site")
    assert list(save(accuracy_m=51).json["error"]["fields"]) == ["accuracy_m"]
    assert list(save(site_id=saved_site(firm, "Depot").id).json["error"]["fields"]) == ["site_id"]
    assert save(replaces=None).json["error"]["code"] == "has-map-pin"
    assert "over 1 km" in save(latitude=22.39).json["error"]["message"]
    for _ in range(2):
        assert save().json["dropoff_site"]["map_pin"] == [22.385, 114.205]
    assert (said(driver), said(other)) == ([], ["Deliver, map pin: changed"])
    trail = firm.client("planner").get(f"/api/v1/orders/{order.id}/history").text
    assert trail.count("22.385, 114.205, to within 8 m. It was 22.38, 114.2.") == 1
    edit_under(order, order, dropoff_address="The far plot")
    assert save(latitude=22.5, replaces=[22.385, 114.205]).status_code == 422


def test_the_customers_order_number_is_on_the_ticket_for_each_reader(firm, order, driver):
    edit_under(order, order, customer_ref="PO 7")
    firm.tap(order, "on_site", "done")
    tickets = [carried(driver)["ticket"]]
    tickets.append(firm.client().get(f"/api/v1/track/{order.tracking_token}").json["ticket"])
    for reader in (firm.client("sales"), firm.client("customer", "Acme")):
        tickets += reader.get(f"/api/v1/orders/{order.id}/tickets").json["items"]
    assert [ticket["customer_ref"] for ticket in tickets] == ["PO 7"] * 4


def test_a_driver_without_the_app_is_sent_the_stops_in_order_and_the_files_names(firm, order):
    send_file(firm.client("sales"), order, pdf())
    (delivery,) = deliveries_on(order.day, "en")
    assert unquote(delivery.whatsapp_url).splitlines()[1:] == [
        "Pick up: Kwai Tsing",
        "Further stop 1: 9 Quarry Lane, Tai Po · Two beams",
        "Further stop 2: Yard, North · Sound the horn",
        "Deliver: Tower A, 3 Kiln Road, Sha Tin · Code 7788",
        "Acme · steel",
        "Ask the office for: Lift plan",
    ]
