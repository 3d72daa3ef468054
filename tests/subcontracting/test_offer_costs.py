from decimal import Decimal

import pytest

from backend.database import transaction
from backend.models.base import db
from backend.models.rates import RateCard
from backend.subcontracting.costs import caveat_for
from backend.subcontracting.excess import costs_of
from backend.subcontracting.settings import OfferSettings
from tests.support.firm import DAY
from tests.support.offers import add_pool


@pytest.mark.parametrize(
    ("basis", "kept"), [("tonnage", "heavy"), ("prices", "awkward"), ("revenue", "long")]
)
def test_the_cost_setting_decides_which_of_three_clashing_jobs_stays(firm, basis, kept):
    firm.lorry("L1")
    firm.subcontractor("Sub A", [(24, 2400), (32, 6000), (50, 3900)])
    with transaction():
        db.session.add(RateCard(ton_metres=50, hourly_rate=Decimal(500), minimum_hours=1))
    orders = [
        firm.order("09:00", "11:00", ref="heavy", ton_metres=50),
        firm.order("09:00", "11:00", ref="awkward", ton_metres=32),
        firm.order("09:00", "17:00", ref="long", ton_metres=24),
    ]
    OfferSettings.change(cost_basis=basis)
    firm.plan(algorithm="optimal")
    assert [order.ref for order in orders if order.status == "planned"] == [kept]


def test_an_order_with_no_price_is_estimated_in_money_and_the_planner_is_told(firm):
    add_pool(firm)
    OfferSettings.change(cost_basis="prices")
    listed, own = firm.order(ton_metres=24), firm.order(ton_metres=26, subcontract_cost=2600)
    assert caveat_for(DAY) is None
    huge = firm.order(ref="huge", ton_metres=200)
    # The other two come to 5,000 for 50 t·m.
    assert costs_of([listed, own, huge]) == {listed.id: 2400, own.id: 2600, huge.id: 20000}
    shown = firm.client("planner").get(f"/api/v1/excess?date={DAY}").json["cost_caveat"]
    assert shown == "The plan estimates a price from the day's other orders for: huge."


def test_with_no_price_at_all_every_order_counts_its_tonnage(firm):
    OfferSettings.change(cost_basis="revenue")
    assert costs_of([firm.order(), firm.order()]) == {}
    assert "counts tonnage" in str(caveat_for(DAY))
