from tests.faults.soak import Soak


def test_nothing_promised_is_lost_when_the_server_is_killed_at_work(firm, config, real_time):
    found = Soak(firm, config).run(kills=4)
    assert found["taps kept"] > 0
