"""Chromium against the real application. A browser that cannot start fails the test."""

from functools import cache, partial

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.chromium import Visitors, launch
from tests.support.live import PATIENCE_SECONDS, serving

expect.set_options(timeout=PATIENCE_SECONDS * 1000)


@pytest.fixture(scope="package")
def browsers():
    with sync_playwright() as playwright:
        yield cache(partial(launch, playwright))


@pytest.fixture
def shell(request):
    return not request.node.get_closest_marker("whole_browser")


@pytest.fixture
def chromium(browsers, shell):
    return browsers(shell)


@pytest.fixture
def site(app):
    with serving(app) as address:
        yield address


@pytest.fixture
def visit(chromium, shell, site, firm):
    """`visit("/jobs", "driver", "D1", size=PHONE)` gives a page in a browser of its own."""
    visitors = Visitors(chromium, site, firm, shell)
    yield visitors.visit
    visitors.leave()
    assert visitors.faults == []
