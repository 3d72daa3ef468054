"""A day on which everything goes wrong, put right from the planner's screens alone."""

from datetime import timedelta

from playwright.sync_api import expect

from backend import clock
from backend.company.settings import PlanningSettings
from backend.dispatching.holdings import holding
from backend.fleet.drivers import DriverForm, add_driver
from tests.support.bills import invoice, rate_card
from tests.support.chromium import PHONE, serious_violations
from tests.support.desk import Desk
from tests.support.driving import give, picture, report
from tests.support.firm import DAY, at
from tests.support.phone_screen import button, tap

JOBS = {
    "NO-PHONE": ("L1", "08:00", "12:00"),
    "FORGOT": ("L2", "08:00", "12:00"),
    "CANCELLED": ("L3", "08:00", "12:00"),
    "SWAPPED": ("L4", "08:00", "12:00"),
    "OVERRUN": ("L5", "08:00", "12:00"),
    "NEXT": ("L4", "13:30", "17:30"),
    "SICK": ("L6", "15:00", "19:00"),
}
NEEDS = {"NEXT": {"allowed_lorries": ["L4", "L5"]}, "SICK": {"ton_metres": 100}}


def plan_the_day(firm):
    """Only L6 can do the last job, and D7 has no lorry."""
    PlanningSettings.change(time_limit_seconds=120)
    rate_card(), rate_card(ton_metres=110, hourly_rate="900")
    lorries = {f"L{n}": firm.lorry(f"L{n}", ton_metres=110 if n == 6 else 50) for n in range(1, 7)}
    add_driver(DriverForm(code="D7"), None)
    orders = {}
    for ref, (plate, *times) in JOBS.items():
        orders[ref] = firm.order(*times, ref=ref, **NEEDS.get(ref, {}))
        give(orders[ref], lorries[plate], announce=False)
    firm.plan()
    return orders


def say_why(page, reason, action):
    form = page.locator("form").filter(has=button(page, action))
    form.get_by_label("Why?").fill(reason)
    assert serious_violations(page) == []
    tap(page, action)
    expect(form).to_have_count(0)


def test_a_bad_day_ends_with_every_job_closed_and_billed_right(visit, firm):
    orders = plan_the_day(firm)
    phones = {f"D{n}": firm.client("driver", f"D{n}") for n in range(2, 7)}
    clock.set_to(at("05:00"))
    page = visit("/board", "planner", name="Mei")
    dialog, needs = page.get_by_role("dialog").last, page.get_by_role("region", name="Needs you")

    def job(ref):
        return page.locator(f"[data-job={ref}]")

    def drive(driver, ref, **steps):
        for step, time in steps.items():
            report(phones[driver], orders[ref], step, at=at(time).isoformat())

    def look(time, path="/board", day=DAY):
        clock.set_to(at(time, day))
        page.goto(path)

    # D1 has no phone, so the planner rings and accepts for them.
    tap(page, "Send to drivers")
    expect(dialog).to_contain_text("D1 NO-PHONE")
    tap(page, "Close")
    job("NO-PHONE").click()
    tap(page, "Record a step")
    say_why(page, "No phone", "Record it")
    expect(job("NO-PHONE")).to_contain_text("Accepted")
    tap(page, "Close")

    # Two drivers change jobs.
    job("SWAPPED").click()
    tap(page, "Swap…")
    dialog.get_by_label("Swap with").select_option(str(orders["OVERRUN"].id))
    say_why(page, "The drivers asked", "Swap them")
    expect(page.locator("[data-lorry=L4] [data-job=OVERRUN]")).to_be_visible()

    # The wrong order is cancelled, and D3 has no signal to hear of it.
    look("07:00", f"/orders/{orders['CANCELLED'].id}")
    tap(page, "Cancel order")
    say_why(page, "The customer asked", "Yes, cancel it")

    # D4 will be two hours over, so their next job goes to a lorry that is free.
    clock.set_to(at("12:10"))
    drive("D2", "FORGOT", on_site="08:00")
    drive("D5", "SWAPPED", on_site="08:00", done="12:00")
    drive("D4", "OVERRUN", on_site="08:00")
    drive("D4", "NEXT", accepted="06:00")
    report(phones["D4"], orders["OVERRUN"], "delay", minutes=120)
    tracking = visit(f"/track/{orders['NEXT'].tracking_token}", size=PHONE)
    expect(tracking.get_by_text("min late")).to_be_visible()
    look("12:10")
    expect(needs).to_contain_text("Will be late")
    for folded in needs.get_by_role("button", name="Will be late", expanded=False).all():
        folded.click()
    tap(needs, "Move to L5")
    expect(page.locator("[data-lorry=L4] [data-job=NEXT]")).to_have_count(0)
    expect(tracking.get_by_text("min late")).to_have_count(0)

    # D6 is sick, and D7 stands in before any subcontractor is asked.
    tap(page, "Trouble", "Driver off")
    dialog.get_by_label("Driver", exact=True).select_option(str(holding(orders["SICK"]).driver_id))
    tap(page, "Preview the new plan")
    expect(dialog.get_by_role("region", name="Stand-ins")).to_contain_text("D7")
    tap(page, "Apply and tell them")
    expect(page.locator("[data-lorry=L6]")).to_contain_text("D7")
    stand_in = visit("/jobs", "driver", "D7", size=PHONE)
    expect(stand_in.get_by_text("New job SICK").first).to_be_visible()
    phones["D7"] = firm.client("driver", "D7")

    clock.set_to(at("19:30"))
    drive("D3", "CANCELLED", on_site="08:00", done="14:00")
    drive("D4", "OVERRUN", done="14:00")
    drive("D5", "NEXT", on_site="13:30", done="17:30")
    drive("D7", "SICK", on_site="15:00", done="19:00")

    # The next morning, two jobs are loose and one is about to be billed as a cancellation.
    look("08:00", "/board", DAY + timedelta(days=1))
    expect(button(page, "2 loose ends to close")).to_be_visible()
    page.goto("/bills")
    tap(page, "2 loose ends to close")
    page.locator("[data-loose-end=NO-PHONE]").get_by_role("button", name="It was done").click()
    dialog.get_by_label("Finished").fill(f"{DAY}T13:00")
    dialog.get_by_text("Paper ticket").click()
    paper = {"name": "ticket.jpg", "mimeType": "image/jpeg", "buffer": picture()}
    dialog.get_by_label("Photo of the ticket").set_input_files(paper)
    dialog.get_by_label("Tolls").fill("45")
    say_why(page, "No phone", "Record it")
    page.locator("[data-loose-end=FORGOT]").get_by_role("button", name="It was done").click()
    say_why(page, "Forgot to tap", "Record it")
    expect(page.get_by_text("loose end")).to_have_count(0)
    page.get_by_role("link", name="Acme").click()
    expect(page.get_by_text("A lorry reported work on it.")).to_be_visible()
    page.get_by_role("link", name="CANCELLED").click()
    tap(page, "Restore")
    say_why(page, "Cancelled by mistake", "Restore it")
    expect(page.get_by_text("Restored. Reason: Cancelled by mistake")).to_be_visible()

    desk = Desk(firm)
    assert (desk.loose_ends(), desk.needs()) == ({}, [])
    assert {order.status for order in orders.values()} == {"done"}
    assert desk.to_bill() == {
        "NO-PHONE": ("ticket", "2545.00"),  # 5 h at 500, and the toll
        "FORGOT": ("ticket", "2000.00"),
        "CANCELLED": ("ticket", "3000.00"),
        "SWAPPED": ("ticket", "2000.00"),
        "OVERRUN": ("ticket", "3000.00"),
        "NEXT": ("ticket", "2000.00"),
        "SICK": ("ticket", "3600.00"),  # 4 h at 900
    }
    assert len(desk.get(f"/orders/{orders['NO-PHONE'].id}/tickets")["items"][0]["photos"]) == 1
    assert invoice().total == 18145
