"""What a draft did to its copy of one table, and doing the same to the real one in bulk."""

from collections.abc import Iterable

from sqlalchemy import Connection, Table

from backend.rehearsal import START_EMPTY

# What a tap may change in a row that the draft changes too. Where both did, the draft's stands.
_TAPPED = {
    "orders": {"status", "customer_told"},
    "assignments": {
        *("step", "delay_minutes", "on_site_at", "done_at", "received_at", "escalated_at")
    },
    "alerts": {"cleared_at"},
}
# Taps and housekeeping add to these too, so the draft's rows move up past theirs.
RENUMBERED = {"alerts", "audit_entries", "hints", "outbox"}
_BOOKING = {"lorry_id", "driver_id", "start", "end", "released_at"}


class Overtaken(Exception):
    """The draft cannot be saved. `for_good` says that another would fare no better."""

    def __init__(self, for_good: bool = False) -> None:
        self.for_good = for_good


class Difference:
    """Made on the draft's snapshot, where it replaces the copy with two small temporary tables.

    `was` has the rows that are changed or deleted, as they were. `new` has those that are changed
    or added. The names in its SQL all come from the models.
    """

    def __init__(self, connection: Connection, table: Table) -> None:
        self.table, self._run = table, connection.exec_driver_sql
        self._dialect, name = connection.dialect, table.name
        self._on_sqlite = self._dialect.name == "sqlite"
        self._real, self._was, self._new = f'"{name}"', f"was_{name}", f"new_{name}"
        self._columns = table.columns.keys()
        real = f'"{self._dialect.default_schema_name}"."{name}"'
        copy = f'{"temp" if self._on_sqlite else "pg_temp"}."{name}"'
        if name in START_EMPTY:
            real = f"(SELECT * FROM {real} LIMIT 0)"
        keys = ", ".join(f'"{key.name}"' for key in table.primary_key)
        for made, source, other in ((self._was, real, copy), (self._new, copy, real)):
            # Where the other has no such row, its key differs by being null.
            self._run(
                f"CREATE TEMP TABLE {made} AS SELECT a.* FROM {source} a LEFT JOIN {other} b"
                f" ON {self._same_row('a', 'b')} WHERE {self._differ('a', 'b', self._columns)}"
            )
            self._run(f"CREATE UNIQUE INDEX {made}_key ON {made} ({keys})")
            if not self._on_sqlite:
                self._run(f"ANALYZE {made}")
        self._run(f"DROP TABLE {copy}")
        self._pairs = f"{self._new} new JOIN {self._was} was ON {self._same_row('new', 'was')}"
        self._added = f"{self._new} new WHERE {self._not_in(self._was, 'new')}"
        self._deleted = f"{self._was} was WHERE {self._not_in(self._new, 'was')}"
        self._adds, self._deletes = self._any(self._added), self._any(self._deleted)
        self._changed = [
            column
            for column in (self._columns if self._any(self._pairs) else ())
            if self._any(f"{self._pairs} WHERE {self._differ('new', 'was', [column])}")
        ]

    def __bool__(self) -> bool:
        return bool(self._changed or self._adds or self._deletes)

    def ids(self) -> set[int]:
        """Of the rows that it changes or adds."""
        return set(self._run(f"SELECT id FROM {self._new}").scalars())

    def change_and_add(self) -> None:
        self._check()
        if self._changed:
            self._change()
        if self._adds:
            self._add()

    def delete(self) -> None:
        """Last, so that the foreign keys cascade to whatever the draft added."""
        if self._deletes:
            keys = ", ".join(f'"{key.name}"' for key in self.table.primary_key)
            self._run(
                f"DELETE FROM {self._real} WHERE ({keys}) IN (SELECT {keys} FROM {self._deleted})"
            )

    def _check(self) -> None:
        fixed = [name for name in self._columns if name not in _TAPPED.get(self.table.name, ())]
        if self._any(
            f"{self._was} was LEFT JOIN {self._real} live ON {self._same_row('live', 'was')}"
            f" WHERE {self._differ('live', 'was', fixed)}"
        ):
            raise Overtaken

    def _change(self) -> None:
        def new_if_changed(name: str, *others: str) -> str:
            changed = self._differ("new", "was", [name, *others])
            return f'CASE WHEN {changed} THEN new."{name}" ELSE {self._real}."{name}" END'

        tapped = _TAPPED.get(self.table.name, ())
        values = {n: new_if_changed(n) if n in tapped else f'new."{n}"' for n in self._changed}
        if self.table.name == "assignments" and "changed_at" in values:
            # A phone that said meanwhile that it has the job, has it as it was.
            values["received_at"] = new_if_changed("received_at", "changed_at")
        if self.table.name == "assignments" and not _BOOKING.isdisjoint(values):
            # Double bookings are refused row by row, so all are released before any is booked.
            self._update({"released_at": "was.start"}, self._differ("new", "was", _BOOKING))
            values["released_at"] = "new.released_at"
        self._update(values)

    def _update(self, values: dict[str, str], where: str = "true") -> None:
        setting = ", ".join(f'"{name}" = {value}' for name, value in values.items())
        self._run(
            f"UPDATE {self._real} SET {setting} FROM {self._pairs}"
            f" WHERE {self._same_row(self._real, 'new')} AND ({where})"
        )

    def _add(self) -> None:
        values, shift = {name: f'"{name}"' for name in self._columns}, 0
        if self.table.name in RENUMBERED:
            first = self._run(f"SELECT min(id) FROM {self._added}").scalar_one()
            taken = self._run(f"SELECT coalesce(max(id), 0) FROM {self._real}").scalar_one()
            shift = max(0, taken + 1 - first)
            values["id"] = f"id + {shift}"
        names = ", ".join(f'"{name}"' for name in values)
        self._run(
            f"INSERT INTO {self._real} ({names})"
            f" SELECT {', '.join(values.values())} FROM {self._added}"
        )
        # Otherwise the ids came from the real table's own sequence.
        if shift and not self._on_sqlite:
            sequence = f"pg_get_serial_sequence('{self.table.name}', 'id')"
            highest = f"greatest(max(id), nextval({sequence}))"
            self._run(f"SELECT setval({sequence}, {highest}) FROM {self._real}")

    def _any(self, rows: str) -> bool:
        return self._run(f"SELECT 1 FROM {rows} LIMIT 1").first() is not None

    def _same_row(self, a: str, b: str) -> str:
        return " AND ".join(
            f'{a}."{key.name}" = {b}."{key.name}"' for key in self.table.primary_key
        )

    def _not_in(self, table: str, row: str) -> str:
        return f"NOT EXISTS (SELECT 1 FROM {table} other WHERE {self._same_row('other', row)})"

    def _differ(self, a: str, b: str, names: Iterable[str]) -> str:
        def differs(name: str) -> str:
            if self._on_sqlite:
                return f'{a}."{name}" IS NOT {b}."{name}"'
            # PostgreSQL cannot compare JSON.
            cast = "::text" * (self.table.c[name].type.compile(self._dialect) == "JSON")
            return f'{a}."{name}"{cast} IS DISTINCT FROM {b}."{name}"{cast}'

        return " OR ".join(map(differs, names))
