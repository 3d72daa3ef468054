"""Adding, changing and removing lorries, each with its standing driver."""

from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from backend.company import renaming
from backend.company.edits import apply, claim_name, differences, record_edit
from backend.database import transaction
from backend.errors import Invalid
from backend.fleet.drivers import Words, driver_called, leave_lorry, lorry_of
from backend.fleet.owners import delete_if_unused
from backend.fleet.stand_ins import end_stand_ins
from backend.fleet.vocabulary import known_crane_type, known_word, words_in_use
from backend.forms import FieldError, Form, Metres, Name, TonMetres, Tonnes, Word
from backend.models.accounts import User
from backend.models.base import db
from backend.models.fleet import Driver, Lorry, StandIn
from backend.models.planning import PastJob
from scheduler_engine import Message
from scheduler_engine.problem import Mounting

_LABELS = {
    "plate": Message("Plate"),
    "driver": Message("Standing driver"),
    "ton_metres": Message("Crane rating (t·m)"),
    "gvw_t": Message("Gross weight (t)"),
    "payload_t": Message("Payload (t)"),
    "deck_length_m": Message("Deck length (m)"),
    "deck_width_m": Message("Deck width (m)"),
    "reach_m": Message("Reach (m)"),
    "crane_type": Message("Crane type"),
    "mounting": Message("Mounting"),
    "features": Message("Equipment"),
    "load_chart": Message("Load chart"),
    "active": Message("In service"),
}
Chart = list[tuple[Metres, Tonnes]]


def _nearest_first(points: Chart) -> Chart:
    chart = sorted(set(points))
    for (near, _), (far, _) in pairwise(chart):
        if near == far:
            raise FieldError(Message("Gives two weights at {radius} m.", radius=far))
    return chart


class LorryForm(Form):
    plate: Name
    driver: Name | None = None
    """A name that is new adds a driver."""
    move_driver: bool = False
    """Lets the driver be taken off another lorry."""
    ton_metres: TonMetres
    gvw_t: Tonnes | None = None
    payload_t: Tonnes | None = None
    deck_length_m: Metres | None = None
    deck_width_m: Metres | None = None
    reach_m: Metres | None = None
    crane_type: Word | None = None
    mounting: Mounting | None = None
    features: Words = Field(default_factory=list)
    load_chart: Annotated[Chart, Field(max_length=200), AfterValidator(_nearest_first)] = Field(
        default_factory=list
    )
    """Points of radius in metres, then tonnes."""
    active: bool = True

    def in_known_words(self) -> "LorryForm":
        words = words_in_use()
        crane_type = self.crane_type and known_crane_type(self.crane_type, words)
        features = list(dict.fromkeys(known_word(word, words) for word in self.features))
        return self.model_copy(update={"crane_type": crane_type, "features": features})


@transaction()
def add_lorry(form: LorryForm, by: User | None) -> Lorry:
    key = claim_name(Lorry, "plate", form.plate)
    lorry = Lorry(key=key, driver=_free_driver(form, None, by), **_columns(form))
    db.session.add(lorry)
    renaming.rename_lorry(lorry.plate, lorry.plate)
    record_edit(Message("Added the lorry {plate}.", plate=lorry.plate), by)
    return lorry


@transaction()
def change_lorry(lorry: Lorry, form: LorryForm, by: User | None) -> Lorry:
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
    if form.payload_t and form.gvw_t and form.payload_t > form.gvw_t:
        raise Invalid.of({"payload_t": Message("Cannot be more than the gross weight.")})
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
