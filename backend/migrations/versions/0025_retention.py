"""Keep what was purged"""

import sqlalchemy as sa
from alembic import op

revision = "0025"
down_revision = "0024"


def upgrade() -> None:
    op.create_table(
        "discarded_files",
        sa.Column("file", sa.String(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("file", name=op.f("pk_discarded_files")),
    )
    op.create_table(
        "purged_contacts",
        sa.Column("order_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["order_id"], ["orders.id"], name=op.f("fk_purged_contacts_order_id")
        ),
        sa.PrimaryKeyConstraint("order_id", name=op.f("pk_purged_contacts")),
    )
