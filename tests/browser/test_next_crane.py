from playwright.sync_api import expect

from backend import clock
from tests.support.bills import held
from tests.support.chromium import PHONE, serious_violations
from tests.support.phone_screen import tap
from tests.support.replays import APRIL


def test_a_planner_sets_one_more_lorry_against_its_monthly_cost(visit, firm, lorry):
    held(firm)
    held(firm, by="Sub A", price=1600)
    clock.set_to(APRIL)
    period = "?first_day=2027-03-08&last_day=2027-03-17"
    page = visit(f"/reports/subcontracting{period}", "planner", size=PHONE)
    main, cost = page.get_by_role("main"), page.get_by_label("Its cost a month")
    expect(main).to_contain_text("Hire costHK$1,600")
    expect(main).not_to_contain_text("would save")

    page.get_by_role("link", name="Would one more lorry pay for itself?").click()
    cost.fill("lots")
    tap(page, "Replay the period")
    expect(cost).to_have_attribute("aria-invalid", "true")
    cost.fill("4,000")
    tap(page, "Replay the period")
    expect(page.get_by_text("HK$870 a month better off")).to_be_in_viewport(ratio=1)

    page.reload()
    expect(main).to_contain_text("Hire saved a monthHK$4,870")
    expect(cost).to_have_value("4000")
    assert serious_violations(page) == []
