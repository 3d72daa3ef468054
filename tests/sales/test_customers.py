from backend.database import transaction
from backend.dispatching.holdings import holding
from backend.models.base import db
from backend.models.planning import PastJob
from backend.scheduling.history import history_for
from tests.support.firm import DAY

CUSTOMERS = "/api/v1/customers"


def test_a_new_name_carries_into_history(firm):
    acme = firm.customer("Acme")
    with transaction():
        db.session.add_all(PastJob(day=DAY, customer=name) for name in ("Acme", "ACME", "Rival"))
    firm.client("sales").put(f"{CUSTOMERS}/{acme.id}", json={"name": "Acme Steel"})
    names = sorted(job["customer"] for job in history_for(DAY))
    assert names == ["Acme Steel", "Acme Steel", "Rival"]
    assert firm.order(customer="acme steel").customer_id == acme.id


def test_two_customers_cannot_share_a_name(firm):
    firm.customer("Acme")
    rival, sales = firm.customer("Rival"), firm.client("sales")
    for refused in (
        sales.post(CUSTOMERS, json={"name": "ａｃｍｅ"}),
        sales.put(f"{CUSTOMERS}/{rival.id}", json={"name": "ACME"}),
    ):
        assert list(refused.json["error"]["fields"]) == ["name"]
    assert [found["name"] for found in sales.get(f"{CUSTOMERS}?q=iva").json["items"]] == ["Rival"]


def test_a_barred_driver_loses_coming_jobs_but_not_one_under_way(firm):
    firm.lorry("L1")
    begun, coming = firm.order("08:00", "10:00"), firm.order("14:00", "16:00")
    firm.plan()
    firm.dispatch()
    firm.tap(begun, "en_route")
    barring = {"name": "Acme", "barred_drivers": ["d1"]}
    firm.client("sales").put(f"{CUSTOMERS}/{begun.customer_id}", json=barring)
    assert (holding(begun).plate, holding(coming)) == ("L1", None)
