from backend.notifications.courier import Courier
from tests.support.firm import DAY, event_fields, order_fields


def test_an_order_goes_from_the_form_to_its_rating(firm):
    firm.lorry("L1")
    planner, driver, anyone = firm.client("planner"), firm.client("driver", "D1"), firm.client()
    phone = firm.phone("driver", "D1")

    taken = planner.post("/api/v1/orders", json=order_fields())
    assert (taken.status_code, taken.json["status"]) == (201, "received")
    link = f"/api/v1/track/{taken.json['tracking_token']}"

    assert planner.post(f"/api/v1/days/{DAY}/plan").status_code == 200
    (order,) = planner.get(f"/api/v1/orders?date={DAY}").json["items"]
    assert (order["status"], order["lorry"], order["driver"]) == ("planned", "L1", "D1")

    planner.post(f"/api/v1/days/{DAY}/dispatch")
    Courier().drain()
    assert phone.titles == ["Your jobs for Mon 8 Mar"]

    (job,) = driver.get(f"/api/v1/my/jobs?date={DAY}").json["items"]
    for step in ("accepted", "en_route", "on_site", "done"):
        driver.post(f"/api/v1/jobs/{job['id']}/events", json=event_fields(step))
        assert anyone.get(link).json["status"] == step

    assert anyone.post(f"{link}/rating", json={"rating": 5}).json["rating"] == 5
