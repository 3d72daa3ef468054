"""A lift-only job from the form to the phone, and a doubted figure from the form to the board."""

from playwright.sync_api import expect

from backend.models.base import db
from backend.models.sales import Order
from tests.support.chromium import PHONE
from tests.support.firm import DAY
from tests.support.phone_screen import tap
from tests.support.selling import fill_order_form


def test_a_piece_too_heavy_to_carry_is_ordered_as_lift_only_and_shown_as_one_site(visit, firm):
    firm.lorry("L1", payload_t=8, reach_m=10), firm.customer("Acme")
    page = visit("/orders/new", "customer", "Acme", size=PHONE)
    fill_order_form(page, weight="14", reach="3")
    expect(page.get_by_text("We could lift this piece, but not carry it.")).to_be_visible()
    page.get_by_label("Lift only").check()
    expect(page.get_by_label("Pick-up address")).to_be_hidden()
    page.get_by_label("Site address").fill("1 Quay Road")
    tap(page, "Place order")
    expect(page.get_by_text("Lift only, at")).to_be_visible()

    db.session.rollback()
    firm.plan(), firm.dispatch()
    phone = visit(f"/jobs/{db.session.get_one(Order, 1).id}", "driver", "D1", size=PHONE)
    expect(phone.locator(".job-card .route")).to_contain_text("Lift only, at")
    expect(phone.locator(".job-card")).to_contain_text("Do not load it on the lorry")
    expect(phone.get_by_role("link", name="Navigate")).to_have_count(1)


def test_a_doubt_is_asked_before_saving_and_only_a_planner_settles_it(visit, firm):
    lorry = firm.lorry("L1", reach_m=120)
    firm.customer("Acme")
    page = visit("/orders/new", "customer", "Acme", size=PHONE)
    fill_order_form(page, weight="14", reach="3")
    page.get_by_text("More: site contact").click()
    page.get_by_label("Whole load").fill("5")
    tap(page, "Place order")
    tap(page, "Correct them")
    expect(page.get_by_label("Whole load")).to_be_focused()
    assert db.session.get(Order, 1) is None
    tap(page, "Place order")
    tap(page, "They are right")
    expect(page.get_by_role("heading", name="Order 270308-001")).to_be_visible()

    board = visit(f"/board?date={DAY}", "planner")
    rows = board.get_by_role("region", name="Needs you").get_by_role("listitem")
    rows.filter(has_text="The piece weighs 14 t").get_by_role("button", name="It is right").click()
    expect(rows).to_have_count(1)
    rows.get_by_role("link", name="Open lorry").click()
    board.get_by_label("Reach (m)").fill("55")
    tap(board, "Save")
    tap(board, "They are right")
    expect(board.get_by_role("dialog")).to_have_count(0)
    expect(board.get_by_text("Check figures")).to_have_count(0)
    db.session.rollback()
    assert (lorry.reach_m, lorry.confirmed_figures) == (55, ["reach_m=55"])
