"""What the person importing can settle, and what the company's own settings settle."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from backend.spreadsheets.dates import DateOrder

BareTons = Literal["gross-weight", "lift", "ton-metres"]


@dataclass(frozen=True)
class Answers:
    columns: Mapping[str, str] = field(default_factory=dict)
    """A heading, or a place such as "#3", to a column's name. An empty name ignores it."""
    sheet: str | None = None
    encoding: str | None = None
    date_order: DateOrder | None = None
    bare_tons: BareTons | None = None
    date: datetime.date | None = None
    """The day of orders whose sheet has no column for it."""


@dataclass(frozen=True)
class Company:
    today: datetime.date
    date_order: DateOrder
    zones: Mapping[str, str]
    """Each zone's own name, by the `zone_key` of its name in either language."""
    words: frozenset[str]
    """Its crane types, equipment and job types, which plans match letter for letter."""


# The stage, the rows done and the rows in all.
Progress = Callable[[Literal["reading", "saving"], int, int], None]
PROGRESS_ROWS = 500


def unwatched(stage: str, done: int, total: int) -> None:
    """Progress that nobody follows."""
