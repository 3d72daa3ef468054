"""A long import is drafted beside other writers, and must save what it would under the lock."""

import re
import shutil
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import count
from uuid import UUID

import pytest
from sqlalchemy import delete, select, text, update

from backend import clock
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert, raise_alert
from backend.company.write_stamp import last_stamp
from backend.database import on_sqlite, transaction
from backend.dispatching.holdings import holding
from backend.models.base import Base, db
from backend.models.fleet import Lorry
from backend.models.notifications import PushSubscription
from backend.models.sales import Customer, Order
from backend.notifications.courier import Courier
from backend.operations.backup import back_up
from backend.operations.copying import replace_rows, sqlite_file
from backend.operations.restore import restore
from backend.runtime.worker import due_work
from backend.spreadsheets import importing
from backend.spreadsheets.importing import import_sheet
from backend.spreadsheets.kinds import KINDS
from backend.spreadsheets.saving import drafts
from scheduler_engine import Message
from tests.spreadsheets.sheets import SAMPLES, exported, orders
from tests.support.driving import alerts, give, picture, report, upload
from tests.support.firm import at
from tests.support.live import PATIENCE_SECONDS

HOURS = {"A1": ("09:00", "11:00"), "A2": ("13:00", "15:00"), "A3": ("17:00", "19:00")}
# Rows that nothing refers to. Who took which id depends on who came first.
UNORDERED = {"alerts", "audit_entries", "hints", "outbox"}


@pytest.fixture(autouse=True)
def every_sheet_is_long(monkeypatch):
    monkeypatch.setattr(importing, "MOST_ROWS_UNDER_LOCK", 0)


@pytest.fixture
def beside(app):
    """Starts work in another thread, with a session of its own."""

    def run(work):
        with app.app_context():
            return work()

    with ThreadPoolExecutor(1) as thread:
        yield lambda work: thread.submit(run, work)


@pytest.fixture
def jobs(firm, lorry):
    """D1's three, sent to a phone a while ago."""
    firm.phone("driver", "D1"), firm.phone("planner")
    taken = {ref: firm.order(*hours, ref=ref) for ref, hours in HOURS.items()}
    for order in taken.values():
        give(order, lorry, announce=False)
    firm.plan()
    clock.set_to(at("06:00"))
    firm.dispatch()
    clock.set_to(at("08:00"))
    return taken


@pytest.fixture
def tap(firm, jobs):
    """Its ids follow from its arguments, so that a second run sends the same."""
    phone = firm.client("driver", "D1")
    numbers = {ref: Order(id=order.id) for ref, order in jobs.items()}

    def send(ref, *kinds):
        for kind in kinds:
            event = str(UUID(bytes=f"{ref}{kind}".encode().ljust(16)))
            report(phone, numbers[ref], kind, id=event)

    return send


@pytest.fixture
def twice(tmp_path, new_company_folder):
    """Runs both from the same rows, and gives all that each leaves."""

    def run(first, second):
        db.session.rollback()
        with sqlite_file(shutil.copy(new_company_folder / "cloe.db", tmp_path / "was.db")) as kept:
            with db.engine.connect() as live, kept.begin() as copy:
                replace_rows(live, copy)
            outcomes = []
            for work in (first, second):
                with kept.connect() as copy, transaction():
                    replace_rows(copy, db.session.connection())
                    if on_sqlite():
                        db.session.execute(text("DELETE FROM sqlite_sequence"))
                outcomes.append((work(), everything()))
        return outcomes

    return run


def everything():
    db.session.rollback()
    found = {}
    for table in Base.metadata.sorted_tables:
        random = {"tracking_token", *(["id"] if table.name in UNORDERED else [])}
        rows = db.session.execute(select(*(c for c in table.c if c.name not in random)))
        found[table.name] = sorted(map(repr, rows))
    return found


def rows(**changes):
    return orders(
        *(
            {"ref": ref, "nature": "steel", "start": start, "end": end} | changes.get(ref, {})
            for ref, (start, end) in HOURS.items()
        )
    )


def load(kind, data, meanwhile=lambda _: None):
    """Returns what it reports, and how many tries it took. `meanwhile` is called late in each."""
    tries = count(1)

    def save(run):
        KINDS[kind].save(run)
        meanwhile(next(tries))

    data = data.encode() if isinstance(data, str) else data
    run = import_sheet(replace(KINDS[kind], save=save), data)
    assert run.sheet.findings.clear, run.sheet.findings
    return run.counts, run.changes, [*map(str, run.sheet.findings.notes)], next(tries) - 1


@contextmanager
def under_the_lock():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(importing, "MOST_DRAFTS", 0)
        yield


def test_each_kind_saves_what_it_would_under_the_lock(firm, twice):
    def load_all():
        kinds = ("lorries", "travel", "history", "subcontractors", "orders")
        said = [load(kind, (SAMPLES / f"{kind}.csv").read_bytes()) for kind in kinds]
        said.append(load("customers", "name,phone\nAcme,5550 0101\nNew Co,5550 0102"))
        said.append(load("sites", "customer,name,zone\nAcme,Yard,Sha Tin"))
        _, first, *_ = exported("subcontractors").decode("utf-8-sig").splitlines()
        name = first.split(",")[0]
        said.append(load("subcontractors", f"name,ton_metres,price\n{name},33,1234"))
        return said

    locked, drafted = twice(under_the_lock()(load_all), load_all)
    assert drafted == locked


CHANGES = {
    "notes": ("orders", rows(A1={"notes": "Call first"}, A2={"notes": "East gate"})),
    # Each takes the hours that the next has left, against the order of their ids.
    "a chain of times": (
        "orders",
        orders(
            {"ref": "A3", "nature": "steel", "start": "20:00", "end": "22:00"},
            {"ref": "A2", "nature": "steel", "start": "16:00", "end": "18:00"},
            {"ref": "A1", "nature": "steel", "start": "12:00", "end": "14:00"},
        ),
    ),
    "off its lorry": ("orders", rows(A1={"ton_metres": "90"})),
    "a late order": ("orders", orders({"ref": "B1", "customer": "New Co", "end": "10:00"})),
    "a hold": ("lorries", "plate,driver,ton_metres\nL1,D1,20"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_taps_go_through_and_count_as_if_they_had_waited(tap, twice, beside, change):
    def taps():
        tap("A1", "accepted", "en_route")
        tap("A2", "accepted", "delay")

    @under_the_lock()
    def import_and_then_tap():
        said = load(*CHANGES[change])
        taps()
        return said

    def tap_during_the_import():
        return load(*CHANGES[change], lambda _: beside(taps).result(PATIENCE_SECONDS))

    (said, waited), (said_beside, beside_it) = twice(import_and_then_tap, tap_during_the_import)
    assert said_beside == said
    for table in waited.keys() - {"hints", "outbox"}:
        assert beside_it[table] == waited[table], table
    assert told(beside_it) == told(waited)


def told(tables):
    """What the planner hears of a tap is worded by when it came."""
    of_a_tap = re.compile(r"'(delay|worked-on-hold)-")
    return {found[1] if (found := of_a_tap.search(row)) else row for row in tables["outbox"]}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_to_sent_jobs_saves_what_it_would_under_the_lock(jobs, twice, change):
    save = partial(load, *CHANGES[change])
    locked, drafted = twice(under_the_lock()(save), save)
    assert drafted == locked


def test_a_receipt_meanwhile_counts_only_for_a_job_that_stays_as_it_was(firm, jobs, beside):
    phone = firm.client("driver", "D1")
    stored = {"jobs": [{"id": order.id} for order in jobs.values()]}
    confirm = partial(phone.post, "/api/v1/my/receipts", json=stored)
    *_, tries = load(*CHANGES["notes"], lambda _: beside(confirm).result(PATIENCE_SECONDS))
    received = [ref for ref, order in jobs.items() if holding(order).received_at]
    assert (tries, received) == (1, ["A3"])


def test_a_photo_meanwhile_of_a_job_that_is_taken_away_is_raised(firm, jobs, beside):
    send = partial(upload, firm.client("driver", "D1"), Order(id=jobs["A1"].id), picture())
    *_, tries = load(*CHANGES["off its lorry"], lambda _: beside(send).result(PATIENCE_SECONDS))
    assert (tries, list(alerts())) == (1, [AlertKind.CONFLICT])


def test_control_a_tap_waits_for_an_import_under_the_lock(tap, beside):
    tapping = []

    def meanwhile(_):
        tapping.append(beside(lambda: tap("A1", "accepted")))
        assert wait(tapping, timeout=0.5).not_done

    with under_the_lock():
        load(*CHANGES["notes"], meanwhile)
    tapping[0].result(PATIENCE_SECONDS)


def test_a_job_that_an_undo_brings_back_meanwhile_goes_on_hold(firm, jobs, beside):
    phone, job = firm.client("driver", "D1"), Order(id=jobs["A1"].id)
    done = report(phone, job, "done")["events"][0]["id"]
    undo = lambda: report(phone, job, "undo", undoes=done)  # noqa: E731
    load(*CHANGES["a hold"], lambda n: n == 1 and beside(undo).result(PATIENCE_SECONDS))
    assert holding(jobs["A1"]).on_hold


def weaken():
    with transaction():
        db.session.execute(update(Lorry).values(ton_metres=Lorry.ton_metres - 10))


@pytest.mark.parametrize("noticed", [True, False], ids=["", "control"])
def test_it_starts_again_after_a_write_that_it_relied_on(jobs, beside, monkeypatch, noticed):
    if not noticed:
        monkeypatch.setattr(drafts, "last_stamp", int)
    heavier = rows(A1={"ton_metres": "45"})
    *_, tries = load("orders", heavier, lambda n: n == 1 and beside(weaken).result())
    assert (tries, holding(jobs["A1"]) is None) == ((2, True) if noticed else (1, False))


def test_it_takes_the_lock_in_the_end(jobs, beside):
    def meanwhile(number):
        if number <= importing.MOST_DRAFTS:
            beside(weaken).result(PATIENCE_SECONDS)

    *_, tries = load("orders", orders({"ref": "B1"}), meanwhile)
    assert tries == importing.MOST_DRAFTS + 1
    assert db.session.scalars(select(Order.ref).filter_by(ref="B1")).all() == ["B1"]


def test_it_starts_again_after_a_restore(firm, beside, tmp_path):
    back_up(file := tmp_path / "backup.zip")
    firm.order(ref="A1", start="09:00", end="12:00")
    put_back = partial(restore, file, replace=True)
    sheet = orders({"notes": "Call first"})
    counts, *_, tries = load("orders", sheet, lambda n: n == 1 and beside(put_back).result())
    assert (counts, tries) == ({"added": 1}, 2)


def test_housekeeping_does_not_make_it_start_again(firm, jobs, beside):
    def keep_house():
        for name, work in due_work().items():
            if name != "operations":
                work()
        Courier().drain()
        firm.token("planner")

    keep_house()
    *_, tries = load(*CHANGES["notes"], lambda _: beside(keep_house).result(PATIENCE_SECONDS))
    assert tries == 1


def test_a_phone_that_left_meanwhile_is_sent_nothing(jobs, beside):
    @transaction()
    def sign_out():
        db.session.execute(delete(PushSubscription))

    load(*CHANGES["notes"], lambda n: n == 1 and beside(sign_out).result(PATIENCE_SECONDS))
    assert (jobs["A1"].notes, everything()["outbox"]) == ("Call first", [])


def test_only_a_write_that_changes_a_row_is_stamped(firm):
    def is_stamped(write):
        before = last_stamp()
        write()
        return last_stamp() != before

    kind = AlertKind.FAILED_RUN
    assert not is_stamped(lambda: clear_alert(kind, "x"))
    assert is_stamped(lambda: raise_alert(kind, "x", Message("Done")))
    assert is_stamped(lambda: clear_alert(kind, "x"))


def test_what_one_statement_cannot_do_is_done_under_the_lock(firm):
    first, second = firm.lorry("L1"), firm.lorry("L2")
    load("lorries", "plate,driver,ton_metres\nL1,D2,50\nL2,D1,50")
    assert (first.driver.code, second.driver.code) == ("D2", "D1")


def test_a_deleted_customers_id_is_not_used_again(firm):
    gone = firm.customer("Gone").id
    with transaction():
        db.session.execute(delete(Customer))
    load("customers", "name\nNew Co")
    assert firm.customer("New Co").id > gone


def test_a_failure_at_the_last_moment_saves_nothing(jobs, monkeypatch):
    before = everything()
    monkeypatch.setattr(drafts.TapsMeanwhile, "follow", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        load("orders", rows(A1={"notes": "Call first"}, A2={"ref": "B1"}))
    assert everything() == before
