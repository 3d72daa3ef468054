"""What is said of a site, checked against the company's zones and fleet."""

from typing import Annotated, Any

from pydantic import Field

from backend.company.places import zone_of, zones_named
from backend.company.zones import find_zone
from backend.errors import Invalid
from backend.fleet.requirements import Names
from backend.forms import FieldError, Form, Line, Name, Notes, Tonnes
from backend.models.accounts import User, is_customer
from backend.models.sites import Site
from backend.sales.order_form import driver_code_of, plate_of
from backend.sales.site_coordinates import read_coordinates
from scheduler_engine import Message

OFFICE_ONLY = ("allowed_lorries", "barred_drivers")
_NEEDED = Message("This is needed.")


class SiteChange(Form):
    """A field that is left out stays as it is, and null clears it."""

    name: Name | None = None
    zone: Name | None = None
    """A zone, or a town in one. A new site's address will do if it names one."""
    address: Line | None = None
    map_pin: Annotated[str, Field(max_length=2000)] | None = None
    """Coordinates, or a Google or Apple Maps link that holds them."""
    contact: Line | None = None
    phone: Name | None = None
    entry_notes: Notes | None = None
    max_gvw_t: Tonnes | None = None
    allowed_lorries: Names | None = None
    """With none, any lorry is let in. This and the next are for the office alone."""
    barred_drivers: Names | None = None


class SiteForm(SiteChange):
    name: Name
    customer: Name | None = None
    """Whose site it is. A customer's own account needs none."""


def site_columns(form: SiteChange, site: Site | None, by: User | None) -> dict[str, Any]:
    """Only those that the form gives. `site` is the one that it is to change."""
    columns = form.model_dump(exclude_unset=True, exclude={"customer", "map_pin"})
    faults: dict[str, Message] = {}
    if "name" in columns and not form.name:
        faults["name"] = _NEEDED
    added_elsewhere = (
        isinstance(form, SiteForm) and site and form.address not in (None, site.address)
    )
    if site is None or "zone" in columns or added_elsewhere:
        try:
            columns |= _place(form, site)
        except FieldError as error:
            faults["zone"] = error.message
    if "map_pin" in form.model_fields_set:
        try:
            pin = read_coordinates(form.map_pin) if form.map_pin else (None, None)
            columns["latitude"], columns["longitude"] = pin
        except FieldError as error:
            faults["map_pin"] = error.message
    for name, spelt in zip(OFFICE_ONLY, (plate_of, driver_code_of), strict=True):
        if is_customer(by):
            # A customer reads these as null, and may send that back.
            if columns.pop(name, None):
                faults[name] = Message("Only the office can set this.")
        elif name in columns:
            columns[name] = list(dict.fromkeys(map(spelt, columns[name] or ())))
    if columns.get("allowed_lorries") == []:
        columns["allowed_lorries"] = None
    if faults:
        raise Invalid.of(faults)
    return columns


def _place(form: SiteChange, site: Site | None) -> dict[str, str]:
    if not (typed := form.zone or form.address):
        raise FieldError(_NEEDED)
    if not (form.zone or zones_named(typed)):
        raise FieldError(Message("The address names no town that we know. Choose its zone."))
    if form.address or (site and site.address) or find_zone(typed):
        return {"zone": zone_of(typed)}
    # A town says more than its zone, and the driver needs it.
    return {"zone": zone_of(typed), "address": typed}
