"""What 0.1.0 stored still reads the same. The literal values here were written by 0.1.0."""

import json
import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path
from zipfile import ZipFile

import pytest
from pydantic import Field
from sqlalchemy import select

from backend import clock
from backend.dispatching.tickets import TicketExtra
from backend.errors import Conflict
from backend.models.base import db
from backend.models.dispatch import JobEvent
from backend.models.sales import ChangeRequest, Customer, Order
from backend.models.search_keys import phone_key, text_key
from backend.operations.restore import restore
from backend.sales.order_form import OrderForm, form_of
from backend.sales.orders import take_order
from backend.scheduling.allocations import Allocation
from backend.scheduling.trouble import Trouble
from backend.spelling import match_key
from tests.language.messages import kept
from tests.released import stored

RELEASE = Path(__file__).parent / "releases" / "0.1.0"
ORDER = {
    "customer": "陳記",
    "start": "2027-03-02T09:00+08:00",
    "end": "2027-03-02T11:00+08:00",
    "pickup": "Sha Tin",
    "dropoff": "Tai Po",
    "lift_t": 2.5,
    "features": ["jib"],
    "subcontract_cost": "1200.50",
}
ITS_DIGEST = "ae9faacebe7a7d6f81c900c03578accf0be0a4db5f50181559874c95f3378b66"


class LaterForm(OrderForm):
    made_up_m: float | None = None
    made_up_flag: bool = False
    made_up_list: list[str] = Field(default_factory=list)


@pytest.fixture
def restored(app):
    clock.set_to(datetime.fromisoformat(json.loads((RELEASE / "known.json").read_text())["now"]))
    restore(RELEASE / "backup.zip")


def test_a_retry_finds_its_order_after_the_form_gains_fields(restored):
    first = take_order(OrderForm(**ORDER), None, "key")
    assert first.request_digest == ITS_DIGEST
    assert take_order(LaterForm(**ORDER), None, "key").id == first.id
    with pytest.raises(Conflict):
        take_order(LaterForm(**ORDER, made_up_m=4), None, "key")


def test_every_stored_message_is_one_that_stays_translated(tmp_path):
    ZipFile(RELEASE / "backup.zip").extractall(tmp_path)
    objects = []
    with closing(sqlite3.connect(tmp_path / "cloe.db")) as database:
        for (table,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'"):
            for row in database.execute(f'SELECT * FROM "{table}"'):
                for cell in row:
                    if isinstance(cell, str) and '"template"' in cell:
                        json.loads(cell, object_hook=objects.append)
    templates = {found["template"] for found in objects if "template" in found}
    assert "Order taken." in templates
    assert templates - kept() == set()


@pytest.mark.parametrize("file", sorted(stored.HERE.glob("settings/*.json")), ids=lambda f: f.stem)
def test_settings_that_a_release_allowed_still_load(file):
    groups = stored.settings_groups()
    for key, samples in json.loads(file.read_text(encoding="utf-8")).items():
        for sample in samples:
            loaded = groups[key].model_validate(sample)
            assert loaded.model_dump(mode="json", include=set(sample)) == sample


def test_a_stored_change_request_still_makes_a_form(restored):
    request = db.session.scalars(select(ChangeRequest)).one()
    changes = {
        "lift_t": 2.5,
        "mounting": "centre",
        "features": ["jib"],
        "barred_drivers": ["D2"],
        "start": "2027-03-02T01:00:00Z",
        "end": "2027-03-02T03:00:00Z",
        "site_phone": None,
    }
    form = form_of(request.order, **changes)
    assert form.model_dump(mode="json", include=set(changes)) == changes


def test_a_stored_tickets_extras_still_load(restored):
    events = db.session.scalars(select(JobEvent))
    (toll,) = (extra for event in events for extra in event.details.get("extras", []))
    assert TicketExtra(**toll).model_dump(mode="json", include=set(toll)) == toll


def test_what_an_undo_goes_back_to_still_loads():
    before = {
        "lorry_id": None,
        "driver_id": None,
        "pinned": False,
        "waived": [],
        "waiver_reason": None,
        "satisfaction": None,
        "relief_from": None,
        "out_reason": None,
        "kept_out": False,
    }
    assert Allocation.model_validate(before).model_dump(mode="json", include=set(before)) == before


@pytest.mark.parametrize("kind", ["breakdown", "leave", "stop work"])
def test_a_previews_trouble_still_loads(kind):
    times = {"start": ORDER["start"], "end": ORDER["end"]}
    assert (
        Trouble.model_validate({"kind": kind, "lorry_id": 1, "driver_id": 2} | times).kind == kind
    )


def test_stored_keys_are_still_spelt_as_a_search_spells_them(restored):
    orders, customers = (db.session.scalars(select(table)).all() for table in (Order, Customer))
    assert (len(orders), len(customers)) == (3, 2)
    for order in orders:
        assert order.ref_key == text_key(order.ref)
        assert order.site_phone_key == phone_key(order.site_phone)
    assert [each.key for each in customers] == [match_key(each.name) for each in customers]
    assert phone_key("+852 ９123-4567") == "91234567"


@pytest.mark.parametrize(
    ("text", "name_key", "search_key"),
    [
        ("ＡＢ 1234", "ab1234", "ab1234"),
        ("Chan & Sons (H.K.) Ltd.", "chan&sons(h.k.)ltd.", "chanandsonshkltd"),
        ("陳記\u3000工程", "陳記工程", "陳記工程"),
        # 0.1.0 kept the accent in the search key too. Revision 0022 takes it out of stored ones.
        ("Straße-Café_2", "strasse-café_2", "strassecafe2"),
    ],
)
def test_awkward_names_keep_their_keys(text, name_key, search_key):
    assert (match_key(text), text_key(text)) == (name_key, search_key)
