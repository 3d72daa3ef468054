"""100 invoices as PDFs from a real server, while drivers tap. python -m tests.benchmarks.pdfs

They are fetched as the screen's zip fetches them, and then mailed to a server on loopback.
"""

import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count, cycle
from random import Random

import psutil
import requests
from sqlalchemy import select

from backend.billing.invoices import InvoiceForm, issue_invoice
from backend.company import calendar
from backend.database import transaction
from backend.dispatching.holdings import holdings_on
from backend.models.base import db
from backend.models.sales import Customer, Order
from tests.benchmarks.load_company import add_day, add_finished_orders, company, p95_ms, serve
from tests.support.bills import rate_card
from tests.support.firm import SOON, event_fields
from tests.support.live import eventually, free_port
from tests.support.mail_server import mail_server
from tests.support.pdf_reader import Pdf

INVOICES, AT_ONCE, TAP_EVERY_SECONDS = 100, 2, 0.05
ALL_TIME = {"first_day": "2000-01-01", "last_day": "2099-12-31"}
# Big5's common characters, so that each name brings glyphs that no earlier one had.
COMMON = [
    bytes([high, low]).decode("big5")
    for high in range(0xA4, 0xC6)
    for low in (*range(0x40, 0x7F), *range(0xA1, 0xFF))
]


@transaction()
def issue_invoices():
    """Of about ten jobs each. Returns the customers' names."""
    random = Random(3)

    def chinese(length):
        return "".join(random.sample(COMMON, length))

    for order in db.session.scalars(select(Order).where(Order.status == "done")):
        order.dropoff_address, order.customer_ref = f"{chinese(3)}道 8 號", f"PO-{order.id}"
    customers = db.session.scalars(select(Customer).order_by(Customer.id).limit(INVOICES)).all()
    for customer in customers:
        customer.name, customer.address = f"{chinese(4)}𨋢有限公司", f"深水埗{chinese(10)}"
        customer.email = f"accounts{customer.id}@example.com"
        form = ALL_TIME | {"last_day": calendar.today(), "customer_id": customer.id}
        issue_invoice(InvoiceForm(**form), None)
    return [customer.name for customer in customers]


@contextmanager
def tapping(server, jobs, label):
    waits, enough = [], threading.Event()

    def tap():
        for revision, (token, job) in zip(count(1), cycle(jobs)):
            if enough.wait(TAP_EVERY_SECONDS):
                return
            event = event_fields("ticket", signer="Mr Ho", revision=revision)
            began = time.perf_counter()
            server.call(token, "POST", f"/jobs/{job}/events", json=event).raise_for_status()
            waits.append(time.perf_counter() - began)

    with ThreadPoolExecutor(1) as driver:
        taps, began = driver.submit(tap), time.perf_counter()
        try:
            yield
        finally:
            seconds = time.perf_counter() - began
            enough.set()
        taps.result()
    median, worst = 1000 * statistics.median(waits), 1000 * max(waits)
    print(
        f"{label:26}{seconds:5.1f} s   {len(waits):3} taps: median {median:3.0f} ms, "
        f"p95 {p95_ms(waits):3.0f} ms, worst {worst:3.0f} ms",
        flush=True,
    )


def download(server, token, language):
    items = server.call(token, "POST", "/invoices/batch/preview", json=ALL_TIME).json()["items"]
    headers = {"Authorization": f"Bearer {token}", "Accept-Language": language}

    def fetch(item):
        url = f"{server.url}/api/v1/invoices/{item['id']}/pdf"
        answer = requests.get(url, headers=headers, timeout=90)
        assert answer.ok, server.output
        return answer.content

    with ThreadPoolExecutor(AT_ONCE) as browser:
        return list(browser.map(fetch, items))


def drawing_process(server):
    children = psutil.Process(server.process.pid).children(recursive=True)
    return next(child for child in children if "backend.billing.pdf.child" in child.cmdline())


def main():
    port = free_port()
    with company(30) as firm, mail_server(port) as inbox:
        rate_card(tax_percent=5)
        add_finished_orders(firm, 2000)
        add_day(firm, SOON)
        firm.plan(SOON), firm.dispatch(SOON)
        names, token = issue_invoices(), firm.token("planner")
        held = [(job.driver.code, job.order_id) for job in holdings_on(SOON).values()]
        jobs = [(firm.token("driver", code), order) for code, order in held]
        with serve(firm, CLOE_SMTP_URL=f"smtp://127.0.0.1:{port}") as server:
            with tapping(server, jobs, "Nothing else"):
                time.sleep(8)
            for language in ("en", "zh-Hant"):
                with tapping(server, jobs, f"{INVOICES} PDFs, {language}"):
                    files = download(server, token, language)
                assert all(name in Pdf(file).text for name, file in zip(names, files, strict=True))
                # So that each batch pays for starting it, and for every glyph.
                megabytes = (child := drawing_process(server)).memory_info().rss / 1e6
                busy = sum(child.cpu_times()[:2])
                child.kill()
                eventually(lambda child=child: child.status() == psutil.STATUS_ZOMBIE)
                size = statistics.mean(map(len, files)) / 1000
                print(
                    f"{'':26}{size:.0f} kB each, drawn in {busy:.1f} CPU s and {megabytes:.0f} MB"
                )
            with tapping(server, jobs, f"{INVOICES} mailed"):
                server.call(token, "POST", "/invoices/batch/mail", json=ALL_TIME).raise_for_status()
                deadline = time.monotonic() + 300
                while len(inbox.envelopes) < INVOICES:
                    assert time.monotonic() < deadline, server.output
                    time.sleep(0.05)


if __name__ == "__main__":
    main()
