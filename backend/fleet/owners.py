"""The lorry or the driver that a form names."""

from sqlalchemy import delete, select

from backend.company.edits import is_referred_to
from backend.company.names import find
from backend.company.photo_files import discard
from backend.errors import Invalid
from backend.forms import Form, Name
from backend.models.base import db
from backend.models.fleet import Driver, Lorry, Paper, StandIn, TimeOff
from scheduler_engine import Message

_BELONGINGS = (Paper, StandIn, TimeOff)


class OwnerForm(Form):
    lorry: Name | None = None
    driver: Name | None = None


def lorry_named(plate: str) -> Lorry:
    if (lorry := find(Lorry, plate)) is None:
        raise Invalid.of({"lorry": Message("There is no lorry called “{name}”.", name=plate)})
    return lorry


def driver_named(code: str) -> Driver:
    if (driver := find(Driver, code)) is None:
        raise Invalid.of({"driver": Message("There is no driver called “{name}”.", name=code)})
    return driver


def owner_of(form: OwnerForm) -> dict[str, Lorry | Driver | None]:
    if form.lorry and form.driver:
        raise Invalid.of({"driver": Message("Name a lorry or a driver, not both.")})
    return {
        "lorry": lorry_named(form.lorry) if form.lorry else None,
        "driver": driver_named(form.driver) if form.driver else None,
    }


def delete_if_unused(owner: Lorry | Driver) -> bool:
    """Its papers, stand-ins and time off go with it. False if anything else refers to it."""
    if is_referred_to(type(owner), owner.id, {model.__tablename__ for model in _BELONGINGS}):
        return False
    column = "lorry_id" if isinstance(owner, Lorry) else "driver_id"
    for scan in db.session.scalars(select(Paper.scan).filter_by(**{column: owner.id})).all():
        discard(scan)
    for model in _BELONGINGS:
        db.session.execute(delete(model).filter_by(**{column: owner.id}))
    db.session.delete(owner)
    return True
