"""One day's problem, as docs/engine.md defines it."""

import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

MAX_LORRIES = 2_000
MAX_ORDERS = 10_000
# Every start that an order may take is planned as an order of its own.
MAX_STARTS_AN_ORDER = 300
MAX_STARTS = 20_000
# The trade rates a crane by what it lifts at this radius.
RATING_RADIUS_M = 2

FixedTimeObjective = Literal[
    "priority", "cost", "stability", "satisfaction", "kept", "experience", "fit"
]
Objective = Literal[FixedTimeObjective, "retiming"]
OBJECTIVES: tuple[FixedTimeObjective, ...] = get_args(FixedTimeObjective)
Mounting = Literal["front", "centre", "rear"]
Waivable = Literal["shift-length", "rest"]


def read_time(value: object) -> datetime:
    if isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\d[T ]\d", value):
        value = datetime.fromisoformat(value)
    if not isinstance(value, datetime):
        raise ValueError("must be a time such as 2027-03-08T08:00+08:00")
    if value.utcoffset() is None:
        raise ValueError("needs an offset, such as +08:00")
    return value


def _refuse_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _read_span(value: object) -> object:
    if isinstance(value, list | tuple):
        if len(value) not in (2, 3):
            raise ValueError("must be a start, an end and an optional reason")
        return dict(zip(("start", "end", "reason"), value, strict=False))
    return value


Time = Annotated[datetime, BeforeValidator(read_time)]
Figure = Annotated[float, Field(ge=0, le=1e9, allow_inf_nan=False), BeforeValidator(_refuse_flag)]
Count = Annotated[int, Field(ge=0, le=10**9), BeforeValidator(_refuse_flag)]
Id = Annotated[str, Field(min_length=1)]


def time_text(time: datetime) -> str:
    return time.isoformat(timespec="auto" if time.second or time.microsecond else "minutes")


def exact(figure: float) -> Decimal:
    """The decimal that was written, without the error of its binary form."""
    return Decimal(str(figure))


def moment_of(ton_metres: float | None, lift_t: float | None, radius_m: float | None) -> Decimal:
    """The crane rating, in ton-metres, that a lift calls for."""
    lifted = exact(lift_t or 0) * exact(max(RATING_RADIUS_M, radius_m or 0))
    return max(exact(ton_metres or 0), lifted)


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _null_means_absent(cls, data: Any) -> Any:
        if isinstance(data, dict):
            return {name: value for name, value in data.items() if value is not None}
        return data


class Span(Part):
    start: Time
    end: Time

    @model_validator(mode="after")
    def _ends_after_start(self) -> Self:
        if self.end.timestamp() <= self.start.timestamp():
            raise ValueError(
                f"end {self.end.isoformat(timespec='minutes')} is not after "
                f"start {self.start.isoformat(timespec='minutes')}"
            )
        return self


class TimeOff(Span):
    reason: str | None = None


class Trip(Span):
    pickup: str | None = None
    dropoff: str | None = None


class Lorry(Part):
    id: Id
    driver: Id
    ton_metres: Figure
    gvw_t: Figure | None = None
    payload_t: Figure | None = None
    deck_length_m: Figure | None = None
    deck_width_m: Figure | None = None
    reach_m: Figure | None = None
    crane_type: str | None = None
    mounting: Mounting | None = None
    features: tuple[str, ...] = ()
    load_chart: Annotated[
        tuple[tuple[Figure, Figure], ...], AfterValidator(lambda points: tuple(sorted(points)))
    ] = ()
    unavailable: tuple[Annotated[TimeOff, BeforeValidator(_read_span)], ...] = ()
    other_days: tuple[Trip, ...] = ()


class Order(Trip):
    id: Id
    customer: str | None = None
    nature: str | None = None
    ton_metres: Figure | None = None
    lift_t: Figure | None = None
    radius_m: Figure | None = None
    payload_t: Figure | None = None
    lift_only: bool = False
    length_m: Figure | None = None
    width_m: Figure | None = None
    min_gvw_t: Figure | None = None
    max_gvw_t: Figure | None = None
    crane_type: str | None = None
    mounting: Mounting | None = None
    features: tuple[str, ...] = ()
    allowed_lorries: tuple[str, ...] | None = None
    preferred_lorries: tuple[str, ...] = ()
    barred_drivers: tuple[str, ...] = ()
    priority: Count = 0
    subcontract_cost: Figure | None = None
    previous_lorry: str | None = None
    pinned_to: str | None = None
    started: bool = False
    waived: tuple[Waivable, ...] = ()
    earliest_start: Time | None = None
    latest_start: Time | None = None
    group: str | None = None

    @model_validator(mode="after")
    def _window_holds_start(self) -> Self:
        before, after = self._window_seconds
        for room, field, side, time in (
            (before, "earliest_start", "after", self.earliest_start),
            (after, "latest_start", "before", self.latest_start),
        ):
            if time and room < 0:
                start = time_text(self.start)
                raise ValueError(f"{field} {time_text(time)} is {side} start {start}")
        return self

    @property
    def _window_seconds(self) -> tuple[float, float]:
        """How much earlier it may start, and how much later."""
        if not (self.earliest_start or self.latest_start):
            return 0, 0
        start = self.start.timestamp()
        earliest, latest = self.earliest_start or self.start, self.latest_start or self.start
        return start - earliest.timestamp(), latest.timestamp() - start

    @property
    def has_window(self) -> bool:
        return any(self._window_seconds)

    def moves(self, step_minutes: int) -> range:
        """The minutes by which it may move, 0 among them. A waiver is for the booked time."""
        if self.started or (self.pinned_to and self.waived):
            return range(1)
        before, after = (int(room // (60 * step_minutes)) for room in self._window_seconds)
        return range(-before * step_minutes, after * step_minutes + 1, step_minutes)

    def moved(self, minutes: int) -> Self:
        # By way of UTC, since a zone's own clock may change in between.
        start, end = (
            (time.astimezone(UTC) + timedelta(minutes=minutes)).astimezone(time.tzinfo)
            for time in (self.start, self.end)
        )
        return self.model_copy(update={"start": start, "end": end})

    @cached_property
    def moment(self) -> Decimal:
        return moment_of(self.ton_metres, self.lift_t, self.radius_m)

    @property
    def tonnage(self) -> Decimal:
        return self.moment / RATING_RADIUS_M

    @property
    def cost(self) -> Decimal:
        return self.tonnage if self.subcontract_cost is None else exact(self.subcontract_cost)


class PastJob(Part):
    lorry: str | None = None
    driver: str | None = None
    customer: str | None = None
    nature: str | None = None
    zone: str | None = None
    rating: Annotated[Figure, Field(ge=1, le=5)] | None = None


class Weights(Part):
    largeness: tuple[Figure, Figure, Figure] = (1, 0.2, 0.1)
    versatility: tuple[Figure, Figure, Figure, Figure] = (1, 0.5, 0.25, 0.5)
    experience: tuple[Figure, Figure, Figure] = (1, 0.3, 0.5)


class Problem(Part):
    format: Literal[1] = 1
    lorries: tuple[Lorry, ...] = ()
    orders: tuple[Order, ...] = ()
    travel_minutes: dict[str, dict[str, Figure]] | None = None
    max_shift_minutes: Figure | None = None
    min_rest_minutes: Figure = 0
    history: tuple[PastJob, ...] = ()
    objectives: tuple[Objective, ...] = OBJECTIVES
    weights: Weights = Weights()
    start_step_minutes: Annotated[Count, Field(ge=1)] = 15
    max_retimed: Count | None = None

    @property
    def has_windows(self) -> bool:
        return any(order.has_window for order in self.orders)

    @property
    def aims(self) -> tuple[Objective, ...]:
        """The objectives in force. With windows, the default ones include `retiming`."""
        if "objectives" in self.model_fields_set or not self.has_windows:
            return self.objectives
        place = OBJECTIVES.index("satisfaction") + 1
        return (*OBJECTIVES[:place], "retiming", *OBJECTIVES[place:])
