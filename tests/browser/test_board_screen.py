"""The planner's board, at a desk and on a phone."""

import re

import pytest
from playwright.sync_api import expect

from backend import clock
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import open_alerts, raise_alert
from backend.company.settings import PlanningSettings
from backend.database import transaction
from scheduler_engine import Message
from tests.support.chromium import DESK, PHONE, serious_violations
from tests.support.desk import Phones, job_on
from tests.support.firm import at
from tests.support.live import eventually
from tests.support.offers import excess_order
from tests.support.phone_screen import button, tap

both_sizes = pytest.mark.parametrize("size", [DESK, PHONE], ids=["desk", "phone"])


@pytest.fixture
def jobs(firm):
    """At 10:00, L1 is on site and has a job at 14:00. L2 is free, and L3 is too small."""
    PlanningSettings.change(time_limit_seconds=120)
    first, _, small = firm.lorry("L1"), firm.lorry("L2"), firm.lorry("L3", ton_metres=24)
    orders = (
        job_on(firm, first, "09:00", "12:00", ton_metres=40),
        job_on(firm, first, "14:00", "16:00", ton_metres=40, customer="Brick & <b>Sons</b>"),
        job_on(firm, small, "14:00", "16:00"),
    )
    firm.plan(algorithm="optimal")
    clock.set_to(at("10:00"))
    firm.dispatch()
    for order in orders:
        firm.tap(order, "accepted")
    firm.tap(orders[0], "on_site")
    return orders


def board(visit, size=DESK, name="Mei", **options):
    page = visit("/board", "planner", name=name, size=size, **options)
    expect(page.get_by_role("searchbox")).to_be_visible()
    return page


def job(page, order, lorry=None):
    within = page.locator(f"[data-lorry={lorry}]") if lorry else page
    return within.locator(f"[data-job='{order.ref}']")


def drag_over(page, order, lorry):
    job(page, order).hover()
    page.mouse.down()
    page.mouse.move(0, DESK["height"] / 2)
    row = page.locator(f"[data-lorry={lorry}]")
    box = row.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=4)
    return row


def move(page, order, lorry):
    """By a drag at a desk, and by taps on a phone."""
    if page.viewport_size == DESK:
        drag_over(page, order, lorry)
        page.mouse.up()
    else:
        job(page, order).tap()
        button(page, f"Move here {lorry}").tap()
    expect(job(page, order, lorry)).to_be_visible()


@both_sizes
def test_a_breakdown_at_ten_reaches_both_drivers_screens(firm, visit, jobs, size):
    started, later, _ = jobs
    phones = Phones(firm, "D1", "D2", "D3")
    stranded, relief = (visit("/jobs", "driver", code, size=PHONE) for code in ("D1", "D2"))
    page = board(visit, size)
    tap(stranded, "Report a problem", "Breakdown")

    needs = page.get_by_role("region", name="Needs you")
    expect(needs).to_contain_text(f"D1 (L1) reports on {started.ref}: Breakdown")
    tap(page, "Lorry broke down")
    expect(page.get_by_label("From")).to_have_value("2027-03-08T10:00")
    tap(page, "Preview the new plan")
    preview = page.get_by_role("dialog")
    expect(preview).to_contain_text("L1 (D1) → L2 (D2)")
    expect(preview).to_contain_text(f"{started.ref} has started, so it stays on L1")
    expect(preview.get_by_role("region", name="Who will be told")).to_contain_text("D1, D2")
    assert serious_violations(page) == []

    tap(page, "Apply and tell them")
    expect(job(page, later, "L2")).to_be_visible()
    expect(stranded.get_by_text(f"Job {later.ref} is no longer yours")).to_be_visible()
    expect(relief.get_by_text(f"New job {later.ref}")).to_be_visible()

    tap(page, "Send relief", "Send relief L2", "Send L2 as relief")
    expect(job(page, started, "L2")).to_be_visible()
    alarm = stranded.get_by_role("dialog", name="On hold")
    expect(alarm).to_contain_text(f"Job {started.ref} is no longer yours")
    expect(relief.get_by_text(f"Relief: take over job {started.ref} from")).to_be_visible()
    expect(needs).not_to_contain_text("Stranded")
    assert "D3" not in phones.news()


def test_a_crowded_day_fits_the_screen_and_its_alerts_are_dismissed_together(firm, visit, jobs):
    started, later, small = jobs
    firm.subcontractor(prices=((200, 9000),))
    for _ in range(3):
        excess_order(firm, start="15:00", end="17:00", ton_metres=200)
    with transaction():
        for number in range(4, 31):
            firm.lorry(f"L{number}")
        for number in range(50):
            kind = AlertKind.DELAY if number % 2 else AlertKind.TICKET_CHANGED
            raise_alert(kind, f"n{number}", Message("Call"), order=jobs[number % 3])
    clock.set_to(at("13:45"))

    phone = board(visit, PHONE)
    card = phone.locator("[data-job]").first.bounding_box()
    assert card["y"] + card["height"] <= phone.get_by_role("navigation").bounding_box()["y"]
    assert phone.evaluate("document.documentElement.scrollHeight") < 5 * PHONE["height"]
    tap(phone, "2 Late")
    expect(phone.locator("[data-job]")).to_contain_text(["Running over", "Will be late"])

    page = board(visit)
    expect(page.locator("[data-lorry]")).to_have_count(30)
    assert page.evaluate("document.documentElement.scrollHeight") == DESK["height"]
    expect(job(page, started)).to_contain_text("Running over")
    assert serious_violations(page) == []
    remedy = page.get_by_role("button", name="Move to L")
    plate = remedy.inner_text().split()[-1]
    remedy.click()
    expect(job(page, later, plate)).to_contain_text("Sent")

    tap(page, "Offer 3")
    rows = page.get_by_role("listitem").filter(has_text="reached nobody")
    expect(rows).to_have_text([re.compile("3 offers have reached nobody")])
    rows.get_by_role("button", name="Dismiss").click()
    expect(rows).to_have_count(0)
    expect(page.get_by_role("heading", name="Delay · 25")).to_be_visible()
    tap(page, "Dismiss all", "Dismiss them")
    expect(page.get_by_role("heading", name="Delay · 25")).to_have_count(0)
    tap(page, "Notice 25")
    tap(page, "Dismiss all", "Dismiss them")
    assert eventually(lambda: not open_alerts())

    page.get_by_role("searchbox").fill(small.ref)
    expect(page.locator("[data-lorry]")).to_have_count(1)
    expect(drag_over(page, small, "L30")).to_contain_text("Free")


def test_a_drag_shows_why_a_lorry_cannot_take_the_job_and_is_refused(visit, jobs):
    page, order = board(visit), jobs[1]
    row = drag_over(page, order, "L3")
    expect(row).to_contain_text("Needs 40 t·m; the crane is 24 t·m.")
    expect(page.locator("[data-lorry=L2]")).to_contain_text("Free")
    page.mouse.up()
    expect(page.get_by_text(f"L3 cannot take {order.ref}. Needs 40 t·m")).to_be_visible()
    expect(job(page, order, "L1")).to_contain_text("Brick & <b>Sons</b>")
    expect(button(page, "Undo")).to_be_disabled()


def test_on_a_phone_a_lorry_that_cannot_take_the_job_says_why_and_has_no_button(visit, jobs):
    page = board(visit, PHONE)
    job(page, jobs[1]).tap()
    page.get_by_text("Other lorries (1)").tap()
    refused = page.locator("[data-choice=L3]")
    expect(refused).to_contain_text("Needs 40 t·m; the crane is 24 t·m.")
    expect(refused.get_by_role("button")).to_have_count(0)
    assert serious_violations(page) == []


def test_a_drag_past_the_shift_limit_asks_why_and_the_job_is_on_both_days(firm, visit, jobs):
    night = firm.order("22:00", "02:00")
    page = board(visit)
    drag_over(page, night, "L1")
    page.mouse.up()
    expect(page.get_by_role("dialog")).to_contain_text("14-hour shift limit")
    page.get_by_label("Reason for waiving this rule").fill("He rests from 16:00")
    tap(page, "Move to L1")
    expect(job(page, night, "L1")).to_be_visible()

    tap(page, "Day after")
    expect(page.locator("[data-job]")).to_have_count(1)
    expect(page.locator(".carried")).to_have_count(0)
    job(page, night, "L1").click()
    expect(page.get_by_role("dialog")).to_contain_text("He rests from 16:00")
    tap(page, "Close")
    expect(page.get_by_role("heading", level=1)).to_have_text("Tomorrow")


def test_a_job_is_moved_by_keyboard_alone(visit, jobs):
    page = board(visit)
    job(page, jobs[1]).press("Enter")
    button(page, "Move here L2").press("Enter")
    expect(job(page, jobs[1], "L2")).to_be_focused()


@both_sizes
def test_a_move_is_undone(visit, jobs, size):
    page, order = board(visit, size), jobs[1]
    move(page, order, "L2")
    page.evaluate("scrollTo(0, 0)")
    toast, heading = (page.locator(part).bounding_box() for part in (".toast", "h1"))
    assert toast["y"] + toast["height"] < heading["y"] or toast["x"] + toast["width"] < heading["x"]
    tap(page, "Undo")
    expect(page.get_by_role("dialog")).to_contain_text(f"Moved {order.ref} to L2.")
    tap(page, "Undo it")
    expect(job(page, order, "L1")).to_be_visible()
    tap(page, "More for this day", "Versions of the plan")
    expect(page.get_by_role("dialog")).to_contain_text(f"Undid: Moved {order.ref} to L2.")


@both_sizes
def test_of_two_planners_the_stale_one_is_told_and_keeps_what_they_typed(visit, jobs, size):
    _, theirs, mine = jobs
    mei, raj = board(visit, size), board(visit, size, "Raj")
    job(mei, mine).click()
    tap(mei, "Send out")
    mei.get_by_label("Why? (optional)").fill("L3 is due for a wash")

    move(raj, theirs, "L2")
    expect(job(mei, theirs, "L2")).to_be_attached()
    tap(mei, "Send it out")
    expect(mei.get_by_role("dialog")).to_contain_text(
        f"Raj changed this day first: Moved {theirs.ref} to L2."
    )
    expect(mei.get_by_label("Why? (optional)")).to_have_value("L3 is due for a wash")

    tap(mei, "Send it out")
    out = raj.get_by_role("region", name="Uncovered")
    expect(out).to_contain_text("L3 is due for a wash")
    expect(job(raj, theirs, "L2")).to_be_visible()


@pytest.mark.parametrize(("size", "scheme"), [(DESK, "light"), (PHONE, "dark")])
def test_a_day_is_planned_sent_compared_and_printed(firm, visit, size, scheme):
    PlanningSettings.change(time_limit_seconds=120)
    firm.lorry("L1")
    order = firm.order()
    clock.set_to(at("05:00"))
    page = board(visit, size, color_scheme=scheme)
    tap(page, "Plan now")
    expect(job(page, order, "L1")).to_contain_text("Planned")
    tap(page, "More for this day", "The day in figures")
    expect(page.get_by_text("Proven best")).to_be_visible()
    tap(page, "Close")
    assert page.evaluate("document.documentElement.scrollWidth") == size["width"]
    tap(page, "Send to drivers")
    expect(page.get_by_role("dialog", name="Tell these drivers yourself")).to_contain_text("D1")
    tap(page, "Close")
    expect(job(page, order, "L1")).to_contain_text("Sent")
    firm.tap(order, "en_route")
    expect(job(page, order, "L1")).to_contain_text("On the way")
    assert serious_violations(page) == []

    tap(page, "More for this day", "Compare the algorithms")
    expect(page.get_by_role("dialog").get_by_role("rowheader")).to_have_count(4)
    tap(page, "Close", "More for this day")
    page.get_by_role("link", name="Day sheet").click()
    page.emulate_media(media="print")
    expect(page.get_by_role("row").filter(has_text=order.ref)).to_contain_text("09:00–12:00")
    expect(page.get_by_role("navigation")).to_have_count(0)


def test_a_tap_shows_before_the_board_is_fetched_again(firm, visit, jobs):
    _, later, _ = jobs
    page = board(visit)
    expect(job(page, later)).to_contain_text("Accepted")
    page.evaluate("window.fetch = () => new Promise(() => {}), 0")

    def is_shown():
        # Until the socket is open, a tap is not heard.
        firm.tap(later, "en_route")
        return "On the way" in job(page, later).inner_text()

    eventually(is_shown)
