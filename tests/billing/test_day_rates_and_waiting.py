import pytest

from backend.billing.prices import quote
from tests.support.bills import CARD, finished, rate_card, report, sign
from tests.support.firm import at

BLOCKS = {"half_day_rate": "1800", "day_rate": "3200"}
LORRY = "24 t·m crane-lorry"


@pytest.mark.parametrize(
    ("card", "end", "lines"),
    [
        (BLOCKS, "09:00", [(f"{LORRY}, half day", 1800)]),
        (BLOCKS, "12:00", [(f"{LORRY}, half day", 1800)]),
        (BLOCKS, "13:00", [(f"{LORRY}, half day", 1800), ("Further hours", 500)]),
        (BLOCKS, "15:00", [(f"{LORRY}, full day", 3200)]),
        (BLOCKS, "18:00", [(f"{LORRY}, full day", 3200), ("Overtime", 1500)]),
        ({"day_rate": "3200"}, "13:00", [(LORRY, 2500)]),
        ({"day_rate": "4500", "minimum_hours": 8}, "09:00", [(f"{LORRY}, full day", 4500)]),
        (
            BLOCKS | {"overtime_rate": None},
            "17:00",
            [(f"{LORRY}, full day", 3200), ("Overtime", 500)],
        ),
    ],
)
def test_day_and_half_day_rates(firm, card, end, lines):
    rate_card(**card)
    charges = quote(None, 24, at("08:00"), at(end)).charges
    assert [(str(charge.description), charge.amount) for charge in charges] == lines


def test_a_day_cannot_cost_less_than_half_of_one(firm):
    card = CARD | {"half_day_rate": "1800", "day_rate": "320"}
    answer = firm.client("planner").post("/api/v1/rate-cards", json=card)
    assert answer.json["error"]["fields"] == {
        "day_rate": "Must not be less than the half-day rate."
    }


def test_waiting_comes_off_the_hours_worked_and_gets_its_own_line(clerk, firm):
    rate_card(ton_metres=50, waiting_rate="200")
    carded = finished(firm, "08:00", "14:00", ton_metres=50)
    agreed = finished(firm, "08:00", "14:00", by="L2", agreed_price="2600")
    for order in (carded, agreed):
        clerk.adjust(order, waiting_minutes=90)
    assert clerk.lines(carded) == [("50 t·m crane-lorry", "2250.00"), ("Waiting time", "300.00")]
    assert clerk.lines(agreed) == [
        (f"{LORRY}, agreed price", "2600.00"),
        ("Waiting time", "750.00"),
    ]
    too_long = clerk.client.put(f"/api/v1/unbilled-jobs/{carded.id}", json={"waiting_minutes": 361})
    assert [*too_long.json["error"]["fields"]] == ["waiting_minutes"]
    assert clerk.bill(carded) == ("2550.00",)


def test_to_bill_says_what_is_signed_and_what_differs_much_even_when_signed_for(clerk, firm):
    def marks(order):
        job = clerk.job_to_bill(order)
        return job["is_signed"], job["differs_from_booking"], job["overlaps"]

    near = finished(firm, worked=("09:10", "13:50"))
    long = finished(firm, by="L2", worked=("09:00", "17:00"))
    sign(long)
    assert (marks(near), marks(long)) == ((False, False, False), (True, True, False))
    [ticket] = clerk.get(f"/orders/{long.id}/tickets")["items"]
    report(long, "undo", at("17:05"), undoes=ticket["signature"]["id"])
    assert not marks(long)[0]
    after = finished(firm, "13:30", "15:00", worked=("13:00", "15:00"))
    assert marks(after)[2] and marks(near)[2]


def test_rounding_does_not_charge_the_minutes_of_waiting_twice(clerk, firm):
    order = finished(firm, "08:00", "14:00")
    clerk.adjust(order, waiting_minutes=10)
    assert clerk.bill(order) == ("3000.00",)
