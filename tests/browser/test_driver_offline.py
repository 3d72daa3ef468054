import io
from decimal import Decimal

import pytest
from flask import Response, request
from PIL import Image
from playwright.sync_api import expect
from sqlalchemy import select

from backend.accounts.pairing import issue_code, sign_phone_out
from backend.company.photo_files import photo_folder
from backend.dispatching.assignments import InHouse, reassign
from backend.dispatching.holdings import holding
from backend.dispatching.tickets import ticket_of
from backend.models.accounts import Login
from backend.models.base import db
from backend.models.dispatch import JobEvent
from tests.support.chromium import PHONE
from tests.support.driving import SITE, alerts, event_types, give, picture
from tests.support.gloves import Gloves
from tests.support.live import ROOT, eventually
from tests.support.phone_screen import (
    button,
    find_signal,
    finish,
    lose_signal,
    reconnect,
    set_off_and_arrive,
    sign,
    tap,
    tell_worker,
    wait_until_stored,
    write_ticket,
)

# For Background Sync, which competes with the page to send.
pytestmark = pytest.mark.whole_browser


class Network:
    """Sits in front of the server, where the service worker's requests pass too."""

    def __init__(self, app):
        self.instead = lambda: None
        """May answer a phone's report in the server's place."""
        self.lose_first_answers = False
        self.tries = []
        app.before_request(lambda: self.instead() if self._is_report() else None)
        app.after_request(self._answer)

    def _is_report(self):
        return request.path.startswith("/api/v1/jobs/")

    def _answer(self, response):
        if not self._is_report():
            return response
        number = (request.get_json(silent=True) or request.form).get("id")
        self.tries.append(number)
        if self.lose_first_answers and self.tries.count(number) == 1:
            request.environ["werkzeug.socket"].shutdown(2)
        return response


@pytest.fixture
def network(app):
    return Network(app)


@pytest.fixture
def page(network, order, visit):
    page = visit("/jobs", "driver", "D1", size=PHONE)
    wait_until_stored(page)
    return page


@pytest.mark.parametrize("answers_lost", [False, True])
def test_a_whole_day_done_offline_reaches_the_server_exactly_once(
    page, network, order, answers_lost
):
    lose_signal(page)
    page.reload()
    expect(page.get_by_text(SITE["dropoff_address"])).to_be_visible()
    tap(page, "Accept", "Set off")
    expect(button(page, "2 waiting")).to_be_visible()
    page.reload()
    tap(page, "Arrive at pickup", "Yes, I have arrived")
    finish(page)
    write_ticket(page, picture((4000, 3000)))
    expect(button(page, "7 waiting")).to_be_visible()
    page.goto(f"/jobs/{order.id}")
    expect(page.get_by_role("img", name="Photo 1")).to_have_js_property("naturalWidth", 1800)
    assert event_types() == []

    network.lose_first_answers = answers_lost
    reconnect(page)

    assert event_types() == ["accepted", "done", "en_route", "on_site", "ticket"]
    if answers_lost:
        assert min(map(network.tries.count, network.tries)) >= 2
    job = holding(order)
    ticket = ticket_of(job)
    assert (order.status, ticket.signer, len(job.photos)) == ("done", "Mr Ho", 2)
    assert [(extra.kind, extra.amount) for extra in ticket.extras] == [("toll", Decimal("45.50"))]
    signature = Image.open(io.BytesIO((photo_folder() / ticket.signature.file).read_bytes()))
    darkest, lightest = signature.getextrema()
    assert (darkest < 60, lightest) == (True, 255)


def test_a_signature_outlives_a_page_that_ends_with_the_ticket_open(page, order):
    lose_signal(page)
    tap(page, "Accept")
    set_off_and_arrive(page)
    finish(page)
    sign(page)
    expect(page.get_by_text("5 waiting")).to_be_attached()
    page.reload()
    reconnect(page)
    assert len(holding(order).photos) == 1
    assert ticket_of(holding(order)).signature


def test_no_answer_but_the_servers_own_yes_takes_a_tap_out_of_the_outbox(page, network, order):
    fault = {"error": {"code": "server-error", "message": "Broken", "fields": {}}}
    answers = [
        lambda: (fault, 500),
        lambda: Response("<h1>Sign in to the site's Wi-Fi</h1>"),
        lambda: {"portal": "ok"},
        lambda: Response(status=204),
        lambda: Response("Bad gateway", 502),
    ]
    network.instead = answers[0]
    tap(page, "Accept")
    expect(button(page, "1 waiting")).to_be_visible()
    for network.instead in answers:
        with page.expect_response("**/my/schedule"), page.expect_response("**/events"):
            page.reload()
        expect(page.get_by_text("Saved, waiting to send")).to_be_visible()

    network.instead = lambda: None
    reconnect(page)
    assert event_types() == ["accepted"]


def test_a_tap_whose_answer_was_lost_is_not_stuck_once_the_job_has_another_lorry(
    page, network, firm, lorry, order
):
    def answer_lost():
        network.instead = lambda: Response("Out of reach", 503)

    network.instead, network.lose_first_answers = answer_lost, True
    tap(page, "Accept")
    eventually(event_types)
    reassign([(order, InHouse(firm.lorry("L2"), lorry.driver))], None)
    network.instead = lambda: None
    reconnect(page)
    expect(page.get_by_text("L2", exact=True)).to_be_visible()
    assert event_types() == ["accepted"]


def test_one_refused_entry_is_kept_and_does_not_block_the_rest(page, network, order):
    refusal = {"error": {"code": "invalid", "message": "Not like that.", "fields": {}}}
    network.instead = lambda: (refusal, 422) if request.json["type"] == "accepted" else None
    lose_signal(page)
    tap(page, "Accept", "Set off")
    expect(button(page, "2 waiting")).to_be_visible()
    reconnect(page, until="1 not taken")
    assert eventually(event_types) == ["en_route"]

    network.instead = lambda: None
    Gloves().tap(page, "1 not taken", "Discard", "Go back")
    expect(page.get_by_text("Not like that.")).to_be_visible()
    Gloves().tap(page, "Try again")
    expect(page.get_by_text("Nothing is waiting.")).to_be_visible()
    assert event_types() == ["accepted", "en_route"]


def test_taps_outlive_a_sign_out_and_are_never_sent_as_another_driver(page, firm, lorry, order):
    def pair(driver):
        page.get_by_label("One-time code").fill(issue_code(driver.id, None)[0].lower())
        tap(page, "Use the code")

    def sign_out():
        for login in db.session.scalars(select(Login)).all():
            sign_phone_out(login.id, None)

    lose_signal(page)
    tap(page, "Accept", "Set off")
    expect(button(page, "2 waiting")).to_be_visible()
    other = firm.lorry("L2")
    give(order, other)
    sign_out()
    find_signal(page)
    expect(page.get_by_text("Some taps are still on this phone.")).to_be_visible()

    pair(other.driver)
    tap(page, "Accept")
    expect(page.get_by_text("The office has it")).to_be_visible()
    assert event_types() == ["accepted"]

    sign_out()
    pair(lorry.driver)
    expect(page.get_by_text(f"Job {order.ref} is no longer yours")).to_be_visible()
    expect(button(page, "All sent")).to_be_visible()
    senders = db.session.execute(select(JobEvent.by, JobEvent.type)).all()
    assert sorted(senders) == [("D1", "accepted"), ("D1", "en_route"), ("D2", "accepted")]
    assert order.status == "accepted"
    assert "“On the way”" in alerts()["conflict"]


def newer_release(response):
    changes = {
        "/sw.js": ('"revision":"', '"revision":"newer-', "text/javascript"),
        "/index.html": ("<html", '<html data-release="newer"', "text/html"),
    }
    if request.path not in changes:
        return response
    old, new, mimetype = changes[request.path]
    text = (ROOT / f"backend/static{request.path}").read_text()
    return Response(text.replace(old, new), mimetype=mimetype)


# One of these reaches the old service worker just as it makes way for the new one.
REQUESTS_AFTER_A_TAP = """addEventListener("click", () => {
  const until = performance.now() + 500;
  const ask = () => performance.now() < until && fetch("/icon.svg").then(ask);
  for (const delay of [0, 1, 2]) setTimeout(ask, delay);
})"""


@pytest.mark.parametrize("busy", [False, True])
def test_an_update_is_offered_and_keeps_what_is_waiting(app, page, network, order, busy):
    network.instead = lambda: Response("Restarting", 503)
    tap(page, "Accept")
    app.after_request_funcs[None].append(newer_release)
    page.evaluate("navigator.serviceWorker.ready.then(worker => void worker.update())")
    if busy:
        page.evaluate(REQUESTS_AFTER_A_TAP)
    with page.expect_navigation():
        tap(page, "Update")
    expect(page.locator("html")).to_have_attribute("data-release", "newer")
    expect(button(page, "1 waiting")).to_be_visible()
    expect(button(page, "Update")).to_be_hidden()

    network.instead = lambda: None
    reconnect(page)
    assert event_types() == ["accepted"]


def test_an_update_can_be_taken_in_a_second_tab_after_the_first(app, page):
    app.after_request_funcs[None].append(newer_release)
    page.evaluate("navigator.serviceWorker.ready.then(worker => void worker.update())")
    expect(button(page, "Update")).to_be_visible()
    second = page.context.new_page()
    second.goto(page.url)
    expect(button(second, "Update")).to_be_visible()
    for tab in (page, second):
        tap(tab, "Update")
        expect(tab.locator("html")).to_have_attribute("data-release", "newer")


def test_taps_go_by_themselves_after_the_app_is_closed(page, order):
    lose_signal(page)
    tap(page, "Accept")
    expect(button(page, "1 waiting")).to_be_visible()
    tags = "navigator.serviceWorker.ready.then(({ sync }) => sync.getTags())"
    (tag,) = eventually(lambda: page.evaluate(tags))
    page.goto("about:blank")
    find_signal(page)
    page.goto("/healthz")
    # The browser would choose its own moment, which may be minutes away.
    tell_worker(page, "dispatchSyncEvent", tag=tag, lastChance=False)
    assert eventually(event_types) == ["accepted"]
