"""A stop to work over two days, from the board to a phone on site and back."""

from playwright.sync_api import expect

from backend import clock
from backend.subcontracting.lookup import live_offer
from tests.support.chromium import PHONE, serious_violations
from tests.support.desk import job_on
from tests.support.firm import at
from tests.support.offers import answer, excess_order, history
from tests.support.phone_screen import button, tap
from tests.support.stops import NEXT_DAY


def test_a_typhoon_stops_everyone_and_ending_it_tells_them(firm, visit):
    first, second = firm.lorry("L1"), firm.lorry("L2")
    firm.subcontractor("Sub A", ((200, 9000),), phone="2345 6789")
    on_site, tomorrows = job_on(firm, first), job_on(firm, second, day=NEXT_DAY)
    afternoon = job_on(firm, second, "14:00", "16:00", customer="Brick", site_phone="9123 4567")
    hired = excess_order(firm, "14:00", "16:00", ton_metres=200)
    answer(hired, accept=True)
    firm.plan()
    clock.set_to(at("10:00"))
    firm.dispatch()
    firm.tap(on_site, "on_site")
    offered = excess_order(firm, day=NEXT_DAY, ton_metres=200)
    firm.plan(NEXT_DAY)
    driver = visit("/jobs", "driver", "D1", size=PHONE)
    link = visit(live_offer(offered).path, size=PHONE)
    board = visit("/board", "planner")

    tap(board, "Trouble", "Stop work", "Tue, 9 Mar", "Stop all work")
    needs = board.get_by_role("region", name="Needs you")
    expect(needs).to_contain_text(
        "All work stops from Mon 8 Mar 10:00 to Wed 10 Mar 00:00. Orders on hold: 5."
    )
    unheard = needs.get_by_role("list", name="Not acknowledged").get_by_role("listitem")
    expect(unheard).to_contain_text(["D1 (L1) On site", "D2 (L2)", "Sub A"])
    expect(board.locator(f"[data-job='{on_site.ref}']")).to_contain_text("On hold")
    expect(link.get_by_text("This offer ended because all work stopped.")).to_be_visible()
    assert serious_violations(board) == []

    alarm = driver.get_by_role("dialog", name="On hold")
    expect(alarm.get_by_role("heading", name="Stop lifting")).to_be_visible()
    tap(driver, "I understand")
    expect(unheard).to_have_count(2)
    button(unheard.filter(has_text="Sub A"), "I told them").click()
    expect(unheard).to_contain_text(["D2 (L2)"])
    expect(needs).to_contain_text("Not acknowledged: 1 of 3")

    board.goto(f"/board?date={NEXT_DAY}")
    tap(board, "Send to drivers")
    expect(board.get_by_role("dialog", name="Jobs held back: 1")).to_contain_text(tomorrows.ref)
    tap(board, "Close")

    board.get_by_role("link", name="Manage the stop").click()
    board.get_by_role("checkbox", name=afternoon.ref).check()
    assert serious_violations(board) == []
    tap(board, "Rebook…")
    board.get_by_label("Days later").fill("2")
    tap(board, "Rebook them")
    to_ring = board.get_by_role("listitem").filter(has_text="9123 4567")
    expect(to_ring).to_contain_text(f"Rebooked to Wed, 10 Mar · {afternoon.ref}")

    clock.set_to(at("11:00"))
    tap(board, "End it now")
    expect(driver.get_by_text(f"Job {on_site.ref} is no longer on hold")).to_be_visible()
    expect(driver.get_by_role("heading", name="Stop lifting")).to_have_count(0)
    board.get_by_role("link", name="Back to the board").click()
    expect(needs).to_contain_text("A stop to work has ended. Orders left unfinished: 1.")
    assert history(offered) == [("Sub A", "stopped"), ("Sub A", "open")]
