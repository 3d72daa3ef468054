"""From a quote to the end of a week's hire, and the plain order beside it."""

from playwright.sync_api import expect
from sqlalchemy import select

from backend.dispatching.holdings import holding
from backend.fleet.time_off import TimeOffForm, add_time_off
from backend.models.base import db
from backend.models.notifications import OutboxMessage
from backend.models.sales import Order, Status
from tests.support.chromium import PHONE, serious_violations
from tests.support.firm import at, order_fields
from tests.support.hires import FRI, MON, THU, TUE, WED, WEEK, Booked
from tests.support.job_places import TOWER, saved_site
from tests.support.live import eventually
from tests.support.phone_screen import button, tap
from tests.support.selling import fill_order_form, rate_card


def stored_orders():
    db.session.rollback()
    return db.session.scalars(select(Order).order_by(Order.day, Order.hire_lorry)).all()


def crews(orders):
    return [(job.plate, job.driver.code) for job in map(holding, orders)]


def test_a_quote_for_a_week_is_accepted_planned_moved_and_cut_short(visit, firm):
    # The plan would take the smallest cranes. One is too heavy, and one is away on Thursday.
    firm.lorry("L1", ton_metres=30, reach_m=12, gvw_t=30)
    away = firm.lorry("L2", ton_metres=30, reach_m=12, gvw_t=16)
    for plate in ("L3", "L4"):
        firm.lorry(plate, ton_metres=50, reach_m=12, gvw_t=24)
    hours = {"start": at("08:00", THU), "end": at("18:00", THU)}
    add_time_off(TimeOffForm(lorry=away.plate, reason="workshop", **hours), None)
    site = saved_site(firm, zone="Tai Po", max_gvw_t=24, **TOWER)

    office = visit("/orders/quotes/new", "sales")
    office.get_by_label("Customer", exact=True).fill("Acme")
    fill_order_form(office)
    office.get_by_label("Drop-off address").fill("Tower A")
    expect(office.get_by_label("To", exact=True)).to_have_value("Tai Po")
    office.get_by_text("More days or lorries").click()
    office.get_by_label("Last day").fill(str(FRI))
    office.get_by_label("Lorries each day").select_option("2")
    office.get_by_label("Same crew").check()
    office.get_by_label("Price before tax").fill("26600")
    tap(office, "Save quote")
    link = office.get_by_label("Link to the quote").input_value()
    assert stored_orders() == []

    customer = visit(link, size=PHONE)
    customer.get_by_label("Your name").fill("Mr Ho")
    customer.get_by_label("Your order number").fill("PO 7")
    assert serious_violations(customer) == []
    button(customer, "Accept for HK$26,600.00").dblclick()
    expect(customer.get_by_text("Thank you. It is booked.")).to_be_visible()
    orders = stored_orders()
    assert [order.day for order in orders] == sorted(WEEK * 2)
    booked = {(order.dropoff_site, order.customer_ref, order.agreed_price) for order in orders}
    assert booked == {(site, "PO 7", 2660)}

    for day in (WED, MON, TUE, THU, FRI):
        firm.plan(day, "optimal")
    chosen = crews(orders)
    assert chosen == chosen[:2] * 5
    assert set(chosen) == {("L3", "D3"), ("L4", "D4")}
    for day in WEEK:
        firm.dispatch(day)
    phones = [firm.phone("driver", code) for code in ("D3", "D4")]

    office.get_by_role("link", name="Open the hire").click()
    office.get_by_role("link", name="Change", exact=True).click()
    office.get_by_label("Start", exact=True).fill("10:00")
    office.get_by_label("End", exact=True).fill("13:00")
    tap(office, "Preview")
    rows = office.get_by_role("dialog").get_by_role("listitem")
    expect(rows).to_contain_text(["09:00–12:00 → 10:00–13:00"] * 10)
    assert serious_violations(office) == []
    assert stored_orders()[0].start == at("09:00")
    tap(office, "Save the change")
    expect(office.get_by_text("The hire is changed.")).to_be_visible()
    assert [order.start for order in stored_orders()] == sorted(at("10:00", d) for d in WEEK * 2)
    assert crews(orders) == chosen
    eventually(lambda: not db.session.scalar(select(OutboxMessage).filter_by(sent_at=None)))
    assert [phone.titles for phone in phones] == [["Hire H1 has changed"]] * 2

    tap(office, "Cancel days")
    office.get_by_label("From this day on").select_option(str(FRI))
    office.get_by_label("Why?").fill("The customer asked")
    tap(office, "Preview")
    expect(office.get_by_text("HK$26,600.00 → HK$21,280.00")).to_be_visible()
    tap(office, "Yes, cancel these")
    expect(office.locator(".sum")).to_have_text("HK$21,280.00")
    assert [o.day for o in stored_orders() if o.status == Status.CANCELLED] == [FRI, FRI]
    assert crews(orders[:8]) == chosen[:8]
    assert serious_violations(office) == []


def test_a_tandem_lift_is_ordered_again_with_all_its_cranes_and_from_a_sunday(visit, firm):
    Booked(firm.client("sales"), order_fields(), lorries=3, together=True, last_day=TUE)
    page = visit("/orders/new?again=1", "sales")
    page.get_by_label("Day", exact=True).fill("2027-03-14")
    page.get_by_label("Last day").fill("2027-03-15")
    expect(page.get_by_label("Sun", exact=True)).to_be_checked()
    tap(page, "Place order")
    page.wait_for_url("/hires/2")
    again = [(order.day.day, order.tandem) for order in stored_orders()[6:]]
    assert again == [(14, True)] * 3 + [(15, True)] * 3


def test_a_plain_order_has_no_new_field_and_takes_one_tap(visit, firm):
    firm.lorry("L1", ton_metres=32, reach_m=12)
    firm.customer("Acme")
    rate_card(32, hourly_rate=500)
    page = visit("/orders/new", "customer", "Acme", size=PHONE)
    fill_order_form(page, weight="")
    shown = page.locator("form :is(input, select, textarea):visible")
    assert shown.evaluate_all("(fields) => fields.map((field) => field.name)") == [
        *("nature", "lift_t", "radius_m", "ton_metres", "lift_only"),
        *("pickup", "pickup_address", "dropoff", "dropoff_address", "day", "start", "end"),
    ]

    # The price comes while the button is down, and must not move it from under the finger.
    held = []
    page.route("**/api/v1/estimates", lambda route: held.append(route))
    with page.expect_request("**/api/v1/estimates"):
        page.get_by_label("Weight (tonnes)").fill("3")
    button(page, "Place order").hover()
    page.mouse.down()
    with page.expect_request_finished(lambda request: request.url.endswith("/estimates")):
        held[0].continue_()
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done, 100)))")
    page.mouse.up()
    page.wait_for_url("/orders/1")
    (order,) = stored_orders()
    assert (order.hire_id, order.latest_start, order.waypoints) == (None, None, [])
