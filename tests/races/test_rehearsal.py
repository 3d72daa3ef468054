"""A rehearsal does real work beside a writer. The controls show that a transaction cannot."""

import threading
from concurrent.futures import wait

import pytest
from sqlalchemy import delete, event, insert, select, text, update
from sqlalchemy.exc import IntegrityError

from backend import rehearsal as rehearsing
from backend.database import after_commit, transaction
from backend.dispatching.holdings import holding
from backend.errors import Conflict
from backend.fleet.lorries import LorryForm, add_lorry, change_lorry
from backend.models.base import Base, db
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver, Lorry
from backend.models.notifications import OutboxMessage
from backend.models.sales import Order
from backend.rehearsal import rehearsal
from backend.safety.watch import asking_first, holds_to_come
from backend.sales.order_form import OrderForm
from backend.sales.orders import change_order
from tests.support.driving import give
from tests.support.firm import at, order_fields
from tests.support.live import PATIENCE_SECONDS
from tests.support.writers import another_process_writing


def everything():
    db.session.rollback()
    return {table: db.session.execute(select(table)).all() for table in Base.metadata.sorted_tables}


def plates():
    return sorted(db.session.scalars(select(Lorry.plate)))


def add(plate):
    add_lorry(LorryForm(plate=plate, driver=f"Driver of {plate}", ton_metres=30), None)


def move(order, start, end):
    change_order(order, OrderForm(**order_fields(start, end)), None)


def test_use_cases_run_beside_a_writer_and_leave_nothing(firm, lorry, order, beside):
    firm.phone("driver", "D1")
    order_id, lorry_id, ref, called = order.id, lorry.id, order.ref, threading.Event()

    def rehearse():
        with rehearsal():
            after_commit(called.set)
            move(moved := db.session.get(Order, order_id), "13:00", "15:00")
            weaker = LorryForm(plate="L1", driver="D1", ton_metres=20)
            change_lorry(db.session.get(Lorry, lorry_id), weaker, None)
            add("L2")
            holds = [*map(str, holds_to_come())]
            db.session.expire_all()
            told = db.session.scalars(select(OutboxMessage.id)).all()
            return holding(moved).start, holds, plates(), len(told)

    before = everything()
    with another_process_writing():
        start, holds, fleet, told = beside(rehearse).result(PATIENCE_SECONDS)
    assert (start, fleet) == (at("13:00"), ["L1", "L2"])
    assert holds == [f"{ref} goes on hold. Needs 24 t·m; the crane is 20 t·m."]
    assert told > len(before[OutboxMessage.__table__])
    assert everything() == before
    assert not called.is_set()


def test_a_merge_is_previewed_beside_a_writer(firm, order, beside):
    office, kept = firm.client("admin"), firm.customer("Acme Ltd")
    path = f"/api/v1/customers/{order.customer_id}/merge?into={kept.id}"
    before = everything()
    with another_process_writing():
        answer = beside(office.get, path).result(PATIENCE_SECONDS)
    assert answer.json["moving"]["orders"] == 1
    assert everything() == before


def test_control_a_transaction_waits_for_a_writer(lorry, beside):
    with another_process_writing():
        adding = beside(add, "L2")
        assert wait([adding], timeout=0.5).not_done
    adding.result(PATIENCE_SECONDS)


def test_a_write_goes_through_during_a_rehearsal_which_does_not_see_it(lorry, beside):
    with rehearsal():
        add("L2")
        # The same plate, which is unique.
        beside(add, "L2").result(PATIENCE_SECONDS)
        beside(add, "L3").result(PATIENCE_SECONDS)
        assert plates() == ["L1", "L2"]
    assert plates() == ["L1", "L2", "L3"]


def test_control_a_write_waits_for_a_transaction(lorry, beside):
    with transaction():
        adding = beside(add, "L2")
        assert wait([adding], timeout=0.5).not_done
    adding.result(PATIENCE_SECONDS)


def test_the_database_refuses_as_ever_and_refused_rows_do_not_copy_again(firm, lorry, order):
    give(later := firm.order("14:00", "16:00"), lorry)
    said = []
    clash = update(Assignment).filter_by(order_id=later.id).values(start=at("10:00"))
    with another_process_writing(), rehearsal():
        connection = db.session.connection()
        event.listen(connection, "before_cursor_execute", lambda *call: said.append(call[2]))
        for _ in range(4):
            with (
                pytest.raises(IntegrityError, match="no_double_booking"),
                db.session.begin_nested(),
            ):
                db.session.execute(clash)
        assert sum("CREATE TEMP TABLE" in statement for statement in said) == 2
        move(later, "15:00", "17:00")
        db.session.expire_all()
        assert holding(later).start == at("15:00")


def test_every_table_can_be_copied_and_written_in_bulk(order):
    before = everything()
    with another_process_writing(), rehearsal():
        # Often enough for PostgreSQL's driver to prepare the query.
        assert [plates() for _ in range(8)] == [["L1"]] * 8
        for table in Base.metadata.sorted_tables:
            db.session.execute(delete(table))
        db.session.execute(insert(Driver), [{"code": code, "key": code} for code in "ab"])
        assert (plates(), sorted(db.session.scalars(select(Driver.code)))) == ([], ["a", "b"])
    assert everything() == before


def test_what_settling_refuses_is_refused_and_later_work_is_real(lorry, order):
    with pytest.raises(Conflict, match="goes on hold"), asking_first(True), rehearsal():
        change_lorry(lorry, LorryForm(plate="L1", driver="D1", ton_metres=20), None)
    with pytest.raises(IntegrityError, match=r"(?i)foreign key"), transaction():
        db.session.execute(delete(Driver))
    with transaction():
        add("L2")
        with pytest.raises(RuntimeError), rehearsal():
            pass
    assert (plates(), lorry.ton_metres) == (["L1", "L2"], 50)


@pytest.mark.cluster
def test_a_role_that_may_not_make_temporary_tables_rehearses_under_the_lock(
    lorry, beside, monkeypatch
):
    monkeypatch.setattr(rehearsing, "_MAY_COPY", text("SELECT false"))
    with rehearsal():
        add("L2")
        adding = beside(add, "L3")
        assert wait([adding], timeout=0.5).not_done
    adding.result(PATIENCE_SECONDS)
    assert plates() == ["L1", "L3"]
