"""A program written against a release keeps working."""

import json
from copy import deepcopy

import pytest

from tests.released import description
from tests.released.breaks import command_breaks, python_breaks, route_breaks

FILES = sorted(description.HERE.glob("*.json"))
FIRST = json.loads(FILES[0].read_text())


@pytest.fixture(params=FILES, ids=lambda file: file.stem)
def released(request):
    return json.loads(request.param.read_text())


def test_every_released_route_and_field_stands(released):
    assert list(route_breaks(released, description.routes())) == []


def test_every_released_command_and_flag_stands(released):
    assert list(command_breaks(released["commands"], description.commands())) == []


def test_every_released_python_name_stands_at_its_old_path(released):
    assert list(python_breaks(released["python"])) == []


def order_form(described):
    return described["schemas"]["OrderForm"]


def order_view(described):
    return described["schemas"]["OrderView"]


NULL = {"anyOf": [{"type": "string"}, {"type": "null"}]}
TAKE = "POST /api/v1/orders"


@pytest.mark.parametrize(
    ("harm", "found"),
    [
        (lambda d: d["addresses"].pop(TAKE), "is gone"),
        (lambda d: d["addresses"][TAKE].remove("customer"), "is closed to some"),
        (lambda d: d["operations"][TAKE].update(operationId="x"), "has another operationId"),
        (lambda d: order_form(d)["properties"].pop("notes"), "body has lost notes"),
        (lambda d: order_form(d)["required"].append("sure"), "body now needs sure"),
        (lambda d: order_form(d)["properties"]["pickup"].update(maxLength=9), "tighter maxLength"),
        (lambda d: order_form(d)["properties"]["pickup"].update(enum=["A"]), "has lost a value"),
        (lambda d: order_view(d)["properties"].pop("lorry"), "201 has lost lorry"),
        (lambda d: order_view(d)["properties"].update(ref=NULL), "ref can now be null"),
    ],
)
def test_a_break_in_a_route_is_noticed(harm, found):
    harmed = deepcopy(FIRST)
    harm(harmed)
    assert any(TAKE in text and found in text for text in route_breaks(FIRST, harmed))


def test_a_lost_flag_and_a_new_demand_are_noticed():
    harmed = deepcopy(FIRST["commands"])
    flag = next(p for p in harmed["cloe plan"] if p["spellings"] == ["--json"])
    flag.update(spellings=["--sure"], required=True)
    assert list(command_breaks(FIRST["commands"], harmed)) == [
        "cloe plan has lost --json",
        "cloe plan now needs --sure",
    ]


@pytest.mark.parametrize(
    "claimed",
    [
        {"backend.gone": {}},
        {"backend.clock": {"gone": None}},
        {"backend.clock": {"set_to": ["when"]}},
        {"backend.clock": {"set_to": []}},
        {"scheduler_engine": {"Why.gone": None}},
    ],
)
def test_a_lost_name_or_argument_is_noticed(claimed):
    assert len(list(python_breaks(claimed))) == 1
