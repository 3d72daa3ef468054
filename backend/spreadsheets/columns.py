"""What a sheet's columns are called, and what they hold."""

from dataclasses import dataclass
from typing import Literal

from backend.spelling import Unit
from scheduler_engine import Message

Holds = Literal[
    "name", "code", "word", "line", "notes", "email", "names", "words", "flag",
    "tonnes", "metres", "ton-metres", "minutes", "money", "cost", "priority", "rating",
    "date", "time", "hours", "duration", "zone", "place",
    "crane-type", "crane-types", "mounting", "chart", "tonnage", "weekdays",
]  # fmt: skip
UNITS: dict[Holds, Unit | None] = {
    "tonnes": "t",
    "tonnage": "t",
    "metres": "m",
    "ton-metres": "tm",
    "minutes": "minutes",
    "duration": "minutes",
    "money": None,
    "cost": None,
}
# Written where an empty cell would mean something else: no driver, or no lorry allowed.
NONE = "(none)"


@dataclass(frozen=True)
class Column:
    name: str
    holds: Holds
    english: str
    chinese: str
    also: str = ""
    """Other headings, split by commas, the surest first."""
    loosely: str = ""
    """Headings that could mean something else, so the import says how it took them."""
    exported: bool = True
    """False for another way to give what the other columns say."""

    @property
    def label(self) -> Message:
        return Message("{english}", english=self.english, chinese=self.chinese)


@dataclass(frozen=True)
class Layout:
    columns: tuple[Column, ...]
    needs: tuple[tuple[str, ...], ...]
    """A sheet needs one column of each group."""
    sheet_names: tuple[str, ...]
    """Words that pick out this kind's sheet in a workbook of several."""
    gross_weight: str = "gvw_t"
    """Where a lorry's bare "30T" goes if it turns out to be the gross weight."""
    crosswise: bool = False
    """Whether its three columns may come as a grid: side, top and cell."""

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if column.name == name), None)

    @property
    def exported(self) -> list[Column]:
        return [column for column in self.columns if column.exported]
