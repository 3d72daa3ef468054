"""From the planner's code to a notification that opens its job."""

import json

import pytest
from playwright.sync_api import expect

from backend.accounts.pairing import issue_code
from backend.dispatching.holdings import holding
from tests.support.chromium import PHONE, launch_phone, serious_violations
from tests.support.driving import SITE, event_types, give
from tests.support.live import eventually
from tests.support.phone_screen import (
    button,
    lose_signal,
    reconnect,
    show_push,
    tap,
    wait_until_stored,
)

IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_4 like Mac OS X) Version/18.4 Safari/604.1"
_SHOWN = "registration.getNotifications().then((all) => all.map(({ title }) => title))"
# No script can tap the system's notification, so the worker is given the event that a tap makes.
_TAP = """async () => {
  const [notification] = await registration.getNotifications();
  const event = new NotificationEvent("notificationclick", { notification });
  event.waitUntil = (work) => work.catch(() => {});
  dispatchEvent(event);
}"""


def use_code(page, lorry):
    page.goto(f"/pair#{issue_code(lorry.driver.id, None)[0]}")
    tap(page, "Use the code")
    expect(button(page, "All sent")).to_be_visible()


def test_the_planner_sets_a_phone_up_follows_its_jobs_and_signs_it_out(order, visit):
    desk = visit("/phones", "planner")
    row = desk.get_by_role("row", name="D1")
    expect(row).to_contain_text("Sent")
    tap(desk, "Set up phone")
    code = desk.locator(".one-time-code").inner_text()
    assert serious_violations(desk) == []

    page = visit("/", size=PHONE)
    page.get_by_label("One-time code").fill(code)
    tap(page, "Use the code")
    expect(desk.get_by_text("The phone is signed in.")).to_be_visible()
    tap(desk, "Close")
    expect(row).to_contain_text("Received by the phone")
    tap(page, "Accept")
    expect(row).to_contain_text("Accepted")

    tap(desk, "Manage phone", "Sign out", "Yes, sign it out")
    expect(page.get_by_label("One-time code")).to_be_visible()
    expect(page.get_by_text(SITE["dropoff_address"])).to_be_hidden()


def test_an_iphone_is_told_to_install_first_and_its_code_is_not_used_up(lorry, order, visit):
    code, _ = issue_code(lorry.driver.id, None)
    page = visit(f"/pair#{code}", size=PHONE, user_agent=IPHONE)
    expect(page.get_by_text(code)).to_be_visible()
    expect(page.get_by_text("Add to Home Screen")).to_be_visible()
    page.get_by_text("Use Safari instead").click()
    tap(page, "Use the code")
    expect(button(page, "Add the app to your Home Screen")).to_be_visible()


@pytest.mark.whole_browser
def test_blocked_notifications_are_said_plainly(order, visit):
    page = visit("/healthz", "driver", "D1", size=PHONE)
    page.context.grant_permissions([])
    page.goto("/jobs")
    tap(page, "Notifications are blocked")
    expect(page.get_by_text("Allow them for this app")).to_be_visible()


def test_plain_http_is_said_plainly_and_taps_still_work(chromium, site, lorry, order, tmp_path):
    flags = ("--host-resolver-rules=MAP yard.test 127.0.0.1", "--no-proxy-server")
    address = site.replace("127.0.0.1", "yard.test")
    with launch_phone(chromium.browser_type, tmp_path / "phone", *flags, base_url=address) as phone:
        page = phone.new_page()
        use_code(page, lorry)
        expect(button(page, "No notifications: this address is not HTTPS")).to_be_visible()
        tap(page, "Accept")
        assert eventually(event_types) == ["accepted"]


def test_the_app_is_installable_and_its_taps_outlive_the_browser(
    chromium, site, lorry, order, tmp_path
):
    def start(**options):
        return launch_phone(chromium.browser_type, tmp_path / "phone", base_url=site, **options)

    with start() as phone:
        page = phone.new_page()
        use_code(page, lorry)
        wait_until_stored(page)
        verdict = phone.new_cdp_session(page).send("Page.getInstallabilityErrors")
        assert verdict == {"installabilityErrors": []}
        lose_signal(page)
        tap(page, "Accept")
        expect(button(page, "1 waiting")).to_be_visible()
    with start(offline=True) as phone:
        page = phone.new_page()
        page.goto("/")
        expect(button(page, "Set off")).to_be_visible()
        reconnect(page)
    assert event_types() == ["accepted"]


@pytest.mark.whole_browser
def test_notifications_are_turned_on_tested_and_a_tap_opens_its_job_offline(
    firm, lorry, order, visit, push_service
):
    pushes = push_service.new_phone()
    page = visit("/healthz", "driver", "D1", size=PHONE)
    # The loopback service stands in for the browser maker's.
    subscription = f"({{ toJSON: () => ({json.dumps(pushes.subscription)}) }})"
    page.add_init_script(f"PushManager.prototype.subscribe = async () => {subscription}")
    page.goto("/jobs")
    wait_until_stored(page)
    tap(page, "Set up notifications")
    page.context.grant_permissions(["notifications"])
    tap(page, "Turn on notifications", "Send a test notification")
    assert eventually(lambda: pushes.titles) == ["Notifications work"]

    page.goto("/healthz")
    late = firm.order("15:00", "16:00")
    give(late, lorry)
    show_push(page, eventually(lambda: pushes.texts[1:])[0])
    eventually(lambda: holding(late).received_at)
    (worker,) = page.context.service_workers
    assert eventually(lambda: worker.evaluate(_SHOWN)) == [f"New job {late.ref}"]

    lose_signal(page)
    page.goto("/jobs")
    expect(page.get_by_role("article", name=order.ref)).to_be_visible()
    worker.evaluate(_TAP)
    expect(page.get_by_role("article", name=late.ref)).to_be_visible()
