"""What an order says, checked against the company's zones and fleet."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationError, ValidationInfo, field_validator

from backend.billing.forms import Sum
from backend.company import calendar
from backend.company.names import find
from backend.errors import Invalid
from backend.fleet.requirements import Names as Names
from backend.fleet.requirements import Needs as Needs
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
from backend.models.sales import Customer, Order
from backend.sales.order_places import (
    ENDS,
    MOST_WAYPOINTS,
    WaypointForm,
    place_columns,
    waypoint_fields,
)
from backend.sales.order_times import WINDOW, time_faults, window_columns
from backend.spelling import tidy
from scheduler_engine import Message

_ENDS = (ENDS, ("pickup_address", "dropoff_address"), ("pickup_site", "dropoff_site"))


def _narrowed(value: object) -> object:
    return tidy(value) if isinstance(value, str) else value


Priority = Annotated[int, Field(ge=0, le=1000), BeforeValidator(_narrowed)]


class OrderForm(Needs):
    ref: Name | None = None
    customer: Name | None = None
    nature: Word | None = None
    start: Instant
    end: Instant
    earliest_start: Instant | None = None
    latest_start: Instant | None = None
    """A window around `start`, in which the plan chooses the start. The job keeps its length."""
    pickup_site: Name | None = None
    dropoff_site: Name | None = None
    """A name in the customer's book of sites, which gives the zone, the address and its limits."""
    pickup: Name | None = Field(None, validate_default=True)
    """A zone, or a town or address in one. A lift-only job needs only one of its two ends."""
    dropoff: Name | None = Field(None, validate_default=True)
    pickup_address: Line | None = None
    dropoff_address: Line | None = None
    site_contact: Line | None = None
    site_phone: Name | None = None
    notes: Notes | None = None
    preferred_lorries: Names = Field(default_factory=list)
    priority: Priority | None = None
    subcontract_cost: Amount | None = None
    waypoints: list[WaypointForm] = Field(default_factory=list, max_length=MOST_WAYPOINTS)
    """Further stops between the two ends, in order."""
    customer_ref: Name | None = None
    """The customer's own order number."""
    agreed_price: Annotated[Sum, Field(ge=0)] | None = None
    """Before tax and extras, in place of the rate card's."""

    @field_validator("pickup", "dropoff")
    @classmethod
    def _has_its_ends(cls, zone: str | None, form: ValidationInfo) -> str | None:
        if not (zone or form.data.get("lift_only") or form.data.get(f"{form.field_name}_site")):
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
    fields |= {name: site and site.name for name in _ENDS[2] for site in [fields[name]]}
    fields |= {"ref": None, "customer": order.customer.name, "waypoints": waypoint_fields(order)}
    if changes.get("start", order.start) != order.start:
        fields |= dict.fromkeys(WINDOW)
    try:
        return OrderForm(**fields | changes)
    except ValidationError as error:
        raise invalid(error) from None


def order_columns(
    form: OrderForm, customer: Customer | None = None, order: Order | None = None
) -> dict[str, Any]:
    """The form as an order's columns, all but its ref and its customer.

    Sites are looked up in the `customer`'s book. `order` is the one that the form is to change.
    """
    columns = form.model_dump(exclude={"ref", "customer"})
    faults = _faults(form)
    try:
        columns |= place_columns(columns, customer, order)
    except Invalid as wrong:
        faults |= wrong.fields
    if faults:
        raise Invalid.of(faults)
    columns |= window_columns(columns)
    if form.lift_only:
        columns = at_one_site(columns)
    if customer is None:
        # So that each is a plain column.
        columns = {name: value for name, value in columns.items() if name not in _ENDS[2]}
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
    faults = time_faults(vars(form))
    if not (form.pickup or form.dropoff or form.pickup_site or form.dropoff_site):
        faults["dropoff"] = Message("This is needed.")
    if form.lift_only and form.waypoints:
        faults["waypoints"] = Message("A lift-only job has one site, and no further stops.")
    if form.lift_t is None and form.ton_metres is None:
        faults["lift_t"] = Message("Give the weight to lift, or a crane class.")
    if form.min_gvw_t and form.max_gvw_t and form.min_gvw_t > form.max_gvw_t:
        faults["max_gvw_t"] = Message("Must be at least {limit}.", limit=form.min_gvw_t)
    return faults
