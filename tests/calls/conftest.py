import pytest

from tests.support.calls import Caller, crowded_morning


@pytest.fixture
def desk(firm):
    return Caller(firm)


@pytest.fixture
def day(firm):
    return crowded_morning(firm)
