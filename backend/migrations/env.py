from typing import Literal

from alembic import context
from sqlalchemy import Enum, TypeDecorator

from backend.models.base import Base


def _stored_type(kind: str, item: object, _context: object) -> str | Literal[False]:
    """A migration names plain types only, so that it outlives a change to the models."""
    if kind == "type" and isinstance(item, TypeDecorator):
        return f"sa.{item.impl!r}"
    if kind == "type" and isinstance(item, Enum):
        return f"sa.String({item.length})"
    return False


context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=Base.metadata,
    render_as_batch=True,
    render_item=_stored_type,
)
context.run_migrations()
