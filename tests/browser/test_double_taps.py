"""Every control of a driver's and a subcontractor's screens is tapped twice, and acts once."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

from backend.company.settings import CompanySettings
from backend.dispatching.holdings import holding
from backend.dispatching.tickets import ticket_of
from backend.fleet.checklist import CheckSettings
from backend.sales.order_form import OrderForm
from backend.sales.orders import change_order
from backend.subcontracting.lookup import live_offer
from tests.support.chromium import PHONE
from tests.support.driving import SITE, picture, send_jobs
from tests.support.firm import EVE, at, order_fields
from tests.support.gloves import Gloves
from tests.support.live import eventually
from tests.support.offers import add_pool, excess_order, history
from tests.support.phone_screen import (
    button,
    come_back_at,
    draw_signature,
    lose_signal,
    reconnect,
    take_photo,
    wait_until_stored,
)
from tests.support.stops import NEXT_DAY

REASONS = (
    "I am unwell",
    "The lorry has a fault",
    "I cannot get there in time",
    "The lorry does not suit the job",
)


@pytest.fixture
def gloves(firm):
    CompanySettings.change(phone="5550 0100")
    return Gloves()


def test_without_the_shield_the_second_tap_sets_off(order, visit, gloves):
    page = visit("/jobs", "driver", "D1", size=PHONE)
    page.evaluate("document.styleSheets[0].insertRule('i.tap-shield { display: none }')")
    expect(button(page, "Accept")).to_be_visible()
    assert len(gloves.landings(button(page, "Accept"))) == 2


@pytest.mark.whole_browser
def test_no_control_acts_twice_and_none_is_left_untried(firm, lorry, office, visit, gloves):
    answer_offers(firm, visit, gloves)
    work_a_day(firm, lorry, office, visit, gloves)
    assert gloves.untried() == set()


def work_a_day(firm, lorry, office, visit, gloves):
    def tap(*names):
        gloves.tap(page, *names)

    first, second = send_jobs(firm, lorry, ("09:00", "12:00"), ("14:00", "16:00"), **SITE)
    items = CheckSettings.change(enabled=True).items
    office.paper(EVE.date() + timedelta(99), lorry="L1")
    page = visit("/jobs", "driver", "D1", size=PHONE)
    wait_until_stored(page)
    tap(
        "Set up notifications",
        "Turn on notifications",
        "Close",
        "Notifications are blocked",
        "Close",
    )
    tap("Install and notifications", "Close", "Papers", "Close", "All sent", "Close")
    tap("Navigate", "Call site")
    gloves.tap_on(page.get_by_role("navigation", name="Jobs").get_by_role("link").first)
    for reason in REASONS:
        tap("Decline", reason, "Undo")
    tap("Decline")
    page.get_by_label("Another reason").fill("Flooded")
    tap("Decline the job", "Undo", "Accept", "Undo", "Accept all 2 jobs")
    change_order(first, OrderForm(**order_fields(**SITE | {"notes": "West gate"})), None)
    tap("Got it", "Check now", "Close", "Check the lorry", "Defect")
    page.get_by_label("What is wrong?").fill("Worn")
    tap("Take a photo", "Unsafe", "Safe to use", "Report the defect")
    for item in items[:-1]:
        button(page.get_by_role("group", name=item.text), "OK").click()
    tap("OK", "Finish the check", "Check again", "Close", "Report a defect", "Close")

    tap("Set off", "Report a problem", "Call the office", "30 min late", "Take back")
    for problem in ("Breakdown", "Site problem"):
        tap("Report a problem", problem, "Take back")
    come_back_at(page, "10:00")
    tap("Arrive at pickup", "Just now", "Job ticket", "Save ticket", "Arrive at delivery")
    tap("Finish the job", "Go back", "Finish the job", "Yes, it is finished")
    tap("From gallery", "Tolls, extras and a note")
    for number in (1, 2):
        take_photo(page, picture((160, 120)))
        expect(button(page, f"Remove photo {number}")).to_be_visible()
    tap("Remove photo 1", "Remove it", "Save unsigned", "Photo 1", "Edit ticket", "Get it signed")
    draw_signature(page)
    tap("Clear", "Clear it")
    draw_signature(page)
    tap("Save the signature", "Edit ticket", "Sign again", "Close", "Next job")
    expect(page.get_by_role("article", name=second.ref)).to_contain_text("Accepted")
    wait_until_stored(page)
    ticket = ticket_of(holding(first))
    assert (first.status, second.status, len(ticket.photos)) == ("done", "accepted", 1)
    assert (ticket.signed.done_at, ticket.changed_after_signing) == (ticket.done_at, False)
    once = ["at_delivery", "breakdown", "delay", "done", "en_route", "on_site", "site_problem"]
    assert sorted(event.type for event in holding(first).events if event.type != "undo") == sorted(
        ["accepted"] * 2 + ["declined"] * 5 + once
    )

    # The next job is begun late, with the first reopened.
    page.goto(f"/jobs/{first.id}")
    tap("Undo", "Reopen it")
    page.goto(f"/jobs/{second.id}")
    come_back_at(page, "15:00")
    tap("Open")
    page.go_back()
    tap("Set off", "I am doing both", "Undo", "Set off", "It is finished", "Just now")
    tap("Arrive at pickup", "As booked, 14:00", "Undo", "Arrive at pickup")
    page.get_by_label("Another time").fill("14:20")
    tap("Use this time")
    eventually(lambda: holding(second).on_site_at == at("14:20"))

    change_order(second, OrderForm(**order_fields("14:00", "16:00", ton_metres=90)), None)
    tap("I understand")
    eventually(lambda: holding(second).hold_acknowledged)
    wait_until_stored(page)
    lose_signal(page)
    tap("Record what already happened", "The job is already finished", "Close")
    tap("Add ticket", "Close", "1 waiting", "Send now", "Close")
    reconnect(page)
    tap("Account: D1", "Change password", "Save", "Close", "繁體中文", "English")
    tap("Sign out", "Yes, sign out")


def answer_offers(firm, visit, gloves):
    def take(page):
        gloves.tap(page, "Accept", "Yes, take the job")

    def name_crew(page):
        page.get_by_label("Plate").fill("AB 1234")
        page.get_by_label("Driver's name").fill("Ng Fai")
        gloves.tap(page, "Save lorry and driver")

    add_pool(firm)
    order = excess_order(firm, day=NEXT_DAY, **SITE)
    link = visit(live_offer(order).path, size=PHONE)
    gloves.tap(link, "繁體中文", "English", "Ring us on 5550 0100", "Accept", "Go back")
    take(link)
    gloves.tap(link, "Hand the job back", "Close")
    name_crew(link)
    gloves.tap(link, "Agreed price")
    gloves.tap(link, "Change", "Save lorry and driver", "Decline", REASONS[0], "Go back", "Close")
    assert history(order) == [("Sub A", "accepted")]
    gloves.tap(link, "Decline", REASONS[1], "Hand it back")

    page = visit("/offers", "subcontractor", "Sub B", size=PHONE)
    take(page)
    name_crew(page)
    gloves.tap(page, "Open the job", "Set off", "Arrive at pickup", "Yes, I have arrived")
    gloves.tap(page, "Undo", "Jobs", "Statement", "Offers")
    eventually(lambda: order.status == "en_route")
    other = excess_order(firm, "14:00", "16:00", day=NEXT_DAY, ton_metres=50)
    gloves.tap(page, "Decline", "Decline the offer")
    another = excess_order(firm, "17:00", "18:00", day=NEXT_DAY, ton_metres=50)
    take(page)
    gloves.tap(page, "Hand the job back", "Hand it back", "Account: Sub B")
    eventually(lambda: len(history(another)) == 2)
    assert [history(each)[0][1] for each in (order, other, another)] == [
        "handed_back",
        "declined",
        "handed_back",
    ]
