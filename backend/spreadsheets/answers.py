"""What the person importing can settle, and what the company's own settings settle."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from backend.spelling import match_key
from backend.spreadsheets.dates import DateOrder

BareTons = Literal["gross-weight", "lift", "ton-metres"]
# What a column is mapped to, in a question, to leave it unread.
IGNORE = "ignore"

# Each is an option of `cloe import`: how its answer is written, and what it settles.
TOPICS = {
    "unit": ("COLUMN=UNIT", "The unit of a column that states none, such as lift_t=kg."),
    "rating": ("CLASS=T·M", "The crane rating that a class of lorry stands for."),
    "currency": ("CURRENCY=same|skip", "What to do with prices in another currency."),
    "per": ("PERIOD=N", "How many hours or days one job is charged, such as hour=4."),
    "price": ("each|whole", "Whether a hire's price is for each lorry and day, or for all."),
    "clock": ("12|24", "Whether 2:00 is in the afternoon."),
    "night": ("pm|am", "Whether 8:00 is in the evening, in a row that is marked as night work."),
    "overnight": ("CHOICE", "A job whose end is shortly before its start."),
    "length": ("PART=HOURS", "How long a job marked AM, PM or all day lasts."),
    "end_date": ("daily|non-stop", "A job whose end date is days after its start."),
    "day_from": ("rows|heading", "Which to believe, where a row's day and its tab's differ."),
    "far_days": ("keep|skip", "Rows dated over a year from the rest."),
    "marked": ("MARK=CHOICE", "Rows that are cancelled, struck or hidden, such as struck=skip."),
    "cancel": ("MARK=yes|no", "Whether to cancel the booked orders of such rows."),
    "same_ref": ("CASE=add|replace", "A ref that a different job already has."),
    "pin": ("only|prefer|ignore", "What a lorry or driver named for an order means."),
    "zone": ("PLACE=ZONE", "The zone of a place that could be in several."),
    "new_sites": ("SITE=add|ignore", "A site that is not in its customer's book."),
    "figures": ("COLUMN=keep|skip", "Rows whose figures are hard to believe."),
    "older_papers": ("keep|replace", "A paper whose date is earlier than the one on record."),
}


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
    more: Mapping[str, str] = field(default_factory=dict)
    """Any answer, by its question's name."""
    afresh: bool = False
    """Sets aside what was answered for this layout before."""
    as_the_form: bool = False
    """Also asks what the order form would. Without it such an order is saved, and flagged."""

    @property
    def mapping(self) -> dict[str, str]:
        """`columns`, and the answers to questions about columns."""
        asked = ((*name.partition("."), answer) for name, answer in self.more.items())
        chosen = {which: name for topic, _, which, name in asked if topic == "column"}
        both = {**chosen, **self.columns}
        return {which: "" if name == IGNORE else name for which, name in both.items()}

    @property
    def by_name(self) -> dict[str, str]:
        own = {name: getattr(self, name) for name in OWN_FIELDS}
        return {
            match_key(name): str(answer).strip()
            for name, answer in (*self.more.items(), *own.items())
            if answer is not None
        }


OWN_FIELDS = ("sheet", "encoding", "date_order", "bare_tons", "date")


def is_question(name: str) -> bool:
    return name.partition(".")[0] in (*TOPICS, *OWN_FIELDS, "column")


@dataclass(frozen=True)
class Company:
    today: datetime.date
    date_order: DateOrder
    zones: Mapping[str, str]
    """Each zone's own name, by the `zone_key` of its name in either language."""
    words: frozenset[str]
    """Its crane types, equipment and job types, which plans match letter for letter."""
    currency: str = "HKD"
    confirmed: frozenset[str] = frozenset()
    """The keys of the lorries' unusual figures that a planner has vouched for."""
    zones_named: Callable[[str], list[str]] = lambda place: []
    """Every zone that a town or an address could be in."""
    is_site: Callable[[str], bool] = lambda place: False
    """Whether some customer's saved site has this name or address."""
    is_note: Callable[[str], bool] = lambda text: False
    """Whether an order already has this note."""
    recall: Callable[[str], Mapping[str, str]] = lambda layout_key: {}


# The stage, the rows done and the rows in all.
Progress = Callable[[Literal["reading", "saving"], int, int], None]
PROGRESS_ROWS = 500


def unwatched(stage: str, done: int, total: int) -> None:
    """Progress that nobody follows."""
