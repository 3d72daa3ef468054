import pytest

from tests.support.bills import rate_card
from tests.support.desk import Desk


@pytest.fixture
def desk(firm):
    """A job costs 500 an hour for four hours at least, and 1,000 to cancel late."""
    rate_card()
    return Desk(firm)


@pytest.fixture
def driver(firm, lorry):
    return firm.client("driver", "D1")
