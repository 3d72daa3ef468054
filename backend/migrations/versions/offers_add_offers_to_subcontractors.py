"""Add offers to subcontractors"""

import sqlalchemy as sa
from alembic import op

revision = "offers"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "offers",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("order_id", sa.Integer(), nullable=False),
        sa.Column("subcontractor_id", sa.Integer(), nullable=False),
        sa.Column("assignment_id", sa.Integer(), nullable=True),
        sa.Column("ton_metres", sa.Double(), nullable=False),
        sa.Column("price", sa.BigInteger(), nullable=False),
        sa.Column("terms", sa.String(), nullable=True),
        sa.Column("token", sa.String(), nullable=False),
        sa.Column("state", sa.String(30), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("sent_at", sa.DateTime(), nullable=True),
        sa.Column("expires_at", sa.DateTime(), nullable=True),
        sa.Column("seen_at", sa.DateTime(), nullable=True),
        sa.Column("unreachable", sa.Boolean(), nullable=False),
        sa.Column("closed_at", sa.DateTime(), nullable=True),
        sa.Column("by_phone", sa.Boolean(), nullable=False),
        sa.Column("reason", sa.String(), nullable=True),
        sa.ForeignKeyConstraint(
            ["assignment_id"], ["assignments.id"], name=op.f("fk_offers_assignment_id")
        ),
        sa.ForeignKeyConstraint(["order_id"], ["orders.id"], name=op.f("fk_offers_order_id")),
        sa.ForeignKeyConstraint(
            ["subcontractor_id"], ["subcontractors.id"], name=op.f("fk_offers_subcontractor_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_offers")),
        sa.UniqueConstraint("assignment_id", name=op.f("uq_offers_assignment_id")),
        sa.UniqueConstraint("token", name=op.f("uq_offers_token")),
    )
    with op.batch_alter_table("offers", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_offers_order_id"), ["order_id"], unique=False)
        batch_op.create_index(
            batch_op.f("ix_offers_state_expires_at"), ["state", "expires_at"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_offers_subcontractor_id_state"),
            ["subcontractor_id", "state"],
            unique=False,
        )
        batch_op.create_index(
            "uq_live_offer",
            ["order_id"],
            unique=True,
            sqlite_where=sa.text("state IN ('held', 'open')"),
            postgresql_where=sa.text("state IN ('held', 'open')"),
        )

    with op.batch_alter_table("subcontractors", schema=None) as batch_op:
        batch_op.add_column(sa.Column("language", sa.String(), nullable=True))
