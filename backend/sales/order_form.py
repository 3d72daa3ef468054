"""What an order says, checked against the company's zones and fleet."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationError, ValidationInfo, field_validator

from backend.company import calendar
from backend.company.names import find
from backend.company.zones import find_zone
from backend.errors import Invalid
from backend.fleet.requirements import Names as Names
from backend.fleet.requirements import Needs as Needs
from backend.fleet.roster import LONGEST_JOB
from backend.fleet.vocabulary import known_crane_type, known_word, words_of_fleet
from backend.forms import (
    Amount,
    FieldError,
    Instant,
    Line,
    Name,
    Notes,
    Word,
    invalid,
)
from backend.models.fleet import Driver, Lorry
from backend.models.sales import Order
from backend.spelling import tidy
from scheduler_engine import Message

_ENDS = (("pickup", "dropoff"), ("pickup_address", "dropoff_address"))


def _narrowed(value: object) -> object:
    return tidy(value) if isinstance(value, str) else value


Priority = Annotated[int, Field(ge=0, le=1000), BeforeValidator(_narrowed)]


class OrderForm(Needs):
    ref: Name | None = None
    customer: Name | None = None
    nature: Word | None = None
    start: Instant
    end: Instant
    pickup: Name | None = Field(None, validate_default=True)
    """Both districts are needed, but for a lift-only job either will do."""
    dropoff: Name | None = Field(None, validate_default=True)
    pickup_address: Line | None = None
    dropoff_address: Line | None = None
    site_contact: Line | None = None
    site_phone: Name | None = None
    notes: Notes | None = None
    preferred_lorries: Names = Field(default_factory=list)
    priority: Priority | None = None
    subcontract_cost: Amount | None = None

    @field_validator("pickup", "dropoff")
    @classmethod
    def _has_its_ends(cls, zone: str | None, form: ValidationInfo) -> str | None:
        if zone is None and not form.data.get("lift_only"):
            raise FieldError(Message("This is needed."))
        return zone


def at_one_site(fields: Mapping[str, Any]) -> dict[str, Any]:
    """A lift-only job's fields, with the district or address of one end given to the other too."""
    filled = dict(fields)
    # A pick-up in another district does not have the site's address.
    apart = all(map(fields.get, _ENDS[0])) and fields["pickup"] != fields["dropoff"]
    for ends in () if apart else _ENDS:
        if not fields.keys().isdisjoint(ends):
            given = fields.get(ends[0]) or fields.get(ends[1])
            filled |= {end: fields.get(end) or given for end in ends}
    return filled


def form_of(order: Order, **changes: object) -> OrderForm:
    """The form that would make this order again, under a new ref."""
    fields = {name: getattr(order, name) for name in OrderForm.model_fields}
    try:
        return OrderForm(**fields | {"ref": None, "customer": order.customer.name} | changes)
    except ValidationError as error:
        raise invalid(error) from None


def order_columns(form: OrderForm) -> dict[str, Any]:
    """The form as an order's columns, all but its ref and its customer."""
    columns = form.model_dump(exclude={"ref", "customer"})
    faults = _faults(form)
    for field in filter(columns.get, ("pickup", "dropoff")):
        if zone := find_zone(columns[field]):
            columns[field] = zone
        else:
            faults[field] = Message("There is no zone called “{name}”.", name=columns[field])
    if faults:
        raise Invalid.of(faults)
    if form.lift_only:
        columns = at_one_site(columns)
    for field in ("allowed_lorries", "preferred_lorries"):
        columns[field] = columns[field] and [plate_of(name) for name in columns[field]]
    columns["barred_drivers"] = [driver_code_of(name) for name in form.barred_drivers]
    if form.crane_type or form.features:
        words = words_of_fleet()
        columns["crane_type"] = form.crane_type and known_crane_type(form.crane_type, words)
        columns["features"] = [known_word(feature, words) for feature in form.features]
    return columns | {"day": calendar.day_of(form.start)}


def plate_of(name: str) -> str:
    """The fleet's own spelling. An unknown plate is kept: the lorry may be imported later."""
    return lorry.plate if (lorry := find(Lorry, name)) else name


def driver_code_of(name: str) -> str:
    """The fleet's own spelling. An unknown name is kept: it may be a subcontractor's driver."""
    return driver.code if (driver := find(Driver, name)) else name


def _faults(form: OrderForm) -> dict[str, Message]:
    faults = {}
    if form.end <= form.start:
        faults["end"] = Message("Must be after the start.")
    elif form.end - form.start > LONGEST_JOB:
        faults["end"] = Message("A job can last {days} days at most.", days=LONGEST_JOB.days)
    if not (form.pickup or form.dropoff):
        faults["dropoff"] = Message("This is needed.")
    if form.lift_t is None and form.ton_metres is None:
        faults["lift_t"] = Message("Give the weight to lift, or a crane class.")
    if form.min_gvw_t and form.max_gvw_t and form.min_gvw_t > form.max_gvw_t:
        faults["max_gvw_t"] = Message("Must be at least {limit}.", limit=form.min_gvw_t)
    return faults
