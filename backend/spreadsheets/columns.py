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
    "count", "stops", "day-part", "unit", "status", "weekday",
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


# What the headings of a run of columns each give: "4 m", "24 t·m" or "MOT due".
Across = Literal["radius", "class", "paper"]
Looks = Literal["dates", "times", "figures", "counts", "day-parts", "weekdays", "units", "text"]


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
    usual: tuple[float, float] | None = None
    """A figure outside this, under a heading with no unit, is likely in another unit."""
    looks: Looks | None = None
    """Its headings count only over such cells."""
    idle_beside: tuple[str, ...] = ()
    """With one of these columns there, its headings mean something else."""
    across: Across | None = None
    """Several columns give it, and a row's value is a dictionary by what each is headed."""
    stands_for: str = ""
    """The column that a run by crane class gives."""
    per_job: bool = False
    """A price for a whole job, so that one by the hour is a question."""

    @property
    def label(self) -> Message:
        return Message("{english}", english=self.english, chinese=self.chinese)


@dataclass(frozen=True)
class Suspect:
    """A column that is not read, but looks as if it matters."""

    words: str
    """A pattern that its heading holds, and in `unless` one that clears it."""
    looks: Looks
    could_be: tuple[str, ...]
    unless: str = "(?!)"
    idle_beside: tuple[str, ...] = ()
    """With one of these columns there, it has nothing to add."""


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
    by_day: bool = False
    """Whether a banner or a tab may give its rows their day."""
    marks: tuple[str, ...] = ()
    """Those of `vocabulary.MARKS` that put one of its rows in doubt."""
    suspects: tuple[Suspect, ...] = ()
    first_export: int | None = None
    """How many columns its export had at first, if it has gained some."""

    def __hash__(self) -> int:
        """Each heading is looked up in a cache by it, and its columns are slow to hash."""
        return hash(self.needs)

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if column.name == name), None)

    @property
    def exported(self) -> list[Column]:
        return [column for column in self.columns if column.exported]
