import pytest

from backend import clock
from backend.notifications.courier import Courier
from backend.subcontracting.answers import AnswerForm, answer_offer
from backend.subcontracting.lookup import live_offer, offers_of
from tests.support.calls import HERE, Caller
from tests.support.desk import refusal
from tests.support.firm import DAY, at
from tests.support.replays import after


@pytest.fixture
def call(desk, day):
    return desk.found()["calls"][0]


def times(desk, order):
    return [desk.job(order)[name][11:16] for name in ("start", "end")]


def test_they_agreed_moves_the_order_and_the_preview_keeps_the_job_named(desk, firm, day, call):
    customer = firm.phone("customer", "Jade Peak Steel")
    assert desk.answer(call, agreed=True).status_code == 204
    assert times(desk, day.jade) == ["09:30", "12:30"]
    assert ("Mei", "The customer agreed to start at 09:30.") in desk.trail(day.jade)
    Courier().drain()
    assert "Your order has a new start time" in customer.titles
    desk.replan(aim="lowest-cost")
    assert desk.places(day.jade, day.long) == ["L2", "L1"]
    found = desk.found()
    assert (found["state"], [one["agreed"] for one in found["answered"]]) == ("needless", [True])


def test_a_preview_that_is_never_applied_is_still_offered(desk, day, call):
    desk.answer(call, agreed=True)
    found = desk.found()
    assert (found["calls"], found["replan"]["keeps"]) == ([], [day.long.ref])


def test_an_order_on_offer_waits_for_the_preview_and_is_not_offered_again(desk, firm, day):
    out = firm.order("10:30", "18:00", ton_metres=28, **HERE)
    firm.order("11:30", "18:00", ton_metres=50, **HERE)
    firm.order("09:30", "18:00", ton_metres=50, **HERE)
    desk.replan(aim="lowest-cost")
    assert desk.places(out) == ["offered"]
    hired = firm.phone("subcontractor", "Sub A")
    asked = {"order_id": out.id, "booked": at("10:30").isoformat()}
    desk.answer(asked | {"start": at("11:30").isoformat()}, agreed=True)
    assert (desk.places(out), len(offers_of(out))) == (["received"], 1)
    assert "not-placed" in dict(desk.needs())
    Courier().drain()
    (ended,) = (text for text in hired.texts if "has ended" in text)
    assert "Mon 8 Mar 10:30" in ended


def test_a_pinned_job_keeps_its_pin_and_what_it_runs_into_comes_off(desk, firm, day):
    neighbour = firm.order("12:00", "15:00", ton_metres=30, **HERE)
    desk.move(neighbour, day.lorries[0])
    desk.pin(neighbour, pinned=False)
    desk.pin(day.jade)
    asked = {"order_id": day.jade.id, "booked": at("08:00").isoformat()}
    desk.answer(asked | {"start": at("09:00").isoformat()}, agreed=True)
    assert desk.places(day.jade, neighbour) == ["L1", "received"]
    assert (desk.job(day.jade)["pinned"], times(desk, day.jade)) == (True, ["09:00", "12:00"])


def test_they_said_no_is_remembered_for_every_planner_and_the_next_best_is_found(desk, firm):
    firm.lorry()
    first = firm.order("08:00", "11:00", ton_metres=50, **HERE)
    second = firm.order("10:30", "13:00", ton_metres=40, **HERE)
    firm.plan()
    starts = {first.ref: "07:00", second.ref: "11:30"}
    for _ in range(2):
        (call,) = desk.found()["calls"]
        assert call["start"][11:16] == starts.pop(call["ref"])
        desk.answer(call, agreed=False)
        assert desk.look()["calls"] == []
    other = Caller(firm, "Wai").found()
    assert (other["calls"], len(other["answered"]), times(desk, first)[0]) == ([], 2, "08:00")


def test_a_no_lapses_when_the_customer_moves_the_order_themselves(desk, day, call):
    desk.answer(call, agreed=False)
    assert desk.asks() == []
    desk.edit(day.jade, "08:30", "11:30", customer="Jade Peak Steel", ton_metres=30, **HERE)
    assert desk.asks() == [(day.jade.ref, "09:30")]


@pytest.mark.parametrize("agreed", [True, False])
def test_an_answer_sent_twice_counts_once_and_can_be_taken_back(desk, day, call, agreed):
    desk.answer(call, agreed)
    trail = desk.trail(day.jade)
    assert (desk.answer(call, agreed).status_code, desk.trail(day.jade)) == (204, trail)
    assert [desk.take_back(day.jade).status_code for _ in range(2)] == [204, 204]
    assert times(desk, day.jade) == ["08:00", "11:00"]
    assert desk.asks() == [(day.jade.ref, "09:30")]


def test_a_customer_may_agree_after_all(desk, day, call):
    desk.answer(call, agreed=False)
    desk.answer(call, agreed=True)
    assert [one["agreed"] for one in desk.look()["answered"]] == [True]


def test_an_answer_about_a_time_that_has_since_changed_is_refused(desk, day, call):
    desk.edit(day.jade, "07:00", "10:00", customer="Jade Peak Steel", ton_metres=30, **HERE)
    changed = "270308-001 has changed, and now starts at Mon 8 Mar 07:00."
    assert refusal(desk.answer(call, agreed=True)) == (409, "stale", changed)


def test_a_job_that_started_or_was_accepted_during_the_call_keeps_its_time(desk, firm, day, call):
    answer_offer(live_offer(day.long), AnswerForm(accept=True), None)
    hired = {"order_id": day.long.id, "booked": at("06:00").isoformat()}
    hired["start"] = at("07:00").isoformat()
    assert refusal(desk.answer(hired, agreed=True))[:2] == (409, "accepted")
    firm.dispatch()
    firm.tap(day.jade, "accepted", "en_route")
    assert refusal(desk.answer(call, agreed=True))[:2] == (409, "started")
    assert (times(desk, day.jade)[0], desk.look()["answered"]) == ("08:00", [])


def test_a_time_that_has_passed_is_refused(desk, firm, day, call):
    clock.set_to(at("09:45"))
    assert refusal(Caller(firm).answer(call, agreed=True))[::2] == (409, "That time has passed.")


@pytest.mark.parametrize("start", [at("08:00"), at("10:30"), at("08:00", after(1)), DAY])
def test_a_start_that_no_call_asks_for_is_refused_by_name(desk, call, start):
    refused = desk.answer(call, agreed=True, start=start.isoformat())
    assert (refused.status_code, list(refused.json["error"]["fields"])) == (422, ["start"])
