"""Figures that are hard to believe, by each way in and once they are stored."""

from datetime import timedelta

import pytest

from backend.sales.orders import cancel_order
from tests.spreadsheets.sheets import asked, attempt, faults, load, orders, records, said
from tests.support.firm import DAY, order_fields

LORRY = {"plate": "L1", "driver": "D1", "ton_metres": 24}
BAD_CHART = [[4, 5.9], [8, 28]]
HEAVY_PIECE = {"lift_t": 14, "payload_t": 5}
TOO_HEAVY = "The piece weighs 14 t, which is more than the whole load of 5 t."


@pytest.fixture
def planner(firm):
    return firm.client("planner")


def raised(planner):
    needs = planner.get(f"/api/v1/days/{DAY}/board").json["needs"]
    return [need for need in needs if need["kind"] == "doubt"]


def confirm(client, path, key):
    return client.post(f"/api/v1/{path}/confirm-figures", json={"keys": [key]}).status_code


@pytest.mark.parametrize(("tonnes", "status"), [(4.5, 201), (4.51, 422)])
def test_a_chart_may_pass_the_rating_by_half(planner, tonnes, status):
    answer = planner.post("/api/v1/lorries", json=LORRY | {"load_chart": [[8, tonnes]]})
    assert answer.status_code == status


def test_a_chart_far_past_the_rating_is_refused_by_every_way_in(firm, planner):
    path = f"/api/v1/lorries/{firm.lorry('L9').id}"
    body = LORRY | {"load_chart": BAD_CHART}
    why = "The load chart's 28 t at 8 m is 224 t·m, far past the crane's rating of 24 t·m."
    for answer in (
        planner.post("/api/v1/lorries", json=body),
        planner.post("/api/v1/lorry-doubts", json=body),
        planner.put(path, json=body),
    ):
        assert answer.json["error"]["fields"] == {"load_chart": why}
    run = attempt("lorries", "plate,driver,ton_metres,chart\nL1,D1,24,5.9@4|28@8")
    assert faults(run) == [(2, "chart", "5.9@4|28@8")]
    assert records("lorries", "plate", "load_chart") == [("L9", "")]


def test_a_stored_bad_chart_is_raised_and_blocks_no_other_change(firm, planner):
    number = firm.lorry(ton_metres=24, load_chart=BAD_CHART).id
    path, body = f"/api/v1/lorries/{number}", LORRY | {"load_chart": BAD_CHART}
    assert [(need["lorry_id"], need["doubt_key"]) for need in raised(planner)] == [(number, None)]
    lorry = planner.put(path, json=body | {"driver": "D2"}).json
    assert (lorry["driver"]["code"], lorry["load_chart"]) == ("D2", BAD_CHART)
    assert confirm(planner, f"lorries/{number}", lorry["doubts"][0]["key"]) == 409
    assert "far past" in said(load("lorries", "plate,driver,ton_metres\nL1,D3,24"))
    assert planner.put(path, json=body | {"ton_metres": 16}).status_code == 422
    assert planner.put(path, json=body | {"active": False}).json["doubts"] == []
    assert raised(planner) == []


@pytest.mark.parametrize(
    ("field", "usual", "odd"),
    [
        ("ton_metres", 300, 2400),
        ("ton_metres", 1, 0.24),
        ("reach_m", 50, 120),
        ("deck_length_m", 16, 75),
        ("deck_width_m", 3.5, 24),
        ("deck_width_m", 1.2, 0.24),
        ("payload_t", 60, 120),
        ("gvw_t", 80, 240),
    ],
)
def test_an_unusual_figure_is_queried_alike_and_saved(planner, field, usual, odd):
    assert planner.post("/api/v1/lorry-doubts", json=LORRY | {field: usual}).json["doubts"] == []
    body = LORRY | {field: odd}
    (doubt,) = planner.post("/api/v1/lorry-doubts", json=body).json["doubts"]
    assert doubt["field"] == field
    sheet = f"{','.join(body)}\n{','.join(map(str, body.values()))}"
    assert len(asked(attempt("lorries", sheet))) == 1
    as_written = {f"figures.{field}": "keep"}
    assert f"Row 2: {doubt['message']}" in said(
        load("lorries", sheet, dry_run=True, more=as_written)
    )
    saved = planner.post("/api/v1/lorries", json=body).json
    assert (saved[field], saved["doubts"]) == (odd, [doubt])


def test_a_confirmed_figure_is_not_asked_about_again_until_it_changes(firm, planner):
    number = firm.lorry(ton_metres=24, reach_m=55).id
    (need,) = raised(planner)
    assert need["message"] == "L1: Reach (m) is 55, where a crane-lorry's is usually 2 to 50."
    assert [confirm(planner, f"lorries/{number}", need["doubt_key"]) for _ in range(2)] == [204] * 2
    assert str(planner.get("/api/v1/audit").json).count("Confirmed as right") == 1
    body = LORRY | {"reach_m": 55, "lorry_id": number}
    assert planner.post("/api/v1/lorry-doubts", json=body).json["doubts"] == raised(planner) == []
    assert "usually" not in said(load("lorries", "plate,driver,ton_metres,reach\nL1,D1,24,55"))
    load("lorries", "plate,driver,ton_metres,reach\nL1,D1,24,550", more={"unit.reach_m": "m"})
    assert confirm(planner, f"lorries/{number}", need["doubt_key"]) == 409
    assert len(raised(planner)) == 1


def test_a_piece_heavier_than_the_load_is_queried_alike_and_saved(firm):
    sales, body = firm.client("sales"), order_fields(**HEAVY_PIECE)
    (doubt,) = sales.post("/api/v1/order-doubts", json=body).json["doubts"]
    assert doubt["message"] == TOO_HEAVY
    (question,) = attempt("orders", orders(HEAVY_PIECE), as_the_form=True).sheet.findings.questions
    assert str(question.message).startswith(TOO_HEAVY)
    assert f"Row 2: {TOO_HEAVY}" in said(load("orders", orders(HEAVY_PIECE), dry_run=True))
    answer = sales.post("/api/v1/orders", json=body)
    assert (answer.status_code, answer.json["doubts"]) == (201, [doubt])
    for sound in ({"payload_t": 14}, {"payload_t": None}, {"lift_only": True}):
        assert sales.post("/api/v1/order-doubts", json=body | sound).json["doubts"] == []


def test_open_orders_of_any_day_are_raised_until_a_planner_confirms(firm, planner):
    later = firm.order(day=DAY + timedelta(days=9), ref="A1", **HEAVY_PIECE)
    cancel_order(firm.order(**HEAVY_PIECE), None)
    firm.order(**HEAVY_PIECE, lift_only=True, pickup=None)
    (need,) = raised(planner)
    assert (need["order_id"], need["message"]) == (later.id, f"A1: {TOO_HEAVY}")
    assert confirm(planner, f"orders/{later.id}", need["doubt_key"]) == 204
    days = {"first_day": "2027-03-20", "last_day": "2027-03-21"}
    assert planner.post(f"/api/v1/orders/{later.id}/repeat", json=days).status_code == 201
    assert raised(planner) == []
    assert TOO_HEAVY not in said(load("orders", orders(HEAVY_PIECE)))


def test_a_sheet_full_of_doubts_floods_neither_its_preview_nor_the_board(planner):
    run = load("orders", orders(*(HEAVY_PIECE | {"ref": f"A{n}"} for n in range(12))))
    assert said(run).count(TOO_HEAVY) == 5
    assert "More rows with figures to check: #7, #8," in said(run)
    assert len(raised(planner)) == 10


def test_a_customer_cannot_ask_about_anothers_order(firm):
    order = firm.order(**HEAVY_PIECE)
    firm.customer("Rival")
    body = HEAVY_PIECE | {"order_id": order.id}
    answer = firm.client("customer", "Rival").post("/api/v1/order-doubts", json=body)
    assert answer.status_code == 404
