from tests.faults.soak import ANSWERED, Soak


def test_nothing_promised_is_lost_when_the_server_is_killed_at_work(firm, config, real_time):
    fates = Soak(firm, config).run(kills=3)
    assert all(set(fates[kind]) - {ANSWERED} for kind in ("hold", "hire", "payment"))
