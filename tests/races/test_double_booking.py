"""Many try to book one lorry at once. The control shows what the database's refusal is for."""

import io
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import partial

import pytest
from flask import current_app
from sqlalchemy import insert, select, text
from sqlalchemy.exc import DBAPIError

from backend.config import Config
from backend.database import on_sqlite, transaction
from backend.dispatching.holdings import HELD, assignments
from backend.errors import Conflict
from backend.models.base import db
from backend.models.dispatch import Assignment
from tests.support import postgresql
from tests.support.desk import Desk, job_on
from tests.support.driving import give
from tests.support.firm import DAY, order_fields
from tests.support.live import PATIENCE_SECONDS

RIVALS = 8


@pytest.fixture
def config(config, tmp_path):
    """A database of its own, since the control takes its constraints away."""
    if config.database_url:
        with postgresql.new_database() as url:
            yield Config(tmp_path / "own", url)
    else:
        yield config


def at_once(*moves):
    app = current_app._get_current_object()
    gate = threading.Barrier(len(moves), timeout=PATIENCE_SECONDS)

    def run(move):
        with app.app_context():
            gate.wait()
            return move()

    db.session.rollback()
    with ThreadPoolExecutor(len(moves)) as threads:
        return list(threads.map(run, moves))


def book_with_no_lock(firm, shared):
    """Each sees that the slot is free, and only then do they all write. Gives the jobs held."""
    lorries = [firm.lorry(f"L{n}") for n in range(RIVALS)]
    pairs = [{"lorry_id": lorry.id, "driver_id": lorry.driver_id} for lorry in lorries]
    orders = [firm.order() for _ in pairs]
    rows = [
        pair | {shared: pairs[0][shared], "order_id": o.id, "start": o.start, "end": o.end}
        for pair, o in zip(pairs, orders, strict=True)
    ]
    engine, checked = db.engine, threading.Barrier(RIVALS, timeout=PATIENCE_SECONDS)

    def book(row):
        with engine.connect() as connection:
            assert connection.scalar(select(Assignment.id).where(HELD)) is None
            checked.wait()
            try:
                connection.execute(insert(Assignment), row)
                connection.commit()
            except DBAPIError as error:
                # PostgreSQL may refuse one of two writers that wait on each other as a deadlock.
                assert "no_double_booking" in str(error) or "deadlock" in str(error)

    at_once(*(partial(book, row) for row in rows))
    return len(assignments(HELD))


@transaction()
def drop_the_refusal():
    if on_sqlite():
        db.session.execute(text("DROP TRIGGER no_double_booking_on_insert"))
        return
    for holder in ("lorry", "driver"):
        name = f"no_double_booking_of_{holder}"
        db.session.execute(text(f"ALTER TABLE assignments DROP CONSTRAINT {name}"))


@pytest.mark.parametrize("shared", ["lorry_id", "driver_id"])
def test_with_no_lock_the_database_lets_one_of_eight_through(firm, shared):
    assert book_with_no_lock(firm, shared) == 1


def test_control_with_no_lock_and_no_refusal_all_eight_book_the_same_lorry(firm):
    drop_the_refusal()
    assert book_with_no_lock(firm, "lorry_id") == RIVALS


def test_code_that_skips_the_rules_is_refused_in_words(firm):
    lorry = firm.lorry("L1")
    job_on(firm, lorry, "22:00", "03:00")
    with pytest.raises(Conflict, match="book a lorry or a driver twice"):
        give(firm.order("02:00", "04:00", DAY + timedelta(days=1)), lorry)


def test_of_two_planners_who_drag_onto_one_lorry_one_is_told(firm):
    lorry = firm.lorry("L1").id
    drags = [
        partial(Desk(firm, name).client.post, f"/api/v1/orders/{firm.order().id}/move")
        for name in ("Mei", "Raj")
    ]
    answers = at_once(*(partial(drag, json={"version": 0, "lorry_id": lorry}) for drag in drags))
    assert sorted(answer.status_code for answer in answers) == [204, 409]
    assert len(assignments(HELD)) == 1


def test_a_plan_a_drag_late_orders_an_import_and_the_next_days_plan_book_a_lorry_once(firm):
    lorry, next_day = firm.lorry("L1").id, DAY + timedelta(days=1)
    firm.plan()
    night = order_fields("22:00", "03:00")
    early = [firm.order("02:00", "04:00", next_day).id for _ in range(2)]
    requests = [
        (f"/days/{DAY}/plan", None),
        (f"/days/{next_day}/plan", None),
        (f"/orders/{early[0]}/move", {"version": 0, "lorry_id": lorry}),
        *[("/orders", night)] * 3,
    ]
    sheet = (
        f"customer,date,start,end,pickup,dropoff,ton_metres\nB,{DAY},23:00,03:00,Eastern,North,24"
    )
    upload = {"file": (io.BytesIO(sheet.encode()), "orders.csv")}
    answers = at_once(
        partial(firm.client("sales").post, "/api/v1/sheets/orders", data=upload),
        *(
            partial(firm.client("planner").post, f"/api/v1{path}", json=body)
            for path, body in requests
        ),
    )
    assert all(answer.status_code < 300 or answer.status_code == 409 for answer in answers)
    assert len(assignments(HELD)) == 1
