from playwright.sync_api import expect

from tests.support.chromium import PHONE
from tests.support.driving import picture, send_jobs
from tests.support.job_places import saved_site, send_file
from tests.support.live import eventually
from tests.support.phone_screen import lose_signal, reconnect, tap, wait_until_stored

_KEPT = """async () => {
  const names = (await caches.keys()).filter((name) => name.startsWith("files-"));
  return names.length && (await (await caches.open(names[0])).keys()).length;
}"""


def test_with_no_signal_a_driver_reads_the_lift_plan_and_saves_the_map_pin(visit, firm, lorry):
    saved_site(firm, address="3 Kiln Road")
    (order,) = send_jobs(firm, lorry, dropoff_site="Tower A", lift_only=True, pickup=None, lift_t=2)
    firm.tap(order, "on_site")
    send_file(firm.client("sales"), order, picture(), "Lift plan.jpg")
    phone = visit("/jobs", "driver", "D1", size=PHONE)
    phone.context.grant_permissions(["geolocation"])
    phone.context.set_geolocation({"latitude": 22.4, "longitude": 114.21, "accuracy": 9})
    wait_until_stored(phone)
    eventually(lambda: phone.evaluate(_KEPT) == 1)

    lose_signal(phone)
    phone.reload()
    tap(phone, "Lift plan")
    expect(phone.get_by_role("img", name="Lift plan")).to_have_js_property("naturalWidth", 640)
    tap(phone, "Close", "Save my position as its map pin")
    expect(phone.get_by_text("Your position is waiting to be sent.")).to_be_visible()

    reconnect(phone)
    way = phone.get_by_role("link", name="Navigate")
    eventually(lambda: way.get_attribute("href").endswith("destination=22.4%2C114.21"))
    phone.goto("/account")
    tap(phone, "Sign out", "Yes, sign out")
    eventually(lambda: phone.evaluate(_KEPT) == 0)
