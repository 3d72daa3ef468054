"""Two things happen to one offer at once, on real threads. Either may win, but only one."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from backend import clock
from backend.dispatching.holdings import assignments, holding
from backend.errors import Conflict
from backend.models.accounts import User
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.offers import Offer
from backend.models.sales import Order
from backend.sales.orders import cancel_order
from backend.scheduling import planning
from backend.subcontracting import due
from backend.subcontracting.answers import AnswerForm, answer_offer
from backend.subcontracting.lookup import live_offer
from backend.subcontracting.steering import withdraw_offer
from tests.support.firm import DAY
from tests.support.live import PATIENCE_SECONDS
from tests.support.offers import add_pool, excess_order, history

ROUNDS = 8


@pytest.fixture(autouse=True)
def pool(firm):
    add_pool(firm)


def race(app, offer, *moves):
    """Each thread has read the offer while it was open. Says which moves were not refused."""
    number, gate = offer.id, threading.Barrier(len(moves), timeout=PATIENCE_SECONDS)

    def run(move):
        with app.app_context():
            seen = db.session.get_one(Offer, number)
            gate.wait()
            try:
                move(seen)
            except Conflict:
                return False
            return True

    db.session.rollback()
    with ThreadPoolExecutor(len(moves)) as threads:
        return list(threads.map(run, moves))


def either_way_round(app, offer, turn, first, second):
    """The last thread to reach the gate tends to win, so they take turns at it."""
    step = 1 if turn % 2 else -1
    return race(app, offer, *(first, second)[::step])[::step]


def accept(offer):
    answer_offer(offer, AnswerForm(accept=True), None)


def time_out(offer):
    clock.set_to(offer.expires_at)
    due.run_due()


def test_of_six_accepts_one_counts(app, firm):
    order = excess_order(firm)
    assert sum(race(app, live_offer(order), *[accept] * 6)) == 1
    assert len(assignments(Assignment.order_id == order.id)) == 1


def test_an_accept_and_a_time_out_have_one_outcome(app, firm):
    for turn in range(ROUNDS):
        order = excess_order(firm)
        accepted, _ = either_way_round(app, live_offer(order), turn, accept, time_out)
        assert (history(order), order.status, holding(order) is not None) == (
            ([("Sub A", "accepted")], "accepted", True)
            if accepted
            else ([("Sub A", "timed_out"), ("Sub B", "open")], "offered", False)
        )


def test_an_accept_and_a_withdrawal_have_one_outcome(app, firm):
    planner = firm.user("planner").id

    def withdraw(offer):
        withdraw_offer(offer, db.session.get_one(User, planner))

    for turn in range(ROUNDS):
        order = excess_order(firm)
        accepted, withdrawn = either_way_round(app, live_offer(order), turn, accept, withdraw)
        assert accepted != withdrawn
        assert (history(order), order.status, holding(order) is not None) == (
            ([("Sub A", "accepted")], "accepted", True)
            if accepted
            else ([("Sub A", "withdrawn")], "unfilled", False)
        )


def test_an_accept_never_revives_a_cancelled_order(app, firm):
    def cancel(offer):
        cancel_order(db.session.get_one(Order, offer.order_id), None)

    for turn in range(ROUNDS):
        order = excess_order(firm)
        either_way_round(app, live_offer(order), turn, accept, cancel)
        assert (order.status, holding(order)) == ("cancelled", None)
        assert history(order) == [("Sub A", "taken_back")]


@pytest.mark.parametrize("moment", ["while it solves", "as it publishes"])
def test_an_accept_and_a_plan_that_wants_the_order_back_have_one_outcome(
    app, firm, monkeypatch, moment
):
    order = excess_order(firm)
    firm.lorry("L1")
    solved, answered, solve = threading.Event(), threading.Event(), planning.solve_apart

    def solve_then_meet(*arguments, **options):
        plan = solve(*arguments, **options)
        solved.set()
        assert moment == "as it publishes" or answered.wait(PATIENCE_SECONDS)
        return plan

    def accept_once_solved(offer):
        assert solved.wait(PATIENCE_SECONDS)
        accept(offer)
        answered.set()

    monkeypatch.setattr(planning, "solve_apart", solve_then_meet)
    accepted, planned = race(app, live_offer(order), accept_once_solved, lambda _: firm.plan(DAY))
    assert planned and (accepted or moment == "as it publishes")
    (job,) = assignments(Assignment.order_id == order.id)
    assert (history(order), job.plate, job.released_at) == (
        ([("Sub A", "accepted")], None, None)
        if accepted
        else ([("Sub A", "taken_back")], "L1", None)
    )


def test_several_workers_pass_each_order_on_once(app, firm):
    orders = [excess_order(firm) for _ in range(5)]
    clock.set_to(clock.now() + timedelta(minutes=30))
    race(app, live_offer(orders[0]), *[lambda _: due.run_due()] * 4)
    assert [history(order) for order in orders] == [[("Sub A", "timed_out"), ("Sub B", "open")]] * 5
