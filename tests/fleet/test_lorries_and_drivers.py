import pytest
from sqlalchemy import select

from backend.database import transaction
from backend.models.base import db
from backend.models.fleet import Paper, StandIn
from backend.models.planning import PastJob
from tests.support.firm import DAY, PASSWORD


def past_job(**names):
    with transaction():
        db.session.add(job := PastJob(day=DAY, **names))
    return job


def test_a_lorry_is_read_from_everyday_spellings(office):
    office.do("POST", "/drivers", code="Ah Keung")
    lorry = office.do(
        "POST",
        "/lorries",
        plate="  ＡＢ  1234 ",
        driver="ah  keung",
        ton_metres="５０",
        payload_t="12,000 kg",
        crane_type=" Knuckle",
        features=["Fly-Jib", "fly-jib"],
        load_chart=[["８", "5,9"], [4, 12.3]],
    )
    assert (lorry["plate"], lorry["driver"]["code"]) == ("AB 1234", "Ah Keung")
    assert (lorry["ton_metres"], lorry["payload_t"]) == (50, 12)
    assert (lorry["crane_type"], lorry["features"]) == ("knuckle", ["fly-jib"])
    assert lorry["load_chart"] == [[4, 12.3], [8, 5.9]]
    assert list(office.faults("POST", "/lorries", plate="ab1234", ton_metres=9)) == ["plate"]


def test_other_words_for_a_crane_type_or_equipment_still_match_the_order(office, firm):
    firm.order(crane_type="knuckle", features=["fly-jib"])
    driver = office.do("POST", "/drivers", code="D1", crane_types=["摺臂", "Folding"])
    crane = {"ton_metres": 50, "crane_type": "Knuckle boom", "features": ["Fly Jib", "Grab"]}
    lorry = office.do("POST", "/lorries", plate="L1", driver="D1", **crane)
    assert (driver["crane_types"], lorry["features"]) == (["knuckle"], ["fly-jib", "grab"])
    assert [job["lorry"] for job in firm.plan()["assignments"]] == ["L1"]


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"ton_metres": 0}, "ton_metres"),
        ({"ton_metres": "big"}, "ton_metres"),
        ({"plate": " "}, "plate"),
        ({"mounting": "roof"}, "mounting"),
        ({"gvw_t": 10, "payload_t": 11}, "payload_t"),
        ({"load_chart": [[4, 5], [4, 6]]}, "load_chart"),
        ({"load_chart": [[4, -1]]}, "load_chart.0.1"),
    ],
)
def test_a_bad_lorry_is_refused_by_field_and_leaves_no_driver_behind(office, wrong, field):
    body = {"plate": "L1", "driver": "New", "ton_metres": 24} | wrong
    assert list(office.faults("POST", "/lorries", **body)) == [field]
    assert office.items("/drivers") == []


def test_a_driver_moves_to_another_lorry_only_when_that_is_meant(office, firm):
    firm.lorry("L1")
    path = f"/lorries/{firm.lorry('L2').id}"
    body = {"plate": "L2", "driver": "d1", "ton_metres": 50}
    assert office.faults("PUT", path, **body) == {"driver": "D1 already drives L1."}

    office.do("PUT", path, move_driver=True, **body)
    first, second = office.items("/lorries")
    assert (first["driver"], second["driver"]["code"]) == (None, "D1")


def test_an_edit_is_audited_in_words_and_a_save_with_no_change_is_not(office, firm):
    path = f"/lorries/{firm.lorry('L1').id}"
    body = {"plate": "L1", "driver": "D1", "ton_metres": 60, "load_chart": [[4, 5.9]]}
    office.do("PUT", path, **body)
    office.do("PUT", path, **body)
    newest, before = office.items("/audit")[:2]
    assert newest["by"] == "admin"
    assert newest["message"] == (
        "Changed the lorry L1: Crane rating (t·m) 50 → 60; Load chart none → 5.9@4."
    )
    assert before["message"] == "Added the user admin (Admin)."


def test_new_names_follow_into_history_orders_and_customers(office, firm):
    lorry, _ = firm.lorry("L1"), firm.lorry("L10")
    past, other = past_job(lorry="l 1", driver="D1"), past_job(lorry="L10", driver="D10")
    order = firm.order(
        allowed_lorries=["L10", "L1"], preferred_lorries=["L1"], barred_drivers=["D1", "D10"]
    )
    unlimited = firm.order()
    with transaction():
        order.customer.preferred_lorries, order.customer.barred_drivers = ["L1"], ["D1"]

    office.do("PUT", f"/lorries/{lorry.id}", plate="吊1", driver="D1", ton_metres=50)
    office.do("PUT", f"/drivers/{lorry.driver_id}", code="阿強")

    assert (past.lorry, past.driver, other.lorry, other.driver) == ("吊1", "阿強", "L10", "D10")
    assert (order.allowed_lorries, order.preferred_lorries) == (["L10", "吊1"], ["吊1"])
    assert order.barred_drivers == ["阿強", "D10"]
    assert (order.customer.preferred_lorries, order.customer.barred_drivers) == (["吊1"], ["阿強"])
    assert unlimited.allowed_lorries is None


def test_a_ban_written_before_the_driver_was_added_still_holds(office, firm):
    firm.order(barred_drivers=["ah keung"])
    office.do("POST", "/lorries", plate="L1", driver="Ah Keung", ton_metres=50)
    assert firm.plan()["assignments"] == []


def test_what_was_never_used_is_deleted_with_its_papers(office, firm):
    lorry = firm.lorry("L1")
    lorry_id, driver_id = lorry.id, lorry.driver_id
    office.paper(DAY, lorry="L1")
    office.paper(DAY, driver="D1")
    office.stand_in("L1", "D1")
    assert office.do("DELETE", f"/drivers/{driver_id}") == {"deleted": True}
    assert office.do("DELETE", f"/lorries/{lorry_id}") == {"deleted": True}
    assert db.session.scalars(select(Paper)).all() == []
    assert office.ask("DELETE", f"/lorries/{lorry_id}").status_code == 404


@pytest.mark.parametrize("history", ["planned", "imported"])
def test_what_has_history_is_retired_and_can_come_back(office, firm, history):
    lorry, spare = firm.lorry("L1"), firm.lorry("L2", ton_metres=1)
    driver_id = lorry.driver_id
    if history == "planned":
        firm.order()
        firm.plan()
    else:
        past_job(lorry="L1", driver="D1")
    office.stand_in("L1", "D2")

    assert office.do("DELETE", f"/lorries/{lorry.id}") == {"deleted": False}
    assert office.do("DELETE", f"/drivers/{driver_id}") == {"deleted": False}
    assert (lorry.active, lorry.driver, db.session.scalar(select(StandIn))) == (False, None, None)
    assert [row["lorry"]["id"] for row in office.items("/roster")] == [spare.id]

    back = {"plate": "L1", "driver": "D1", "ton_metres": 50}
    assert office.faults("PUT", f"/lorries/{lorry.id}", **back) == {"driver": "D1 is retired."}
    office.do("PUT", f"/drivers/{driver_id}", code="D1")
    assert office.do("PUT", f"/lorries/{lorry.id}", **back)["active"]


def test_a_retired_driver_is_signed_out_and_cannot_sign_in(office, firm):
    driver_id = firm.lorry("L1").driver_id
    phone = firm.client("driver", "D1")
    office.do("PUT", f"/drivers/{driver_id}", code="D1", active=False)
    assert phone.get("/api/v1/my/jobs").status_code == 401
    signing_in = firm.client().post("/api/v1/tokens", json={"username": "D1", "password": PASSWORD})
    assert signing_in.status_code == 401


def test_sales_may_read_the_fleet_but_not_change_it(firm):
    sales = firm.client("sales")
    assert sales.get("/api/v1/lorries").status_code == 200
    assert sales.post("/api/v1/lorries", json={"plate": "L1", "ton_metres": 9}).status_code == 403
