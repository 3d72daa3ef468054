"""The demo's dice fall differently with the hour of the visit, and it must start at any."""

from random import Random

import pytest

from backend.demo.offers import settle_offers
from tests.support.firm import DAY
from tests.support.offers import add_pool, excess_order, history


@pytest.mark.parametrize("seed", range(3))
def test_every_excess_order_finds_a_taker_past_declines_and_silences(firm, seed):
    add_pool(firm)
    orders = [excess_order(firm) for _ in range(12)]
    settle_offers(DAY, Random(seed))
    assert {order.status for order in orders} == {"accepted"}
    outcomes = {outcome for order in orders for _, outcome in history(order)}
    assert outcomes == {"accepted", "declined", "timed_out"}
