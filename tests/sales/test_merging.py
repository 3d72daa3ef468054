"""Making one customer of two."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import select

from backend.database import transaction
from backend.dispatching.holdings import holding
from backend.errors import Conflict
from backend.fleet.site_limits import limits_of
from backend.models.base import db
from backend.models.planning import PastJob
from backend.models.sales import Customer
from backend.sales.merging import merge_customers
from tests.spreadsheets.sheets import load, orders, records, said
from tests.support.bills import finished, held, invoice, rate_card
from tests.support.firm import DAY, order_fields
from tests.support.live import serving
from tests.support.office import Office
from tests.support.processes import Screen
from tests.support.quoting import quote

TWIN = "Acme Co Ltd"
NEXT = DAY + timedelta(days=1)


@pytest.fixture
def kept(firm):
    return firm.customer("Acme")


@pytest.fixture
def twin(firm, kept):
    return firm.customer(TWIN)


@pytest.fixture
def path(twin):
    return f"/customers/{twin.id}/merge"


@pytest.fixture
def site(app):
    with serving(app) as address:
        yield address


def add_site(office, customer, **fields):
    fields = {"name": "Tower", "zone": "Sha Tin"} | fields
    return office.do("POST", "/sites", customer=customer, **fields)


def names():
    return list(db.session.scalars(select(Customer.name)))


def test_waiting_work_takes_the_kept_rates_as_previewed_and_invoices_stay(
    firm, office, twin, kept, path
):
    rate_card(customer_id=kept.id, hourly_rate="400")
    rate_card(customer_id=twin.id)
    finished(firm, customer=TWIN)
    issued = f"/invoices/{invoice(TWIN).id}"
    office.do("POST", "/payments", customer_id=twin.id, amount="500")
    done = finished(firm, day=NEXT, customer=TWIN, worked=("09:00", "14:00"))
    coming = firm.order(day=NEXT, customer=TWIN)
    agreed = firm.order(customer=TWIN, agreed_price="1234", customer_ref="PO-7")
    own = finished(firm, day=NEXT + timedelta(days=1))
    with transaction():
        done.rating = 4
        # The kept customer's own work, booked at an earlier rate of 500.
        own.terms_id = coming.terms_id
    link, paper = agreed.tracking_token, office.do("GET", issued)

    preview = office.do("GET", f"{path}?into={kept.id}")
    assert [(p["ref"], p["before"], p["after"]) for p in preview["prices"]] == [
        (done.ref, "2500.00", "2000.00"),
        (coming.ref, "2000.00", "1600.00"),
    ]
    assert [preview["moving"][name] for name in ("orders", "invoices", "payments")] == [4, 1, 1]
    assert preview["notes"] == [f"The rate cards of {TWIN} are dropped: 24 t·m."]
    assert office.items("/unbilled-jobs")[0]["net"] == "2500.00"

    assert office.do("POST", path, into=kept.id)["name"] == "Acme"
    assert [job["net"] for job in office.items("/unbilled-jobs")] == ["2000.00", "2000.00"]
    assert office.do("GET", issued) == paper | {"customer_id": kept.id}
    assert [each["customer_id"] for each in office.items("/payments")] == [kept.id]
    assert (agreed.agreed_price, agreed.customer_ref, agreed.tracking_token) == (1234, "PO-7", link)
    assert (done.rating, done.customer, names()) == (4, kept, ["Acme"])
    assert "Dropped: rate card 24 t·m at HKD 500 an hour." in office.trail()[0]


def test_details_history_and_bars_follow(firm, office, twin, kept):
    theirs, ours = held(firm, customer=TWIN), held(firm, by="L2")
    with transaction():
        twin.phone, twin.email, twin.priority, twin.credit_limit = "1111", "a@acme.test", 5, 900
        kept.phone, kept.credit_limit = "2222", 0
        twin.barred_drivers, kept.barred_drivers, twin.preferred_lorries = ["D2"], ["D1"], ["L1"]
        db.session.add(PastJob(day=DAY, customer="ACME co ltd"))
    merge_customers(twin, kept, None)
    taken = kept.phone, kept.email, kept.priority, kept.credit_limit, kept.preferred_lorries
    assert taken == ("2222", "a@acme.test", 5, 0, ["L1"])
    assert [holding(order) for order in (theirs, ours)] == [None, None]
    assert db.session.scalar(select(PastJob.customer)) == "Acme"
    assert any("Dropped: Phone 1111, Credit limit 900" in line for line in office.trail())


def test_two_sites_of_one_name_become_the_stricter_with_every_note(firm, office, twin, kept):
    for plate in ("L1", "L2", "L3"):
        firm.lorry(plate, gvw_t=16)
    add_site(office, "Acme", entry_notes="Gate 2", contact="Ho", allowed_lorries=["L1", "L2"])
    strict = {"max_gvw_t": 24, "allowed_lorries": ["L2", "L3"], "barred_drivers": ["D3"]}
    add_site(office, TWIN, name="TOWER", entry_notes="Low arch", contact="Li", **strict)
    at_tower = {"customer": TWIN, "dropoff_site": "Tower", "waypoints": [{"site": "Tower"}]}
    ours, theirs = held(firm, dropoff_site="Tower"), firm.order(day=NEXT, **at_tower)
    quoted = quote(at_tower)
    merge_customers(twin, kept, None)
    (site,) = office.items("/sites?customer=Acme")
    assert site["entry_notes"] == "Gate 2\nLow arch\nLi"
    assert [each.id for each in theirs.sites] == [site["id"]] * 2
    assert limits_of(ours) == strict | {"allowed_lorries": ["L2"]}
    assert holding(ours) is None
    office.do("POST", f"/quotes/{quoted.id}/accept", name="Li", revision=1)
    assert [each.id for each in quoted.order.sites] == [site["id"]] * 2


def test_a_namesake_in_another_zone_stays_a_place_of_its_own(firm, office, twin, kept):
    add_site(office, "Acme")
    add_site(office, TWIN, zone="Tai Po", max_gvw_t=16)
    quoted = quote({"customer": TWIN, "dropoff": None, "dropoff_site": "Tower"})
    merge_customers(twin, kept, None)
    office.do("POST", f"/quotes/{quoted.id}/accept", name="Li", revision=1)
    site = quoted.order.dropoff_site
    assert (site.name, site.zone, site.max_gvw_t) == ("Tower (2)", "Tai Po", 16)


def test_the_old_name_leads_to_the_kept_customer_on_every_way_in(firm, office, twin, kept):
    program = firm.client("customer", TWIN)
    booking = {"json": order_fields(customer=TWIN), "headers": {"Idempotency-Key": "one"}}
    first = program.post("/api/v1/orders", **booking).json["id"]
    merge_customers(twin, kept, None)
    merge_customers(kept, last := firm.customer("Zenith"), None)

    assert program.post("/api/v1/orders", **booking).json["id"] == first
    assert Office(program).do("POST", "/orders", **booking["json"])["customer"] == "Zenith"
    assert Office(program).items(f"/sites?customer={TWIN}") == []
    assert firm.order(customer="acme  co ltd").customer is last
    assert firm.user("customer", TWIN, name="new").customer_id == last.id
    load("orders", orders({"customer": TWIN}))
    load("history", f"date,lorry,customer\n2027-01-04,L1,{TWIN}")
    assert "left out" in said(load("customers", f"name,phone\nZenith,1111\n{TWIN},2222"))
    assert records("customers", "name", "phone") == [("Zenith", "1111")]
    assert len(office.items("/orders?q=co ltd")) == 4
    assert office.do("GET", f"/customer-matches?name={TWIN}")["known"]["name"] == "Zenith"
    assert "merged into Zenith" in office.faults("POST", "/customers", name=TWIN)["name"]


def test_a_former_name_can_be_taken_or_freed(office, twin, kept):
    merge_customers(twin, kept, None)
    former = f"/customers/{kept.id}/former-names"
    office.do("PUT", f"/customers/{kept.id}", name=TWIN)
    assert office.items(former) == []
    office.do("PUT", f"/customers/{kept.id}", name="Acme")
    office.do("DELETE", f"{former}/{office.items(former)[0]['id']}")
    assert office.do("POST", "/customers", name=TWIN)["id"] != kept.id


def test_twice_itself_and_nobody_get_clear_answers(firm, office, twin, kept, path):
    gone = twin.id
    assert "itself" in office.faults("POST", path, into=gone)["into"]
    assert "no such" in office.faults("POST", path, into=999)["into"]
    assert office.ask("POST", "/customers/999/merge", {"into": gone}).status_code == 404
    office.do("POST", path, into=kept.id)
    assert firm.customer("Newcomer").id != gone
    for answer, status in (
        (office.ask("POST", path, {"into": kept.id}), 409),
        (office.ask("POST", f"/customers/{kept.id}/merge", {"into": gone}), 409),
        (office.ask("GET", f"/customers/{gone}"), 404),
    ):
        assert answer.status_code == status
        assert answer.json["error"]["message"] == f"{TWIN} has been merged into Acme."
    with pytest.raises(Conflict):
        merge_customers(twin, kept, None)


def test_both_ways_at_once_leaves_one_customer(firm, twin, kept):
    order, ids = firm.order(customer=TWIN), (twin.id, kept.id)
    clients = [firm.client("sales", name=name) for name in "ab"]

    def merge(n):
        with firm.app.app_context():
            answer = clients[n].post(f"/api/v1/customers/{ids[n]}/merge", json={"into": ids[1 - n]})
            return answer.status_code

    with ThreadPoolExecutor() as pool:
        assert sorted(pool.map(merge, (0, 1))) == [200, 409]
    db.session.rollback()
    assert names() == [order.customer.name]


def test_an_open_socket_of_the_twin_hears_of_the_kept_customers_orders(site, firm, twin, kept):
    with Screen(site, token=firm.token("customer", TWIN)) as screen:
        merge_customers(twin, kept, None)
        screen.next_hint(None)
        firm.order(day=NEXT)
        assert screen.next_hint("orders")["date"] == str(NEXT)
