import pytest


@pytest.fixture
def driver(firm, order):
    return firm.client("driver", "D1")
