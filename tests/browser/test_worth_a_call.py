from playwright.sync_api import expect

from backend import clock
from backend.database import transaction
from tests.support.calls import crowded_morning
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
