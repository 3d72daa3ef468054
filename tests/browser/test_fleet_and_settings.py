from playwright.sync_api import expect

from backend.accounts.first_admin import new_set_up_token
from backend.company.hong_kong import DISTRICTS
from backend.company.settings import PlanningSettings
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


def watch_for_hong_kong(page):
    """Collects whatever of Hong Kong's is ever drawn, but for its place among the countries."""
    names = [name for place in DISTRICTS for name in (place.name, place.name_zh)]
    pattern = "|".join([*names, "[Dd]istrict", "Chinese", "Hong.Kong", "HK[D$]"])
    seen = set()
    page.expose_function("noteSeen", lambda words: seen.update(words))
    page.add_init_script(f"""new MutationObserver(() => {{
        const drawn = document.body?.cloneNode(true);
        drawn?.querySelectorAll("[name=country], datalist").forEach((list) => list.remove());
        const words = drawn?.innerHTML.match(/{pattern}/g);
        if (words) noteSeen(words);
    }}).observe(document, {{ childList: true, subtree: true, characterData: true }})""")
    page.reload()
    return seen


def test_a_firm_in_leeds_goes_from_empty_to_a_dispatched_job_by_the_checklist(visit, firm):
    page = visit(f"/set-up#{new_set_up_token()}", timezone_id="Europe/London")
    seen = watch_for_hong_kong(page)
    expect(page.get_by_label("Country")).to_have_value("GB")
    admin = {"User name": "ann", "Password": PASSWORD}
    fill(page, {"Company name": "Aire Lifting", "Town or area": "Leeds"} | admin)
    press(page, "Create the admin account")

    follow(page, "Add your lorries and drivers")
    press(page, "Add a lorry")
    fill(page, {"Plate": "YJ71 ABC", "Standing driver": "Tom", "Crane rating (t·m)": "５０"})
    for figure, typed in (("Reach (m)", "17"), ("Payload (t)", "12")):
        press(page, "Save")
        expect(page.get_by_label(figure)).to_be_focused()
        fill(page, {figure: typed})
    press(page, "Add a point")
    fill(page, {"Radius (m)": "8", "Safe load (t)": "heavy"})
    press(page, "Save")
    expect(page.get_by_text("“heavy” is not a number.")).to_be_visible()
    expect(page.get_by_text("It is not a lift plan")).to_be_visible()
    assert serious_violations(page) == []
    fill(page, {"Safe load (t)": "5,9"})
    press(page, "Save")

    follow(page, "Set up your drivers' phones")
    press(page, "Set up phone")
    phone = firm.client()
    phone.post("/api/v1/pairing", json={"code": page.locator(".one-time-code").inner_text()})
    expect(page.get_by_text("The phone is signed in.")).to_be_visible()
    page.keyboard.press("Escape")

    follow(page, "Set your rates")
    save_dialog(page, "Add a rate card", {"Class (t·m)": "50", "Hourly rate": "95"})

    follow(page, "Take an order")
    fill(page, {"Customer": "Acme", "Weight (tonnes)": "3", "Reach (metres)": "8"})
    press(page, "Place order")
    page.wait_for_url("**/orders/1")
    expect(page.get_by_text("£380.00").first).to_be_visible()

    follow(page, "Board")
    follow(page, "Plan the day")
    press(page, "Plan now")
    press(page, "Send to drivers")
    expect(page.get_by_text("Jobs sent to the drivers: 1.", exact=True)).to_be_visible()
    [job] = phone.get(f"/api/v1/my/jobs?date={DAY}").json["items"]
    assert (job["status"], job["start"]) == ("dispatched", "2027-03-08T08:00:00Z")
    assert holdings_on(DAY)[job["id"]].lorry.load_chart == [[8, 5.9]]

    follow(page, "Fleet")
    follow(page, "Papers")
    press(page, "Required papers")
    expect(page.get_by_role("button", name="Add the UK's preset")).to_be_visible()
    page.keyboard.press("Escape")
    follow(page, "Settings")
    expect(page.get_by_label("Country code for WhatsApp")).to_have_value("44")
    follow(page, "Daily checks")
    expect(page.get_by_label("Item 1", exact=True)).to_be_visible()
    follow(page, "Zones")
    save_dialog(page, "Add a zone", {"Name": "York"})
    save_dialog(page, "Travel times of York", {"Within York": "10", "To Leeds": "３５"})
    expect(page.get_by_role("cell", name="(35)")).to_be_visible()
    assert serious_violations(page) == []
    assert seen == set()

    # The watch does see them where they belong.
    follow(page, "Company")
    page.get_by_label("Country", exact=True).select_option("HK")
    expect(page.get_by_label("Currency")).to_have_value("HKD")
    press(page, "Save")
    expect(page.get_by_text("Nothing is converted")).to_be_visible()
    press(page, "Change it")
    expect(page.get_by_text("Check the time zone")).to_have_count(0)
    follow(page, "Zones")
    press(page, "Sha Tin")
    expect(page.get_by_label("Chinese name")).to_have_value("沙田區")
    assert {"Sha Tin", "Chinese"} <= seen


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
