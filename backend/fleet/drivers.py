"""Adding, changing and removing drivers."""

from typing import Any

from pydantic import Field
from sqlalchemy import select

from backend.accounts.logins import sign_driver_out
from backend.company import renaming
from backend.company.edits import apply, claim_name, differences, record_edit
from backend.company.names import find
from backend.database import transaction
from backend.fleet.owners import delete_if_unused
from backend.fleet.requirements import Words as Words
from backend.fleet.stand_ins import end_stand_ins
from backend.fleet.vocabulary import known_crane_type, words_in_use
from backend.fleet.working_days import Weekdays, weekdays_text
from backend.forms import Form, Name
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import Driver, Lorry, StandIn
from backend.models.planning import PastJob
from scheduler_engine import Message

_LABELS = {
    "code": Message("Staff number or short name"),
    "name": Message("Full name"),
    "phone": Message("Phone"),
    "crane_types": Message("Crane types"),
    "working_days": Message("Working days"),
    "active": Message("Working"),
}


class DriverForm(Form):
    code: Name
    name: Name | None = None
    phone: Name | None = None
    crane_types: Words = Field(default_factory=list)
    active: bool = True
    working_days: Weekdays | None = None
    """1 is Monday. Left out, they stay as they are, and a new driver works every day."""

    def in_known_words(self) -> "DriverForm":
        words = words_in_use()
        types = dict.fromkeys(known_crane_type(word, words) for word in self.crane_types)
        return self.model_copy(update={"crane_types": list(types)})


@transaction()
def add_driver(form: DriverForm, by: User | None) -> Driver:
    driver = Driver(key=claim_name(Driver, "code", form.code), **_columns(form))
    db.session.add(driver)
    renaming.rename_driver(driver.code, driver.code)
    record_edit(Message("Added the driver {name}.", name=driver.label), by)
    return driver


def driver_called(code: str, by: User | None) -> Driver:
    """Adds the driver if the name is new."""
    return find(Driver, code) or add_driver(DriverForm(code=code), by)


@transaction()
def change_driver(driver: Driver, form: DriverForm, by: User | None) -> Driver:
    old, was_retired = driver.code, not driver.active
    driver.key = claim_name(Driver, "code", form.code, driver)
    before = _as_shown(driver)
    apply(driver, _columns(form), {})
    if changes := differences(before, _as_shown(driver), _LABELS):
        record_edit(Message("Changed the driver {name}: {changes}.", name=old, changes=changes), by)
    if driver.code != old:
        renaming.rename_driver(old, driver.code)
    if not driver.active:
        _stand_down(driver, by)
    elif was_retired:
        # No sign-in from before may come back with them.
        sign_driver_out(driver.id)
    return driver


@transaction()
def remove_driver(driver: Driver, by: User | None) -> bool:
    """One with history is retired instead, and the answer is False."""
    name = driver.label
    _stand_down(driver, by)
    if not renaming.in_history(PastJob.driver, driver.code) and delete_if_unused(driver):
        record_edit(Message("Deleted the driver {name}.", name=name), by)
        return True
    driver.active = False
    record_edit(Message("Retired the driver {name}.", name=name), by)
    return False


def lorry_of(driver: Driver) -> Lorry | None:
    return db.session.scalar(select(Lorry).filter_by(driver_id=driver.id))


def leave_lorry(driver: Driver, by: User | None) -> None:
    if lorry := lorry_of(driver):
        lorry.driver = None
        db.session.flush()
        record_edit(Message("Took {name} off {plate}.", name=driver.label, plate=lorry.plate), by)


def _columns(form: DriverForm) -> dict[str, Any]:
    return form.model_dump(exclude={"working_days"} if form.working_days is None else None)


def _as_shown(driver: Driver) -> dict[str, Any]:
    fields = {name: getattr(driver, name) for name in _LABELS}
    return fields | {"working_days": weekdays_text(driver.working_days)}


def _stand_down(driver: Driver, by: User | None) -> None:
    sign_driver_out(driver.id)
    leave_lorry(driver, by)
    end_stand_ins(StandIn.driver_id == driver.id)
