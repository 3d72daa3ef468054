"""A tariff is all that a job's price follows from: a card's rates, the night, the holidays."""

from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property

from pydantic import BaseModel, ConfigDict

from backend.billing.charges import NOTHING, Charge, cents, percent_of
from backend.company.settings import WallTime
from scheduler_engine import Message

_HALF_DAY_MINUTES = 4 * 60


class Rates(BaseModel):
    """A rate card's figures."""

    model_config = ConfigDict(frozen=True, from_attributes=True)

    ton_metres: float
    hourly_rate: Decimal
    minimum_hours: float
    half_day_rate: Decimal | None = None
    day_rate: Decimal | None = None
    overtime_rate: Decimal | None
    overtime_after_hours: float
    waiting_rate: Decimal | None = None
    night_percent: float
    holiday_percent: float
    cancellation_fee: Decimal
    cancellation_hours: float
    tax_percent: float

    def hire(self, worked: int, decimals: int) -> list[Charge]:
        """For so many minutes, overtime included."""
        minimum = round(self.minimum_hours * 60)
        # The minimum is never overtime, even where it is longer than a normal day.
        day = max(minimum, round(self.overtime_after_hours * 60))
        has_overtime = self.overtime_rate is not None or self.day_rate is not None
        overtime = max(0, worked - day) if has_overtime else 0
        normal = max(worked, minimum) - overtime
        charges = self._within_a_day(normal, worked < minimum, decimals)
        if self.day_rate is not None and (
            normal == day or sum(charge.amount for charge in charges) >= self.day_rate
        ):
            whole = Message("{size} t·m crane-lorry, full day", size=self.ton_metres)
            charges = [Charge(whole, cents(self.day_rate, decimals))]
        if overtime:
            rate = self.hourly_rate if self.overtime_rate is None else self.overtime_rate
            charges.append(Charge.timed(Message("Overtime"), overtime, rate, decimals))
        return charges

    def surcharges(self, night: int, holiday: int, decimals: int) -> list[Charge]:
        # The rate itself may be finer than a coin.
        places = max(2, decimals)
        return [
            Charge.timed(name, minutes, percent_of(self.hourly_rate, percent, places), decimals)
            for name, percent, minutes in (
                (Message("Night surcharge"), self.night_percent, night),
                (Message("Holiday surcharge"), self.holiday_percent, holiday),
            )
            if percent and minutes
        ]

    def waiting(self, minutes: int, decimals: int) -> list[Charge]:
        rate = self.hourly_rate if self.waiting_rate is None else self.waiting_rate
        return [Charge.timed(Message("Waiting time"), minutes, rate, decimals)] if minutes else []

    def fee(self, notice: timedelta) -> Decimal:
        late = notice < timedelta(hours=self.cancellation_hours)
        return self.cancellation_fee if late else NOTHING

    def _within_a_day(self, minutes: int, is_minimum: bool, decimals: int) -> list[Charge]:
        size = self.ton_metres
        if self.half_day_rate is None:
            name = (
                Message("{size} t·m crane-lorry, minimum charge", size=size)
                if is_minimum
                else Message("{size} t·m crane-lorry", size=size)
            )
            return [Charge.timed(name, minutes, self.hourly_rate, decimals)]
        half = Message("{size} t·m crane-lorry, half day", size=size)
        charges = [Charge(half, cents(self.half_day_rate, decimals))]
        if (more := minutes - _HALF_DAY_MINUTES) > 0:
            charges.append(Charge.timed(Message("Further hours"), more, self.hourly_rate, decimals))
        return charges


class Tariff(BaseModel):
    """Stored as JSON, so a field that is added needs a default."""

    model_config = ConfigDict(frozen=True)

    card: Rates
    night_from: WallTime
    night_until: WallTime
    sundays_are_holidays: bool
    step_minutes: int
    early_minutes: int
    holidays: tuple[date, ...]
    decimals: int | None = None
    """None is the currency's. Release 0.1.0 gave every currency two."""

    @cached_property
    def early(self) -> timedelta:
        return timedelta(minutes=self.early_minutes)

    @cached_property
    def rules(self) -> dict[str, object]:
        """All that bears on a job of any day."""
        return self.model_dump(exclude={"holidays", "decimals"})

    def covers(self, moment: Decimal | float) -> bool:
        """One that does not is that of an agreed price, and gives only its tax and waiting rate."""
        return self.card.ton_metres >= float(moment)
