"""The service worker's pushes, and a socket that is refused."""

import json
from datetime import timedelta

import pytest
from playwright.sync_api import expect
from sqlalchemy import text

from backend import clock
from backend.database import transaction
from backend.dispatching.holdings import holding
from backend.dispatching.notices import tell_news
from backend.models.base import db
from scheduler_engine import Message
from tests.support.chromium import PHONE
from tests.support.driving import give
from tests.support.live import eventually
from tests.support.phone_screen import lose_signal, wait_until_stored

# WebKit keeps the text to itself. It hands over the notification that it has read from it, and
# shows that once the worker is done. Any other browser hands over the text.
_PUSH = """async ([text, asWebKit]) => {
  const event = new PushEvent("push", asWebKit ? {} : { data: text });
  const work = [];
  event.waitUntil = (promise) => work.push(promise);
  if (asWebKit) event.notification = JSON.parse(text).notification;
  dispatchEvent(event);
  await Promise.all(work);
  return (await registration.getNotifications()).map(({ title }) => title);
}"""


@pytest.mark.whole_browser
def test_a_push_stores_its_job_in_webkits_form_and_never_hides_newer_news(
    firm, lorry, order, visit
):
    pushes = firm.phone("driver", "D1")
    page = visit("/jobs", "driver", "D1", size=PHONE, permissions=["notifications"])
    wait_until_stored(page)
    page.goto("/healthz")
    (worker,) = page.context.service_workers
    late = firm.order("15:00", "16:00")
    give(late, lorry)
    (older,) = eventually(lambda: pushes.texts)
    assert worker.evaluate(_PUSH, [older, True]) == []
    assert eventually(lambda: holding(late).received_at)

    clock.set_to(clock.now() + timedelta(seconds=1))
    with transaction():
        tell_news(holding(late), Message("Cancelled"))
    (newer,) = eventually(lambda: pushes.texts[1:])
    lose_signal(page)
    assert worker.evaluate(_PUSH, [older, False]) == [f"New job {late.ref}"]
    assert worker.evaluate(_PUSH, [newer, False]) == ["Cancelled"]
    assert worker.evaluate(_PUSH, [older, False]) == ["Cancelled"]
    page.goto(f"/jobs/{late.id}")
    expect(page.get_by_role("article", name=late.ref)).to_be_visible()


def rename_table(old, new):
    with transaction():
        db.session.execute(text(f"ALTER TABLE {old} RENAME TO {new}"))


def test_a_socket_asks_again_after_a_database_fault_but_not_for_a_dead_link(order, visit):
    link, page, sockets, answers = f"/track/{order.tracking_token}", visit("/healthz"), [], []

    def hear(frame):
        if frame.startswith(("40", "44")):
            answers.append(json.loads(frame[2:]).get("message", "open"))

    def answered(count):
        return eventually(lambda: page.evaluate("true") and len(answers) >= count and answers)

    page.on("websocket", lambda new: (sockets.append(new), new.on("framereceived", hear)))
    page.clock.install()
    rename_table("orders", "away")
    try:
        page.goto(link)
        assert answered(1) == ["try-again"]
    finally:
        rename_table("away", "orders")
    page.clock.fast_forward(10_000)
    eventually(lambda: answered(2)[-1] == "open")

    sockets.clear()
    answers.clear()
    page.goto("/track/wrong")
    assert answered(1) == ["Connection rejected by server"]
    for _ in range(3):
        with page.expect_response("**/api/v1/track/wrong"):
            page.clock.fast_forward(10_000)
    assert len(sockets) == 1
