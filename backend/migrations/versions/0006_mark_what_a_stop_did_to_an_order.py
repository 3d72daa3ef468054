"""Mark what a stop did to an order"""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    with op.batch_alter_table("assignments", schema=None) as batch_op:
        batch_op.add_column(sa.Column("hold_relayed_at", sa.DateTime(), nullable=True))

    with op.batch_alter_table("change_requests", schema=None) as batch_op:
        batch_op.add_column(sa.Column("stop_mark", sa.String(30), nullable=True))

    with op.batch_alter_table("orders", schema=None) as batch_op:
        batch_op.add_column(sa.Column("stop_mark", sa.String(30), nullable=True))
        batch_op.create_index(batch_op.f("ix_orders_stop_mark"), ["stop_mark"], unique=False)
