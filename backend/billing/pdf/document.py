"""What a PDF says, as text in its reader's language. It is all that the drawing process gets."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

Pair = tuple[str, str]
"""A label and its value."""


@dataclass(frozen=True)
class Party:
    name: str
    details: str


@dataclass(frozen=True)
class Column:
    heading: str
    width_mm: float | None = None
    """None takes what the others leave."""
    figures: bool = False


@dataclass(frozen=True)
class Group:
    """Rows that stay on one page if they can."""

    rows: list[list[str]]
    title: str = ""
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    groups: list[Group]
    totals: list[Pair]
    """The last stands out."""
    remarks: list[Pair] = field(default_factory=list)
    """Headed paragraphs beside the totals."""


@dataclass(frozen=True)
class Ticket:
    title: str
    facts: list[Pair]
    signature: Path | None
    without_signature: str
    """Said in the picture's place if its file cannot be read."""


@dataclass(frozen=True)
class Labels:
    to: str
    page: str
    """With `{page}` and `{pages}`."""
    lacking: str
    """With `{codes}`, for characters that the font lacks."""
    tickets: str


@dataclass(frozen=True)
class Document:
    title: str
    number: str
    file_name: str
    language: str
    dated: date
    seller: Party
    buyer: Party
    facts: list[Pair]
    tables: list[Table]
    labels: Labels
    tickets: list[Ticket] = field(default_factory=list)
    unsigned: str = ""
    """Names the jobs that the tickets leave out."""
