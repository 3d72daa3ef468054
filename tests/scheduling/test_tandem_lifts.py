import pytest

from tests.support.desk import Phones
from tests.support.firm import at, order_fields
from tests.support.hires import MON, TUE, Booked, plates, window
from tests.support.offers import answer


def tandem(firm, order=None, last_day=MON):
    return Booked(firm.client("sales"), order, lorries=2, together=True, last_day=last_day).orders


@pytest.mark.parametrize("late", [False, True])
def test_with_one_lorry_free_it_stays_whole_and_that_lorry_takes_none_of_it(firm, late):
    firm.lorry("L1")
    if late:
        firm.plan()
    lift = tandem(firm)
    if not late:
        firm.plan(algorithm="optimal")
    assert plates(lift) == ["received" if late else "unfilled"] * 2


def test_it_is_sent_out_whole_and_does_not_come_back_in_part(firm, desk, lorries):
    firm.subcontractor()
    lift = tandem(firm)
    firm.plan()
    desk.send_out(lift[0])
    assert desk.places(*lift) == ["offered", "offered"]
    desk.pin(lift[0], False)
    answer(lift[0], True)
    desk.replan(aim="lowest-cost")
    assert desk.places(*lift) == ["accepted", "offered"]
    assert "tandem" not in dict(desk.needs())
    answer(lift[1], False)
    assert "tandem" in dict(desk.needs())


def test_the_planner_sees_a_lift_that_has_lost_one_crane(firm, desk, lorries):
    lift = tandem(firm)
    firm.plan()
    desk.take_off(lift[1])
    assert desk.needs()[0] == (
        "tandem",
        f"{lift[1].ref} has no lorry, and is one tandem lift with {lift[0].ref}, which has.",
    )
    desk.replan()
    assert desk.needs() == []


def test_its_cranes_share_a_change_of_time_or_place_but_not_of_weight(firm, desk, lorries):
    first, second, *tuesday = tandem(firm, last_day=TUE)
    firm.plan()
    desk.edit(first, "13:00", "15:00", dropoff="Tai Po", ton_metres=20)
    assert (second.start, second.dropoff, second.ton_metres) == (at("13:00"), "Tai Po", 24)
    assert {order.dropoff for order in tuesday} == {"Sha Tin"}


def test_it_is_cancelled_and_restored_whole(firm, desk):
    firm.lorry("L1"), firm.lorry("L2")
    lift = tandem(firm)
    firm.plan()
    phones = Phones(firm, "D1", "D2")
    desk.put_right(lift[0], "cancel")
    assert (plates(lift), len(phones.news())) == (["cancelled"] * 2, 2)
    desk.put_right(lift[1], "restore")
    assert sorted(plates(lift)) == ["L1", "L2"]


def test_its_cranes_take_the_same_start_in_a_window(firm):
    firm.lorry("L1"), firm.lorry("L2")
    firm.order("08:00", "10:00", dropoff="Kwai Tsing")
    lift = tandem(firm, order_fields(**window("09:00", "12:00")))
    firm.plan(algorithm="optimal")
    assert [order.start for order in lift] == [at("10:15")] * 2
