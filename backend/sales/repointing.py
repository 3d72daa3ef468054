"""Moving every reference from one row to another. It reads the schema, so no table is forgotten."""

from sqlalchemy import update

from backend.models.base import Base, Numbered, db


def repoint(old: Numbered, new: Numbered) -> None:
    db.session.flush()
    old_id, new_id = old.id, new.id
    for table in Base.metadata.tables.values():
        for reference in table.foreign_keys:
            if reference.column.table is old.__table__:
                column = reference.parent
                db.session.execute(update(table).where(column == old_id).values({column: new_id}))
    db.session.expire_all()
