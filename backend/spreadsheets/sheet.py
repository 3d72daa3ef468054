"""A table on its way to being records: its rows, and what has been found of them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from backend.spelling import tidy
from backend.spreadsheets.columns import Column
from backend.spreadsheets.files.grid import Cell, cell_text
from backend.spreadsheets.findings import Findings, Question, listed, row_numbers
from backend.spreadsheets.headings import Heading
from scheduler_engine import Message

SKIP: Mapping[str, Message] = {"skip": Message("Leave those rows out")}
# Remembered in place of a day that was the title's own.
TITLE_DAY = "title"


@dataclass(frozen=True)
class Origin:
    """What a row's place and look say of it."""

    tab: str | None = None
    """Where several were read."""
    titles: tuple[str, ...] = ()
    banner: str | None = None
    """The last one above it that names a day."""
    remark: str | None = None
    """A later line that names a day too, but is not plainly a banner."""
    mark: str | None = None
    at_night: bool = False


@dataclass
class Row:
    number: int
    cells: list[Cell]
    values: dict[str, Any] = field(default_factory=dict)
    """By column name. None is an empty cell; a column that the sheet lacks is not here."""
    wrong: tuple[str, ...] = ()
    """The columns already refused, so that one slip is reported once."""
    origin: Origin = Origin()

    @property
    def tab(self) -> str | None:
        return self.origin.tab

    @property
    def start(self) -> object:
        """As it was read, from its own column or from one of hours."""
        return self.values.get("start") or (self.values.get("hours") or [None])[0]


@dataclass
class Sheet:
    findings: Findings
    headings: list[Heading] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    given_day: date | None = None
    title_days: list[date] = field(default_factory=list)
    """The likeliest first."""
    _lacking: set[str] = field(default_factory=set)
    set_aside: dict[str, list[Row]] = field(default_factory=dict)
    """The rows that are left out for a mark, such as "struck", by that mark."""
    layout_key: str | None = None
    """The same for every sheet with these headings."""
    exported: bool = False
    """It has an export's headings, so its figures and times are written as we write them."""
    vouched: set[str] = field(default_factory=set)
    """The columns whose unusual figures an answer has already covered."""
    _by_name: dict[str, Heading] | None = None

    @property
    def recalls(self) -> bool:
        answers = self.findings.settled.values()
        return any(each.recalled for each in answers) or any(h.recalled for h in self.headings)

    def heading(self, name: str) -> Heading | None:
        if self._by_name is not None:
            return self._by_name.get(name)
        return next((h for h in self.headings if h.match and h.match.column.name == name), None)

    def fix_headings(self) -> None:
        """Once no step will change them, since every row looks some up."""
        self._by_name = {h.match.column.name: h for h in reversed(self.headings) if h.match}

    def text(self, row: Row, name: str) -> str:
        heading = self.heading(name)
        return tidy(cell_text(row.cells[heading.index])) if heading else ""

    def refuse(
        self, row: Row, name: str | None, message: Message, heading: Heading | None = None
    ) -> None:
        """Refuses one of the row's cells, or with no `name` the row as a whole."""
        if name not in row.wrong:
            row.wrong += (name or "",)
            heading = heading or (self.heading(name) if name else None)
            value = tidy(cell_text(row.cells[heading.index])) if heading else None
            title = heading.title if heading else name
            self.findings.refuse(message, row.number, title, value, row.tab)

    def refuse_repeat(self, row: Row, name: str, first: Row) -> None:
        place = first.number if first.tab == row.tab else places([first])
        self.refuse(row, name, Message("Repeats row {row}.", row=place))

    def need(self, row: Row, *names: str) -> None:
        for name in names:
            if row.values.get(name) is not None:
                continue
            if name in self._lacking and self.heading(name) is None:
                row.wrong += (name,)
            else:
                self.refuse(row, name, Message("This is needed."))

    def awaits(self, *names: str) -> None:
        """A question may yet give these columns, so their lack is no fault."""
        self._lacking.update(names)

    def lacks(self, column: Column) -> None:
        message = Message(
            "No column gives “{label}”. Add one headed {name}, or say which column it is.",
            label=column.label,
            name=column.name,
        )
        if column.name not in self._lacking:
            self._lacking.add(column.name)
            self.findings.refuse(message)

    def day(self, column: Column) -> date | None:
        """For rows with no date. A title's may be the day it was printed, so it is only offered."""
        if column.name in self._lacking:
            return self.given_day
        if self.title_days:
            self._lacking.add(column.name)
            self._ask_title_day()
        elif self.given_day is None:
            self.lacks(column)
        return self.given_day

    def _ask_title_day(self) -> None:
        likeliest, findings = self.title_days[0], self.findings
        if findings.recalled.get("date") == TITLE_DAY:
            findings.recalled = {**findings.recalled, "date": str(likeliest)}
        days = {str(day): str(day) for day in (*self.title_days, self.given_day) if day}
        message = Message("No column gives the date. Which day are all these rows for?")
        if answer := findings.ask(Question("date", message, days, [str(likeliest)])):
            self.given_day = date.fromisoformat(answer)

    def leave_out(self, rows: Iterable[Row], quietly: bool = False) -> None:
        """With whatever was wrong in them."""
        going = {(row.tab, row.number): row for row in rows}
        self.rows = [row for row in self.rows if (row.tab, row.number) not in going]
        self.findings.faults = [f for f in self.findings.faults if (f.tab, f.row) not in going]
        if not quietly:
            self.note(Message("Rows left out: {rows}.", rows=places(going.values())))

    def note(self, message: Message) -> None:
        self.findings.notes.append(message)


def places(rows: Iterable[Row]) -> str:
    """The first few, each once, for a note or a question."""
    return listed(
        row_numbers([n], tab) for tab, n in dict.fromkeys((r.tab, r.number) for r in rows)
    )
