"""Add rate cards and invoices"""

import sqlalchemy as sa
from alembic import op

revision = "billing"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "holidays",
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("day", name=op.f("pk_holidays")),
    )
    op.create_table(
        "rate_cards",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("customer_id", sa.Integer(), nullable=True),
        sa.Column("ton_metres", sa.Double(), nullable=False),
        sa.Column("hourly_rate", sa.BigInteger(), nullable=False),
        sa.Column("minimum_hours", sa.Double(), nullable=False),
        sa.Column("overtime_rate", sa.BigInteger(), nullable=True),
        sa.Column("overtime_after_hours", sa.Double(), nullable=False),
        sa.Column("night_percent", sa.Double(), nullable=False),
        sa.Column("holiday_percent", sa.Double(), nullable=False),
        sa.Column("cancellation_fee", sa.BigInteger(), nullable=False),
        sa.Column("cancellation_hours", sa.Double(), nullable=False),
        sa.Column("tax_percent", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["customer_id"], ["customers.id"], name=op.f("fk_rate_cards_customer_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_rate_cards")),
        sa.UniqueConstraint(
            "customer_id", "ton_metres", name=op.f("uq_rate_cards_customer_id_ton_metres")
        ),
    )
    with op.batch_alter_table("rate_cards", schema=None) as batch_op:
        batch_op.create_index(
            "uq_standard_class",
            ["ton_metres"],
            unique=True,
            sqlite_where=sa.text("customer_id IS NULL"),
            postgresql_where=sa.text("customer_id IS NULL"),
        )
