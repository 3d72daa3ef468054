from playwright.sync_api import expect

from backend.accounts.first_admin import new_set_up_token
from backend.company.settings import PlanningSettings
from backend.company.zones import travel_minutes
from backend.dispatching.delivery import DeliverySettings
from backend.dispatching.holdings import holdings_on
from backend.models.base import db
from tests.support.chromium import PHONE, serious_violations
from tests.support.firm import DAY, PASSWORD


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def fill(place, fields):
    for label, text in fields.items():
        field = place.get_by_label(label, exact=True)
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(label=text)
        else:
            field.fill(text)


def save_dialog(page, opener, fields):
    press(page, opener)
    fill(page.get_by_role("dialog"), fields)
    press(page, "Save")
    expect(page.get_by_role("dialog")).to_have_count(0)


def test_a_firm_in_new_zealand_sets_itself_up_and_plans_its_first_day(visit):
    page = visit(f"/set-up#{new_set_up_token()}")
    fill(page, {"Company name": "Kiwi Cranes", "User name": "aroha", "Password": PASSWORD})
    press(page, "Create the admin account")

    follow(page, "Check your company's details")
    fill(page, {"Time zone": "pacific/auckland", "Currency": "nzd"})
    fill(page, {"Country code for WhatsApp": "+６４"})
    press(page, "Save")
    expect(page.get_by_text("Saved.")).to_be_visible()

    follow(page, "Zones")
    press(page, "Remove Hong Kong's districts")
    expect(page.get_by_text("No zones yet")).to_be_visible()
    for zone in ("Onehunga", "Albany"):
        save_dialog(page, "Add a zone", {"Name": zone})
    save_dialog(page, "Travel times of Albany", {"Within Albany": "10", "To Onehunga": "３５"})
    expect(page.get_by_role("cell", name="(35)")).to_be_visible()
    assert serious_violations(page) == []

    follow(page, "Add your lorries and drivers")
    press(page, "Add a lorry")
    press(page, "Add a point")
    lorry = {"Plate": "KWI 123", "Standing driver": "Tama", "Crane rating (t·m)": "５０"}
    fill(page, lorry | {"Reach (m)": "17", "Radius (m)": "8", "Safe load (t)": "heavy"})
    press(page, "Save")
    expect(page.get_by_text("“heavy” is not a number.")).to_be_visible()
    expect(page.get_by_text("It is not a lift plan")).to_be_visible()
    assert serious_violations(page) == []
    fill(page, {"Safe load (t)": "5,9"})
    press(page, "Save")

    follow(page, "Take an order")
    load = {"Customer": "Acme", "Weight (tonnes)": "3", "Reach (metres)": "8"}
    when = {"Day": str(DAY), "Start": "09:00", "End": "12:00"}
    fill(page, load | {"From": "Onehunga", "To": "Albany"} | when)
    press(page, "Place order")
    page.wait_for_url("**/orders/1")

    page.goto("/board")
    follow(page, "Plan the day")
    press(page, "Plan now")
    expect(page.get_by_role("button", name="Re-plan", exact=True)).to_be_visible()
    expect(page.get_by_text("Five steps to your first plan")).to_have_count(0)

    db.session.rollback()
    [job] = holdings_on(DAY).values()
    assert (job.plate, job.driver.code, job.lorry.load_chart) == ("KWI 123", "Tama", [[8, 5.9]])
    assert job.start.isoformat() == "2027-03-07T20:00:00+00:00"
    assert travel_minutes()["Onehunga"] == {"Albany": 35, "Onehunga": 60}
    assert DeliverySettings.load().country_code == "64"


def test_leave_on_a_planned_day_is_saved_and_leads_to_the_board(visit, firm):
    firm.lorry("L1")
    order = firm.order()
    firm.plan()
    page = visit("/fleet/time-off", "planner", size=PHONE)
    press(page, "Add time off")
    fill(page.get_by_role("dialog"), {"Lorry or driver": "D1", "First day": str(DAY)})
    press(page, "Save")
    press(page, "Save and put on hold")
    expect(page.get_by_role("dialog")).to_have_count(0)
    cells = page.get_by_role("row", name="D1").get_by_role("cell")
    expect(cells).to_have_text(["Leave", "Mon, 8 Mar", "Mon, 8 Mar"])
    expect(page.get_by_text(f"Job {order.ref} on Mon, 8 Mar now breaks a rule.")).to_be_visible()
    assert serious_violations(page) == []

    page.goto("/board")
    cause = "D1 is off from Mon 8 Mar 00:00 to Tue 9 Mar 00:00 (leave)."
    expect(page.get_by_role("region", name="Needs you")).to_contain_text(cause)
    press(page, "Open job")
    expect(page.get_by_role("dialog")).to_contain_text(cause)


def test_a_preset_reorders_the_objectives_and_a_blank_lifts_the_shift_limit(visit):
    page = visit("/settings/planning", "planner", size=PHONE)
    press(page, "Happiest customers")
    press(page, "Move up: Closest fit of lorry to job")
    page.get_by_label("Most jobs kept", exact=True).uncheck()
    fill(page, {"Longest shift (hours)": "", "Rest between days (hours)": "11.5"})
    assert serious_violations(page) == []
    press(page, "Save")
    expect(page.get_by_text("Saved.")).to_be_visible()
    expect(page.get_by_role("link", name="Users")).to_have_count(0)

    db.session.rollback()
    db.session.info.clear()
    saved = PlanningSettings.load()
    assert saved.objectives == (
        "priority",
        "satisfaction",
        "cost",
        "stability",
        "fit",
        "experience",
    )
    assert (saved.max_shift_minutes, saved.min_rest_minutes) == (None, 690)


def test_a_new_user_changes_their_password_and_is_signed_out_when_revoked(visit):
    admin = visit("/settings/users", "admin")
    save_dialog(admin, "Add a user", {"User name": "Mei", "Role": "Sales", "Password": PASSWORD})

    mei = visit("/account", size=PHONE)
    fill(mei, {"User name": "mei", "Password": PASSWORD})
    press(mei, "Sign in")
    save_dialog(mei, "Change password", {"Current password": PASSWORD, "New password": "a new one"})

    press(admin, "Mei")
    expect(admin.get_by_role("button", name="End sign-in")).to_have_count(1)
    press(admin, "Revoke access")
    expect(mei.get_by_role("heading", name="Sign in")).to_be_visible()

    follow(admin, "Audit trail")
    admin.get_by_role("searchbox").fill("mei password")
    press(admin, "Search")
    expect(admin.locator(".trail li")).to_contain_text(["Set a new password for Mei."])
    expect(admin.locator(".trail li")).to_have_count(1)
    assert serious_violations(admin) == []


def test_a_save_that_fails_at_the_top_of_a_long_form_shows_why(visit, firm):
    firm.lorry("L1", load_chart=[[radius, 50 / radius] for radius in (2, 4, 5, 8, 10)])
    page = visit("/fleet", "planner", size=PHONE)
    press(page, "L1")
    page.context.set_offline(True)
    press(page, "Save")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_be_in_viewport(ratio=1)
