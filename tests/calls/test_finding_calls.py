import random
import threading
from urllib.parse import unquote

import pytest
from sqlalchemy import select, update

from backend import clock
from backend.billing.settings import BillingSettings
from backend.calls import searches
from backend.calls.question import question_for
from backend.calls.searches import search_of
from backend.company.settings import PlanningSettings
from backend.database import transaction
from backend.models.base import db
from backend.models.calls import CallSearch
from backend.models.fleet import Lorry
from backend.scheduling import solver_process
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.solver_process import Solved, solve_apart
from backend.subcontracting.answers import AnswerForm, answer_offer
from backend.subcontracting.lookup import live_offer
from tests.support.calls import HERE
from tests.support.firm import DAY, at
from tests.support.live import PATIENCE_SECONDS, eventually


def plan_of(firm, *spans, lorries=1, **fields):
    """Each span is a start, an end and the crane needed."""
    PlanningSettings.change(time_limit_seconds=120)
    for number in range(1, lorries + 1):
        firm.lorry(f"L{number}")
    orders = [firm.order(a, b, ton_metres=size, **HERE, **fields) for a, b, size in spans]
    firm.plan(algorithm="optimal")
    return orders


def test_it_names_the_customer_the_time_the_job_kept_and_the_hire_saved(desk, day):
    with transaction():
        day.jade.customer.phone = "9123 4567"
    assert desk.look()["state"] == "due"
    (call,) = desk.found()["calls"]
    whatsapp = unquote(call.pop("whatsapp_url"))
    assert call == {
        **{"order_id": day.jade.id, "ref": day.jade.ref, "customer": "Jade Peak Steel"},
        "site": "Sha Tin",
        "shares_saving": False,
        **{"booked": at("08:00").isoformat(), "start": at("09:30").isoformat()},
        **{"keeps": [day.long.ref], "gives_up": [], "tonnage": 10, "saving": "3900.00"},
        **{"needs": [], "harms_alone": False, "phone": "9123 4567", "call_url": "tel:91234567"},
    }
    assert whatsapp.startswith("https://wa.me/85291234567?text=")
    assert whatsapp.endswith("order 270308-001 on Mon 8 Mar start at 09:30, not 08:00?")
    assert desk.places(day.jade, day.long) == ["L1", "offered"]


def test_nothing_is_solved_for_a_day_that_is_unplanned_or_all_in_house(desk, firm):
    firm.lorry()
    firm.order()
    assert desk.search()["state"] == "needless"
    firm.plan()
    assert desk.search()["state"] == "needless"


def test_one_customer_is_asked_where_two_could_share_the_move(desk, firm):
    plan_of(firm, ("08:00", "11:00", 50), ("10:30", "13:00", 40))
    (call,) = desk.found()["calls"]
    assert (call["needs"], call["tonnage"], call["saving"]) == ([], 20, None)


def test_calls_that_only_help_together_say_so(desk, firm):
    """Three hours are needed, and nobody is asked for more than two."""
    first, second = plan_of(firm, ("08:00", "12:30", 50), ("10:00", "14:00", 40))
    calls = desk.found()["calls"]
    assert [(call["ref"], call["needs"], call["keeps"]) for call in calls] == [
        (first.ref, [second.ref], [second.ref]),
        (second.ref, [first.ref], [second.ref]),
    ]
    assert all(call["shares_saving"] for call in calls)


def test_a_call_that_would_do_harm_alone_comes_after_the_one_that_it_needs(desk, firm):
    """The first cannot start in the night, so the second must move, and that pushes the third."""
    spans = ("06:00", "09:00", 20), ("08:30", "11:30", 50), ("12:00", "15:00", 50)
    _, second, third = plan_of(firm, *spans)
    calls = desk.found()["calls"]
    assert [(call["ref"], call["start"][11:16], call["harms_alone"]) for call in calls] == [
        (third.ref, "13:00", False),
        (second.ref, "09:30", True),
    ]


def test_no_more_than_three_are_listed_and_the_one_that_keeps_most_is_first(desk, firm):
    mornings = [("06:00", "09:00", 50)] * 4
    later = [("08:30", "12:00", size) for size in (10, 40, 20, 30)]
    orders = plan_of(firm, *mornings, *later, lorries=4)
    assert desk.asks() == [(orders[n].ref, "09:30") for n in (5, 7, 6)]


def test_two_calls_never_claim_the_same_job(desk, firm):
    """Either morning job, an hour earlier, makes room for either of the later ones."""
    spans = [("08:00", "11:00", 50)] * 2 + [("10:30", "22:00", 40), ("10:30", "22:00", 30)]
    *_, larger, smaller = plan_of(firm, *spans, lorries=2)
    PlanningSettings.change(max_shift_minutes=None)
    calls = desk.found()["calls"]
    assert [(call["keeps"], call["needs"]) for call in calls] == [
        ([larger.ref], []),
        ([smaller.ref], [calls[0]["ref"]]),
    ]


def test_a_listed_call_stays_while_no_other_is_better(desk, firm):
    first, second = plan_of(firm, ("08:00", "11:00", 50), ("10:30", "22:00", 40))
    PlanningSettings.change(max_shift_minutes=None)
    assert desk.asks() == [(first.ref, "07:00")]
    # Half an hour would now do.
    desk.edit(second, "11:00", "22:00", ton_metres=40, **HERE)
    assert desk.look()["state"] == "due"
    assert desk.asks() == [(first.ref, "07:00")]


def test_a_call_gets_no_credit_for_what_a_re_plan_keeps_without_it(desk, firm):
    firm.subcontractor()
    (order,) = plan_of(firm, ("08:00", "11:00", 40))
    desk.take_off(order)
    found = desk.found()
    assert (found["calls"], found["cost_gap"]) == ([], 1)
    assert (found["replan"]["keeps"], found["replan"]["saving"]) == ([order.ref], "3900.00")


def test_nobody_is_asked_to_work_into_the_night(desk, firm):
    _, second = plan_of(firm, ("06:00", "13:30", 50), ("13:00", "22:00", 40))
    PlanningSettings.change(max_shift_minutes=None)
    assert desk.asks() == []
    BillingSettings.change(night_from="23:00")
    assert desk.asks() == [(second.ref, "14:00")]


def test_no_call_takes_a_pinned_job_off_its_lorry(desk, day):
    desk.pin(day.jade)
    assert desk.asks() == []


@pytest.mark.parametrize("reason", ["started", "accepted", "sent out", "too soon"])
def test_what_is_settled_is_left_alone(desk, firm, reason):
    firm.subcontractor()
    first, second = plan_of(firm, ("06:00", "09:00", 50), ("08:30", "12:00", 40))
    assert desk.asks() == [(second.ref, "09:30")]
    if reason == "accepted":
        answer_offer(live_offer(second), AnswerForm(accept=True), None)
    elif reason == "sent out":
        desk.send_out(second)
    elif reason == "too soon":
        clock.set_to(at("07:45"))
    else:
        desk.take_off(first)
        desk.move(second, db.session.scalar(select(Lorry)))
        assert desk.asks() == [(second.ref, "09:30")]
        firm.dispatch()
        firm.tap(second, "accepted", "en_route")
    assert desk.look()["calls"] == []
    assert desk.asks() == []


def test_no_call_is_offered_for_a_job_that_starts_within_the_hour(desk, day):
    clock.set_to(at("05:00"))
    assert desk.asks() == [(day.jade.ref, "09:30")]
    clock.set_to(at("05:01"))
    assert desk.asks() == []


@pytest.mark.parametrize("seed", [12, 18, 20, 24, 37])
def test_the_preview_does_what_the_last_call_says_once_those_it_names_are_agreed(desk, firm, seed):
    rng = random.Random(seed)
    hours = [(rng.randrange(7, 15), rng.choice([2, 3, 4])) for _ in range(10)]
    spans = [(f"{h:02}:00", f"{h + long:02}:00", rng.choice([16, 24, 30, 48])) for h, long in hours]
    plan_of(firm, *spans, lorries=3)

    def out():
        return {job["ref"] for job in desk.board()["jobs"] if not job["lorry_id"]}

    *earlier, last = desk.found()["calls"]
    expected = out()
    for call in [*(call for call in earlier if call["ref"] in last["needs"]), last]:
        expected = expected - set(call["keeps"]) | set(call["gives_up"])
        desk.answer(call, agreed=True)
    desk.replan(aim="lowest-cost")
    assert out() == expected


def test_a_search_holds_up_neither_a_plan_nor_its_offers_and_is_made_once(
    desk, firm, day, monkeypatch
):
    waiting, go_on, asked = threading.Event(), threading.Event(), []

    def slow(problem, *arguments, **options):
        asked.append(problem)
        waiting.set()
        go_on.wait(PATIENCE_SECONDS)
        return solve_apart(problem, *arguments, **options)

    monkeypatch.setattr(searches, "solve_apart", slow)
    assert desk.search()["state"] == "solving"
    assert waiting.wait(PATIENCE_SECONDS)
    late = firm.order("15:00", "18:00", ton_metres=60, **HERE)
    firm.subcontractor("Sub B", prices=[(70, 5000)])
    desk.replan()
    assert desk.places(late) == ["offered"]
    assert (desk.search()["state"], len(asked)) == ("solving", 1)
    go_on.set()
    # It was of the day as it stood, so it is shown while the next is due.
    stale = eventually(lambda: (now := desk.look())["state"] == "due" and now)
    assert [call["ref"] for call in stale["calls"]] == [day.jade.ref]
    assert desk.found()["state"] == "ready"
    solves = len(asked)
    assert (desk.search()["state"], len(asked)) == ("ready", solves)


def test_a_search_leaves_the_planners_solver_ready(desk, day):
    solver_process.warm_up()
    (warm,) = solver_process._idle
    desk.found()
    assert solver_process._idle == [warm]
    assert solver_process._idle_in_background[0] is not warm


def test_a_search_that_fails_says_so_and_can_be_tried_again(desk, day, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(searches, "solve_apart", lambda *_, **__: Solved({}, fell_back=True))
        assert desk.found()["state"] == "failed"
    assert desk.asks() == [(day.jade.ref, "09:30")]


def test_a_search_that_ends_while_it_is_being_read_is_not_due_again(desk, day, monkeypatch):
    desk.found()
    snapshot = Snapshot(DAY)
    question, row = question_for(snapshot), db.session.scalars(select(CallSearch)).one()
    scalar, states = db.session.scalar, iter(["solving"])

    def ending_after_the_first_read(query):
        change = update(CallSearch).values(state=next(states, "ready"))
        db.session.execute(change, execution_options={"synchronize_session": False})
        return scalar(query)

    db.session.expire(row)
    with monkeypatch.context() as patch:
        patch.setattr(db.session, "scalar", ending_after_the_first_read)
        assert search_of(snapshot, question).state == "ready"
    db.session.rollback()
