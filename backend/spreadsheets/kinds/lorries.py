"""The fleet: one row a lorry, with its standing driver."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date

from pydantic import ValidationError
from sqlalchemy import select

from backend.company.hints import Topic
from backend.fleet.doubts import open_doubts
from backend.fleet.lorries import LorryForm, add_lorry, change_lorry
from backend.fleet.plausibility import USUAL_RANGES, Doubt, lorry_doubts
from backend.fleet.requirements import Abilities
from backend.models.base import db
from backend.models.fleet import Driver, Lorry
from backend.spelling import match_key
from backend.spreadsheets.columns import NONE, Column, Layout, Suspect
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds import common
from backend.spreadsheets.kinds.expiry_columns import save_papers
from backend.spreadsheets.run import Fields, Register, Run, fields_of, given, name_key
from backend.spreadsheets.settling.figures import query_figures
from backend.spreadsheets.sheet import Row, places
from backend.spreadsheets.vocabulary import NO_DRIVER, PLACEHOLDER
from scheduler_engine import Message

_COLUMNS = (
    Column("plate", "name", "Plate", "車牌", common.PLATE_HEADINGS),
    common.DRIVER,
    replace(common.TON_METRES, loosely="vehicle class, truck class, weight class"),
    Column(
        "gvw_t", "tonnes", "Gross weight (t)", "總重(噸)",
        "gross vehicle weight, gvm, gvwr, gross vehicle weight rating, mam, gross, 車輛總重, "
        "總重量, 許可車輛總重",
        usual=USUAL_RANGES["gvw_t"],
    ),
    common.PAYLOAD,
    Column(
        "deck_length_m", "metres", "Deck length (m)", "車斗長度(米)",
        "bed length, deck l, 車斗長, 斗長, 貨台長度, 貨斗長度", loosely="length, 長度, 長",
        usual=USUAL_RANGES["deck_length_m"],
    ),
    Column(
        "deck_width_m", "metres", "Deck width (m)", "車斗闊度(米)",
        "bed width, deck w, 車斗寬度, 車斗闊, 車斗寬, 斗闊, 貨台闊度",
        loosely="width, 闊度, 寬度, 闊, 寬", usual=USUAL_RANGES["deck_width_m"],
    ),
    Column(
        "reach_m", "metres", "Reach (m)", "最大吊距(米)",
        "max reach, outreach, max radius, radius, 吊距, 工作半徑", loosely="boom length, 臂長",
        usual=USUAL_RANGES["reach_m"],
    ),
    common.CRANE_TYPE,
    common.MOUNTING,
    common.FEATURES,
    Column("load_chart", "chart", "Load chart", "吊重表", "chart, lift chart, 負載表, 起重表"),
    common.ACTIVE,
    common.TONNAGE,
    Column(
        "chart_point", "tonnes", "Lift at the radius in the heading", "該吊距的吊重",
        exported=False, usual=(0.05, 200), looks="figures", across="radius",
    ),
    common.PAPERS,
    common.UNIT,
)  # fmt: skip
_FIGURES = tuple(c.name for c in _COLUMNS if c.exported and c.name not in ("plate", "driver"))
_BLANKS: Fields = {"features": [], "load_chart": [], "active": True}
_NAME = re.compile(r"\w[\w .'’-]+")
# Raj s/o Kumar is one man.
_BETWEEN_NAMES = re.compile(r"(?i) ?(?:(?<! [sda])/|[&+、;；|]) ?| (?:and|or) ")


def _save(run: Run) -> None:
    lorries, drivers = Register(Lorry, "plate"), Register(Driver, "code")
    _read_drivers(run, drivers)
    _read_charts(run)
    # Taken first, since in a swap an earlier row takes a later row's driver.
    fleet = {match_key(record["plate"]): record for record in _records(None)}
    if not run.sheet.exported:
        query_figures(run.sheet, _new_doubts(run, fleet, lorries))
    run.refuse_repeats("plate", name_key("plate"))
    run.refuse_repeats("driver", lambda row: row.get("driver") != NONE and name_key("driver")(row))
    _check_drivers_are_free(run, lorries, drivers)
    new_drivers = []
    doubts: list[tuple[Row, Doubt]] = []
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
                was, now = save_papers(run, row, lorry)
                run.count(row, lorry.plate, before and {**before, **was}, {**_record(lorry), **now})
                doubts += [(row, doubt) for doubt in open_doubts(lorry)]
                if lorry.driver and drivers.find(lorry.driver.code) is None:
                    new_drivers.append(lorry.driver.code)
    common.note_new_drivers(run, new_drivers)
    common.note_doubted_figures(run.sheet, doubts)


def _read_drivers(run: Run, drivers: Register[Driver]) -> None:
    shared = []
    for row in run.sheet.rows:
        name, text = row.values.get("driver"), run.sheet.text(row, "driver")
        if "driver" in row.wrong or not (text or row.values.get("active") is False):
            continue
        # A lorry that is sold leaves its driver free for the one that replaces it.
        if name is None or NO_DRIVER.fullmatch(name) or row.values.get("active") is False:
            row.values["driver"] = NONE
        elif not (run.sheet.exported or drivers.find(name)):
            names = [n for n in _BETWEEN_NAMES.split(name) if n and not PLACEHOLDER.fullmatch(n)]
            if len(names) > 1 and all(map(_NAME.fullmatch, names)):
                row.values["driver"] = names[0]
                shared.append(row)
    if shared:
        message = Message(
            "Rows that name several drivers, of whom the first is the standing one: {rows}.",
            rows=places(shared),
        )
        run.sheet.note(message)


def _read_charts(run: Run) -> None:
    """From a column for each radius."""
    for row in run.sheet.rows if run.sheet.heading("chart_point") else ():
        chart = sorted(map(list, row.values.get("chart_point", {}).items()))
        if not row.values.get("load_chart"):
            row.values["load_chart"] = chart
        elif chart and chart != row.values["load_chart"]:
            fault = Message("Disagrees with the column {name}.", name="load_chart")
            run.sheet.refuse(row, "chart_point", fault)


def _new_doubts(
    run: Run, fleet: dict[str, Fields], lorries: Register[Lorry]
) -> Iterator[tuple[Row, Doubt]]:
    """The form's own, but for those that are refused outright or that the lorry already has."""
    for row in run.sheet.rows:
        known = lorries.find(row.values.get("plate") or "")
        before = fleet.get(name_key("plate")(row.values), {})
        figures = {**before, **given(row, _FIGURES, _BLANKS)}
        with suppress(ValidationError):
            form = Abilities(**{n: figures[n] for n in Abilities.model_fields if n in figures})
            old = lorry_doubts(known) if known else []
            new = (d for d in lorry_doubts(form) if not d.impossible and d not in old)
            yield from ((row, doubt) for doubt in new if figures.get("active", True))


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
_SUSPECTS = (
    Suspect(r"\breg\b|plate|車牌", "text", ("plate",), "date|trailer|old|previous|日|舊|拖"),
    Suspect("chart|dut(y|ies)|吊重表", "text", ("load_chart",), idle_beside=("load_chart",)),
    Suspect("payload|carry|載", "figures", ("payload_t",), idle_beside=("payload_t",)),
    Suspect("gross|gvw|總重", "figures", ("gvw_t",), idle_beside=("gvw_t",)),
    Suspect("reach|radius|吊距", "figures", ("reach_m",), idle_beside=("reach_m",)),
)
_LAYOUT = Layout(
    _COLUMNS,
    _NEEDS,
    ("lorr", "fleet", "truck", "vehicle", "車"),
    marks=("retired",),
    suspects=_SUSPECTS,
)
KIND = Kind("lorries", Message("Lorries"), _LAYOUT, _save, _records, _examples, topic=Topic.FLEET)
