"""Adding, changing and removing lorries, each with its standing driver."""

from typing import Any

from backend.company import renaming
from backend.company.edits import apply, claim_name, differences, record_edit
from backend.database import transaction
from backend.errors import Invalid
from backend.fleet.drivers import driver_called, leave_lorry, lorry_of
from backend.fleet.owners import delete_if_unused
from backend.fleet.plausibility import refuse_impossible
from backend.fleet.requirements import LORRY_CAPABILITIES, Abilities
from backend.fleet.requirements import Chart as Chart
from backend.fleet.stand_ins import end_stand_ins
from backend.fleet.vocabulary import known_crane_type, known_word, words_in_use
from backend.forms import Name
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import Driver, Lorry, StandIn
from backend.models.planning import PastJob
from scheduler_engine import Message

_LABELS = {
    "plate": Message("Plate"),
    "driver": Message("Standing driver"),
    **{name: capability.label for name, capability in LORRY_CAPABILITIES.items()},
    "active": Message("In service"),
}


class LorryForm(Abilities):
    plate: Name
    driver: Name | None = None
    """A name that is new adds a driver."""
    move_driver: bool = False
    """Lets the driver be taken off another lorry."""
    active: bool = True

    def in_known_words(self) -> "LorryForm":
        words = words_in_use()
        crane_type = self.crane_type and known_crane_type(self.crane_type, words)
        features = list(dict.fromkeys(known_word(word, words) for word in self.features))
        return self.model_copy(update={"crane_type": crane_type, "features": features})


@transaction()
def add_lorry(form: LorryForm, by: User | None) -> Lorry:
    key = claim_name(Lorry, "plate", form.plate)
    refuse_impossible(form)
    lorry = Lorry(key=key, driver=_free_driver(form, None, by), **_columns(form))
    db.session.add(lorry)
    renaming.rename_lorry(lorry.plate, lorry.plate)
    record_edit(Message("Added the lorry {plate}.", plate=lorry.plate), by)
    return lorry


@transaction()
def change_lorry(lorry: Lorry, form: LorryForm, by: User | None) -> Lorry:
    refuse_impossible(form, lorry)
    old, columns = lorry.plate, _columns(form)
    before = _described(lorry)
    lorry.key = claim_name(Lorry, "plate", form.plate, lorry)
    apply(lorry, columns | {"driver": _free_driver(form, lorry, by)}, {})
    if changes := differences(before, _described(lorry), _LABELS):
        record_edit(
            Message("Changed the lorry {plate}: {changes}.", plate=old, changes=changes), by
        )
    if lorry.plate != old:
        renaming.rename_lorry(old, lorry.plate)
    if not lorry.active:
        end_stand_ins(StandIn.lorry_id == lorry.id)
    return lorry


@transaction()
def remove_lorry(lorry: Lorry, by: User | None) -> bool:
    """One with history is retired instead, and the answer is False."""
    plate = lorry.plate
    if not renaming.in_history(PastJob.lorry, plate) and delete_if_unused(lorry):
        record_edit(Message("Deleted the lorry {plate}.", plate=plate), by)
        return True
    lorry.active, lorry.driver = False, None
    end_stand_ins(StandIn.lorry_id == lorry.id)
    record_edit(Message("Retired the lorry {plate}.", plate=plate), by)
    return False


def _columns(form: LorryForm) -> dict[str, Any]:
    return form.model_dump(mode="json", exclude={"driver", "move_driver"})


def _described(lorry: Lorry) -> dict[str, Any]:
    driver = lorry.driver.code if lorry.driver else None
    return {name: getattr(lorry, name) for name in _LABELS} | {"driver": driver}


def _free_driver(form: LorryForm, lorry: Lorry | None, by: User | None) -> Driver | None:
    if form.driver is None or not form.active:
        return None
    driver = driver_called(form.driver, by)
    if (present := lorry_of(driver)) is lorry and lorry:
        return driver
    if not driver.active:
        raise Invalid.of({"driver": Message("{name} is retired.", name=driver.label)})
    if present and present.active and not form.move_driver:
        taken = Message("{name} already drives {plate}.", name=driver.label, plate=present.plate)
        raise Invalid.of({"driver": taken})
    leave_lorry(driver, by)
    return driver
