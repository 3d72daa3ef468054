"""Every rule and requirement, from a stored order and lorry to the plan."""

from datetime import timedelta

import pytest

from backend.api.fleet.lorries_and_drivers import LorryView
from backend.api.sales.order_views import OrderView, Work
from backend.api.subcontracting.offer_views import OfferedWork
from backend.fleet.requirements import LORRY_CAPABILITIES, ORDER_REQUIREMENTS
from backend.fleet.time_off import TimeOffForm, add_time_off
from backend.models.fleet import Lorry
from backend.models.sales import Order
from backend.spreadsheets.kinds import lorries, orders
from scheduler_engine import problem
from scheduler_engine.rules import PAIR_RULES, RULES
from tests.support.firm import DAY, at

LIFT_ONLY = {"lift_only": True, "pickup": None}
# A rule, what the lorry has, what it can just do, and what it just cannot.
FIGURES = [
    ("crane-rating", {"ton_metres": 24}, {"ton_metres": 24}, {"ton_metres": 24.1}),
    ("load-chart", {"load_chart": [[2, 3]]}, {"lift_t": 3}, {"lift_t": 3.1}),
    ("reach", {"reach_m": 12}, {"radius_m": 12}, {"radius_m": 12.1}),
    ("payload", {"payload_t": 8}, {"payload_t": 8}, {"payload_t": 8.1}),
    ("payload", {"payload_t": 8}, {"lift_t": 8}, {"lift_t": 8.1}),
    ("payload", {"payload_t": 8}, {"lift_t": 14, **LIFT_ONLY}, {"payload_t": 8.1, **LIFT_ONLY}),
    ("deck", {"deck_length_m": 7}, {"length_m": 7}, {"length_m": 7.1}),
    ("deck", {"deck_width_m": 2.4}, {"width_m": 2.4}, {"width_m": 2.5}),
    ("gross-weight", {"gvw_t": 24}, {"min_gvw_t": 24}, {"min_gvw_t": 24.1}),
    ("gross-weight", {"gvw_t": 24}, {"max_gvw_t": 24}, {"max_gvw_t": 23.9}),
    ("equipment", {"crane_type": "knuckle"}, {"crane_type": "knuckle"}, {"crane_type": "stiff"}),
    ("equipment", {"mounting": "rear"}, {"mounting": "rear"}, {"mounting": "front"}),
    ("equipment", {"features": ["grab"]}, {"features": ["grab"]}, {"features": ["winch"]}),
    ("site-access", {}, {"allowed_lorries": ["L1"]}, {"allowed_lorries": ["L2"]}),
    ("site-access", {}, {"barred_drivers": ["D2"]}, {"barred_drivers": ["D1"]}),
]


def workshop_until_nine(firm):
    form = TimeOffForm(lorry="L1", start=at("06:00"), end=at("09:00"), reason="workshop")
    add_time_off(form, None)


def job_until_nine(firm):
    firm.order("06:00", "09:00", ton_metres=50)


def late_job_the_day_before(firm):
    eve = DAY - timedelta(days=1)
    firm.order("20:00", "23:00", day=eve)
    firm.plan(eve)


# A rule, what else the lorry has on, hours that it can just work, and hours that it just cannot.
TIMES = [
    ("availability", workshop_until_nine, ("09:00", "12:00"), ("08:59", "12:00")),
    ("no-overlap", job_until_nine, ("11:00", "12:00"), ("09:00", "12:00")),
    ("shift-length", job_until_nine, ("18:00", "20:00"), ("18:00", "20:01")),
    ("shift-length", lambda firm: None, ("06:00", "20:00"), ("06:00", "20:01")),
    ("rest", late_job_the_day_before, ("09:00", "12:00"), ("08:59", "12:00")),
]
each_side = pytest.mark.parametrize("fits", [True, False], ids=["kept", "sent out"])


def reason_out(firm, order):
    plan = firm.plan()
    return {entry["order"]: entry["reason"] for entry in plan["subcontracted"]}.get(order.ref)


@each_side
@pytest.mark.parametrize(("rule", "has", "can", "cannot"), FIGURES)
def test_a_stored_figure_decides_the_plan(firm, rule, has, can, cannot, fits):
    firm.lorry(**has)
    assert reason_out(firm, firm.order(**can if fits else cannot)) == (None if fits else rule)


@each_side
@pytest.mark.parametrize(("rule", "prepare", "can", "cannot"), TIMES)
def test_stored_times_decide_the_plan(firm, rule, prepare, can, cannot, fits):
    firm.lorry()
    prepare(firm)
    assert reason_out(firm, firm.order(*can if fits else cannot)) == (None if fits else rule)


def test_every_rule_of_the_engine_has_a_case():
    assert {case[0] for case in FIGURES + TIMES} == {rule.name for rule in RULES + PAIR_RULES}


def test_every_requirement_and_capability_has_a_case():
    assert {name for case in FIGURES for name in case[1]} == set(LORRY_CAPABILITIES)
    asked = {name for case in FIGURES for name in case[2] | case[3]}
    assert asked - {"pickup"} == set(ORDER_REQUIREMENTS)


def test_every_requirement_is_stored_planned_shown_and_in_the_sheets():
    offered = {name for name, requirement in ORDER_REQUIREMENTS.items() if requirement.offered}
    places = {
        "table": (ORDER_REQUIREMENTS, Order.__table__.columns.keys()),
        "engine": (ORDER_REQUIREMENTS, problem.Order.model_fields),
        "order": (ORDER_REQUIREMENTS, OrderView.model_fields),
        "sheet": (ORDER_REQUIREMENTS, [column.name for column in orders.KIND.layout.exported]),
        "job": (offered, Work.model_fields),
        "offer": (offered - {"ton_metres"}, OfferedWork.model_fields),
        "lorry table": (LORRY_CAPABILITIES, Lorry.__table__.columns.keys()),
        "engine's lorry": (LORRY_CAPABILITIES, problem.Lorry.model_fields),
        "lorry": (LORRY_CAPABILITIES, LorryView.model_fields),
        "lorry sheet": (LORRY_CAPABILITIES, [c.name for c in lorries.KIND.layout.exported]),
    }
    lacking = {place: set(wanted) - set(has) for place, (wanted, has) in places.items()}
    assert {place: names for place, names in lacking.items() if names} == {}
