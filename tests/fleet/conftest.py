import pytest

from tests.support.office import Office


@pytest.fixture
def phone(firm, order):
    """Driver D1's."""
    return Office(firm.client("driver", "D1"))
