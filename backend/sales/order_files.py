"""Adding and removing an order's files, such as a lift plan, a permit or a site map."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO

from sqlalchemy import select

from backend.company import audit
from backend.company.hints import hint_order
from backend.company.photo_files import discard, photo_folder
from backend.database import transaction
from backend.dispatching.assignments import amend
from backend.dispatching.holdings import holdings
from backend.dispatching.job_facts import files_of
from backend.dispatching.last_seen import before_edit
from backend.dispatching.notices import hint_holder, trip_text
from backend.errors import Conflict, Forbidden, Invalid, Refusal
from backend.fleet.scans import store_scan
from backend.models.accounts import Role, User, is_customer
from backend.models.base import db
from backend.models.order_files import OrderFile
from backend.models.sales import CLOSED, Order, Status
from backend.notifications.outbox import Notice
from backend.notifications.planners import tell_planners
from backend.sales.orders import before_cutoff, refuse_if_closed
from backend.spelling import tidy
from scheduler_engine import Message

MOST_FILES = 10
"""On one order, with its hire's. A driver's phone fetches them all."""
_LONGEST_NAME = 80
_SUFFIXES = ("pdf", "jpg", "jpeg", "png", "webp")


def files_for(order: Order, user: User | None) -> list[OrderFile]:
    """An order can move to another customer, who must not read the last one's papers."""
    files = files_of(order)
    if user and user.role == Role.CUSTOMER:
        return [file for file in files if file.customer_id == user.customer_id]
    return files


def add_file(
    order: Order, upload: IO[bytes], name: str, by: User | None, whole_hire: bool = True
) -> None:
    """A file that is there already stays as it is, or widens to the whole hire."""
    # The file comes first, and outside the transaction: decoding must hold up no other writer.
    stored = store_scan(upload)
    with transaction():
        hire_id = order.hire_id if whole_hire else None
        orders = _orders_with(order, hire_id)
        if is_customer(by):
            if any(each.customer_id != order.customer_id for each in orders):
                raise Invalid.of({"whole_hire": Message("Only the office can set this.")})
            if all(each.status in CLOSED for each in orders):
                refuse_if_closed(order)
        # What another customer brought does not count, since this one could not read it.
        copies = {
            file
            for each in orders
            for file in files_of(each)
            if (file.file, file.customer_id) == (stored, order.customer_id)
        }
        if any(copy.hire_id or hire_id is None for copy in copies):
            return
        file = OrderFile(
            order_id=None if hire_id else order.id,
            hire_id=hire_id,
            customer_id=order.customer_id,
            from_customer=is_customer(by) and all(copy.from_customer for copy in copies),
            name=_name_of(name),
            file=stored,
            by=by.username if by else None,
        )
        _refuse_one_too_many(orders, stored)
        with _telling(orders, Message("Added a file: {name}", name=file.name), by):
            for copy in copies:
                db.session.delete(copy)
            db.session.add(file)
        if is_customer(by):
            _tell_planners_if_late(orders)


@transaction()
def remove_file(order: Order, digest: str, by: User | None) -> None:
    """One of a hire's leaves all its orders. One that is gone already is no fault."""
    for file in [file for file in files_for(order, by) if file.digest == digest]:
        if refusal := why_not_remove(file, order, by):
            raise refusal
        said = Message("Removed a file: {name}", name=file.name)
        with _telling(_orders_with(order, file.hire_id), said, by):
            discard(file.file)
            db.session.delete(file)


def why_not_remove(file: OrderFile, order: Order, by: User | None) -> Refusal | None:
    """Past the cut-off a crew may be counting on it, and after the job it is the record."""
    if not is_customer(by):
        return None
    if not file.from_customer:
        return Forbidden(Message("The office added this file. Ask them to remove it."))
    orders = _orders_with(order, file.hire_id)
    live = [each for each in orders if each.status != Status.CANCELLED]
    if not (live and all(map(before_cutoff, live))):
        text = Message("It is too late to remove this file yourself. Ask the office.")
        return Conflict(text, code="after-cutoff")
    return None


def lost_files() -> list[OrderFile]:
    """Those that are not on the disk."""
    files, folder = db.session.scalars(select(OrderFile).order_by(OrderFile.id)), photo_folder()
    return [file for file in files if not (folder / file.file).is_file()]


def _orders_with(order: Order, hire_id: int | None) -> Sequence[Order]:
    if hire_id is None:
        return [order]
    return db.session.scalars(select(Order).filter_by(hire_id=hire_id).order_by(Order.start)).all()


def _name_of(filename: str) -> str:
    """Without its ending, which a download takes from what the file really is."""
    stem, dot, suffix = filename.rpartition(".")
    name = stem if dot and suffix.lower() in _SUFFIXES else filename
    readable = "".join(c if c.isprintable() and c not in "/\\" else " " for c in name)
    return tidy(readable)[:_LONGEST_NAME] or "-"


def _refuse_one_too_many(orders: Sequence[Order], stored: str) -> None:
    for order in orders:
        if len({file.file for file in files_of(order)} | {stored}) > MOST_FILES:
            fault = Message(
                "{ref} has {limit} files, which is the most. Remove one first.",
                ref=order.ref,
                limit=MOST_FILES,
            )
            raise Invalid.of({"file": fault})


@contextmanager
def _telling(orders: Sequence[Order], said: Message, by: User | None) -> Iterator[None]:
    held = holdings(orders).values()
    to_do = [job.order for job in held if job.order.status not in CLOSED]
    for order in to_do:
        before_edit(order)
    yield
    db.session.flush()
    audit.record_each(said, by, [order.id for order in orders])
    for order in to_do:
        amend(order)
    for job in held:
        hint_holder(job)
    for order in orders:
        hint_order(order)


def _tell_planners_if_late(orders: Sequence[Order]) -> None:
    """A permit often comes last, so it is taken. But a new lift plan can be a new job."""
    if late := next((o for o in orders if o.status not in CLOSED and not before_cutoff(o)), None):
        title = Message(
            "{customer} added a file to {ref} after the cut-off",
            customer=late.customer.name,
            ref=late.ref,
        )
        body = trip_text(late, late.start)
        tell_planners(Notice(title, body, f"/orders/{late.id}", f"file-{late.id}"))
