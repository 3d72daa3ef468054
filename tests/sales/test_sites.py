"""The book of sites, and what it does to orders."""

from datetime import timedelta

import pytest

from backend import clock
from backend.dispatching.holdings import holding
from backend.errors import Invalid
from backend.fleet.site_limits import limits_of
from backend.notifications.courier import Courier
from backend.sales import sites
from backend.sales.order_form import form_of
from backend.sales.orders import cancel_order, change_order, find_order
from backend.subcontracting.lookup import live_offer, offers_of
from tests.spreadsheets.sheets import load
from tests.support.driving import send_jobs
from tests.support.firm import DAY, at, order_fields
from tests.support.offers import answer, excess_order
from tests.support.office import Office
from tests.support.selling import AFTER_CUTOFF

TOWER = {
    "name": "Tower",
    "address": "1 Kiln Road, Fo Tan",
    "contact": "Mr Ho",
    "phone": "5550 0142",
    "map_pin": "22.39, 114.19",
}
AT_TOWER = {"dropoff": None, "dropoff_site": "Tower"}


@pytest.fixture
def tower(firm, office):
    """Its path."""
    firm.customer("Acme")
    return f"/sites/{office.do('POST', '/sites', customer='Acme', **TOWER)['id']}"


@pytest.fixture
def acme(firm, tower):
    return Office(firm.client("customer", "Acme"))


def test_a_name_fills_the_order(firm, tower):
    order = firm.order(dropoff=None, dropoff_site="tower")
    filled = (order.dropoff, order.dropoff_address, order.site_contact, order.site_phone)
    assert filled == ("Sha Tin", TOWER["address"], "Mr Ho", "5550 0142")


def test_bad_input_is_named_and_saves_nothing(office, tower, monkeypatch):
    new = {"customer": "Acme", "name": "Yard"}
    faults = office.faults("POST", "/sites", **new, address="Kowloon Tong", map_pin="by the gate")
    assert set(faults) == {"zone", "map_pin"}
    assert "Kowloon City, Sham Shui Po" in faults["zone"]
    assert list(office.faults("POST", "/sites", **new)) == ["zone"]
    assert list(office.faults("POST", "/sites", **new | {"name": "TOWER"})) == ["name"]
    assert list(office.faults("POST", "/sites", **new | {"customer": "Nobody"})) == ["customer"]
    assert list(office.faults("PATCH", tower, name="", contact="Ms Li")) == ["name"]
    monkeypatch.setattr(sites, "MOST_SITES", 1)
    assert office.ask("POST", "/sites", new | {"zone": "Tai Po"}).status_code == 409
    assert [site["contact"] for site in office.items("/sites?customer=Acme")] == ["Mr Ho"]


def test_a_customer_neither_sees_nor_wipes_the_offices_lists(firm, office, tower, acme):
    office.do("PATCH", tower, allowed_lorries=["L1"], barred_drivers=["D2"])
    order = firm.order(**AT_TOWER)
    seen = [
        acme.do("PATCH", tower, entry_notes="Gate 2", allowed_lorries=None, barred_drivers=[]),
        *acme.items("/sites"),
        *acme.items(f"/orders/{order.id}/sites"),
    ]
    assert [(s["allowed_lorries"], s["barred_drivers"]) for s in seen] == [(None, None)] * 3
    assert list(acme.faults("PATCH", tower, allowed_lorries=["L2"])) == ["allowed_lorries"]
    acme.do("DELETE", tower)
    acme.do("POST", "/sites", name="Tower")
    [site] = office.items("/sites?customer=Acme")
    assert (site["allowed_lorries"], site["barred_drivers"]) == (["L1"], ["D2"])


def test_another_customer_finds_nothing(firm, tower):
    order = firm.order(**AT_TOWER)
    firm.customer("Rival")
    rival = Office(firm.client("customer", "Rival"))
    asked = [
        ("GET", "/sites?customer=Acme"),
        ("GET", "/site-suggestions?customer=Acme"),
        ("GET", f"/orders/{order.id}/sites"),
        ("POST", "/sites", {"customer": "Acme", "name": "Yard", "zone": "Tai Po"}),
        ("PATCH", tower, {"contact": "Me"}),
        ("DELETE", tower),
    ]
    assert {rival.ask(*request).status_code for request in asked} == {404}
    assert rival.items("/sites") == []


def test_a_removed_site_stays_with_its_orders_and_comes_back_by_name(firm, office, tower):
    order = firm.order(**AT_TOWER)
    office.do("DELETE", tower)
    office.do("DELETE", tower)
    assert list(office.faults("POST", "/orders", **order_fields(**AT_TOWER))) == ["dropoff_site"]
    assert change_order(order, form_of(order, notes="Ring first"), None).dropoff_site
    back = office.do("POST", "/sites", customer="Acme", name="Tower")
    assert (back["id"], back["active"], back["latitude"]) == (order.dropoff_site_id, True, 22.39)
    office.do("DELETE", tower)
    moved = office.do("POST", "/sites", customer="Acme", name="Tower", address="2 Pier Rd, Tai Po")
    assert (moved["zone"], moved["latitude"], order.dropoff) == ("Tai Po", None, "Tai Po")


def test_a_change_reaches_coming_orders_that_had_the_old_values(firm, office, tower):
    plain, gone = firm.order(**AT_TOWER), firm.order(**AT_TOWER)
    own = firm.order(**AT_TOWER, dropoff_address="Gate 9", site_contact="Ms Li")
    passing = firm.order(waypoints=[{"site": "Tower"}])
    cancel_order(gone, None)
    office.do("PATCH", tower, zone="Tai Po", address="2 Pier Road", contact="Mr Ng", phone="5550 1")

    def facts(order):
        return order.dropoff, order.dropoff_address, order.site_contact, order.site_phone

    assert facts(plain) == ("Tai Po", "2 Pier Road", "Mr Ng", "5550 1")
    assert facts(own) == ("Tai Po", "Gate 9", "Ms Li", None)
    assert facts(gone) == ("Sha Tin", TOWER["address"], "Mr Ho", "5550 0142")
    assert facts(passing) == ("Sha Tin", None, None, None)
    assert [(w["zone"], w["address"]) for w in passing.waypoints] == [("Tai Po", "2 Pier Road")]
    assert "Zone Sha Tin → Tai Po" in str(office.items(f"/orders/{plain.id}/history"))
    # The closed order's bill can still be put right.
    assert change_order(gone, form_of(gone, customer_ref="PO 7"), None).dropoff == "Sha Tin"


LIMITS = [{"max_gvw_t": 24}, {"allowed_lorries": ["l 2"]}, {"barred_drivers": ["d1"]}]


@pytest.mark.parametrize("limit", LIMITS)
def test_a_limit_unseats_a_job_holds_a_started_one_and_binds_the_plan(firm, office, tower, limit):
    heavy = firm.lorry("L1", gvw_t=30)
    started, coming = send_jobs(firm, heavy, ("07:00", "09:00"), ("13:00", "15:00"), **AT_TOWER)
    firm.tap(started, "accepted", "en_route")
    firm.lorry("L2", gvw_t=24)
    office.do("PATCH", tower, **limit)
    assert (holding(started).plate, started.hold_kind) == ("L1", "rule")
    assert holding(coming) is None

    later = DAY + timedelta(days=1)
    pair = [firm.order(day=later, waypoints=[{"site": "Tower"}]) for _ in range(2)]
    firm.plan(later)
    assert [job.plate for order in pair if (job := holding(order))] == ["L2"]
    office.do("PATCH", tower, **dict.fromkeys(limit))
    assert started.hold_kind is None


def test_the_driver_is_told_and_one_who_loses_the_job_learns_no_more(firm, office, tower):
    [order] = send_jobs(firm, firm.lorry("L1"), **AT_TOWER)
    Courier().drain()
    phone, driver = firm.phone("driver", "D1"), Office(firm.client("driver", "D1"))
    office.do("PATCH", tower, entry_notes="Code 1111")
    Courier().drain()
    assert f"Job {order.ref} has changed" in phone.titles[-1]
    office.do("PATCH", tower, entry_notes="Code 2222", barred_drivers=["D1"])
    seen = str(driver.do("GET", "/my/schedule"))
    assert holding(order) is None
    assert "Code 1111" in seen and "Code 2222" not in seen


def test_a_new_limit_renews_an_offer_and_a_new_phone_does_not(firm, office, tower):
    firm.subcontractor()
    office.do("PATCH", tower, allowed_lorries=["XY 1"])
    order = excess_order(firm, **AT_TOWER)
    office.do("PATCH", tower, phone="5550 1")
    assert offers_of(order) == [live_offer(order)]
    with pytest.raises(Invalid, match="does not admit this lorry"):
        answer(order, True, plate="XY 2", driver="Lam")
    accepted = answer(order, True, plate="XY 1", driver="Lam")
    office.do("PATCH", tower, max_gvw_t=16)
    assert holding(order) is None
    assert live_offer(order).terms != accepted.terms


def test_a_customer_cannot_move_a_job_past_its_cutoff_by_moving_its_site(firm, tower, acme):
    order = firm.order(**AT_TOWER)
    clock.set_to(AFTER_CUTOFF)
    refusal = acme.ask("PATCH", tower, {"zone": "Tai Po", "contact": "Ms Li"})
    assert (refusal.status_code, refusal.json["error"]["code"]) == (409, "after-cutoff")
    site = acme.do("PATCH", tower, max_gvw_t=16)
    assert (site["zone"], site["contact"], order.dropoff) == ("Sha Tin", "Mr Ho", "Sha Tin")


def test_an_order_past_its_time_keeps_its_lorry(firm, office, tower):
    [order] = send_jobs(firm, firm.lorry("L1", gvw_t=30), **AT_TOWER)
    clock.set_to(at("20:00"))
    office.do("PATCH", tower, max_gvw_t=16, zone="Tai Po")
    assert (holding(order).plate, order.dropoff) == ("L1", "Sha Tin")


def test_new_names_follow_into_sites_and_waypoints(firm, office, tower):
    lorry = firm.lorry("L1")
    office.do("PATCH", tower, allowed_lorries=["L1"], barred_drivers=["D1"])
    order = firm.order(dropoff="Tai Po", waypoints=[{"site": "Tower"}, {"zone": "North"}])
    office.do("PUT", f"/drivers/{lorry.driver_id}", code="D9")
    office.do("PUT", f"/lorries/{lorry.id}", plate="L9", ton_metres=50)
    office.do("PUT", "/zones?name=Sha Tin", name="East NT")
    [site] = office.items("/sites?customer=Acme")
    assert [site[n] for n in ("zone", "allowed_lorries", "barred_drivers")] == [
        "East NT",
        ["L9"],
        ["D9"],
    ]
    assert [waypoint["zone"] for waypoint in order.waypoints] == ["East NT", "North"]


def test_a_zone_is_not_deleted_from_under_a_site_or_a_waypoint(firm, office, tower):
    order = firm.order(dropoff="Tai Po", waypoints=[{"zone": "North"}])
    assert office.ask("DELETE", "/zones?name=North").status_code == 409
    cancel_order(order, None)
    removed = {z: office.do("DELETE", f"/zones?name={z}") for z in ("North", "Sha Tin", "Islands")}
    assert [zone for zone, outcome in removed.items() if outcome["deleted"]] == ["Islands"]


def test_a_repeated_address_is_suggested_and_its_coming_orders_get_the_site(firm, acme):
    first = firm.order(dropoff_address="5 quay rd.", pickup_address="Once Lane")
    firm.order(dropoff_address="5 Quay Rd", site_contact="Ms Li")
    cancel_order(firm.order(pickup_address="Once Lane"), None)
    for _ in range(2):
        firm.order(dropoff_address=TOWER["address"])
        other = firm.order(customer="Rival", dropoff_address="5 Quay Rd")
    [found] = acme.items("/site-suggestions")
    assert (found.pop("times"), found["name"], found["contact"]) == (2, "5 Quay Rd", "Ms Li")
    saved = acme.do("POST", "/sites", **found)
    assert (first.dropoff_site_id, first.pickup_site, other.sites) == (saved["id"], None, [])
    assert (first.dropoff_address, acme.items("/site-suggestions")) == ("5 Quay Rd", [])


def test_a_program_or_a_sheet_that_gives_a_sites_address_gets_its_limits(firm, office, tower):
    office.do("PATCH", tower, max_gvw_t=24)
    posted = firm.order(dropoff_address="1 kiln road, FO TAN")
    sheet = "ref,customer,date,start,end,pickup,dropoff,dropoff_address,ton_metres\n" + "".join(
        f'{ref},Acme,{DAY},09:00,12:00,Tai Po,Sha Tin,"{address}",24\n'
        for ref, address in (("S1", TOWER["address"]), ("S2", "2 Kiln Road"))
    )
    load("orders", sheet.encode())
    moved = firm.order()
    office.do("PUT", f"/orders/{moved.id}", **order_fields(dropoff_address=TOWER["address"]))
    # A town in the site's zone is no move.
    office.do("PUT", f"/orders/{posted.id}", **order_fields(dropoff="Fo Tan"))
    orders = [posted, moved, find_order("S1"), find_order("S2")]
    assert [limits_of(order)["max_gvw_t"] for order in orders] == [24, 24, 24, None]


def test_a_customer_cannot_move_a_job_with_an_agreed_price_by_moving_its_site(firm, tower, acme):
    order = firm.order(**AT_TOWER, agreed_price=1500)
    assert acme.ask("PATCH", tower, {"zone": "Islands"}).status_code == 409
    asked = acme.do("POST", "/estimates", order_id=order.id, **order_fields())
    assert (order.dropoff, asked["price"]["total"]) == ("Sha Tin", "1500.00")
