"""The shape that every report has, so that one screen and one download serve them all."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from scheduler_engine import Message

Unit = Literal["number", "money", "percent"]
Number = int | float | Decimal
Figures = dict[str, Number | None]
"""By the key of each column. None where there is nothing to measure."""


class Column(NamedTuple):
    key: str
    heading: Message
    unit: Unit = "number"


class Row(NamedTuple):
    label: Message | str
    figures: Figures


@dataclass(frozen=True)
class Report:
    heading: Message
    """Of the first column, which holds the rows' labels."""
    columns: list[Column]
    rows: list[Row]
    total: Figures
    currency: str | None = None
    currencies: tuple[str, ...] = ()
    """Those that the period has work in. A report with money covers only `currency`."""


JOBS = Column("jobs", Message("Jobs"))
SHARE = Column("share", Message("Share"), "percent")
TONNAGE = Column("tonnage", Message("Tonnage"))


def share(part: Number, whole: Number) -> float | None:
    """In percent."""
    return round(100 * float(part) / float(whole), 1) if whole else None


def mean(total: Number, count: int, places: int) -> float | None:
    return round(float(total) / count, places) if count else None
