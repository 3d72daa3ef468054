"""Number documents in series, and let an invoice keep its jobs' tickets"""

import sqlalchemy as sa
from alembic import op

revision = "0021"
down_revision = "0020"


def upgrade() -> None:
    for name in ("site", "plate", "signer"):
        op.add_column("invoiced_jobs", sa.Column(name, sa.String(), nullable=True))
    op.add_column("invoiced_jobs", sa.Column("ticket", sa.JSON(none_as_null=True), nullable=True))
    op.add_column("invoices", sa.Column("series", sa.String(), server_default="", nullable=False))
    op.add_column("invoices", sa.Column("yearly", sa.Boolean(), server_default="0", nullable=False))
    op.add_column("invoices", sa.Column("number", sa.String(), nullable=True))
    _store_numbers()
    with op.batch_alter_table("invoices") as batch_op:
        batch_op.alter_column("number", existing_type=sa.String(), nullable=False)
        batch_op.drop_constraint(batch_op.f("uq_invoices_kind_sequence"), type_="unique")
        batch_op.create_unique_constraint(
            batch_op.f("uq_invoices_kind_series_sequence"), ["kind", "series", "sequence"]
        )
        batch_op.create_unique_constraint(batch_op.f("uq_invoices_number"), ["number"])


def _store_numbers() -> None:
    bind = op.get_bind()
    rows = bind.execute(sa.text("SELECT id, prefix, sequence FROM invoices"))
    if numbers := [{"id": row.id, "number": f"{row.prefix}{row.sequence:05}"} for row in rows]:
        bind.execute(sa.text("UPDATE invoices SET number = :number WHERE id = :id"), numbers)
