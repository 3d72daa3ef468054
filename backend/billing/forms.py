"""Fields that bills and reports share."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator
from sqlalchemy import ColumnElement, SQLColumnExpression

from backend.company.money import MOST_DECIMALS, read_amount, within_decimals
from backend.forms import Date, FieldError, Form
from scheduler_engine import Message

Sum = Annotated[
    Decimal,
    Field(ge=-(10**7), le=10**7, decimal_places=MOST_DECIMALS),
    BeforeValidator(read_amount),
    AfterValidator(within_decimals),
]
Currency = Annotated[str, Field(pattern="^[A-Za-z]{3}$"), AfterValidator(str.upper)]
Total = Annotated[Decimal, Field(ge=0, le=10**15)]


class Period(Form):
    """Both days count. A job belongs to the day on which it was booked to start."""

    first_day: Date
    last_day: Date

    @field_validator("last_day")
    @classmethod
    def _in_order(cls, last_day: date, info: ValidationInfo) -> date:
        if last_day < info.data.get("first_day", last_day):
            raise FieldError(Message("Must not be before the first day."))
        return last_day

    def covers(self, day: SQLColumnExpression[date]) -> ColumnElement[bool]:
        return day.between(self.first_day, self.last_day)
