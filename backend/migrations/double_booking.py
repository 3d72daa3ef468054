"""The database's own refusal of a double booking."""

from alembic import op

_SQLITE_TRIGGER = """
CREATE TRIGGER no_double_booking_on_{name} BEFORE {change} ON assignments
WHEN NEW.released_at IS NULL
BEGIN
  SELECT RAISE(ABORT, 'no_double_booking') FROM assignments AS other
  WHERE (other.lorry_id = NEW.lorry_id AND other."end" > NEW.start
         OR other.driver_id = NEW.driver_id AND other."end" > NEW.start)
    AND other.start < NEW."end" AND other.released_at IS NULL AND other.id IS NOT NEW.id;
END
"""
# A one-number range stands in for equality, which would need the btree_gist extension.
_POSTGRESQL_CONSTRAINT = """
ALTER TABLE assignments ADD CONSTRAINT no_double_booking_of_{holder} EXCLUDE USING gist
  (int4range({holder}_id, {holder}_id, '[]') WITH &&, tsrange(start, "end") WITH &&)
  WHERE (released_at IS NULL AND {holder}_id IS NOT NULL)
"""


def refuse_double_bookings() -> None:
    if op.get_bind().dialect.name == "sqlite":
        update = 'UPDATE OF lorry_id, driver_id, start, "end", released_at'
        for name, change in (("insert", "INSERT"), ("update", update)):
            op.execute(_SQLITE_TRIGGER.format(name=name, change=change))
    else:
        for holder in ("lorry", "driver"):
            op.execute(_POSTGRESQL_CONSTRAINT.format(holder=holder))
