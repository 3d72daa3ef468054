from playwright.sync_api import expect

from backend.models.base import db
from backend.models.sales import Order
from backend.sales.order_places import waypoint_fields
from tests.support.chromium import PHONE, serious_violations
from tests.support.phone_screen import button, tap
from tests.support.selling import fill_order_form


def test_a_saved_site_and_further_stops_outlive_a_draft_and_a_change(visit, firm):
    firm.customer("Acme")
    page = visit("/sites", "customer", "Acme", size=PHONE)
    tap(page, "Add a site")
    tower = {"Name": "Tower", "Address": "1 Kiln Road, Fo Tan", "Site contact": "Mr Ho"}
    for label, text in (tower | {"Site limit (t)": "24"}).items():
        page.get_by_label(label, exact=True).fill(text)
    tap(page, "Save")
    expect(button(page, "Change Tower")).to_be_visible()

    page.goto("/orders/new")
    fill_order_form(page)
    page.get_by_label("Drop-off address").fill("tower")
    expect(page.get_by_text("Site limit 24 t")).to_be_visible()
    page.get_by_label("To", exact=True).select_option("Tai Po")
    expect(page.get_by_text("Tower is taken off")).to_be_visible()
    expect(page.get_by_label("Site contact")).to_have_value("")
    page.get_by_label("Drop-off address").fill("Tower")
    tap(page, "Add a stop")
    page.get_by_label("Address of stop 1").fill("將軍澳")
    expect(page.get_by_label("Stop 1 on the way")).to_have_value("Sai Kung")
    tap(page, "Add a stop")
    page.get_by_label("Address of stop 2").fill("Kowloon Tong")
    expect(page.get_by_text("could be in Kowloon City or Sham Shui Po")).to_be_visible()
    page.get_by_label("Stop 2 on the way").select_option("Kowloon City")
    page.get_by_label("Note for stop 2").fill("Two beams")
    tap(page, "Move stop 2 up")
    page.wait_for_function("/Two beams.*將軍澳/.test(localStorage.drafts)")

    page.reload()
    expect(page.get_by_text("Site limit 24 t")).to_be_visible()
    assert serious_violations(page) == []
    tap(page, "Place order")
    page.wait_for_url("/orders/1")
    page.goto("/orders/1/change")
    page.get_by_label("Weight (tonnes)").fill("2")
    tap(page, "Save changes")
    page.wait_for_url("/orders/1")
    db.session.rollback()
    order = db.session.get(Order, 1)
    assert (order.lift_t, order.dropoff_site.name, order.site_contact) == (2, "Tower", "Mr Ho")
    assert waypoint_fields(order) == [
        {"zone": "Kowloon City", "address": "Kowloon Tong", "note": "Two beams", "site": None},
        {"zone": "Sai Kung", "address": "將軍澳", "note": None, "site": None},
    ]
