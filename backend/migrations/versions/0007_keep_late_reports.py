"""Keep late reports and what a holder last saw"""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.create_table(
        "late_reports",
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("assignment_id", sa.Integer(), nullable=False),
        sa.Column("by", sa.String(), nullable=True),
        sa.Column("received_at", sa.DateTime(), nullable=False),
        sa.Column("event", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("photo_kind", sa.String(30), nullable=True),
        sa.Column("photo_file", sa.String(), nullable=True),
        sa.Column("applied", sa.Boolean(), nullable=True),
        sa.ForeignKeyConstraint(
            ["assignment_id"], ["assignments.id"], name=op.f("fk_late_reports_assignment_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_late_reports")),
    )
    with op.batch_alter_table("late_reports", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_late_reports_assignment_id"), ["assignment_id"], unique=False
        )

    with op.batch_alter_table("assignments", schema=None) as batch_op:
        batch_op.add_column(sa.Column("last_seen", sa.JSON(none_as_null=True), nullable=True))

    with op.batch_alter_table("orders", schema=None) as batch_op:
        batch_op.add_column(
            sa.Column("called_off", sa.Boolean(), server_default="0", nullable=False)
        )
