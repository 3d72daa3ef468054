"""The driver's first load and repeat start: python -m tests.benchmarks.driver_app [STARTS]"""

import socket
import socketserver
import statistics
import sys
import tempfile
import threading
import time
from contextlib import closing, suppress

from playwright.sync_api import sync_playwright

from backend.accounts.pairing import issue_code
from tests.benchmarks.load_company import company, serve
from tests.support.chromium import launch_phone
from tests.support.driving import SITE, give
from tests.support.firm import SOON
from tests.support.live import eventually

CPU_SLOWDOWN = 4
# For so long after its launch, Chromium's own start-up competes for the cores.
SETTLING_SECONDS = 2
_TIME_THE_JOB = """window.shown = new Promise((ok) => {
  const painted = () => requestAnimationFrame(() => setTimeout(() => ok(performance.now())));
  const look = () => document.querySelector(".job-card") && painted();
  new MutationObserver(look).observe(document, { childList: true, subtree: true });
})"""


class Meter(socketserver.ThreadingTCPServer):
    """Counts every byte from the server: headers, the API, the socket and the service worker's."""

    daemon_threads = True

    def __init__(self, server_port):
        super().__init__(("127.0.0.1", 0), _Line)
        self.server_port, self.sizes = server_port, []
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, daemon=True).start()


class _Line(socketserver.BaseRequestHandler):
    def handle(self):
        with socket.create_connection(("127.0.0.1", self.server.server_port)) as server:
            threading.Thread(target=_pass_on, args=(self.request, server, []), daemon=True).start()
            _pass_on(server, self.request, self.server.sizes)


def _pass_on(source, target, sizes):
    with suppress(OSError):
        while data := source.recv(65536):
            sizes.append(len(data))
            target.sendall(data)
        target.shutdown(socket.SHUT_WR)


def first_load(phone, code):
    """From the QR code's link until the app can open with no signal."""
    page = phone.new_page()
    page.goto(f"/pair#{code}")
    page.locator("form button").click()
    page.wait_for_selector(".job-card")
    eventually(lambda: page.evaluate("Boolean(navigator.serviceWorker.controller)"))
    time.sleep(3)


def repeat_start_ms(phone):
    """From the start of navigation until the job is painted, with no service worker running."""
    page = phone.new_page()
    page.add_init_script(_TIME_THE_JOB)
    devtools = phone.new_cdp_session(page)
    devtools.send("ServiceWorker.enable")
    devtools.send("ServiceWorker.stopAllWorkers")
    devtools.send("Emulation.setCPUThrottlingRate", {"rate": CPU_SLOWDOWN})
    page.goto("/")
    with closing(page):
        return page.evaluate("shown")


def measure(browser_type, locale, starts):
    with company(0) as firm, tempfile.TemporaryDirectory() as profile:
        lorry = firm.lorry("KF 1234")
        for hour in (7, 11, 15):
            give(firm.order(f"{hour:02}:00", f"{hour + 2:02}:00", SOON, **SITE), lorry)
        code, _ = issue_code(lorry.driver.id, None)
        with serve(firm) as server, Meter(server.port) as meter:
            options = {"base_url": meter.url, "locale": locale}
            with launch_phone(browser_type, profile, **options) as phone:
                first_load(phone, code)
            meter.shutdown()
        at_launch, later = [], []
        for _ in range(starts):
            with launch_phone(browser_type, profile, offline=True, **options) as phone:
                at_launch.append(repeat_start_ms(phone))
                time.sleep(SETTLING_SECONDS)
                later.append(repeat_start_ms(phone))
    return sum(meter.sizes) / 1000, statistics.median(later), statistics.median(at_launch)


if __name__ == "__main__":
    print("Language  First load KB  Repeat start, median ms  The same as the browser launches")
    with sync_playwright() as playwright:
        for locale in ("en-HK", "zh-HK"):
            starts = int(sys.argv[1]) if sys.argv[1:] else 9
            kilobytes, later, at_launch = measure(playwright.chromium, locale, starts)
            print(f"{locale:8}  {kilobytes:13.1f}  {later:23.0f}  {at_launch:32.0f}", flush=True)
