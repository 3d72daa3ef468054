from playwright.sync_api import expect

from backend import clock
from backend.database import transaction
from backend.subcontracting.answers import AnswerForm, answer_offer
from backend.subcontracting.lookup import live_offer
from tests.support.calls import HERE, crowded_morning
from tests.support.chromium import PHONE, serious_violations
from tests.support.desk import Phones
from tests.support.firm import DAY, at
from tests.support.phone_screen import tap


def test_one_call_goes_from_the_list_to_both_drivers_phones(visit, firm):
    day = crowded_morning(firm)
    with transaction():
        day.jade.customer.phone = "9123 4567"
    clock.set_to(at("04:30"))
    firm.dispatch()
    first, second = (visit("/jobs", "driver", code, size=PHONE) for code in ("D1", "D2"))
    pushes = Phones(firm, "D1", "D2")
    expect(first.get_by_role("main")).to_contain_text("Jade Peak Steel")
    planner = visit(f"/board?date={DAY}", "planner")
    calls = planner.get_by_role("region", name="Worth a call")
    asked = (
        "Ask Jade Peak Steel to start at 09:30, not 08:00: "
        "this keeps 270308-003 in house, and saves HK$3,900. It needs no other call."
    )
    expect(calls).to_contain_text(asked)
    expect(calls.get_by_role("link", name="Call")).to_have_attribute("href", "tel:91234567")
    expect(calls.get_by_role("link", name="WhatsApp")).to_be_visible()
    assert serious_violations(planner) == []

    tap(planner, "They said no")
    expect(calls).to_contain_text("No other call would keep more.")
    tap(planner, "Take back")
    expect(calls).to_contain_text(asked)

    tap(planner, "They agreed")
    preview = planner.get_by_role("dialog")
    expect(preview).to_contain_text("270308-001 now starts at 09:30, not 08:00.")
    expect(preview).to_contain_text("Subcontractors → L1 (D1)")
    expect(preview).to_contain_text("L1 (D1) → L2 (D2)")
    tap(planner, "Apply and tell them")
    expect(calls).to_contain_text("Jade Peak Steel agreed to 09:30 for 270308-001.")

    expect(first.get_by_role("article", name="270308-003")).to_contain_text("06:00–14:00")
    second.get_by_role("link", name="Today 09:30").click()
    expect(second.get_by_role("article", name="270308-001")).to_contain_text("09:30–12:30")
    told = pushes.news()
    assert {"Job 270308-001 is no longer yours", "New job 270308-003"} <= set(told["D1"])
    assert told["D2"] == ["New job 270308-001"]


def test_a_call_that_was_begun_can_still_be_answered_when_the_day_has_moved_on(visit, firm):
    day = crowded_morning(firm)
    planner = visit(f"/board?date={DAY}", "planner", size=PHONE)
    calls = planner.get_by_role("region", name="Worth a call")
    whatsapp = calls.get_by_role("link", name="WhatsApp")
    # The link leads outside, so it is pressed but not followed.
    whatsapp.evaluate("link => link.addEventListener('click', event => event.preventDefault())")
    whatsapp.click()
    answer_offer(live_offer(day.long), AnswerForm(accept=True), None)
    expect(calls).to_contain_text("09:30, not 08:00: you have asked, but it may no longer help.")
    tap(planner, "They agreed")
    expect(planner.get_by_role("dialog")).to_contain_text("may no longer keep anything")
    tap(planner, "Go back", "They said no")
    expect(calls).to_contain_text("Jade Peak Steel said no to 09:30 for 270308-001.")
    expect(calls).not_to_contain_text("you have asked")


def test_the_board_says_how_near_an_unproven_plan_is_and_leads_to_a_better_one(visit, firm):
    firm.lorry()
    for times, size in (
        (("08:00", "16:00"), 30),
        (("08:00", "11:00"), 20),
        (("12:00", "16:00"), 20),
    ):
        firm.order(*times, ton_metres=size, **HERE)
    firm.plan(algorithm="size")
    planner = visit(f"/board?date={DAY}", "planner")
    note = planner.get_by_role("region", name="Not proven")
    expect(note).to_contain_text("No plan cuts the cost of subcontracting by more than 25%.")
    expect(note).to_contain_text("270308-003 in house in place of 270308-001, which is 5 t more.")
    tap(planner, "Preview it", "Apply and tell them")
    expect(note).to_have_count(0)
