"""What answers have in common."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Any, Generic, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field
from sqlalchemy import Select

from backend.api.http.caller import say
from backend.company import calendar
from backend.forms import Date, Form
from backend.models.base import Numbered, db

PAGE_SIZE = 100
_LACKING = object()
Item = TypeVar("Item")
Row = TypeVar("Row", bound=Numbered)

LocalTime = Annotated[datetime, AfterValidator(calendar.local)]
Said = Annotated[str, BeforeValidator(lambda text: text if isinstance(text, str) else say(text))]
"""Takes a message, or a stored one, and gives it in the caller's language."""


class View(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    @classmethod
    def fields_of(cls, *sources: object, **given: Any) -> dict[str, Any]:
        """Each field that is not given, from the first source that has it."""
        for source in sources:
            for name in cls.model_fields.keys() - given.keys():
                if (value := getattr(source, name, _LACKING)) is not _LACKING:
                    given[name] = value
        return given


class Page(View, Generic[Item]):
    items: list[Item]
    next: str | None


class PageQuery(Form):
    model_config = ConfigDict(extra="ignore")

    cursor: Annotated[str, Field(pattern="^[0-9]{1,9}$")] | None = None


class DayQuery(PageQuery):
    date: Date | None = None


def page_of_rows(
    rows: Select[Row], model: type[Row], query: PageQuery, newest_first: bool = False
) -> tuple[list[Row], str | None]:
    """By id, so that rows added between two requests shift nothing."""
    if query.cursor:
        last = int(query.cursor)
        rows = rows.where(model.id < last if newest_first else model.id > last)
    ordered = rows.order_by(model.id.desc() if newest_first else model.id)
    found = list(db.session.scalars(ordered.limit(PAGE_SIZE + 1)))
    return found[:PAGE_SIZE], str(found[PAGE_SIZE - 1].id) if len(found) > PAGE_SIZE else None


def page_of_list(items: Sequence[Item], query: PageQuery) -> tuple[list[Item], str | None]:
    first = int(query.cursor or 0)
    last = first + PAGE_SIZE
    return list(items[first:last]), str(last) if len(items) > last else None
