import pytest

from backend.company.settings import PlanningSettings
from tests.support.desk import Desk


@pytest.fixture(autouse=True)
def no_hurry(app):
    """A solve ends with its proof, however busy the machine is."""
    PlanningSettings.change(time_limit_seconds=120)


@pytest.fixture
def desk(firm):
    return Desk(firm)


@pytest.fixture
def lorries(firm):
    """L1 and L2 have cranes of 50 t·m, and L3 one of 24."""
    return firm.lorry("L1"), firm.lorry("L2"), firm.lorry("L3", ton_metres=24)
