"""Keep letters about bills"""

import sqlalchemy as sa
from alembic import op

revision = "0019"
down_revision = "0018"


def upgrade() -> None:
    op.create_table(
        "bill_letters",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(30), nullable=False),
        sa.Column("customer_id", sa.Integer(), nullable=False),
        sa.Column("message_id", sa.Integer(), nullable=False),
        sa.Column("options", sa.JSON(none_as_null=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["customer_id"], ["customers.id"], name=op.f("fk_bill_letters_customer_id")
        ),
        sa.ForeignKeyConstraint(
            ["message_id"], ["outbox.id"], name=op.f("fk_bill_letters_message_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_bill_letters")),
        sa.UniqueConstraint("message_id", name=op.f("uq_bill_letters_message_id")),
    )
    with op.batch_alter_table("bill_letters", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_bill_letters_customer_id"), ["customer_id"], unique=False
        )

    op.create_table(
        "bill_letter_invoices",
        sa.Column("letter_id", sa.Integer(), nullable=False),
        sa.Column("invoice_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["invoice_id"], ["invoices.id"], name=op.f("fk_bill_letter_invoices_invoice_id")
        ),
        sa.ForeignKeyConstraint(
            ["letter_id"], ["bill_letters.id"], name=op.f("fk_bill_letter_invoices_letter_id")
        ),
        sa.PrimaryKeyConstraint("letter_id", "invoice_id", name=op.f("pk_bill_letter_invoices")),
    )
    with op.batch_alter_table("bill_letter_invoices", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_bill_letter_invoices_invoice_id"), ["invoice_id"], unique=False
        )
