"""A driver's morning with no signal, as each release's `phone.json` holds it."""

import json
from base64 import b64decode

from playwright.sync_api import expect
from sqlalchemy import select

from backend import clock
from backend.dispatching.holdings import holding
from backend.dispatching.tickets import ticket_of
from backend.fleet.checklist import CheckSettings
from backend.models.base import db
from backend.models.checks import Defect, LorryCheck
from tests.support.driving import SITE, event_types, give, picture, send_jobs
from tests.support.firm import at
from tests.support.live import ROOT
from tests.support.phone_screen import (
    button,
    lose_signal,
    take_photo,
    tap,
    wait_until_stored,
    write_ticket,
)

STORED = sorted((ROOT / "tests/operations/releases").glob("*/phone.json"))

_READ = """async () => {
  const done = (request) => new Promise((ok) => (request.onsuccess = () => ok(request.result)));
  const database = await done(indexedDB.open("cloe-jobs"));
  const stores = {};
  for (const name of database.objectStoreNames) {
    const store = database.transaction(name).objectStore(name);
    const [keys, values] = await Promise.all([done(store.getAllKeys()), done(store.getAll())]);
    stores[name] = { keyPath: store.keyPath, keys, values };
  }
  const text = (buffer) => btoa(String.fromCharCode(...new Uint8Array(buffer)));
  const pack = (_, value) => (value instanceof ArrayBuffer ? { base64: text(value) } : value);
  return JSON.stringify({ version: database.version, local: { ...localStorage }, stores }, pack, 1);
}"""
WRITE = """(text) => new Promise((ok) => {
  const bytes = (base64) => Uint8Array.from(atob(base64), (c) => c.charCodeAt(0)).buffer;
  const unpack = (_, value) => (value?.base64 ? bytes(value.base64) : value);
  const { version, local, stores } = JSON.parse(text, unpack);
  localStorage.clear();
  Object.assign(localStorage, local);
  indexedDB.deleteDatabase("cloe-jobs");
  const request = indexedDB.open("cloe-jobs", version);
  request.onupgradeneeded = () => {
    for (const [name, { keyPath, keys, values }] of Object.entries(stores)) {
      const store = request.result.createObjectStore(name, { keyPath });
      values.forEach((value, place) => store.put(value, keyPath ? undefined : keys[place]));
    }
  };
  request.onsuccess = () => ok(request.result.close());
})"""


def outbox_of(path):
    """In the order of their making, with any bytes decoded."""

    def unpack(value):
        return b64decode(value["base64"]) if "base64" in value else value

    entries = json.loads(path.read_bytes(), object_hook=unpack)["stores"]["outbox"]["values"]
    return sorted(entries, key=lambda entry: entry["place"])


def has_check(outbox):
    return any(entry["kind"] == "checks" for entry in outbox)


def send_the_jobs(firm, with_check=False):
    """In a new company, so that the ids are those on every stored phone. Returns the first job."""
    lorry = firm.lorry("L1")
    (order,) = send_jobs(firm, lorry, **SITE)
    give(firm.order("15:00", "16:00"), lorry)
    if with_check:
        CheckSettings.change(enabled=True)
    clock.set_to(at("12:00"))
    return order


def work_with_no_signal(page, order, with_check=False):
    """Returns all that the phone then stores, as JSON."""
    page.goto("/jobs/2")
    wait_until_stored(page)
    lose_signal(page)
    tap(page, "Got it")
    expect(button(page, "1 waiting")).to_be_visible()
    page.goto(f"/jobs/{order.id}")
    tap(page, "Accept")
    if with_check:
        _check_the_lorry(page)
    set_off = ("Set off", "I am setting off now")
    tap(page, *set_off, "Undo", *set_off, "Arrive at pickup", "Just now")
    tap(page, "Finish the job", "Yes, it is finished")
    write_ticket(page, picture((160, 120)))
    expect(button(page, f"{13 if with_check else 10} waiting")).to_be_visible()
    return page.evaluate(_READ) + "\n"


def _check_the_lorry(page):
    *sound, faulty = (item.text for item in CheckSettings.load().items)
    tap(page, "Check the lorry")
    for text in sound:
        tap(page.get_by_role("group", name=text), "OK")
    tap(page.get_by_role("group", name=faulty), "Defect")
    page.get_by_label("What is wrong?").fill("Worn")
    take_photo(page, picture((160, 120)))
    expect(page.get_by_role("img", name="Photo")).to_be_visible()
    page.get_by_role("radio", name="Safe to use").check()
    tap(page, "Report the defect", "Finish the check")


def assert_all_arrived(order, outbox):
    taps = ["accepted", "done", "en_route", "en_route", "on_site", "ticket", "undo"]
    assert (event_types(), order.status) == (taps, "done")
    ticket = ticket_of(holding(order))
    assert (ticket.signer, len(ticket.photos)) == ("Mr Ho", 1)
    assert [(extra.kind, extra.amount) for extra in ticket.extras] == [("toll", 45.5)]
    assert ticket.signature
    checks, defects = (db.session.scalars(select(kind)).all() for kind in (LorryCheck, Defect))
    found = len(checks), [(defect.note, bool(defect.photo)) for defect in defects]
    assert found == ((1, [("Worn", True)]) if has_check(outbox) else (0, []))
