from datetime import timedelta

from tests.support.firm import DAY, order_fields
from tests.support.selling import rate_card


def estimate(client, **fields):
    return client.post("/api/v1/estimates", json=order_fields(**fields)).json


def free(firm):
    day = firm.client("sales").get(f"/api/v1/availability?date={DAY}&zone=sha tin").json
    return {size["ton_metres"]: size["free"] for size in day["classes"]}


def test_a_lift_needs_the_smallest_class_that_is_enough_at_the_customers_own_rate(firm):
    own = firm.customer("Acme")
    rate_card(16, hourly_rate=400, minimum_hours=4)
    rate_card(24, hourly_rate=500, minimum_hours=4)
    rate_card(24, hourly_rate=450, minimum_hours=4, customer_id=own.id)
    firm.customer("Rival")
    acme, rival = firm.client("customer", "Acme"), firm.client("customer", "Rival")
    exact = estimate(acme, ton_metres=None, lift_t=3.2, radius_m=5)
    assert (exact["crane_class"], exact["price"]["total"]) == (16, "1600.00")
    over = {"ton_metres": None, "lift_t": 3.21, "radius_m": 5, "customer": "Acme"}
    assert estimate(acme, **over)["price"]["total"] == "1800.00"
    assert estimate(rival, **over)["price"]["total"] == "2000.00"
    assert exact["free_lorries"] is None


def test_a_class_with_no_rate_card_has_no_price(firm):
    firm.lorry("L1", ton_metres=50)
    found = estimate(firm.client("sales"), ton_metres=40)
    assert (found["crane_class"], found["on_rate_card"], found["price"]) == (50, False, None)


def test_a_customer_is_warned_of_a_lift_past_every_reach_chart_or_rating(firm):
    firm.lorry("L1", ton_metres=50, reach_m=12, load_chart=[[4, 10], [12, 2]])
    firm.customer("Acme")
    acme = firm.client("customer", "Acme")
    lifts = [(2, 12), (0.2, 13), (2.1, 12), (10, 4), (9, 6)]
    found = [estimate(acme, ton_metres=None, lift_t=t, radius_m=m) for t, m in lifts]
    assert [each["beyond_fleet"] for each in found] == [False, True, True, False, True]


def test_the_office_is_told_which_lorries_are_free_or_why_none_is(firm):
    firm.lorry("L1", ton_metres=50)
    sales = firm.client("sales")
    assert estimate(sales)["free_lorries"] == ["L1"]
    assert "50 t·m" in estimate(sales, ton_metres=140)["why_none_free"]
    assert estimate(sales, barred_drivers=["d1"])["free_lorries"] == []
    order = firm.order()
    assert estimate(sales)["free_lorries"] == []
    assert estimate(sales, order_id=order.id)["free_lorries"] == ["L1"]


def test_what_is_free_allows_for_travel_and_for_orders_not_yet_planned(firm):
    firm.lorry("L1", ton_metres=24)
    firm.lorry("L2", ton_metres=50)
    # It ends a minute before the afternoon, but too far away to be back in time.
    firm.order("09:00", "12:59", ton_metres=50, dropoff="Tuen Mun")
    expected = {24: [["L1"]] * 4, 50: [[], [], [], ["L2"]]}
    assert free(firm) == expected
    firm.plan()
    assert free(firm) == expected


def test_a_class_lifts_what_its_chart_rating_and_reach_all_allow(firm):
    firm.lorry("L1", ton_metres=24, reach_m=9, load_chart=[[4, 5.9], [8, 2.86], [12, 1.84]])
    firm.lorry("L2", ton_metres=50, reach_m=6)
    sales = firm.client("sales")
    small, large = sales.get("/api/v1/crane-classes").json["items"]
    assert small["lifts_t"] == [5.9, 5.9, 2.86, 2.86, None, None, None, None]
    assert large["lifts_t"][:4] == [25, 12.5, 8.33, None]
    assert "50,1,25,12.5,8.33," in sales.get("/api/v1/crane-classes/download").text
    assert "50,1,1,1,1,1" in sales.get(f"/api/v1/availability/download?date={DAY}").text


def test_a_firm_with_no_lorries_still_gets_answers(firm):
    firm.order()
    assert free(firm) == {}
    assert estimate(firm.client("sales"))["crane_class"] is None


def test_a_job_being_moved_to_the_next_morning_is_not_in_its_own_way(firm):
    firm.lorry("L1")
    night = firm.order("20:00", "23:30")
    firm.plan()
    sales, moved = firm.client("sales"), {"start": "06:00", "day": DAY + timedelta(days=1)}
    assert estimate(sales, **moved)["free_lorries"] == []
    assert estimate(sales, **moved, order_id=night.id)["free_lorries"] == ["L1"]
