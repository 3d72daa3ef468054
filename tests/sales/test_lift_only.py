"""A job that lifts a piece at one site and carries it nowhere."""

from urllib.parse import unquote

import pytest

from backend import clock
from backend.dispatching.delivery import deliveries_on
from backend.dispatching.holdings import holding
from backend.dispatching.notices import summary
from backend.sales.order_form import form_of
from backend.sales.orders import change_order
from backend.subcontracting.ranking import terms_of
from tests.spreadsheets.sheets import asked, attempt, exported, faults, load, orders, records
from tests.support.desk import Desk
from tests.support.firm import DAY, order_fields
from tests.support.offers import add_pool, excess_order
from tests.support.selling import AFTER_CUTOFF

SITE = {"lift_only": True, "pickup": None, "dropoff_address": "1 Quay Road"}
PIECE = {"ton_metres": None, "lift_t": 14, "radius_m": 3}
PLACES = ("lift_only", "pickup", "dropoff", "pickup_address", "dropoff_address")
AT_THE_QUAY = ("Sha Tin", "Sha Tin", "1 Quay Road", "1 Quay Road")


def places(answer):
    return tuple(answer[name] for name in PLACES)


def test_a_piece_that_no_lorry_can_carry_is_planned_only_as_lift_only(firm):
    firm.lorry(payload_t=8, reach_m=10)
    carried, lifted = firm.order(**PIECE), firm.order("14:00", "16:00", **PIECE, **SITE)
    (out,) = firm.plan()["subcontracted"]
    assert (out["order"], out["reason"]) == (carried.ref, "payload")
    assert "The piece to carry is 14 t; the payload is 8 t." in out["detail"]
    assert holding(lifted).plate == "L1"


@pytest.mark.parametrize(
    "given",
    [
        SITE,
        {"lift_only": True, "pickup": "沙田", "dropoff": None, "pickup_address": "1 Quay Road"},
        SITE | {"pickup": "shatin", "pickup_address": "1 Quay Road"},
    ],
)
def test_either_end_gives_the_site(firm, given):
    firm.customer()
    body = {name: value for name, value in order_fields(**given).items() if value}
    answer = firm.client("customer", "Acme").post("/api/v1/orders", json=body)
    assert places(answer.json) == (True, *AT_THE_QUAY)


@pytest.mark.parametrize(
    ("given", "field", "fault"),
    [
        (SITE | {"dropoff": None}, "dropoff", "This is needed."),
        ({"pickup": None}, "pickup", "This is needed."),
        ({"lift_only": "perhaps"}, "lift_only", "true or false"),
    ],
)
def test_an_order_that_lacks_a_place_is_refused(firm, given, field, fault):
    answer = firm.client("sales").post("/api/v1/orders", json=order_fields(**given))
    assert answer.status_code == 422
    assert list(answer.json["error"]["fields"]) == [field]
    assert fault in answer.json["error"]["fields"][field]


@pytest.mark.parametrize(
    ("given", "pickup"),
    [
        ({"pickup": "Kwai Tsing"}, "Kwai Tsing"),
        ({"pickup_address": "The yard"}, "The yard, Sha Tin"),
    ],
)
def test_a_second_site_is_kept_and_queried_until_a_planner_says_it_is_right(firm, given, pickup):
    desk = Desk(firm)
    order = desk.post("/orders", **order_fields(**SITE | given)).json
    (doubt,) = order["doubts"]
    assert f"at 1 Quay Road, Sha Tin, but also names a pick-up at {pickup}." in doubt["message"]
    assert given.items() <= order.items()
    assert [doubt["message"] in message for _, message in desk.needs()] == [True]
    desk.post(f"/orders/{order['id']}/confirm-figures", keys=[doubt["key"]])
    assert desk.needs() == []


def test_a_change_that_leaves_the_field_out_keeps_it(firm):
    path, sales = f"/api/v1/orders/{firm.order(**SITE).id}", firm.client("sales")
    assert sales.put(path, json=order_fields(pickup="Sha Tin")).json["lift_only"] is True
    assert sales.put(path, json=order_fields(lift_only=False)).json["lift_only"] is False
    assert "Lift only: yes → no" in str(sales.get(f"{path}/history").json)


def test_a_job_that_must_now_be_carried_comes_off_a_lorry_too_small_for_it(firm):
    firm.lorry(payload_t=8, reach_m=10)
    order = firm.order(**PIECE, **SITE)
    firm.plan()
    terms = terms_of(order)
    change_order(order, form_of(order, lift_only=False), None)
    assert holding(order) is None
    assert terms_of(order) != terms


def test_a_started_job_is_on_hold_while_its_piece_is_too_heavy_to_carry(firm):
    firm.lorry(payload_t=8, reach_m=10)
    order = firm.order(**PIECE, **SITE)
    firm.plan(), firm.dispatch(), firm.tap(order, "on_site")
    path, sales = f"/api/v1/orders/{order.id}", firm.client("sales")
    assert sales.get(path).json["hold"] is None
    carried = sales.put(path, json=order_fields(**PIECE, lift_only=False)).json
    assert "The piece to carry is 14 t" in carried["hold"]["reason"]
    assert sales.put(path, json=order_fields(**PIECE, **SITE)).json["hold"] is None


def test_a_late_request_and_a_repeat_carry_it(firm):
    path = f"/api/v1/orders/{firm.order(pickup_address='The yard').id}"
    clock.set_to(AFTER_CUTOFF)
    customer, planner = firm.client("customer", "Acme"), firm.client("planner")
    customer.post(f"{path}/requests", json={"order": order_fields(**SITE)})
    assert planner.post(f"{path}/requests/1/answer", json={"approve": True}).status_code < 300
    days = {"first_day": "2027-03-09", "last_day": "2027-03-09"}
    (copy,) = planner.post(f"{path}/repeat", json=days).json["items"]
    assert places(planner.get(path).json) == places(copy) == (True, *AT_THE_QUAY)


def test_everyone_is_told_of_one_site(firm):
    firm.lorry()
    order = firm.order(**SITE)
    firm.plan(), firm.dispatch(), add_pool(firm)
    excess_order(firm, **SITE)
    answers = [
        firm.client("driver", "D1").get(f"/api/v1/my/jobs?date={DAY}").json["items"][0],
        firm.client("subcontractor", "Sub A").get("/api/v1/my/offers").json["items"][0],
        firm.client("planner").get(f"/api/v1/days/{DAY}/board").json["jobs"][0],
        firm.client().get(f"/api/v1/track/{order.tracking_token}").json,
    ]
    assert [answer["lift_only"] for answer in answers] == [True] * 4
    assert str(summary(holding(order))).endswith(", lift only in Sha Tin")
    text = unquote(deliveries_on(DAY, "en")[0].whatsapp_url)
    assert "Lift only, at: 1 Quay Road, Sha Tin" in text
    assert "Pick up" not in text


@pytest.mark.parametrize("role", ["sales", "customer"])
def test_the_estimate_says_when_lift_only_is_the_cure(firm, role):
    firm.lorry(payload_t=8, reach_m=10), firm.customer()
    client = firm.client(role, "Acme" if role == "customer" else None)

    def would_fit(**fields):
        answer = client.post("/api/v1/estimates", json=order_fields(**PIECE | fields))
        return answer.json["lift_only_would_fit"]

    assert would_fit()
    others = (SITE, {"lift_t": 8}, {"radius_m": 9}, {"payload_t": 14})
    assert [would_fit(**fields) for fields in others] == [False] * 4


@pytest.mark.parametrize("payload_t", [15, 8])
def test_it_says_so_too_while_the_largest_crane_is_busy(firm, payload_t):
    firm.lorry("L1", ton_metres=80, payload_t=payload_t, reach_m=10)
    firm.lorry("L2", ton_metres=50 if payload_t == 15 else 16, payload_t=8, reach_m=10)
    firm.order(ton_metres=80)
    answer = firm.client("sales").post("/api/v1/estimates", json=order_fields(**PIECE)).json
    assert (answer["free_lorries"], answer["lift_only_would_fit"]) == ([], True)


def test_the_estimate_finds_a_lorry_from_the_one_site(firm):
    firm.lorry(payload_t=8, reach_m=10)
    answer = firm.client("sales").post("/api/v1/estimates", json=order_fields(**PIECE, **SITE))
    assert answer.json["free_lorries"] == ["L1"]


@pytest.mark.parametrize(
    ("heading", "yes"), [("Lift only", "Y"), ("只吊不運", "是"), ("淨吊", "✓")]
)
def test_a_sheet_gives_one_site_and_reads_again_unchanged(app, heading, yes):
    site = {heading: yes, "ref": "", "pickup": "", "dropoff_address": "1 Quay Road"}
    sheet = orders(site, {})
    load("orders", sheet)
    assert records("orders", *PLACES) == [
        ("yes", *AT_THE_QUAY),
        ("no", "Kwai Tsing", "Sha Tin", "", ""),
    ]
    for again in (sheet, exported("orders")):
        assert load("orders", again).counts == {"unchanged": 2}


def test_a_sheet_without_the_column_keeps_it_and_moves_both_ends(firm):
    firm.order(ref="A1", **SITE)
    load("orders", orders({"pickup": "Sha Tin", "dropoff_address": "2 Hill Road"}))
    assert records("orders", *PLACES) == [("yes", "Sha Tin", "Sha Tin", *["2 Hill Road"] * 2)]


def test_a_sheet_that_makes_a_job_lift_only_drops_its_old_pickup(firm):
    firm.order(ref="A1", pickup_address="The yard")
    load("orders", orders({"lift_only": "yes", "pickup": None}))
    assert records("orders", *PLACES) == [("yes", "Sha Tin", "Sha Tin", "", "")]


def test_a_sheet_names_the_cell_that_is_wrong(app):
    rows = (
        {"ref": "A2", "lift_only": "no", "pickup": ""},
        {"ref": "A3", "lift_only": "maybe", "pickup": ""},
    )
    assert faults(attempt("orders", orders(*rows))) == [
        (2, "pickup", ""),
        (3, "lift_only", "maybe"),
    ]


def test_a_sheet_queries_a_second_site(app):
    sheet = orders({"lift_only": "yes"})
    assert asked(attempt("orders", sheet, as_the_form=True)) == ["figures.pickup"]
    notes = load("orders", sheet).sheet.findings.notes
    assert any(str(note).startswith("Row 2: It is lift only, at Sha Tin, but") for note in notes)
