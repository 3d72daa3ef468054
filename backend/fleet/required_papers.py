"""The papers that each lorry and each driver must have, and who lacks one."""

from calendar import monthrange
from datetime import date, timedelta
from functools import cache, lru_cache
from typing import Annotated, NamedTuple, get_args

from pydantic import Field
from sqlalchemy import select

from backend.company.settings import Settings
from backend.fleet.paper_presets import PRESETS, Unit, Whose
from backend.forms import Form, Name, number_in
from backend.language import Language, translate
from backend.models.base import db
from backend.models.fleet import Driver, Lorry, Paper
from backend.spelling import match_key
from scheduler_engine import Message


class RequiredPaperForm(Form):
    name: Name
    whose: Whose
    every: Annotated[int, Field(ge=1, le=60), number_in(None)] | None = None
    """None for a paper that has no fixed interval."""
    unit: Unit = "months"


class RequiredPaper(RequiredPaperForm):
    id: int
    preset: str | None = None
    """The name that a preset gave it, by which it is still known after a renaming."""

    @property
    def label(self) -> Message | str:
        """A preset's name follows the reader's language. Any other stays as it was typed."""
        return _preset_names().get(match_key(self.name), self.name)

    def is_called(self, name: str) -> bool:
        return name_key(name) == name_key(self.name)

    def valid_until(self, issued: date) -> date | None:
        """The last day of one that is issued on this day."""
        if self.every is None:
            return None
        # The same weekday, so that a lorry inspected each Monday can be planned for Mondays.
        if self.unit == "weeks":
            return issued + timedelta(weeks=self.every)
        months = self.every * (12 if self.unit == "years" else 1)
        year, month = divmod(issued.year * 12 + issued.month - 1 + months, 12)
        day = min(issued.day - 1, monthrange(year, month + 1)[1])
        return date(year, month + 1, 1) + timedelta(day - 1)


class PaperSettings(Settings):
    key = "papers"

    required: tuple[RequiredPaper, ...] = ()
    missing_holds_jobs: bool = False


class Gap(NamedTuple):
    """A required paper, and those in service who have no record of it."""

    entry: RequiredPaper
    lorries: list[Lorry]
    drivers: list[Driver]

    @property
    def owners(self) -> list[str]:
        return [lorry.plate for lorry in self.lorries] + [driver.label for driver in self.drivers]


@cache
def _preset_names() -> dict[str, Message]:
    return {
        match_key(translate(preset.name, language)): preset.name
        for presets in PRESETS.values()
        for preset in presets
        for language in get_args(Language)
    }


@lru_cache(maxsize=1024)
def name_key(name: str) -> str:
    """Blind to case and spacing, and to the language of a preset's name."""
    return match_key(str(_preset_names().get(match_key(name), name)))


def entry_called(name: str, whose: Whose) -> RequiredPaper | None:
    listed = PaperSettings.load().required
    return next((one for one in listed if one.whose == whose and one.is_called(name)), None)


def entry_of(paper: Paper) -> RequiredPaper | None:
    return entry_called(paper.name, "lorry" if paper.lorry_id else "driver")


def label_of(paper: Paper) -> Message | str:
    return entry.label if (entry := entry_of(paper)) else paper.name


def gaps() -> list[Gap]:
    """One for each entry of the list, in its order. A lapsed paper is not a missing one."""
    if not (listed := PaperSettings.load().required):
        return []
    recorded = db.session.execute(select(Paper.name, Paper.lorry_id, Paper.driver_id))
    had = {(name_key(name), lorry_id, driver_id) for name, lorry_id, driver_id in recorded}
    lorries = db.session.scalars(select(Lorry).filter_by(active=True).order_by(Lorry.plate)).all()
    drivers = db.session.scalars(select(Driver).filter_by(active=True).order_by(Driver.code)).all()
    found = []
    for entry in listed:
        key = name_key(entry.name)
        if entry.whose == "lorry":
            found.append(Gap(entry, [one for one in lorries if (key, one.id, None) not in had], []))
        else:
            found.append(Gap(entry, [], [one for one in drivers if (key, None, one.id) not in had]))
    return found
