"""What a release left on a phone opens in every later one, and all its taps reach the server."""

import json

import pytest
from playwright.sync_api import expect

from tests.support.chromium import PHONE
from tests.support.driving import SITE
from tests.support.phone_screen import button, lose_signal, reconnect, wait_until_stored
from tests.support.stored_phone import (
    STORED,
    WRITE,
    assert_all_arrived,
    has_check,
    outbox_of,
    send_the_jobs,
    work_with_no_signal,
)


def versions(text):
    """Of the store, and of its entries about jobs."""
    phone = json.loads(text)
    entries = phone["stores"]["outbox"]["values"]
    return phone["version"], {entry["format"] for entry in entries if "jobId" in entry}


def test_what_the_app_stores_today_is_among_the_stored_phones(firm, visit):
    order = send_the_jobs(firm)
    today = work_with_no_signal(visit("/healthz", "driver", "D1", size=PHONE), order)
    stored = [versions(path.read_bytes()) for path in STORED]
    assert versions(today) in stored, "Store a release: python -m tests.operations.store_release"


@pytest.mark.parametrize("stored", STORED, ids=lambda path: path.parent.name)
def test_a_stored_phone_opens_with_no_signal_and_then_sends_it_all(firm, visit, stored):
    outbox = outbox_of(stored)
    order = send_the_jobs(firm, has_check(outbox))
    page = visit("/jobs", "driver", "D1", size=PHONE)
    wait_until_stored(page)
    page.goto("/healthz")
    lose_signal(page)
    page.evaluate(WRITE, stored.read_text(encoding="utf-8"))
    page.goto(f"/jobs/{order.id}")
    expect(button(page, f"{len(outbox)} waiting")).to_be_visible()
    expect(page.get_by_text(SITE["dropoff_address"])).to_be_visible()
    expect(page.get_by_role("img", name="Photo 1")).to_have_js_property("naturalWidth", 160)

    reconnect(page)
    assert_all_arrived(order, outbox)
    expect(page.get_by_role("alert")).to_have_count(0)
