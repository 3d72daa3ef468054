"""The board in Chromium, against a real server: python -m tests.benchmarks.board [LORRIES]

The days are synthetic. Run it alone.
"""

import statistics
import sys
import time
from collections import Counter
from contextlib import contextmanager
from datetime import timedelta

from playwright.sync_api import sync_playwright

from backend.company import calendar
from backend.demo.build import build_demo
from backend.dispatching.holdings import holdings_on
from backend.fleet.time_off import TimeOffForm, add_time_off
from tests.benchmarks.load_company import add_day, company, serve
from tests.support.chromium import Visitors, launch
from tests.support.desk import Desk, counting_queries
from tests.support.firm import SOON
from tests.support.phone_screen import button, tap

ROUNDS = 5
# Resolves after the frame that has every job has been painted, with the time since navigation.
DRAWN = """count => new Promise((resolve) => {
  const look = () => document.querySelectorAll(".job-bar").length >= count
    ? requestAnimationFrame(() => setTimeout(() => resolve(performance.now() / 1000)))
    : requestAnimationFrame(look);
  look();
})"""


@contextmanager
def planners_browser(firm):
    with serve(firm) as server, sync_playwright() as playwright:
        page = Visitors(launch(playwright), server.url, firm).visit("/account", "planner")
        page.set_default_timeout(120_000)
        yield page


def report(measure, seconds):
    print(f"{measure:52}median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s")


def seconds_to_preview(page, press):
    began = time.perf_counter()
    tap(page, press)
    page.get_by_role("progressbar").wait_for()
    page.get_by_role("progressbar").wait_for(state="detached")
    took = time.perf_counter() - began
    assert button(page, "Apply and tell them").is_visible(), "The re-plan had nothing to do"
    return took


def replan():
    """The demo's tomorrow, planned, and then its busiest lorry goes to the workshop."""
    with company(0) as firm:
        build_demo()
        day = calendar.today() + timedelta(days=1)
        firm.plan(day, "optimal")
        jobs = holdings_on(day).values()
        ((plate, _),) = Counter(job.plate for job in jobs).most_common(1)
        start, end = calendar.at(day), calendar.at(day + timedelta(days=1))
        add_time_off(TimeOffForm(lorry=plate, start=start, end=end, reason="workshop"), None)
        figures = Desk(firm, day=day).board()["figures"]
        size = f"{figures['lorries']} lorries, {figures['jobs']} orders"
        waits = {"Re-plan": [], "Lowest cost": []}
        with planners_browser(firm) as page:
            page.goto(f"/board?date={day}")
            for _ in range(ROUNDS):
                for press, seconds in waits.items():
                    seconds.append(seconds_to_preview(page, press))
                tap(page, "Discard")
        for press, seconds in waits.items():
            report(f"{size}: {press} to its preview", seconds)


def calls():
    """The demo's tomorrow. Each round says no to the first call, so that each is a new search."""
    with company(0) as firm:
        build_demo()
        day, seconds = calendar.today() + timedelta(days=1), []
        firm.plan(day, "optimal")
        with planners_browser(firm) as page:
            began = time.perf_counter()
            page.goto(f"/board?date={day}")
            say_no = button(page, "They said no").first
            say_no.wait_for()
            report("Opening the board to its calls", [time.perf_counter() - began])
            for _ in range(ROUNDS):
                say_no.click()
                began, looking = time.perf_counter(), page.get_by_text("Looking for the next best")
                looking.wait_for()
                looking.wait_for(state="detached")
                seconds.append(time.perf_counter() - began)
        report("They said no, to the next best", seconds)


def draw(lorries):
    """Each time is of a whole page load, with the app's files cached."""
    with company(lorries) as firm:
        add_day(firm, SOON)
        firm.plan(SOON)
        firm.dispatch(SOON)
        desk = Desk(firm, day=SOON)
        with counting_queries() as queries:
            jobs = desk.board()["figures"]["kept"]
        seconds = []
        with planners_browser(firm) as page:
            page.evaluate("navigator.serviceWorker.ready.then(() => true)")
            for _ in range(ROUNDS):
                page.goto(f"/board?date={SOON}", wait_until="commit")
                seconds.append(page.evaluate(DRAWN, jobs))
        report(f"{lorries} lorries, {jobs} jobs: drawn with {len(queries)} queries", seconds)


if __name__ == "__main__":
    replan()
    calls()
    for fleet in [int(size) for size in sys.argv[1:]] or [30, 300]:
        draw(fleet)
