"""A breakdown, a driver off or a stoppage: time off that a preview plans around."""

from collections.abc import Iterable
from typing import Literal

from sqlalchemy import String, cast, select

from backend.company import calendar
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert
from backend.errors import Invalid
from backend.fleet.roster import Absence, Pair
from backend.fleet.time_off import TimeOffForm, add_time_off
from backend.forms import Form, Id, Instant
from backend.models.accounts import User
from backend.models.base import db
from backend.models.company import Alert
from backend.models.dispatch import Assignment
from backend.models.fleet import Driver, Lorry, TimeOff
from backend.scheduling.snapshot import Snapshot
from scheduler_engine import Message


def reported_breakdowns() -> dict[int, int | None]:
    """The lorry of each breakdown that a driver reported and is still open, by assignment id.

    It is not the job's present lorry once a relief has been sent.
    """
    spells = select(Assignment.id, Assignment.lorry_id).where(
        Alert.kind == AlertKind.BREAKDOWN,
        Alert.cleared_at.is_(None),
        Alert.order_id == Assignment.order_id,
        Alert.key == f"{AlertKind.BREAKDOWN}:" + cast(Assignment.id, String),
    )
    return {row.id: row.lorry_id for row in db.session.execute(spells)}


class Trouble(Form):
    kind: Literal["breakdown", "leave", "stop work"]
    lorry_id: Id | None = None
    driver_id: Id | None = None
    start: Instant
    end: Instant

    def suppose(self, snapshot: Snapshot) -> None:
        """Changes the snapshot as saving the time off would, and saves nothing."""
        if self._checked() == (None, None):
            snapshot.stops.append(Absence(self.start, self.end, self.kind))
        self.befall(snapshot.pairs.values())

    def befall(self, pairs: Iterable[Pair]) -> None:
        lorry, driver = self._checked()
        for pair in pairs:
            if lorry in (None, pair.lorry) and driver in (None, pair.driver):
                pair.absences.append(Absence(self.start, self.end, self.kind))

    def save(self, by: User) -> TimeOff:
        lorry, driver = self._checked()
        for job_id, lorry_id in reported_breakdowns().items():
            if lorry and lorry_id == lorry.id:
                clear_alert(AlertKind.BREAKDOWN, job_id)
        form = TimeOffForm(
            lorry=lorry and lorry.plate,
            driver=driver and driver.code,
            start=self.start,
            end=self.end,
            reason=self.kind,
        )
        return add_time_off(form, by)

    def text(self) -> Message:
        lorry, driver = self._checked()
        span = {"start": calendar.time_text(self.start), "end": calendar.time_text(self.end)}
        if lorry:
            return Message(
                "{lorry} is broken down from {start} to {end}.", lorry=lorry.plate, **span
            )
        if driver:
            return Message("{driver} is off from {start} to {end}.", driver=driver.label, **span)
        return Message("Work stops from {start} to {end}.", **span)

    def _checked(self) -> tuple[Lorry | None, Driver | None]:
        """Whose time off it is. With neither, the whole fleet's."""
        if self.end <= self.start:
            raise Invalid.of({"end": Message("Must be after the start.")})
        if self.kind == "breakdown":
            if (lorry := db.session.get(Lorry, self.lorry_id or 0)) is None:
                raise Invalid.of({"lorry_id": Message("Choose a lorry.")})
            return lorry, None
        if self.kind == "leave":
            if (driver := db.session.get(Driver, self.driver_id or 0)) is None:
                raise Invalid.of({"driver_id": Message("Choose a driver.")})
            return None, driver
        return None, None
