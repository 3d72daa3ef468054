"""Re-planning: what the preview shows, and what applying it does."""

import pytest

from backend import clock
from backend.company.alerts import open_alerts
from tests.support.desk import Desk, Phones, job_on, refusal, trouble
from tests.support.firm import DAY, at
from tests.support.offers import answer, excess_order, history
from tests.support.stops import NEXT_DAY, listed


@pytest.fixture
def day(firm, lorries):
    """At 10:00, L1 is on site and has a job at 14:00. L2 is free, and L3 has a job at 14:00."""
    first, _, third = lorries
    jobs = (
        job_on(firm, first, "09:00", "12:00", ton_metres=40),
        job_on(firm, first, "14:00", "16:00", ton_metres=40),
        job_on(firm, third, "14:00", "16:00"),
    )
    firm.plan(algorithm="optimal")
    firm.dispatch()
    clock.set_to(at("10:00"))
    for job in jobs:
        firm.tap(job, "accepted")
    firm.tap(jobs[0], "on_site")
    return jobs


def moves(proposal):
    return [(move["ref"], move["source"], move["target"]) for move in proposal["moves"]]


def flags(proposal):
    return [flag["message"] for flag in proposal["flags"]]


def test_a_preview_saves_and_sends_nothing(firm, desk, lorries, day):
    phones, before = Phones(firm, "D1", "D2", "D3"), desk.board()
    preview = desk.preview(trouble=trouble("breakdown", lorry_id=lorries[0].id))
    assert moves(preview["proposal"]) == [(day[1].ref, "L1 (D1)", "L2 (D2)")]
    assert preview["proposal"]["drivers_told"] == ["D1", "D2"]
    assert (desk.board(), phones.news()) == (before, {})


def test_a_breakdown_moves_the_later_job_and_leaves_the_started_one_to_the_planner(
    firm, desk, lorries, day
):
    started, later, other = day
    phones = Phones(firm, "D1", "D2", "D3")
    proposal = desk.replan(trouble=trouble("breakdown", lorry_id=lorries[0].id))
    assert flags(proposal) == [
        f"{started.ref} has started, so it stays on L1 until you send a relief lorry. "
        "Not available: breakdown."
    ]
    assert desk.places(*day) == ["L1", "L2", "L3"]
    assert phones.news() == {
        "D1": [f"Job {later.ref} is no longer yours", f"Stop lifting: job {started.ref}"],
        "D2": [f"New job {later.ref}"],
    }
    assert desk.job(other)["status"] == "accepted"
    assert desk.needs()[0] == (
        "stranded",
        f"{started.ref} has started on L1. "
        "L1 is off from Mon 8 Mar 10:00 to Mon 8 Mar 23:00 (breakdown).",
    )

    desk.move(started, lorries[1], relief=True)
    assert [kind for kind, _ in desk.needs()] == ["still-working", "not-accepted", "unanswered"]


def test_a_reported_breakdown_names_its_lorry_until_it_is_recorded(firm, desk, lorries, day):
    firm.tap(day[0], "breakdown")
    desk.move(day[0], lorries[1], relief=True)
    need = desk.board()["needs"][0]
    assert (need["kind"], need["lorry_id"]) == ("breakdown", lorries[0].id)

    desk.replan(trouble=trouble("breakdown", lorry_id=lorries[0].id))
    assert open_alerts() == []


def test_a_driver_off_loses_only_the_jobs_of_those_hours(desk, lorries, day):
    proposal = desk.replan(trouble=trouble("leave", "13:00", driver_id=lorries[0].driver_id))
    assert proposal["trouble"] == "D1 is off from Mon 8 Mar 13:00 to Mon 8 Mar 23:00."
    assert (desk.places(*day), flags(proposal)) == (["L1", "L2", "L3"], [])


def test_a_stoppage_leaves_every_job_in_its_hours_for_the_planner(firm, desk, day):
    firm.subcontractor()
    proposal = desk.replan(trouble=trouble("stop work", "13:00", "18:00"))
    assert desk.places(*day) == ["L1", "received", "received"]
    assert (proposal["before"]["kept"], proposal["after"]["kept"]) == (3, 1)
    assert (proposal["after"]["not_placed"], proposal["offers_made"]) == (2, 0)
    assert proposal["after"] == desk.board()["figures"]
    assert all(lorry["time_off"][0]["label"] == "stop work" for lorry in desk.board()["lorries"])
    assert desk.needs() == [
        ("stop-work", "All work stops from Mon 8 Mar 13:00 to Mon 8 Mar 18:00. Orders on hold: 2.")
    ]

    desk.send_out(day[1])
    desk.replan()
    assert desk.places(*day) == ["L1", "offered", "received"]


def test_a_stoppage_asks_for_a_call_to_a_started_job_and_not_for_relief(desk, day):
    proposal = desk.replan(trouble=trouble("stop work", "10:00", "13:00"))
    ring = f"{day[0].ref} is under way on L1 and runs into the stop to all work. Ring its driver."
    need = desk.board()["needs"][0]
    assert (flags(proposal), need["kind"]) == ([ring], "stop-work")
    assert [(holder["name"], holder["heard"]) for holder in need["holders"]] == [("D1 (L1)", False)]


def test_a_previewed_stoppage_holds_the_jobs_of_its_other_days(firm, desk, lorries, day):
    tomorrows = job_on(firm, lorries[1], day=NEXT_DAY)
    desk.replan(trouble=trouble("stop work") | {"end": at("23:00", NEXT_DAY).isoformat()})
    assert listed(desk) == [order.ref for order in (*day, tomorrows)]


def test_trouble_can_be_recorded_with_nothing_moved(desk, lorries, day):
    desk.post(f"/days/{DAY}/trouble", **trouble("breakdown", "13:00", lorry_id=lorries[0].id))
    assert desk.places(*day) == ["L1", "L1", "L3"]
    cause = "L1 is off from Mon 8 Mar 13:00 to Mon 8 Mar 23:00 (breakdown)."
    assert desk.needs() == [("breaks-rule", f"{day[1].ref} cannot stay on L1. {cause}")]


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        (trouble("breakdown"), "lorry_id"),
        (trouble("leave", driver_id=99), "driver_id"),
        (trouble("stop work", "15:00", "14:00"), "end"),
        (trouble("stop work") | {"end": "9999-12-31T23:00:00-12:00"}, "end"),
    ],
)
def test_trouble_with_a_wrong_field_is_refused_by_name(desk, lorries, wrong, field):
    for path, body in (("trouble", wrong), ("previews", {"trouble": wrong})):
        status, _, message = refusal(desk.post(f"/days/{DAY}/{path}", **body))
        assert status == 422 and field in message
    assert desk.versions() == []


def test_fewest_changes_leaves_an_order_out_where_lowest_cost_makes_room(firm, desk):
    big, _ = firm.lorry("L1"), firm.lorry("L2", ton_metres=24)
    small = job_on(firm, big)
    desk.replan()
    heavy = firm.order(ton_metres=50)
    fewest, lowest = (
        desk.preview(aim=aim)["proposal"] for aim in ("fewest-changes", "lowest-cost")
    )
    assert moves(fewest) == [(heavy.ref, "Not placed", "Subcontractors")]
    assert moves(lowest) == [
        (small.ref, "L1 (D1)", "L2 (D2)"),
        (heavy.ref, "Not placed", "L1 (D1)"),
    ]
    assert (fewest["after"]["out_tonnage"], lowest["after"]["out_tonnage"]) == (25, 0)


def test_a_job_that_a_subcontractor_accepted_never_comes_back_by_itself(firm, desk, lorries):
    firm.subcontractor()
    accepted, only_offered = excess_order(firm), excess_order(firm)
    answer(accepted, accept=True)
    proposal = desk.replan(aim="lowest-cost")
    assert [move["ref"] for move in proposal["moves"]] == [only_offered.ref]
    assert desk.job(accepted)["subcontractor"] == "Sub A"
    assert history(only_offered) == [("Sub A", "taken_back")]


def test_an_order_whose_hours_are_over_is_not_given_a_lorry(firm, desk, day):
    clock.set_to(at("06:00"))
    missed = firm.order("07:00", "08:00")
    clock.set_to(at("10:00"))
    assert desk.replan(aim="lowest-cost")["moves"] == []
    assert desk.places(missed) == ["received"]


def test_a_pin_that_now_breaks_a_rule_is_released_and_the_preview_says_so(desk, lorries, day):
    desk.pin(day[1])
    proposal = desk.replan(trouble=trouble("breakdown", "13:00", lorry_id=lorries[0].id))
    assert flags(proposal) == [
        f"The pin of {day[1].ref} on L1 is released. Not available: breakdown."
    ]
    assert (desk.places(day[1]), desk.job(day[1])["pinned"]) == (["L2"], False)


def test_an_order_whose_reach_is_not_confirmed_is_flagged(firm, desk, lorries):
    order = firm.order(ton_metres=None, lift_t=3)
    assert flags(desk.preview()["proposal"]) == [
        f"The reach of {order.ref} is not confirmed, so it is planned as a lift at 2 m."
    ]


def test_a_preview_goes_stale_when_a_job_that_it_moves_starts(firm, desk, lorries, day):
    preview = desk.preview(trouble=trouble("breakdown", lorry_id=lorries[0].id))
    firm.tap(day[1], "en_route")
    news = f"{day[1].ref} has started or been accepted since then."
    assert desk.look_again(preview)["stale"] == news
    assert refusal(desk.apply(preview)) == (409, "stale", news)
    assert desk.board()["lorries"][0]["time_off"] == []


def test_a_tap_on_a_job_that_stays_does_not_spoil_a_preview(firm, desk, lorries, day):
    preview = desk.preview(trouble=trouble("breakdown", lorry_id=lorries[0].id))
    firm.tap(day[2], "en_route")
    assert desk.apply(preview).status_code == 204
    assert desk.job(day[2])["status"] == "en_route"


def test_a_preview_goes_stale_with_a_new_order_or_another_planners_move(firm, desk, lorries, day):
    preview = desk.preview()
    firm.order("17:00", "18:00")
    assert "An order or the fleet has changed" in refusal(desk.apply(preview))[2]

    preview = desk.preview()
    Desk(firm, "Raj").move(day[1], lorries[1])
    assert refusal(desk.apply(preview))[2].startswith("Raj changed this day first")


def test_applying_twice_makes_one_version(desk, lorries, day):
    preview = desk.preview(trouble=trouble("breakdown", lorry_id=lorries[0].id))
    assert [desk.apply(preview).status_code for _ in range(2)] == [204, 204]
    assert len(desk.versions()) == 2


def test_a_discarded_preview_cannot_be_applied(desk, day):
    preview = desk.preview()
    desk.client.delete(f"/api/v1/previews/{preview['id']}")
    assert refusal(desk.apply(preview))[2] == "This preview has no plan to apply."


def test_the_four_algorithms_are_compared_without_changing_the_day(firm, desk, day):
    before = desk.board()
    preview = desk.preview(aim="compare")
    runs = {run["algorithm"]: run for run in preview["comparison"]}
    assert runs.keys() == {"optimal", "experience", "size", "versatility"}
    assert (runs["optimal"]["kept"], runs["optimal"]["out_tonnage"]) == (3, 0)
    assert desk.apply(preview).status_code == 409
    assert desk.board() == before

    sheet = desk.client.get(f"/api/v1/previews/{preview['id']}/comparison").text.splitlines()
    assert len(sheet) == 5 and "Tonnage subcontracted" in sheet[0]
