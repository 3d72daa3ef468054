from playwright.sync_api import expect

from backend.accounts.first_admin import new_set_up_token
from tests.support.chromium import PHONE, serious_violations
from tests.support.firm import PASSWORD


def test_the_set_up_link_makes_the_first_admin(visit):
    page = visit(f"/set-up#{new_set_up_token()}")
    page.get_by_label("Company name").fill("Kai Fung Cranes")
    expect(page.get_by_label("Country")).to_have_value("US")
    expect(page.get_by_label("Time zone")).to_have_value("America/New_York")
    page.get_by_label("User name").fill("boss")
    page.get_by_label("Password").fill("short")
    page.get_by_role("button", name="Create the admin account").click()
    expect(page.get_by_text("Must be at least 8 characters.")).to_be_visible()

    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Create the admin account").click()
    expect(page.get_by_role("banner")).to_contain_text("Kai Fung Cranes")
    expect(page.get_by_role("banner")).to_contain_text("boss")


def test_signing_in_leads_back_to_the_page_that_was_asked_for(visit, firm):
    firm.user("planner", name="Mei")
    page = visit("/account", size=PHONE)
    page.get_by_label("User name").fill(" MEI ")
    page.get_by_label("Password").fill("not the password")
    page.get_by_role("button", name="Sign in", exact=True).click()
    expect(page.get_by_role("alert")).to_have_text("Wrong user name or password.")
    assert serious_violations(page) == []

    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in", exact=True).click()
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
