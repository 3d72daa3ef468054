"""Travel times: one row for each way between two zones."""

from collections.abc import Iterator
from datetime import date
from itertools import islice

from sqlalchemy import select

from backend.company.hints import Topic
from backend.company.zone_edits import MOST_ZONES, ZoneForm, add_zone
from backend.company.zones import all_zones
from backend.models.base import db
from backend.models.company import TravelTime
from backend.spelling import zone_key
from backend.spreadsheets.columns import Column, Layout
from backend.spreadsheets.findings import listed
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.run import Fields, Run
from scheduler_engine import Message

_COLUMNS = (
    Column("from", "place", "From", "起點", "origin, from zone, from district, 由, 從, 出發地"),
    Column("to", "place", "To", "終點", "destination, to zone, to district, 至, 到, 往, 目的地"),
    Column(
        "minutes", "minutes", "Travel time (min)", "車程(分鐘)",
        "mins, min, travel minutes, travel, duration, time, 分鐘, 行車時間, 需時, 時間",
    ),
)  # fmt: skip


def _save(run: Run) -> None:
    zones = {zone_key(zone.name): zone.name for zone in all_zones()}
    known = len(zones)
    for row in run.sheet.rows:
        run.sheet.need(row, "from", "to", "minutes")
        for end in ("from", "to"):
            if name := row.values.get(end):
                row.values[end] = zones.setdefault(zone_key(name), name)
    if len(zones) > MOST_ZONES:
        run.sheet.findings.refuse(Message("A company can have {limit} zones.", limit=MOST_ZONES))
        return
    if new := list(zones.values())[known:]:
        for name in new:
            add_zone(ZoneForm(name=name), run.by)
        run.sheet.note(Message("New zones ({n}): {names}.", n=len(new), names=listed(new)))

    run.refuse_repeats("to", lambda row: row.get("from") and row.get("to") and _way(row))
    times = {(t.origin, t.destination): t for t in db.session.scalars(select(TravelTime))}
    for row in run.rows():
        if not row.wrong:
            origin, destination = way = _way(row.values)
            before = _record(times[way]) if way in times else None
            run.count(row, " → ".join(way), before, row.values)
            time = times.get(way) or TravelTime(origin=origin, destination=destination)
            time.minutes = row.values["minutes"]
            db.session.add(time)


def _way(values: Fields) -> tuple[str, str]:
    return values["from"], values["to"]


def _record(time: TravelTime) -> Fields:
    return {"from": time.origin, "to": time.destination, "minutes": time.minutes}


def _records(day: date | None) -> Iterator[Fields]:
    ordered = select(TravelTime).order_by(TravelTime.origin, TravelTime.destination)
    return map(_record, db.session.scalars(ordered).all())


def _examples() -> Iterator[Fields]:
    return islice(_records(None), 3)


_NEEDS = (("from",), ("to",), ("minutes",))
_LAYOUT = Layout(_COLUMNS, _NEEDS, ("travel", "車程", "行車"), crosswise=True)
KIND = Kind(
    "travel", Message("Travel times"), _LAYOUT, _save, _records, _examples, topic=Topic.SETTINGS
)
