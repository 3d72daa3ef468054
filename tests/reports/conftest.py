import pytest

from tests.support.replays import Replayer


@pytest.fixture
def replayer(firm):
    return Replayer(firm)
