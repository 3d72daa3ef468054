"""One import as it is saved: what it adds and changes, and the names that it brings in."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Generic, Literal, TypeVar

from pydantic import ValidationError
from sqlalchemy import select

from backend.errors import Refusal
from backend.forms import invalid
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import Driver, Lorry
from backend.models.former_names import FormerName
from backend.models.sales import Customer
from backend.models.subcontracting import Subcontractor
from backend.spelling import match_key
from backend.spreadsheets.answers import PROGRESS_ROWS, Progress
from backend.spreadsheets.sheet import Row, Sheet

# Of each action. The rest are counted.
MOST_SHOWN = 100

Action = Literal["added", "changed", "unchanged"]
Fields = Mapping[str, Any]
Named = TypeVar("Named", Driver, Lorry, Customer, Subcontractor)


@dataclass(frozen=True)
class Change:
    row: int
    action: Action
    name: str
    before: Fields
    after: Fields
    """In the sheet's own columns. Of a changed row, only those that differ."""
    tab: str | None = None


@dataclass
class Run:
    sheet: Sheet
    by: User | None
    dry_run: bool
    progress: Progress
    counts: Counter[Action] = field(default_factory=Counter)
    changes: list[Change] = field(default_factory=list)
    first_day: date | None = None
    """The earliest day whose orders are added to or changed."""
    as_the_form: bool = False

    @property
    def will_save(self) -> bool:
        return not self.dry_run and self.sheet.findings.clear

    def rows(self) -> Iterator[Row]:
        for done, row in enumerate(self.sheet.rows):
            if done % PROGRESS_ROWS == 0:
                self.progress("saving", done, len(self.sheet.rows))
            yield row

    @contextmanager
    def blaming(self, row: Row) -> Iterator[None]:
        """What a form or a use case refuses inside becomes this row's faults."""
        try:
            yield
        except (Refusal, ValidationError) as error:
            refusal = error if isinstance(error, Refusal) else invalid(error)
            for name, fault in refusal.fields.items() or [("", refusal.message)]:
                self.sheet.refuse(row, name.partition(".")[0] or None, fault)

    def refuse_repeats(self, column: str, key: Callable[[Fields], Hashable | None]) -> None:
        first: dict[Hashable, Row] = {}
        for row in self.sheet.rows:
            if (found := key(row.values)) and (other := first.setdefault(found, row)) is not row:
                self.sheet.refuse_repeat(row, column, other)

    def count(self, row: Row, name: str, before: Fields | None, after: Fields) -> Action:
        """`before` is None for a new record."""
        old = before or {}
        differing = {n: value for n, value in after.items() if value != old.get(n)}
        action: Action = "added" if before is None else "changed" if differing else "unchanged"
        self.counts[action] += 1
        if action != "unchanged" and self.counts[action] <= MOST_SHOWN:
            was = {n: old[n] for n in differing if n in old}
            self.changes.append(Change(row.number, action, name, was, differing, row.tab))
        return action


class Register(Generic[Named]):
    """All the records of one kind by name, loaded once however long the sheet."""

    def __init__(self, model: type[Named], spelt_in: str) -> None:
        self._model: type[Named] = model
        self._spelt_in = spelt_in
        self._records: dict[str, Named] = {r.key: r for r in db.session.scalars(select(model))}
        if model is Customer:
            for key, kept in db.session.execute(select(FormerName.key, model).join(model)):
                self._records.setdefault(key, kept)
        self.added: list[str] = []

    def find(self, name: str) -> Named | None:
        return self._records.get(match_key(name))

    def spelling(self, name: str) -> str:
        """The company's own, or the sheet's for a name that it does not know."""
        return getattr(self.find(name), self._spelt_in, name)

    def called(self, name: str) -> Named:
        """Adds the record if the name is new."""
        if (record := self.find(name)) is None:
            record = self._model(key=match_key(name), **{self._spelt_in: name})
            self._records[record.key] = record
            self.added.append(name)
            db.session.add(record)
        return record


def name_key(column: str) -> Callable[[Fields], str]:
    return lambda values: match_key(values.get(column) or "")


def fields_of(record: object, names: Fields | tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names}


def given(row: Row, names: tuple[str, ...], blanks: Fields) -> dict[str, Any]:
    """These columns, where the sheet has them. `blanks` says what an empty cell stands for."""
    return {
        name: blanks.get(name) if row.values[name] is None else row.values[name]
        for name in names
        if name in row.values
    }
