"""Add daily checks"""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "defects",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("uuid", sa.String(), nullable=False),
        sa.Column("item", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("note", sa.String(), nullable=False),
        sa.Column("photo", sa.String(), nullable=True),
        sa.Column("reported_by", sa.String(), nullable=False),
        sa.Column("reporter_id", sa.Integer(), nullable=True),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("received_at", sa.DateTime(), nullable=False),
        sa.Column("unlikely_time", sa.Boolean(), nullable=False),
        sa.Column("unsafe_since", sa.DateTime(), nullable=True),
        sa.Column("mended_at", sa.DateTime(), nullable=True),
        sa.Column("lorry_id", sa.Integer(), nullable=True),
        sa.Column("driver_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["driver_id"], ["drivers.id"], name=op.f("fk_defects_driver_id")),
        sa.ForeignKeyConstraint(["lorry_id"], ["lorries.id"], name=op.f("fk_defects_lorry_id")),
        sa.ForeignKeyConstraint(["reporter_id"], ["users.id"], name=op.f("fk_defects_reporter_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_defects")),
        sa.UniqueConstraint("uuid", name=op.f("uq_defects_uuid")),
    )
    with op.batch_alter_table("defects", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_defects_mended_at"), ["mended_at"], unique=False)

    op.create_table(
        "lorry_checks",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("uuid", sa.String(), nullable=False),
        sa.Column("lorry_id", sa.Integer(), nullable=False),
        sa.Column("driver_id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("received_at", sa.DateTime(), nullable=False),
        sa.Column("unlikely_time", sa.Boolean(), nullable=False),
        sa.Column("answers", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["driver_id"], ["drivers.id"], name=op.f("fk_lorry_checks_driver_id")
        ),
        sa.ForeignKeyConstraint(
            ["lorry_id"], ["lorries.id"], name=op.f("fk_lorry_checks_lorry_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_lorry_checks")),
        sa.UniqueConstraint("uuid", name=op.f("uq_lorry_checks_uuid")),
    )
    with op.batch_alter_table("lorry_checks", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_lorry_checks_day"), ["day"], unique=False)

    op.create_table(
        "defect_actions",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("defect_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.String(30), nullable=False),
        sa.Column("by", sa.String(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("note", sa.String(), nullable=True),
        sa.ForeignKeyConstraint(
            ["defect_id"], ["defects.id"], name=op.f("fk_defect_actions_defect_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_defect_actions")),
    )
    with op.batch_alter_table("defect_actions", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_defect_actions_defect_id"), ["defect_id"], unique=False
        )
