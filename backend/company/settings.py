"""The company's settings, stored in groups. A part of the business declares its own group."""

import re
from datetime import time
from functools import cache
from typing import Annotated, ClassVar, Self
from zoneinfo import available_timezones

from pydantic import AfterValidator, BeforeValidator, Field
from sqlalchemy import select

from backend.company.countries import HONG_KONG, country_of
from backend.database import remembered, transaction
from backend.forms import FieldError, Form, Line, Name, number_in
from backend.models.base import db
from backend.models.company import Setting
from backend.spelling import match_key
from scheduler_engine import ALGORITHMS, DEFAULT_ALGORITHM, DEFAULT_TIME_LIMIT, Message
from scheduler_engine.problem import OBJECTIVES, FixedTimeObjective, Weights

# Past the session, since nearly every request asks.
_STORED = select(Setting.key, Setting.value)


class Settings(Form):
    key: ClassVar[str]

    @classmethod
    def load(cls) -> Self:
        loaded = remembered("settings")
        if cls not in loaded:
            # One query serves every kind. There are few, and most requests want two or more.
            if Setting not in loaded:
                loaded[Setting] = dict(list(db.session.connection().execute(_STORED)))
            # Only what was changed is stored, so a setting added later has its default.
            loaded[cls] = cls.model_validate(loaded[Setting].get(cls.key, {}))
        found: Self = loaded[cls]
        return found

    @classmethod
    def change(cls, **changes: object) -> Self:
        with transaction():
            changed = cls.model_validate(cls.load().model_dump(exclude_unset=True) | changes)
            value = changed.model_dump(mode="json", exclude_unset=True)
            db.session.merge(Setting(key=cls.key, value=value))
            remembered("settings")[cls] = changed
        return changed


@cache
def time_zones() -> dict[str, str]:
    """By a key that "new york" shares with "New_York"."""
    # Files of the machine's, not places, which no browser knows.
    names = available_timezones() - {"localtime", "Factory"}
    return {match_key(name.replace("_", "")): name for name in names}


def _time_zone(name: str) -> str:
    if (found := time_zones().get(match_key(name.replace("_", "")))) is None:
        raise FieldError(Message("“{name}” is not a time zone such as Europe/London.", name=name))
    return found


def _currency(code: str) -> str:
    if not re.fullmatch("[A-Za-z]{3}", code):
        raise FieldError(Message("Must be a three-letter code such as USD."))
    return code.upper()


def _algorithm(name: str) -> str:
    if name not in ALGORITHMS:
        raise FieldError(Message("Must be one of {choices}.", choices=", ".join(ALGORITHMS)))
    return name


def _each_once(objectives: tuple[FixedTimeObjective, ...]) -> tuple[FixedTimeObjective, ...]:
    if not objectives:
        raise FieldError(Message("Keep at least one objective."))
    if len(set(objectives)) < len(objectives):
        raise FieldError(Message("Name each objective once."))
    return objectives


def _narrow(value: object) -> object:
    return match_key(value).zfill(5) if isinstance(value, str) else value


def _wall_time(moment: time) -> time:
    if moment.tzinfo is not None or moment.second or moment.microsecond:
        raise FieldError(Message("Must be a time of day such as 18:00."))
    return moment


TimeZone = Annotated[Name, AfterValidator(_time_zone)]
CountryCode = Annotated[Name, AfterValidator(str.upper)]
Algorithm = Annotated[str, AfterValidator(_algorithm)]
WallTime = Annotated[time, BeforeValidator(_narrow), AfterValidator(_wall_time)]
Minutes = Annotated[int, Field(ge=0, le=7 * 24 * 60), number_in("minutes")]
ShiftMinutes = Annotated[int, Field(gt=0, le=7 * 24 * 60), number_in("minutes")]


class CompanySettings(Settings):
    key = "company"

    name: Name = "CLOE Dispatch"
    phone: Name | None = None
    address: Line | None = None
    country: CountryCode | None = None
    """A two-letter code. A new one brings its time zone and currency, unless they are sent too."""
    time_zone: TimeZone = "Asia/Hong_Kong"
    currency: Annotated[Name, AfterValidator(_currency)] = "HKD"
    day_first: bool = True
    """How a sheet's 03/04/2027 is read when the file cannot settle it."""

    @property
    def home(self) -> str | None:
        """A company that was never asked for its country is in that of its time zone."""
        return self.country or country_of(self.time_zone)

    @property
    def in_hong_kong(self) -> bool:
        return self.home == HONG_KONG


class PlanningSettings(Settings):
    key = "planning"

    plan_at: WallTime = time(18)
    dispatch_at: WallTime = time(6)
    dispatch_lead_minutes: Minutes = 120
    max_shift_minutes: ShiftMinutes | None = 14 * 60
    min_rest_minutes: Minutes = 10 * 60
    unknown_travel_minutes: Minutes = 60
    base_zone: Name | None = None
    """Where the lorries start the day. Only the estimate of an arrival reads it."""
    history_days: Annotated[int, Field(ge=0, le=3650), number_in(None)] = 90
    algorithm: Algorithm = DEFAULT_ALGORITHM
    time_limit_seconds: Annotated[float, Field(ge=1, le=600), number_in(None)] = DEFAULT_TIME_LIMIT
    objectives: Annotated[tuple[FixedTimeObjective, ...], AfterValidator(_each_once)] = OBJECTIVES
    weights: Weights = Weights()
