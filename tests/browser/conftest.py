"""Chromium against the real application. A browser that cannot start fails the test."""

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.chromium import Visitors, launch
from tests.support.live import PATIENCE_SECONDS, serving

expect.set_options(timeout=PATIENCE_SECONDS * 1000)


@pytest.fixture(scope="package")
def chromium():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def site(app):
    with serving(app) as address:
        yield address


@pytest.fixture
def visit(chromium, site, firm):
    """`visit("/jobs", "driver", "D1", size=PHONE)` gives a page in a browser of its own."""
    visitors = Visitors(chromium, site, firm)
    yield visitors.visit
    visitors.leave()
    assert visitors.faults == []
