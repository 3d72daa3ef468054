from datetime import timedelta
from itertools import count

import pytest

from backend import clock
from backend.database import transaction
from backend.models.base import db
from backend.models.sales import Order
from tests.support.desk import Phones, time_off
from tests.support.firm import at, order_fields
from tests.support.hires import MON, TUE, Booked, plates, window
from tests.support.offers import answer
from tests.support.selling import AFTER_CUTOFF


def booked(firm, order=None, last_day=MON, lorries=2):
    return Booked(firm.client("sales"), order, lorries=lorries, together=True, last_day=last_day)


def tandem(firm, order=None, last_day=MON):
    return booked(firm, order, last_day).orders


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


def test_its_cranes_share_a_change_of_time_or_place_but_not_a_lighter_share(firm, desk, lorries):
    first, second, *tuesday = tandem(firm, last_day=TUE)
    firm.plan()
    desk.edit(first, "13:00", "15:00", dropoff="Tai Po", ton_metres=20)
    assert (second.start, second.dropoff, second.ton_metres) == (at("13:00"), "Tai Po", 24)
    assert {order.dropoff for order in tuesday} == {"Sha Tin"}
    desk.edit(first, "13:00", "15:00", dropoff="Tai Po", ton_metres=40)
    assert (second.ton_metres, tuesday[0].ton_metres) == (40, 24)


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


def test_a_planner_who_places_its_cranes_one_by_one_gets_one_start(firm, desk, lorries):
    busy = firm.order("08:00", "10:00", dropoff="Kwai Tsing")
    desk.move(busy, lorries[0])
    lift = tandem(firm, order_fields(**window("09:00", "14:00")))
    desk.move(lift[0], lorries[0])
    assert desk.move(lift[1], lorries[0]).status_code == 409
    desk.move(lift[1], lorries[1])
    assert ([order.start for order in lift], plates(lift)) == ([at("10:15")] * 2, ["L1", "L2"])


@pytest.mark.parametrize("step", [{"order": order_fields(dropoff="Tai Po")}, {}])
def test_once_one_crane_has_set_off_a_step_of_the_hire_leaves_the_whole_lift(firm, lorries, step):
    hire = booked(firm, last_day=TUE)
    monday = hire.orders[:2]
    firm.plan(), firm.dispatch()
    firm.tap(monday[0], "en_route")
    hire.do("change" if step else "cancel", **step)
    assert [(o.status, o.dropoff) for o in monday] == [
        ("en_route", "Sha Tin"),
        ("dispatched", "Sha Tin"),
    ]
    assert [order.dropoff for order in hire.orders[2:]] == (["Tai Po"] * 2 if step else [])


def test_a_cancelled_hires_lift_is_restored_or_repeated_whole(firm, desk, monkeypatch):
    hire, now, ticks = booked(firm), clock.now(), count()
    lift = hire.orders
    monkeypatch.setattr(clock, "now", lambda: now + timedelta(milliseconds=next(ticks)))
    hire.do("cancel")
    again = desk.post(f"/orders/{lift[0].id}/repeat", first_day=str(TUE), last_day=str(TUE))
    assert len(again.json["items"]) == 2
    desk.put_right(lift[0], "restore")
    assert plates(lift) == ["received"] * 2


def test_a_crane_that_is_added_joins_the_lift_as_it_now_stands(firm, desk, lorries):
    firm.order("08:00", "10:00", dropoff="Kwai Tsing", allowed_lorries=["L1"], priority=9)
    hire = booked(firm, order_fields(**window("09:00", "14:00"), allowed_lorries=["L1", "L2"]))
    firm.plan(algorithm="optimal")
    hire.do("change", lorries=3)
    assert [order.start for order in hire.orders] == [at("10:15")] * 3

    hire = booked(firm)
    desk.edit(hire.orders[0], "07:00", "09:00", day=TUE)
    hire.do("change", lorries=3)
    hire.do("change", order=order_fields("11:00", "13:00"), overwrite=False)
    assert len({order.start for order in hire.orders}) == 1
    desk.put_right(hire.orders[0], "cancel")
    assert hire.orders == []


def test_a_late_request_for_one_crane_fewer_cancels_only_that_one(firm, desk):
    hire = booked(firm, lorries=3)
    third = hire.orders[2]
    clock.set_to(AFTER_CUTOFF)
    hire.post("change", firm.client("customer", "Acme"), lorries=2, or_ask=True)
    desk.post(f"/orders/{third.id}/requests/1/answer", approve=True)
    assert (len(hire.orders), third.status) == (2, "cancelled")


@pytest.mark.parametrize(
    "apart", [{"status": "cancelled"}, {"start": at("10:00")}, {"dropoff_address": "Gate 9"}]
)
def test_the_board_shows_a_lift_that_has_come_apart_however_it_did(firm, desk, apart):
    first, second = tandem(firm)
    assert desk.needs() == []
    with transaction():
        db.session.query(Order).filter_by(id=second.id).update(apart)
    ((kind, text),) = desk.needs()
    assert (kind, first.ref in text) == ("tandem", True)


@pytest.mark.parametrize("loss", ["declined", "taken off", "on hold"])
def test_a_driver_is_told_when_the_other_crane_drops_out_and_when_it_is_back(
    firm, desk, lorries, loss
):
    lift = tandem(firm, order_fields(ton_metres=40))
    firm.plan()
    own, other = sorted(lift, key=lambda order: plates([order]))
    phones = Phones(firm, "D1")
    firm.dispatch()
    assert phones.news() == {"D1": ["Your jobs for Mon 8 Mar"]}
    match loss:
        case "declined":
            firm.tap(other, "declined")
        case "taken off":
            desk.take_off(other)
        case "on hold":
            time_off("08:00", "18:00", lorry="L2")
    firm.tap(own, "accepted")
    assert phones.news() == {"D1": ["Tandem lift: do not lift alone"]}
    desk.move(other, firm.lorry("L4"))
    assert phones.news() == {"D1": [f"The tandem lift of job {own.ref} has its cranes again"]}
