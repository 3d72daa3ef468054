import re

import pytest
from playwright.sync_api import expect

from backend.dispatching.holdings import holding
from backend.subcontracting.lookup import live_offer
from backend.subcontracting.settings import OfferSettings
from tests.support.chromium import PHONE, serious_violations
from tests.support.firm import DAY
from tests.support.live import eventually
from tests.support.offers import add_pool, answer, excess_order, history, wait
from tests.support.phone_screen import button, name_crew, tap


@pytest.fixture
def pool(firm):
    return add_pool(firm)


def test_the_link_refuses_a_barred_driver_and_says_when_the_job_is_taken_back(firm, pool, visit):
    order = excess_order(firm, barred_drivers=["Wong Kin"], max_gvw_t=24, site_contact="Mr Ho")
    offer = live_offer(order)
    page = visit(offer.path, size=PHONE)
    expect(page.get_by_text("Answer by 12:30, 30 min left")).to_be_visible()
    expect(page.locator("dl")).to_contain_text("Site weight limit24 t")
    assert serious_violations(page) == []

    tap(page, "Accept", "Yes, take the job")
    name_crew(page, "wong kin")
    expect(page.get_by_text("This driver may not work on this job.")).to_be_visible()
    name_crew(page, "Ng Fai")
    expect(page.get_by_text("Mr Ho")).to_be_visible()
    expect(button(page, "Set off")).to_be_visible()
    expect(button(page, "Undo")).to_be_hidden()

    firm.client("planner").post(f"/api/v1/offers/{offer.id}/recall")
    expect(page.get_by_text("Do not send a lorry.")).to_be_visible()
    expect(page.get_by_text("Mr Ho")).to_be_hidden()


def test_a_signed_in_subcontractor_sees_offers_come_and_go_and_opens_its_job(firm, pool, visit):
    page = visit("/", "subcontractor", "Sub A", size=PHONE)
    expect(page.get_by_text("No offer is waiting for you.")).to_be_visible()
    excess_order(firm, ref="missed")
    expect(page.get_by_role("article", name="missed")).to_be_visible()
    wait(30)
    expect(page.get_by_role("article")).to_have_count(0)

    excess_order(firm, dropoff_address="12 Kiln Road")
    tap(page, "Accept", "Yes, take the job")
    expect(page.get_by_label("Plate")).to_be_visible()
    page.get_by_role("link", name="Jobs").click()
    page.get_by_role("link", name="Name the lorry and driver").click()
    name_crew(page, "Ng Fai")
    expect(page.get_by_text("AB 1234 · Ng Fai")).to_be_visible()
    assert serious_violations(page) == []
    page.get_by_role("link", name="Open the job").click()
    expect(page.get_by_text("12 Kiln Road")).to_be_visible()


@pytest.mark.parametrize("signed_in", [False, True])
def test_a_job_is_handed_back_before_a_crew_is_named_after_asking(firm, pool, visit, signed_in):
    order = excess_order(firm, dropoff_address="12 Kiln Road")
    offer = answer(order, True)
    where = ("/offers", "subcontractor", "Sub A") if signed_in else (offer.path,)
    page = visit(*where, size=PHONE)
    tap(page, "Hand the job back", "Go back", "Hand the job back")
    assert history(order) == [("Sub A", "accepted")]
    tap(page, "Hand it back")
    expect(page.get_by_text("You handed this job back.")).to_be_visible()
    expect(button(page, "Hand the job back")).to_have_count(0)
    expect(page.locator("body")).not_to_contain_text(re.compile("Kiln Road|Acme"))
    eventually(lambda: history(order) == [("Sub A", "handed_back"), ("Sub B", "open")])


def test_the_planner_skips_approves_withdraws_and_records_a_call(firm, pool, visit):
    OfferSettings.change(needs_approval=True)
    order = excess_order(firm)
    page = visit(f"/subcontracting?date={DAY}", "planner")
    tap(page, "Skip")
    expect(page.get_by_role("listitem").last).to_contain_text("Sub B")
    tap(page, "Approve")
    expect(page.get_by_role("link", name="Share on WhatsApp")).to_be_visible()
    assert serious_violations(page) == []
    tap(page, "Withdraw")
    tap(page, "Offer again")
    expect(page.get_by_role("listitem")).to_have_count(3)
    tap(page, "Answer by phone")
    page.get_by_label("Plate").fill("AB 1234")
    tap(page, "They accept")
    expect(page.get_by_text("Agreed for this day: HK$2,400.00")).to_be_visible()
    assert eventually(lambda: holding(order)).plate == "AB 1234"


def test_an_answer_noted_for_one_subcontractor_is_never_given_for_the_next(firm, pool, visit):
    order = excess_order(firm)
    page = visit(f"/subcontracting?date={DAY}", "planner")
    tap(page, "Answer by phone")
    answer(order, False)
    expect(page.locator(".offer-history li")).to_have_count(2)
    tap(page, "They accept")
    expect(page.get_by_role("dialog")).to_contain_text("This offer is no longer open.")
    assert history(order) == [("Sub A", "declined"), ("Sub B", "open")]


def test_the_planner_adds_a_subcontractor_and_changes_the_settings(firm, visit):
    page = visit("/subcontracting/pool", "planner", size=PHONE)
    tap(page, "Add subcontractor")
    page.get_by_label("Name", exact=True).fill("Big Tide")
    tap(page, "Add a class")
    page.get_by_label("Crane class").last.fill("５０")
    page.get_by_label("Price for a job").last.fill("ask")
    tap(page, "Save")
    expect(page.get_by_label("Price for a job").last).to_have_attribute("aria-invalid", "true")
    page.get_by_label("Price for a job").fill("3,900")
    tap(page, "Save")
    expect(page.get_by_role("row", name="50 t·m HK$3,900.00")).to_be_visible()

    page.locator(".tabs").get_by_role("link", name="Settings").click()
    page.get_by_label("Minutes to answer").fill("45")
    tap(page, "Save")
    expect(page.get_by_text("Saved.")).to_be_visible()
    offer = live_offer(excess_order(firm))
    assert (offer.price, (offer.expires_at - offer.sent_at).seconds) == (3900, 45 * 60)


def test_the_board_shows_who_was_asked_and_warns_before_it_takes_a_job_back(firm, pool, visit):
    order = firm.order(ref="R1")
    firm.plan()
    firm.lorry("L1")
    answer(order, False)
    dialog = visit(f"/board?date={DAY}&job={order.id}", "planner").get_by_role("dialog")
    expect(dialog.locator(".offer-history li")).to_contain_text(["Declined", "Waiting"])
    answer(order, True)
    expect(dialog.get_by_text("Sub B has accepted it.")).to_be_visible()
    # The advice and the board are fetched apart, and the warning comes from the board.
    expect(dialog.get_by_role("definition").filter(has_text="Sub B")).to_be_visible()
    dialog.get_by_role("button", name="L1").click()
    expect(dialog).to_contain_text("Sub B has accepted this job, and will be told")
    tap(dialog, "Move to L1")
    expect(dialog).to_be_hidden()
    assert eventually(lambda: holding(order).plate) == "L1"
