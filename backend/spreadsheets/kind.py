"""A kind of record that moves in and out by spreadsheet."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date

from backend.company.hints import Topic
from backend.spreadsheets.columns import Layout
from backend.spreadsheets.run import Fields, Run
from scheduler_engine import Message


@dataclass(frozen=True)
class Kind:
    name: str
    title: Message
    layout: Layout
    save: Callable[[Run], None]
    """Runs in the import's transaction, and refuses rows on the run's sheet."""
    records: Callable[[date | None], Iterable[Fields]]
    """What there is to export, by column."""
    examples: Callable[[], Iterable[Fields]]
    topic: Topic
    """What open screens are told has changed."""
    dated: bool = False
    """Whether an export can be of one day."""
