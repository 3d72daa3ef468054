import pytest

from tests.support.driving import SITE, send_jobs


@pytest.fixture
def lorry(firm):
    return firm.lorry("L1")


@pytest.fixture
def order(firm, lorry):
    """09:00 to 12:00, sent to driver D1. It is now 06:00."""
    return send_jobs(firm, lorry, **SITE)[0]


@pytest.fixture
def driver(firm, order):
    return firm.client("driver", "D1")
