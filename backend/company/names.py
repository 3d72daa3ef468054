"""Finding a record by the name that people use for it."""

from typing import TypeVar

from sqlalchemy import select

from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import Driver, Lorry
from backend.models.former_names import FormerName
from backend.models.sales import Customer
from backend.models.subcontracting import Subcontractor
from backend.spelling import match_key

Named = TypeVar("Named", User, Driver, Lorry, Customer, Subcontractor)


def find(model: type[Named], name: str) -> Named | None:
    """Blind to letter case, spaces and full-width characters. A merged customer's name counts."""
    key = match_key(name)
    found = db.session.scalar(select(model).where(model.key == key))
    if found is None and model is Customer:
        return db.session.scalar(select(model).join(FormerName).where(FormerName.key == key))
    return found
