from datetime import timedelta

import pytest

from backend import clock
from backend.company import audit
from backend.company.zones import travel_minutes
from backend.database import transaction
from backend.models.base import db
from backend.models.planning import PastJob
from scheduler_engine import Message
from tests.spreadsheets.sheets import load
from tests.support.firm import DAY, at
from tests.support.office import Office


def zones_offered(office):
    return [zone["name"] for zone in office.do("GET", "/session")["company"]["zones"]]


def test_only_what_is_sent_changes_in_any_everyday_spelling(office):
    office.do("PATCH", "/settings/company", name="Kiwi Cranes")
    company = office.do(
        "PATCH", "/settings/company", time_zone="america/new york", currency="ｕsd "
    )
    assert (company["name"], company["currency"]) == ("Kiwi Cranes", "USD")
    assert company["time_zone"] == "America/New_York"

    office.do("PATCH", "/settings/planning", weights={"largeness": [2, 0, 0]})
    changes = {"dispatch_at": "５：３０", "min_rest_minutes": "１１ h"}
    planning = office.do(
        "PATCH", "/settings/planning", weights={"experience": [1, 0, 0]}, **changes
    )
    assert (planning["dispatch_at"], planning["min_rest_minutes"]) == ("05:30:00", 660)
    assert planning["weights"]["largeness"] == [2, 0, 0]
    assert office.trail()[0] == (
        "Changed the settings: Send jobs to drivers at 06:00 → 05:30; Rest between days (min) "
        "600 → 660; Experience weights 1, 0.3, 0.5 → 1, 0, 0."
    )


@pytest.mark.parametrize(
    ("group", "field", "value"),
    [
        ("company", "time_zone", "Mars/Olympus"),
        ("company", "time_zone", "localtime"),
        ("company", "currency", "dollars"),
        ("planning", "plan_at", "25:00"),
        ("planning", "max_shift_minutes", 0),
        ("planning", "history_days", True),
        ("planning", "algorithm", "magic"),
        ("planning", "objectives", []),
        ("planning", "objectives", ["cost", "cost"]),
    ],
)
def test_a_bad_setting_is_refused_by_name(office, group, field, value):
    assert list(office.faults("PATCH", f"/settings/{group}", **{field: value})) == [field]


def test_the_shift_limit_can_be_lifted(office, firm):
    firm.lorry()
    firm.order("05:00", "23:00")
    assert firm.plan()["assignments"] == []
    office.do("PATCH", "/settings/planning", max_shift_minutes=None)
    assert len(firm.plan()["assignments"]) == 1


def test_a_new_time_zone_redates_coming_orders_and_leaves_finished_ones(office, firm):
    finished = firm.order("01:00", "02:00")
    early, late = firm.order("07:00", "07:30"), firm.order("09:00", "10:00")
    clock.set_to(at("03:00"))
    office.do("PATCH", "/settings/company", time_zone="Europe/London")
    assert (finished.day, early.day, late.day) == (DAY, DAY - timedelta(days=1), DAY)
    assert early.start == at("07:00")


def test_a_new_zone_name_follows_into_orders_history_and_travel_times(office, firm):
    order = firm.order()
    with transaction():
        db.session.add(past := PastJob(day=DAY, zone="Sha Tin"))
    before = travel_minutes()["Sha Tin"]
    office.do("PUT", "/zones?name=sha tin", name="Sha Tin / Ma On Shan")
    assert order.dropoff == past.zone == "Sha Tin / Ma On Shan"
    after = travel_minutes()[order.dropoff]
    assert (after["Islands"], after[order.dropoff]) == (before["Islands"], before["Sha Tin"])


def test_no_two_zones_share_a_spelling_in_either_language(office):
    assert list(office.faults("POST", "/zones", name="sha-tin district")) == ["name"]
    assert list(office.faults("PUT", "/zones?name=North", name="North", name_zh="沙田")) == [
        "name_zh"
    ]


def test_a_zone_is_kept_while_booked_and_retired_once_it_has_history(office, firm):
    order = firm.order()
    refusal = office.ask("DELETE", "/zones?name=Sha Tin")
    assert refusal.status_code == 409
    assert order.ref in refusal.json["error"]["message"]

    clock.set_to(at("13:00"))
    assert office.do("DELETE", "/zones?name=Sha Tin") == {"deleted": False}
    assert office.do("DELETE", "/zones?name=North") == {"deleted": True}
    assert {"Sha Tin", "North"}.isdisjoint(zones_offered(office))
    assert ("Sha Tin" in travel_minutes(), "North" in travel_minutes()) == (True, False)

    office.do("PUT", "/zones?name=Sha Tin", name="Sha Tin")
    assert "Sha Tin" in zones_offered(office)


def test_a_travel_time_falls_back_to_the_way_back_and_then_to_the_default(office):
    def set_time(origin, destination, minutes):
        times = [{"origin": origin, "destination": destination, "minutes": minutes}]
        office.do("PATCH", "/travel-times", times=times)
        return travel_minutes()["Port"]["North"], travel_minutes()["North"]["Port"]

    office.do("POST", "/zones", name="Port")
    assert set_time("port", "北區", "４５") == (45, 45)
    assert set_time("North", "Port", 0) == (45, 0)
    assert set_time("North", "Port", None) == (45, 45)
    assert set_time("Port", "North", "") == (60, 60)


def test_travel_inside_a_zone_is_short_unless_the_firm_sets_it(office):
    office.do("POST", "/zones", name="Port")
    assert (travel_minutes()["Port"]["Port"], travel_minutes()["North"]["North"]) == (20, 10)
    office.do("PATCH", "/settings/planning", unknown_travel_minutes=5)
    assert travel_minutes()["Port"]["Port"] == 5
    times = [{"origin": "Port", "destination": "Port", "minutes": 60}]
    office.do("PATCH", "/travel-times", times=times)
    assert travel_minutes()["Port"]["Port"] == 60


def test_the_first_steps_of_a_firm_abroad_tick_off_one_by_one(office, firm):
    def done():
        return [step for step, state in office.do("GET", "/first-steps").items() if state]

    assert done() == []
    office.do("PATCH", "/settings/company", time_zone="Asia/Singapore")
    assert done() == ["company"]
    office.do("DELETE", "/hong-kong-zones")
    office.do("POST", "/zones", name="Jurong")
    assert (zones_offered(office), set(done())) == (["Jurong"], {"company", "zones"})
    lorry = {"plate": "XD 1", "driver": "Tan", "ton_metres": 50}
    office.do("POST", "/lorries", **lorry)
    assert "lorries" not in done()
    office.do("PUT", "/lorries/1", **lorry, reach_m=12, payload_t=9)
    firm.token("driver", "Tan")
    office.do("POST", "/rate-cards", ton_metres=50, hourly_rate="90")
    firm.order(pickup="Jurong", dropoff="Jurong", ton_metres=None, lift_t=3, radius_m=8)
    assert set(done()) == {"company", "zones", "lorries", "phones", "rates", "first_order_day"}
    firm.plan()
    assert set(done()) & {"planned", "day_to_send", "sent"} == {"planned", "day_to_send"}
    firm.dispatch()
    assert "sent" in done()


def test_the_first_steps_name_imported_lorries_that_lack_what_an_order_asks(office):
    rows = "A,Al,50,,9", "B,Bo,50,12,", "C,Cy,50,12,9"
    load("lorries", "\n".join(("plate,driver,ton_metres,reach_m,payload_t", *rows)))
    steps = office.do("GET", "/first-steps")
    assert (steps["lorries"], steps["lacking_figures"]) == (False, ["A", "B"])


def test_the_audit_trail_pages_back_to_its_start(office, firm):
    order = firm.order()
    with transaction():
        for number in range(100):
            audit.record(Message("{text}", text=number), None)
    first = office.do("GET", "/audit")
    older = office.do("GET", f"/audit?cursor={first['next']}")
    assert (first["items"][0]["message"], older["next"]) == ("99", None)
    assert [entry["ref"] for entry in older["items"]] == [order.ref, None]


def test_the_audit_trail_is_searched_by_user_name_ref_and_wording(office, firm):
    def found(words):
        return [entry["ref"] or entry["message"] for entry in office.items(f"/audit?q={words}")]

    order = firm.order()
    office.do("POST", "/lorries", plate="AB 12", driver="阿強", ton_metres=50)
    Office(firm.client("planner", name="Mei")).do("DELETE", "/lorries/1")

    assert found("ａｂ 12 lorry") == ["Deleted the lorry AB 12.", "Added the lorry AB 12."]
    assert found("mei lorry") == ["Deleted the lorry AB 12."]
    assert found("阿強") == ["Added the driver 阿強."]
    assert found(order.ref) == [order.ref]
    assert found("%25") == []
    [_, row] = office.ask("GET", "/fleet-lists?list=audit&q=deleted").text.splitlines()
    assert row.endswith("Mei,,Deleted the lorry AB 12.")
