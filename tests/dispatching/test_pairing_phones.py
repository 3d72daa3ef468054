import pytest

from backend import clock
from backend.accounts.pairing import LIFETIME
from backend.database import transaction
from backend.notifications.courier import Courier
from backend.sales.orders import cancel_order
from tests.support.firm import DAY, at

FROM_APP = {"X-Requested-With": "cloe"}


@pytest.fixture
def planner(firm):
    return firm.client("planner")


def ask_code(planner, lorry):
    return planner.post(f"/api/v1/drivers/{lorry.driver.id}/pairing-code")


def pair(phone, code):
    return phone.post("/api/v1/pairing", json={"code": code}, headers=FROM_APP)


def paired(firm, planner, lorry, phone=None):
    phone = phone or firm.client()
    assert pair(phone, ask_code(planner, lorry).json["code"]).status_code == 200
    return phone


def phones(planner):
    return {row["name"]: row["phones"] for row in planner.get("/api/v1/phones").json["items"]}


def test_a_code_signs_one_phone_in_however_it_is_typed(firm, planner, lorry, order):
    issued, phone = ask_code(planner, lorry).json, firm.client()
    assert issued["link"] == f"http://localhost/pair#{issued['code']}"
    assert (
        pair(phone, f" {issued['code'].lower().replace('-', ' ')}").json["user"]["role"] == "driver"
    )
    assert phone.get("/api/v1/my/jobs").json["items"][0]["id"] == order.id
    assert pair(firm.client(), issued["code"]).json["error"]["code"] == "wrong-code"


def test_a_code_ends_with_its_time_or_with_a_newer_code(firm, planner, lorry):
    older, newer = (ask_code(planner, lorry).json["code"] for _ in range(2))
    assert pair(firm.client(), older).status_code == 422
    clock.set_to(clock.now() + LIFETIME)
    assert pair(firm.client(), newer).status_code == 422


@pytest.mark.parametrize("typed", ["", "-", "a\x00", "9" * 41, 7, None])
def test_what_cannot_be_a_code_is_refused_at_its_field(firm, typed):
    answer = pair(firm.client(), typed)
    assert (answer.status_code, list(answer.json["error"]["fields"])) == (422, ["code"])


def test_guessing_codes_is_stopped_at_that_address_alone(firm, planner, lorry):
    code, guesser, elsewhere = ask_code(planner, lorry).json["code"], firm.client(), firm.client()
    guesser.environ_base["REMOTE_ADDR"] = "192.0.2.1"
    assert {pair(guesser, f"WRONG{number}").status_code for number in range(100)} == {422}
    assert pair(guesser, code).status_code == 429
    assert pair(elsewhere, code).status_code == 200


def test_a_driver_stays_signed_in_through_months_away(firm, planner, lorry):
    phone = paired(firm, planner, lorry)
    clock.set_to(at("09:00", DAY.replace(month=11)))
    assert phone.get("/api/v1/my/jobs").status_code == 200


def test_a_driver_who_has_left_gets_no_code_and_cannot_use_an_earlier_one(firm, planner, lorry):
    code = ask_code(planner, lorry).json["code"]
    with transaction():
        lorry.driver.active = False
    assert ask_code(planner, lorry).status_code == 404
    assert pair(firm.client(), code).status_code == 409


def test_signing_a_lost_phone_out_ends_its_access_and_pushes_but_not_anothers(
    firm, planner, lorry, order, push_service
):
    lost, kept = paired(firm, planner, lorry), paired(firm, planner, lorry)
    pushes = [push_service.new_phone() for _ in range(2)]
    for phone, browser in zip((lost, kept), pushes, strict=True):
        phone.put("/api/v1/my/push-subscription", json=browser.subscription, headers=FROM_APP)
    first, second = phones(planner)["D1"]
    assert first["notifications"]

    assert planner.delete(f"/api/v1/phones/{first['id']}").status_code == 204
    cancel_order(order, None)
    Courier().drain()
    assert [phone.get("/api/v1/my/jobs").status_code for phone in (lost, kept)] == [401, 200]
    assert [len(browser.titles) for browser in pushes] == [0, 1]
    assert phones(planner)["D1"] == [second]


def test_a_phone_that_changes_hands_is_no_longer_its_last_drivers(firm, planner, lorry):
    paired(firm, planner, firm.lorry("L2"), paired(firm, planner, lorry))
    assert {name: len(own) for name, own in phones(planner).items()} == {"D1": 0, "D2": 1}


def test_only_a_drivers_sign_in_counts_as_a_phone(firm, planner):
    admin = firm.client("admin")
    assert {planner.delete(f"/api/v1/phones/{n}").status_code for n in range(1, 4)} == {404}
    assert admin.get("/api/v1/session").json["user"]["role"] == "admin"
