"""Add payments, and make them from the invoices that were marked paid"""

from collections import defaultdict
from datetime import UTC, date
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from alembic import op

revision = "0020"
down_revision = "0019"

_PAID = "Invoice {number} marked paid."
_REFUNDED = "Invoice {number} marked refunded."
_UNPAID = "Invoice {number} marked unpaid."
_CREDITED = "Credit note {number} issued."


class _Mark(NamedTuple):
    amount: int
    day: date
    by: str | None = None


def upgrade() -> None:
    payments = op.create_table(
        "payments",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("customer_id", sa.Integer(), nullable=False),
        sa.Column("currency", sa.String(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("unallocated", sa.BigInteger(), nullable=False),
        sa.Column("paid_on", sa.Date(), nullable=False),
        sa.Column("reference", sa.String(), nullable=True),
        sa.Column("recorded_by", sa.String(), nullable=True),
        sa.Column("reversed_on", sa.Date(), nullable=True),
        sa.Column("mistake", sa.Boolean(), server_default="0", nullable=False),
        sa.Column("reversed_by", sa.String(), nullable=True),
        sa.Column("reversal_reason", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("request_key", sa.String(), nullable=True),
        sa.Column("request_digest", sa.String(), nullable=True),
        sa.ForeignKeyConstraint(
            ["customer_id"], ["customers.id"], name=op.f("fk_payments_customer_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_payments")),
        sa.UniqueConstraint("request_key", name=op.f("uq_payments_request_key")),
    )
    op.create_index(op.f("ix_payments_customer_id"), "payments", ["customer_id"])
    allocations = op.create_table(
        "payment_allocations",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("payment_id", sa.Integer(), nullable=False),
        sa.Column("invoice_id", sa.Integer(), nullable=True),
        sa.Column("refund_id", sa.Integer(), nullable=True),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(
            ["invoice_id"], ["invoices.id"], name=op.f("fk_payment_allocations_invoice_id")
        ),
        sa.ForeignKeyConstraint(
            ["payment_id"], ["payments.id"], name=op.f("fk_payment_allocations_payment_id")
        ),
        sa.ForeignKeyConstraint(
            ["refund_id"], ["payments.id"], name=op.f("fk_payment_allocations_refund_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_payment_allocations")),
    )
    for name in ("invoice_id", "payment_id", "refund_id"):
        op.create_index(op.f(f"ix_payment_allocations_{name}"), "payment_allocations", [name])
    _make_payments(payments, allocations)


def _make_payments(payments: sa.Table, allocations: sa.Table) -> None:
    bind = op.get_bind()
    stored = sa.text(
        "SELECT id, prefix, sequence, customer_id, currency, issued_on, total, corrects_id, paid,"
        " paid_on, payment_reference FROM invoices ORDER BY id"
    )
    documents = bind.execute(stored.columns(issued_on=sa.Date, paid_on=sa.Date)).all()
    trail = _marks_in_trail(documents)
    for invoice in documents:
        marks = trail[invoice.id]
        if sum(mark.amount for mark in marks) != invoice.paid:
            marks = [_Mark(invoice.paid, invoice.issued_on)] if invoice.paid else []
        last_paid = next((mark for mark in reversed(marks) if mark.amount > 0), None)
        for mark in marks:
            day = (invoice.paid_on if mark is last_paid else None) or mark.day
            added = payments.insert().values(
                customer_id=invoice.customer_id,
                currency=invoice.currency,
                amount=mark.amount,
                unallocated=0,
                paid_on=day,
                reference=invoice.payment_reference if mark is last_paid else None,
                recorded_by=mark.by,
            )
            bind.execute(
                allocations.insert().values(
                    payment_id=bind.execute(added.returning(payments.c.id)).scalar_one(),
                    invoice_id=invoice.id,
                    amount=mark.amount,
                    day=max(day, invoice.issued_on),
                )
            )


def _marks_in_trail(documents: Any) -> dict[int, list[_Mark]]:
    """An invoice kept only what was paid net of refunds. The audit trail tells the two apart."""
    bind = op.get_bind()
    settings = sa.table("settings", sa.column("key"), sa.column("value", sa.JSON))
    company = bind.scalar(sa.select(settings.c.value).where(settings.c.key == "company")) or {}
    zone = ZoneInfo(company.get("time_zone", "Asia/Hong_Kong"))
    numbered = {(bool(d.corrects_id), f"{d.prefix}{d.sequence:05}"): d for d in documents}
    charged = {document.id: document.total for document in documents}
    marks: dict[int, list[_Mark]] = defaultdict(list)
    trail = sa.text(
        'SELECT "at", "by", message FROM audit_entries WHERE order_id IS NULL ORDER BY id'
    )
    for entry in bind.execute(trail.columns(at=sa.DateTime, message=sa.JSON)):
        said = entry.message["template"]
        if said not in (_PAID, _REFUNDED, _UNPAID, _CREDITED):
            continue
        document = numbered.get((said == _CREDITED, entry.message["values"]["number"]))
        if document is None:
            continue
        if said == _CREDITED:
            charged[document.corrects_id] += document.total
        elif said == _UNPAID:
            marks[document.id].clear()
        elif owed := charged[document.id] - sum(mark.amount for mark in marks[document.id]):
            day = entry.at.replace(tzinfo=UTC).astimezone(zone).date()
            marks[document.id].append(_Mark(owed, day, entry.by))
    return marks
