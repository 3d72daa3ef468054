"""Where the product keeps copies of what was typed about people, and rewriting them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, bindparam, null, select, update
from sqlalchemy.orm import InstrumentedAttribute

from backend.models.base import db
from backend.models.company import Alert, AuditEntry
from backend.models.dispatch import Assignment, JobEvent, LateReport
from backend.models.payments import Payment
from backend.models.planning import PlanVersion
from backend.models.quotes import Quotation
from backend.models.sales import ChangeRequest, Order

GONE = "[…]"
"""In place of words that were removed. It reads the same in either language."""
Column = InstrumentedAttribute[Any]

OF_AN_ORDER: tuple[Column, ...] = (
    *(AuditEntry.message, Alert.message, ChangeRequest.changes, ChangeRequest.wording),
    *(Assignment.news, Assignment.last_seen, Assignment.hold_reason),
    *(JobEvent.details, LateReport.event, Order.out_reason, Order.hold_reason),
    *(Quotation.form, Quotation.fault),
)
OF_NO_ORDER: tuple[Column, ...] = (PlanVersion.why, PlanVersion.before, Payment.reversal_reason)


@dataclass(frozen=True)
class Edit:
    column: Column
    row_id: object
    value: object


def order_of(column: Column) -> Any:
    """The column, or null, that `rewritten` gives as a row's order."""
    table = column.class_
    if table in (JobEvent, LateReport):
        return Assignment.order_id
    return Order.id if table is Order else getattr(table, "order_id", null())


def rewritten(
    column: Column, where: ColumnElement[bool], rewrite: Callable[[Any, int | None], object]
) -> Iterator[Edit]:
    """Only reads. `rewrite` gets each value and the id of its order."""
    table = column.class_
    rows = select(table.id, column, order_of(column)).select_from(table)
    if table in (JobEvent, LateReport):
        rows = rows.join(Assignment)
    for row_id, old, order_id in db.session.execute(rows.where(column.is_not(None), where)).all():
        if (new := rewrite(old, order_id)) != old:
            yield Edit(column, row_id, new)


def save(edits: Iterable[Edit]) -> None:
    """Past the session, so that no hold is reviewed and nobody is told of a change to a job."""
    db.session.flush()
    by_column = defaultdict(list)
    for edit in edits:
        by_column[edit.column].append({"row_id": edit.row_id, "new": edit.value})
    for column, rows in by_column.items():
        table = column.class_.__table__
        one_row = update(table).where(table.c.id == bindparam("row_id"))
        db.session.execute(one_row.values({column.key: bindparam("new", type_=column.type)}), rows)
    db.session.expire_all()
