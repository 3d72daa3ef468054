"""Calling, extending and ending a stop to all work, and what it does to offers."""

import pytest

from backend import clock
from backend.company.alerts import open_alerts
from backend.database import transaction
from backend.errors import Conflict
from backend.fleet.time_off import TimeOffForm, add_time_off
from backend.notifications.courier import Courier
from backend.safety.due import run_due
from backend.subcontracting.lookup import live_offer, offers_of
from backend.subcontracting.settings import OfferSettings
from backend.subcontracting.steering import approve_day, approve_offer
from tests.support.desk import Desk, job_on, refusal, time_off
from tests.support.firm import DAY, at
from tests.support.offers import add_pool, alerts, answer, excess_order, history
from tests.support.stops import NEXT_DAY, call_stop, let_time_pass, listed


@pytest.fixture
def desk(firm):
    return Desk(firm)


@pytest.fixture
def offered(firm):
    """14:00 to 16:00. A has declined it, and B is being asked."""
    add_pool(firm)
    order = excess_order(firm, "14:00", "16:00")
    answer(order, accept=False)
    return order


def test_a_stop_moves_no_job_and_ending_it_restores_the_day(firm, desk, lorry):
    on_site, later = job_on(firm, lorry), job_on(firm, lorry, "14:00", "16:00")
    firm.plan()
    firm.dispatch()
    clock.set_to(at("10:00"))
    firm.tap(on_site, "on_site")
    firm.tap(later, "accepted")
    stop = call_stop(desk)
    assert listed(desk) == [on_site.ref, later.ref]

    Courier().drain()
    planner = firm.phone("planner")
    clock.set_to(at("11:00"))
    assert [desk.post(f"/stops/{stop}/end").status_code for _ in range(2)] == [204, 204]
    Courier().drain()
    assert planner.titles == ["The stop to work has ended"]
    assert [(job["hold"], job["fault"]) for job in desk.board()["jobs"]] == [(None, None)] * 2
    assert desk.places(on_site, later) == ["L1", "L1"]
    assert desk.needs() == [("after-stop", "A stop to work has ended. Orders left unfinished: 1.")]
    firm.tap(on_site, "done")
    assert (desk.needs(), desk.get("/stops")) == ([], {"stops": [], "orders": []})


def test_planners_are_warned_once_before_each_end_of_a_stop(firm, desk):
    def warnings_at(time):
        clock.set_to(at(time))
        run_due()
        Courier().drain()
        return planner.titles

    planner, stop = firm.phone("planner"), time_off("08:00", "12:00", "stop work")
    assert warnings_at("11:29") == []
    assert (
        warnings_at("11:30") == warnings_at("11:31") == ["The stop to work ends at Mon 8 Mar 12:00"]
    )
    desk.post(f"/stops/{stop.id}/extend", end=at("14:00").isoformat())
    assert warnings_at("13:45")[1:] == ["The stop to work ends at Mon 8 Mar 14:00"]


def test_an_extension_holds_more_and_never_shortens_a_stop(firm, desk, lorry):
    tomorrows = job_on(firm, lorry, day=NEXT_DAY)
    stop = call_stop(desk)
    for _ in range(2):
        desk.post(f"/stops/{stop}/extend", end=at("20:00", NEXT_DAY).isoformat())
    assert listed(desk) == [tomorrows.ref]
    stale = desk.post(f"/stops/{stop}/extend", end=at("22:00").isoformat())
    assert refusal(stale)[2] == "This stop already runs to Tue 9 Mar 20:00."
    leave = time_off("08:00", "09:00", lorry="L1")
    assert desk.post(f"/stops/{leave.id}/end").status_code == 404


def test_a_later_days_orders_wait_out_a_stop_of_any_reason_and_are_then_placed(firm, desk, lorry):
    firm.subcontractor()
    orders = firm.order(), firm.order("14:00", "16:00")
    stop = time_off("00:00", "23:00", reason="Black rain")
    firm.plan()
    assert desk.places(*orders) == ["received", "received"]
    desk.post(f"/stops/{stop.id}/end")
    assert (desk.places(*orders), desk.get("/time-off")["items"]) == (["L1", "L1"], [])


WAYS = {
    "trouble": call_stop,
    "time off": lambda desk: time_off("10:00", "20:00", reason="Typhoon"),
    "an edit of time off": lambda desk: desk.client.put(
        f"/api/v1/time-off/{time_off('10:00', '11:00').id}",
        json={"start": at("10:00").isoformat(), "end": at("20:00").isoformat(), "reason": "Rain"},
    ),
    "an extension": lambda desk: desk.post(
        f"/stops/{call_stop(desk, end='11:00')}/extend", end=at("20:00").isoformat()
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_a_stop_withdraws_an_open_offer_and_says_why(firm, desk, offered, way):
    asked = firm.phone("subcontractor", "Sub B")
    WAYS[way](desk)
    Courier().drain()
    assert history(offered) == [("Sub A", "declined"), ("Sub B", "stopped")]
    assert asked.titles == [f"The offer of job {offered.ref} has ended"]
    assert "All work stops from Mon 8 Mar 10:00 to Mon 8 Mar 20:00" in asked.texts[0]
    assert (offered.status, open_alerts()) == ("offered", [])


def test_an_order_edited_into_a_stop_loses_its_offer_until_the_stop_goes(firm, desk, offered):
    firm.plan()
    stop = call_stop(desk, "18:00", "23:00")
    asked = firm.phone("subcontractor", "Sub B")
    desk.edit(offered, "19:00", "21:00")
    Courier().drain()
    assert live_offer(offered) is None and "All work stops" in asked.texts[0]
    desk.post(f"/stops/{stop}/end")
    assert live_offer(offered) is not None


ENDINGS = {
    "end": lambda desk, stop: desk.post(f"/stops/{stop}/end"),
    "removal": lambda desk, stop: desk.client.delete(f"/api/v1/time-off/{stop}"),
    "undo": lambda desk, stop: desk.undo(),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_the_search_goes_on_with_the_same_firm_at_the_same_price(firm, desk, offered, ending):
    dearest = firm.subcontractor("Sub D", ())
    desk.post(f"/orders/{offered.id}/offers", subcontractor_id=dearest.id, price="9000")
    ENDINGS[ending](desk, call_stop(desk))
    assert history(offered)[-2:] == [("Sub D", "stopped"), ("Sub D", "open")]
    assert live_offer(offered).price == 9000


def test_a_stop_that_outlasts_an_offered_order_leaves_it_with_no_alarm(firm, desk, offered):
    firm.plan()
    call_stop(desk)
    let_time_pass("13:00")
    assert live_offer(offered) is None
    clock.set_to(at("20:00"))
    firm.dispatch()
    assert (offered.status, offered.stop_mark) == ("unfilled", "left")
    assert (alerts("offer-unfilled"), [kind for kind, _ in desk.needs()]) == ([], ["after-stop"])


def test_nothing_is_offered_or_accepted_inside_a_stop(firm, desk, offered):
    cut_short = live_offer(offered)
    call_stop(desk)
    newcomer = excess_order(firm, "15:00", "17:00")
    refused = [
        firm.client().post(f"/api/v1/offer/{cut_short.token}/answer", json={"accept": True}),
        desk.post(f"/offers/{cut_short.id}/answer", accept=True),
        desk.post(f"/orders/{offered.id}/offers", subcontractor_id=cut_short.subcontractor_id),
    ]
    assert [refusal(one)[1] for one in refused] == ["offer-closed", "offer-closed", "stopped"]
    assert (live_offer(offered), offers_of(newcomer), newcomer.status) == (None, [], "offered")


@pytest.mark.parametrize(
    "act",
    [
        lambda order, by: approve_offer(live_offer(order), by),
        lambda order, by: approve_day(DAY, by),
        lambda order, by: answer(order, accept=True),
    ],
    ids=["approve", "approve all", "accept"],
)
def test_a_stop_counts_before_its_holds_are_worked_out(firm, request, act):
    OfferSettings.change(needs_approval="accept" not in request.node.name)
    add_pool(firm)
    order, planner = excess_order(firm), firm.user("planner")
    with pytest.raises(Conflict, match="All work stops"), transaction():
        add_time_off(TimeOffForm(start=at("08:00"), end=at("20:00"), reason="Rain"), None)
        act(order, planner)
