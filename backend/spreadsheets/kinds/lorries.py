"""The fleet: one row a lorry, with its standing driver."""

from collections.abc import Iterator
from datetime import date

from sqlalchemy import select

from backend.company.hints import Topic
from backend.fleet.doubts import open_doubts
from backend.fleet.lorries import LorryForm, add_lorry, change_lorry
from backend.fleet.plausibility import Doubt
from backend.models.base import db
from backend.models.fleet import Driver, Lorry
from backend.spelling import match_key
from backend.spreadsheets.columns import NONE, Column, Layout
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds import common
from backend.spreadsheets.reading import Row
from backend.spreadsheets.run import Fields, Register, Run, fields_of, given, name_key
from scheduler_engine import Message

_COLUMNS = (
    Column("plate", "name", "Plate", "車牌", common.PLATE_HEADINGS),
    common.DRIVER,
    common.TON_METRES,
    Column(
        "gvw_t", "tonnes", "Gross weight (t)", "總重(噸)",
        "gross vehicle weight, gvm, gross, 車輛總重, 總重量, 許可車輛總重",
    ),
    common.PAYLOAD,
    Column(
        "deck_length_m", "metres", "Deck length (m)", "車斗長度(米)",
        "bed length, deck l, 車斗長, 斗長, 貨台長度, 貨斗長度", loosely="length, 長度, 長",
    ),
    Column(
        "deck_width_m", "metres", "Deck width (m)", "車斗闊度(米)",
        "bed width, deck w, 車斗寬度, 車斗闊, 車斗寬, 斗闊, 貨台闊度",
        loosely="width, 闊度, 寬度, 闊, 寬",
    ),
    Column(
        "reach_m", "metres", "Reach (m)", "最大吊距(米)",
        "max reach, outreach, max radius, radius, 吊距, 工作半徑", loosely="boom length, 臂長",
    ),
    common.CRANE_TYPE,
    common.MOUNTING,
    common.FEATURES,
    Column("load_chart", "chart", "Load chart", "吊重表", "chart, lift chart, 負載表, 起重表"),
    common.ACTIVE,
    common.TONNAGE,
)  # fmt: skip
_FIGURES = tuple(c.name for c in _COLUMNS if c.exported and c.name not in ("plate", "driver"))
_BLANKS: Fields = {"features": [], "load_chart": [], "active": True}


def _save(run: Run) -> None:
    lorries, drivers = Register(Lorry, "plate"), Register(Driver, "code")
    run.refuse_repeats("plate", name_key("plate"))
    run.refuse_repeats("driver", lambda row: row.get("driver") != NONE and name_key("driver")(row))
    _check_drivers_are_free(run, lorries, drivers)
    # Taken first, since in a swap an earlier row takes a later row's driver.
    fleet = {match_key(record["plate"]): record for record in _records(None)}
    new_drivers = []
    doubts: list[tuple[int, Doubt]] = []
    for row in run.rows():
        before = fleet.get(name_key("plate")(row.values))
        run.sheet.need(row, "plate")
        if row.values.get("driver") is None:
            run.sheet.refuse(row, "driver", Message("Name its driver, or write {none}.", none=NONE))
        if before is None or "ton_metres" in row.values:
            run.sheet.need(row, "ton_metres")
        if not row.wrong:
            with run.blaming(row):
                lorry = _save_row(run, row, before, lorries)
                run.count(row, lorry.plate, before, _record(lorry))
                doubts += [(row.number, doubt) for doubt in open_doubts(lorry)]
                if lorry.driver and drivers.find(lorry.driver.code) is None:
                    new_drivers.append(lorry.driver.code)
    common.note_new_drivers(run, new_drivers)
    common.note_doubted_figures(run.sheet, doubts)


def _save_row(run: Run, row: Row, before: Fields | None, lorries: Register[Lorry]) -> Lorry:
    plate, driver = lorries.spelling(row.values["plate"]), row.values["driver"]
    fields = {**(before or {}), **given(row, _FIGURES, _BLANKS), "plate": plate, "driver": driver}
    known = lorries.find(plate)
    if known and fields == _record(known):
        return known
    form = LorryForm(**fields | {"driver": None if driver == NONE else driver}, move_driver=True)
    return change_lorry(known, form, run.by) if known else add_lorry(form, run.by)


def _check_drivers_are_free(run: Run, lorries: Register[Lorry], drivers: Register[Driver]) -> None:
    listed = {lorries.find(row.values.get("plate") or "") for row in run.sheet.rows}
    driven = db.session.scalars(select(Lorry).where(Lorry.active, Lorry.driver_id.is_not(None)))
    elsewhere = {lorry.driver: lorry for lorry in driven if lorry not in listed}
    for row in run.sheet.rows:
        if other := elsewhere.get(drivers.find(row.values.get("driver") or "")):
            message = Message(
                "Already drives {plate}. Add a row that gives {plate} another driver, or {none}.",
                plate=other.plate,
                none=NONE,
            )
            run.sheet.refuse(row, "driver", message)


def _record(lorry: Lorry) -> Fields:
    driver = lorry.driver.code if lorry.driver else NONE
    return {"plate": lorry.plate, "driver": driver, **fields_of(lorry, _FIGURES)}


def _records(day: date | None) -> Iterator[Fields]:
    return map(_record, db.session.scalars(select(Lorry).order_by(Lorry.plate)))


def _examples() -> list[Fields]:
    return [
        {
            "plate": "EXAMPLE 1", "driver": "Example driver", "ton_metres": 24, "gvw_t": 24,
            "payload_t": 12, "deck_length_m": 7.5, "deck_width_m": 2.4, "reach_m": 12,
            "crane_type": "knuckle", "mounting": "rear", "features": ["fly-jib", "grab"],
            "load_chart": [[2, 12], [4, 5.9], [8, 2.8], [12, 1.8]], "active": True,
        }
    ]  # fmt: skip


_NEEDS = (("plate",), ("driver",), ("ton_metres", "tonnage"))
_LAYOUT = Layout(_COLUMNS, _NEEDS, ("lorr", "fleet", "truck", "vehicle", "車"))
KIND = Kind("lorries", Message("Lorries"), _LAYOUT, _save, _records, _examples, topic=Topic.FLEET)
