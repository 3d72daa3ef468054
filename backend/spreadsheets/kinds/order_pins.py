"""A lorry or a driver that the office has written beside an order."""

from sqlalchemy import select

from backend.models.base import db
from backend.models.fleet import Driver, Lorry
from backend.models.sales import CLOSED, STARTED
from backend.spreadsheets.findings import Question, listed
from backend.spreadsheets.kinds.order_matching import Entry
from backend.spreadsheets.run import Register
from backend.spreadsheets.sheet import Sheet, places
from backend.spreadsheets.vocabulary import NO_DRIVER
from scheduler_engine import Message

_FIELDS = {"only": "allowed_lorries", "prefer": "preferred_lorries"}


def settle_pins(sheet: Sheet, entries: list[Entry]) -> None:
    named = [
        entry
        for entry in entries
        if _names(entry, "lorry") or _names(entry, "driver")
        if not (entry.stored and entry.stored["status"] in (*CLOSED, *STARTED))
    ]
    if not named:
        return
    message = Message(
        "Rows that name a lorry or a driver: {rows}. What does that mean?",
        rows=places(entry.row for entry in named),
    )
    choices = {
        "only": Message("Pin the job: only that lorry may do it"),
        "prefer": Message("Prefer that lorry, if it is free"),
        "ignore": Message("Nothing: the plan chooses"),
    }
    if (
        field := _FIELDS.get(sheet.findings.ask(Question("pin", message, choices, choices)) or "")
    ) is None:
        return
    lorries, drivers = Register(Lorry, "plate"), Register(Driver, "code")
    driven = {
        lorry.driver: lorry.plate for lorry in db.session.scalars(select(Lorry)) if lorry.driver
    }
    unknown = set()
    for entry in named:
        plates = list(map(lorries.spelling, _names(entry, "lorry")))
        unknown |= {plate for plate in plates if lorries.find(plate) is None}
        for name in () if plates else _names(entry, "driver"):
            if (driver := drivers.find(name)) and driver in driven:
                plates.append(driven[driver])
            else:
                fault = Message("No lorry has this driver. Give the lorry's plate.")
                sheet.refuse(entry.row, "driver", fault)
        _pin(sheet, entry, field, plates)
    if unknown:
        sheet.note(Message("Not in your fleet yet: {plates}.", plates=listed(sorted(unknown))))


def _names(entry: Entry, column: str) -> list[str]:
    return [name for name in entry.row.values.get(column) or () if not NO_DRIVER.fullmatch(name)]


def _pin(sheet: Sheet, entry: Entry, field: str, plates: list[str]) -> None:
    if entry.lorry and (entry.row.values.get("lorries") or 1) > 1:
        # A hire's plates go to its lorries in turn.
        plates = plates[entry.lorry - 1 : entry.lorry]
    # A list of several is a site's or a customer's rule, which a pin may only narrow.
    earlier = (entry.stored or {}).get(field) or []
    allowed = entry.fields.get(field) or (earlier if len(earlier) > 1 else None)
    if field == "allowed_lorries" and allowed and not set(plates) <= set(allowed):
        sheet.refuse(entry.row, "lorry", Message("Disagrees with the column {name}.", name=field))
    elif plates:
        entry.fields[field] = plates
