"""What an import has to tell or ask the person who started it."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from backend.spelling import match_key
from scheduler_engine import Message

_LONGEST_VALUE = 80
_MOST_LISTED = 10
_FIGURE = re.compile(r"(?=.*[1-9])[0-9]{1,3}(\.[0-9]{1,2})?")


@dataclass(frozen=True)
class Mistake:
    """Something to mend in the file. Rows count from 1, as a spreadsheet shows them."""

    message: Message
    row: int | None = None
    column: str | None = None
    value: str | None = None
    tab: str | None = None
    """Where several were read."""

    def located(self) -> Message:
        placed = self._in_its_row()
        return Message("{tab}: {fault}", tab=self.tab, fault=placed) if self.tab else placed

    def _in_its_row(self) -> Message:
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
    """Something the file cannot settle, asked once for all the rows that it concerns."""

    name: str
    """A field of `Answers` or one of `TOPICS`, and after a dot what it is asked of."""
    message: Message
    choices: Mapping[str, Message | str]
    lasting: Collection[str] = ()
    """The choices that are safe to take again, unasked, for the next sheet of this layout."""
    figure: Message | None = None
    """What a number stands for, where one may be given in place of a choice. It lasts."""

    def takes(self, answer: str) -> bool:
        return answer in self.choices or bool(self.figure and _FIGURE.fullmatch(answer))

    def lasts(self, answer: str) -> bool:
        return self.takes(answer) and (answer in self.lasting or self.figure is not None)


class Settled(NamedTuple):
    question: Question
    answer: str
    recalled: bool


@dataclass
class Findings:
    faults: list[Mistake] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    holds: list[Message] = field(default_factory=list)
    """Those of the notes that say what goes on hold."""
    given: Mapping[str, str] = field(default_factory=dict)
    recalled: Mapping[str, str] = field(default_factory=dict)
    """This import's answers and those of the layout's last, by the `match_key` of their names."""
    settled: dict[str, Settled] = field(default_factory=dict)
    proved: dict[str, str] = field(default_factory=dict)
    """Answers that this sheet gave by itself, and that the next may be unable to."""

    @property
    def clear(self) -> bool:
        return not self.faults and not self.questions

    def answer_to(self, name: str) -> str | None:
        """Given or recalled, whether or not it will do."""
        return self.given.get(match_key(name)) or self.recalled.get(match_key(name))

    def ask(self, question: Question) -> str | None:
        """The answer, or None while the question stands."""
        key = match_key(question.name)
        answer = self.answer_to(key)
        recalled = key not in self.given
        if answer and (question.lasts(answer) if recalled else question.takes(answer)):
            self.settled.setdefault(key, Settled(question, answer, recalled))
            return answer
        if all(asked.name != question.name for asked in self.questions):
            self.questions.append(question)
        return None

    def withdraw(self, name: str) -> None:
        self.questions = [question for question in self.questions if question.name != name]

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
        tab: str | None = None,
    ) -> None:
        self.faults.append(Mistake(message, row, column, value and value[:_LONGEST_VALUE], tab))


def listed(items: Iterable[object]) -> str:
    """The first few, for a note."""
    shown = [str(item) for item in islice(items, _MOST_LISTED + 1)]
    return ", ".join(shown[:_MOST_LISTED]) + ", …" * (len(shown) > _MOST_LISTED)


def row_numbers(rows: Iterable[int], tab: str | None = None) -> str:
    """Marked, since a lone "4" after "Rows" reads as a count."""
    return listed(f"{tab} #{row}" if tab else f"#{row}" for row in rows)


class UnreadableError(Exception):
    """The file cannot be read any further until this is mended or answered."""

    def __init__(self, cause: Message | Mistake | Question) -> None:
        self.cause = Mistake(cause) if isinstance(cause, Message) else cause
        super().__init__(str(self.cause.message))
