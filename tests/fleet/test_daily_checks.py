from datetime import timedelta

import pytest

from backend import clock
from backend.fleet.checklist import CheckSettings
from tests.support.checking import HOOK, THE_DAY, check_fields, needs
from tests.support.driving import give
from tests.support.firm import DAY, at
from tests.support.office import Office

NEXT_DAY = DAY + timedelta(days=1)


@pytest.fixture
def turned_on(app):
    CheckSettings.change(enabled=True)


def states(office, day=DAY):
    pairs = office.do("GET", f"/check-day?date={day}")["pairs"]
    return [
        (p["lorry"]["plate"], p["driver"]["code"], bool(p["check"]), p["overdue"]) for p in pairs
    ]


def test_checks_are_out_of_the_way_until_they_are_turned_on(firm, office, phone, order):
    firm.tap(order, "accepted", "en_route")
    assert phone.do("GET", "/my/schedule")["checks"] is None
    assert (needs(office, "not-checked"), states(office)) == ([], [])

    office.do("PATCH", "/settings/checks", enabled=True)
    kept = phone.do("GET", "/my/schedule")["checks"]
    assert kept["items"][3] == {"text": "Outriggers and pads", "text_zh": "支腿及墊板"}
    assert (kept["lorry"]["plate"], kept["made"]) == ("L1", [])
    assert office.trail()[0] == "Changed the settings: Daily checks no → yes."


def test_the_list_is_the_firms_own_and_a_bad_one_is_refused(office):
    office.do("PATCH", "/settings/checks", items=[HOOK])
    assert office.do("PATCH", "/settings/checks", enabled=True)["items"] == [HOOK]
    for items, fault in [
        ([], {"items": "Keep at least one item."}),
        ([HOOK, {"text": "hook "}], {"items.1.text": "Name each item once."}),
        ([{"text": " "}], {"items.0.text": "This is needed."}),
        ([{"text": str(n)} for n in range(21)], {"items": "Must have at most 20 items."}),
    ]:
        assert office.faults("PATCH", "/settings/checks", items=items) == fault


def test_a_check_sent_twice_is_kept_once_and_a_second_check_is_kept_too(office, phone, lorry):
    check = check_fields(lorry)
    phone.do("POST", "/my/checks", **check)
    phone.do("POST", "/my/checks", **check | {"answers": [HOOK | {"ok": False}]})
    phone.do("POST", "/my/checks", **check_fields(lorry, from_a_later_app=1))
    made = office.items(f"/checks?{THE_DAY}")
    assert [one["answers"] for one in made] == [[{"item": "Hook", "ok": True}]] * 2


def test_a_late_check_is_kept_as_it_was_asked_whatever_has_changed(
    firm, office, phone, lorry, order, turned_on
):
    check = check_fields(lorry)
    give(order, firm.lorry("L2"))
    office.do("PATCH", "/settings/checks", enabled=False, items=[{"text": "Winch"}])
    office.do("DELETE", f"/lorries/{lorry.id}")
    clock.set_to(at("10:00", DAY + timedelta(days=3)))
    phone.do("POST", "/my/checks", **check)

    chinese = {"Accept-Language": "zh-HK"}
    (kept,) = office.client.get(f"/api/v1/checks?{THE_DAY}", headers=chinese).json["items"]
    assert kept["answers"] == [{"item": "吊鈎", "ok": True}]
    assert (kept["at"], kept["unlikely_time"]) == (at("06:00").isoformat(), False)


@pytest.mark.parametrize(
    "wrong", ["1970-01-01T00:00Z", "0001-01-01T00:00+14:00", "2031-01-01T09:00"]
)
def test_a_check_from_a_wrong_clock_takes_the_time_of_receipt(office, phone, lorry, wrong):
    phone.do("POST", "/my/checks", **check_fields(lorry, at=wrong, day=wrong[:10]))
    (kept,) = office.items(f"/checks?{THE_DAY}")
    assert (kept["at"], kept["unlikely_time"]) == (at("06:00").isoformat(), True)


@pytest.mark.parametrize(("time", "day"), [("20:59", DAY), ("23:30", NEXT_DAY)])
def test_only_a_check_just_before_midnight_can_be_for_the_next_day(office, phone, lorry, time, day):
    clock.set_to(at(time))
    phone.do("POST", "/my/checks", **check_fields(lorry, day=str(NEXT_DAY)))
    assert len(office.items(f"/checks?first_day={day}&last_day={day}")) == 1


def test_the_board_says_who_is_out_or_due_with_no_check(
    firm, office, phone, lorry, order, turned_on
):
    give(firm.order("10:00", "11:00"), firm.lorry("L2"))
    assert needs(office, "not-checked") == []
    firm.tap(order, "accepted", "en_route")
    assert order.status == "en_route"
    assert needs(office, "not-checked") == ["D1 has not checked L1."]
    clock.set_to(at("10:00"))
    assert needs(office, "not-checked") == ["2 lorries are out or due out with no check."]

    phone.do("POST", "/my/checks", **check_fields(lorry))
    assert needs(office, "not-checked") == ["D2 has not checked L2."]
    assert states(office) == [("L1", "D1", True, False), ("L2", "D2", False, True)]


def test_another_lorry_another_driver_and_another_day_each_need_a_check(
    firm, office, phone, lorry, order, turned_on
):
    phone.do("POST", "/my/checks", **check_fields(lorry))
    give(firm.order(day=NEXT_DAY), lorry)
    second = firm.lorry("L2")
    office.stand_in("L2", "D1")
    office.stand_in("L1", "D2")
    for job, onto in ((order, second), (firm.order(), lorry)):
        version = office.do("GET", f"/days/{DAY}/board")["version"]
        office.do("POST", f"/orders/{job.id}/move", lorry_id=onto.id, version=version)
    assert [state[:3] for state in states(office)] == [
        ("L1", "D1", True),
        ("L1", "D2", False),
        ("L2", "D1", False),
    ]
    assert states(office, NEXT_DAY) == [("L1", "D1", False, False)]


def test_a_driver_checks_only_a_lorry_that_has_been_theirs(firm, phone, lorry):
    other = firm.lorry("L2")
    assert phone.ask("POST", "/my/checks", check_fields(other)).status_code == 404
    check = check_fields(lorry)
    phone.do("POST", "/my/checks", **check)
    borrowed = check_fields(other, id=check["id"])
    assert (
        Office(firm.client("driver", "D2")).ask("POST", "/my/checks", borrowed).status_code == 409
    )


def test_a_lorry_with_a_check_is_retired_and_stays_in_the_register(firm, office, phone, lorry):
    idle = firm.lorry("L2")
    Office(firm.client("driver", "D2")).do("POST", "/my/checks", **check_fields(idle))
    phone.do("POST", "/my/checks", **check_fields(lorry))
    assert office.do("DELETE", f"/lorries/{idle.id}") == {"deleted": False}
    (kept,) = office.items(f"/checks?{THE_DAY}&lorry_id={idle.id}")
    assert kept["lorry"]["plate"] == "L2"
