"""What the planner does on the board, and what that does to an order's offers."""

import pytest

from backend.dispatching.holdings import holding
from backend.notifications.courier import Courier
from backend.scheduling.versions import latest_number
from backend.subcontracting.lookup import live_offer
from tests.support.firm import DAY
from tests.support.live import eventually
from tests.support.offers import add_pool, answer, history, wait


class Board:
    def __init__(self, firm):
        self.client = firm.client("planner")

    def post(self, path, **fields):
        return self.client.post(f"/api/v1{path}", json={"version": latest_number(DAY)} | fields)

    def do(self, verb, order, **fields):
        return self.post(f"/orders/{order.id}/{verb}", **fields)

    def undo(self):
        return self.post(f"/days/{DAY}/undo")

    def preview(self):
        started = self.client.post(f"/api/v1/days/{DAY}/previews", json={"aim": "lowest-cost"})
        path = f"/api/v1/previews/{started.json['id']}"
        return eventually(lambda: self.client.get(path).json["proposal"]), f"{path}/apply"

    def apply(self, path):
        return self.client.post(path)


@pytest.fixture
def board(firm):
    add_pool(firm)
    return Board(firm)


@pytest.fixture
def excess(firm, board):
    """Published with no lorry, so it is on offer to Sub A."""
    order = firm.order(ref="R1")
    firm.plan()
    return order


def test_a_job_sent_out_on_purpose_stays_out_until_its_pin_is_lifted(firm, board):
    firm.lorry("L1")
    order = firm.order()
    firm.plan()
    assert board.do("send-out", order, reason="Keep L1 free").status_code == 204
    answer(order, False)
    firm.plan()
    assert history(order) == [("Sub A", "declined"), ("Sub B", "open")]
    (shown,) = board.client.get(f"/api/v1/excess?date={DAY}").json["orders"]
    assert shown["out_reason"] == "A planner sent it out: Keep L1 free"

    offer = live_offer(order)
    board.do("pin", order, pinned=False)
    assert live_offer(order) is offer
    firm.plan()
    assert (holding(order).plate, offer.state) == ("L1", "taken_back")


def test_undoing_a_send_out_ends_its_offer(firm, board):
    firm.lorry("L1")
    order, phone = firm.order(ref="R1"), firm.phone("subcontractor", "Sub A")
    firm.plan()
    board.do("send-out", order)
    Courier().drain()
    assert board.undo().status_code == 204
    Courier().drain()
    assert (holding(order).plate, history(order)) == ("L1", [("Sub A", "taken_back")])
    assert phone.titles[-1] == "The offer of job R1 has ended"


def test_a_send_out_that_was_accepted_cannot_be_undone(firm, board):
    firm.lorry("L1")
    order = firm.order(ref="R1")
    firm.plan()
    board.do("send-out", order)
    answer(order, True)
    refused = board.undo()
    assert refused.json["error"]["message"] == "This cannot be undone: Sub A has accepted R1."
    assert history(order) == [("Sub A", "accepted")]


def test_undoing_a_move_to_a_lorry_carries_on_where_the_offers_had_got_to(firm, board, excess):
    answer(excess, False)
    board.do("move", excess, lorry_id=firm.lorry("L1").id)
    wait(30)
    assert board.undo().status_code == 204
    assert history(excess) == [("Sub A", "declined"), ("Sub B", "taken_back"), ("Sub B", "open")]


def test_a_move_takes_an_accepted_job_only_if_the_planner_knew_of_the_accept(firm, board, excess):
    lorry, phone = firm.lorry("L1"), firm.phone("subcontractor", "Sub A")
    answer(excess, True)
    unaware = board.do("move", excess, lorry_id=lorry.id)
    assert (unaware.status_code, unaware.json["error"]["code"]) == (409, "accepted")
    assert history(excess) == [("Sub A", "accepted")]

    assert board.do("move", excess, lorry_id=lorry.id, recall=True).status_code == 204
    Courier().drain()
    assert (holding(excess).plate, history(excess)) == ("L1", [("Sub A", "taken_back")])
    assert phone.titles == ["Job R1 is no longer yours"]


def test_an_accept_spoils_a_preview_that_would_take_the_order_back(firm, board, excess):
    firm.lorry("L1")
    proposal, path = board.preview()
    assert (proposal["offers_withdrawn"], history(excess)) == (1, [("Sub A", "open")])
    answer(excess, True)
    refused = board.apply(path)
    assert (refused.status_code, refused.json["error"]["code"]) == (409, "stale")
    assert (history(excess), excess.status) == ([("Sub A", "accepted")], "accepted")


def test_an_applied_preview_beats_a_later_accept(firm, board, excess):
    firm.lorry("L1")
    link = f"/api/v1{live_offer(excess).path}/answer"
    assert board.apply(board.preview()[1]).status_code == 204
    assert firm.client().post(link, json={"accept": True}).status_code == 409
    assert holding(excess).plate == "L1"


def test_an_accept_survives_a_preview_that_leaves_the_order_out(firm, board, excess):
    _, path = board.preview()
    answer(excess, True)
    assert board.apply(path).status_code == 204
    assert (history(excess), excess.status) == ([("Sub A", "accepted")], "accepted")


def test_a_new_cost_setting_spoils_an_old_preview_and_steers_the_next(firm):
    firm.lorry("L1")
    firm.subcontractor("Sub A", [(32, 6000), (50, 3900)])
    board, heavy, dear = Board(firm), firm.order(ton_metres=50), firm.order(ton_metres=32)
    firm.plan(algorithm="optimal")
    _, old = board.preview()
    board.client.patch("/api/v1/settings/subcontracting", json={"cost_basis": "prices"})
    assert board.apply(old).status_code == 409

    proposal, path = board.preview()
    assert (proposal["before"]["out_cost"], proposal["after"]["out_cost"]) == (6000, 3900)
    board.apply(path)
    assert (history(dear), history(heavy)) == ([("Sub A", "taken_back")], [("Sub A", "open")])
