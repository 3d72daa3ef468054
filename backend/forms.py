"""Field types for what people send, and readable messages for what is wrong with it."""

import re
from datetime import UTC, date, datetime
from itertools import islice
from types import NoneType
from typing import Annotated, Any, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from backend import spelling
from backend.errors import Invalid
from scheduler_engine import Message

MOST_FAULTS = 100
MOST_UNKNOWN = 20
_LONGEST_TO_TIDY = 10_000
_YEARS = range(2000, 2100)
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class FieldError(ValueError):
    """Raised by a field's validator."""

    def __init__(self, message: Message) -> None:
        super().__init__(str(message))
        self.message = message


class Form(BaseModel):
    # A misspelt field could drop a site's weight limit unseen, so unknown ones are refused.
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _blank_means_none(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        fields = cls.model_fields
        if len(data) > len(fields) + MOST_UNKNOWN:
            # A few are enough to be refused by.
            unknown = islice((name for name in data if name not in fields), MOST_UNKNOWN)
            data = {name: data[name] for name in (*fields, *unknown) if name in data}
        return {
            name: None if isinstance(value, str) and not value.strip() else value
            for name, value in data.items()
            # A list or a number with a default takes that default from a null.
            if value is not None
            or name not in fields
            or NoneType in get_args(fields[name].annotation)
        }


def _storable(value: object) -> object:
    if isinstance(value, str) and _UNSTORABLE.search(value):
        raise FieldError(Message("Has a character that cannot be stored."))
    return value


def _tidy(value: object) -> object:
    # What is far too long is refused as it stands.
    if isinstance(value, str) and len(value) <= _LONGEST_TO_TIDY:
        return spelling.tidy(str(_storable(value)))
    return _storable(value)


def number_in(unit: spelling.Unit | None) -> BeforeValidator:
    def read(value: object) -> object:
        if isinstance(value, bool):
            raise FieldError(Message("Must be a number."))
        return spelling.read_number(value, unit) if isinstance(value, str) else value

    return BeforeValidator(read)


def _in_range(day: date) -> date:
    if day.year not in _YEARS:
        raise FieldError(Message("Must be between the years 2000 and 2099."))
    return day


def _instant(moment: datetime) -> datetime:
    _in_range(moment)
    if moment.utcoffset() is None:
        raise FieldError(Message("Needs an offset, as in 2027-03-08T08:00+08:00."))
    return moment.astimezone(UTC)


Name = Annotated[str, Field(min_length=1, max_length=120), BeforeValidator(_tidy)]
Word = Annotated[Name, AfterValidator(str.lower)]
Line = Annotated[str, Field(max_length=300), BeforeValidator(_storable), AfterValidator(str.strip)]
Notes = Annotated[
    str, Field(max_length=4000), BeforeValidator(_storable), AfterValidator(str.strip)
]
Tonnes = Annotated[float, Field(gt=0, le=10_000), number_in("t")]
Metres = Annotated[float, Field(gt=0, le=1_000), number_in("m")]
TonMetres = Annotated[float, Field(gt=0, le=100_000), number_in("tm")]
Amount = Annotated[float, Field(ge=0, le=1e9), number_in(None)]
Id = Annotated[int, Field(ge=1, le=999_999_999)]
Date = Annotated[date, AfterValidator(_in_range)]
Instant = Annotated[datetime, AfterValidator(_instant)]


def invalid(error: ValidationError) -> Invalid:
    fields: dict[str, Message] = {}
    for fault in error.errors(include_url=False)[:MOST_FAULTS]:
        name = ".".join(map(str, fault["loc"]))[:100] or "body"
        fields.setdefault(_UNSTORABLE.sub("?", name), _explain(fault))
    return Invalid.of(fields)


_BY_PREFIX = {
    "missing": Message("This is needed."),
    "string_too_short": Message("This is needed."),
    "too_short": Message("Has too few items."),
    "extra_forbidden": Message("There is no such field."),
    "string": Message("Must be text."),
    "int": Message("Must be a whole number."),
    "float": Message("Must be a number."),
    "decimal_max_places": Message("Has too many decimal places."),
    "decimal": Message("Must be a number."),
    "finite": Message("Must be a number."),
    "bool": Message("Must be true or false."),
    "datetime": Message("Must be a time such as 2027-03-08T08:00+08:00."),
    "date": Message("Must be a date such as 2027-03-08."),
    "time": Message("Must be a time of day such as 18:00."),
    "uuid": Message("Must be a UUID."),
    "list": Message("Must be a list."),
    "tuple": Message("Must be a list."),
    "model": Message("Must be a JSON object."),
}


def _explain(fault: ErrorDetails) -> Message:
    context = fault.get("ctx", {})
    if isinstance(own := getattr(context.get("error"), "message", None), Message):
        return own
    if fault["input"] is None:
        return Message("This is needed.")
    match fault["type"]:
        case "greater_than":
            return Message("Must be more than {limit}.", limit=context["gt"])
        case "greater_than_equal":
            return Message("Must be at least {limit}.", limit=context["ge"])
        case "less_than_equal":
            return Message("Must be at most {limit}.", limit=context["le"])
        case "string_too_long":
            return Message("Must be at most {limit} characters.", limit=context["max_length"])
        case "too_long":
            return Message("Must have at most {limit} items.", limit=context["max_length"])
        case "literal_error" | "enum":
            return Message("Must be one of {choices}.", choices=context["expected"])
    known = (text for prefix, text in _BY_PREFIX.items() if fault["type"].startswith(prefix))
    return next(known, Message("This is not valid."))
