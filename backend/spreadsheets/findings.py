"""What an import has to tell or ask the person who started it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice

from scheduler_engine import Message

_LONGEST_VALUE = 80
_MOST_LISTED = 10


@dataclass(frozen=True)
class Mistake:
    """Something to mend in the file. Rows count from 1, as a spreadsheet shows them."""

    message: Message
    row: int | None = None
    column: str | None = None
    value: str | None = None

    def located(self) -> Message:
        if self.row is None:
            return self.message
        if self.column is None:
            return Message("Row {row}: {fault}", row=self.row, fault=self.message)
        if self.value:
            return Message(
                "Row {row}, column “{column}”, value “{value}”: {fault}",
                row=self.row,
                column=self.column,
                value=self.value,
                fault=self.message,
            )
        return Message(
            "Row {row}, column “{column}”: {fault}",
            row=self.row,
            column=self.column,
            fault=self.message,
        )


@dataclass(frozen=True)
class Question:
    """Something the file cannot settle. `name` is the field of `Answers` that settles it."""

    name: str
    message: Message
    choices: Mapping[str, Message | str]


@dataclass
class Findings:
    faults: list[Mistake] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    holds: list[Message] = field(default_factory=list)
    """Those of the notes that say what goes on hold."""

    @property
    def clear(self) -> bool:
        return not self.faults and not self.questions

    def add(self, cause: Mistake | Question) -> None:
        if isinstance(cause, Question):
            self.questions.append(cause)
        else:
            self.faults.append(cause)

    def refuse(
        self,
        message: Message,
        row: int | None = None,
        column: str | None = None,
        value: str | None = None,
    ) -> None:
        self.faults.append(Mistake(message, row, column, value and value[:_LONGEST_VALUE]))


def listed(items: Iterable[object]) -> str:
    """The first few, for a note."""
    shown = [str(item) for item in islice(items, _MOST_LISTED + 1)]
    return ", ".join(shown[:_MOST_LISTED]) + ", …" * (len(shown) > _MOST_LISTED)


def row_numbers(rows: Iterable[int]) -> str:
    """Marked, since a lone "4" after "Rows" reads as a count."""
    return listed(f"#{row}" for row in rows)


class UnreadableError(Exception):
    """The file cannot be read any further until this is mended or answered."""

    def __init__(self, cause: Message | Mistake | Question) -> None:
        self.cause = Mistake(cause) if isinstance(cause, Message) else cause
        super().__init__(str(self.cause.message))
