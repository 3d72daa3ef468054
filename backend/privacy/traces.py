"""What the trail, the alerts, the outbox and other stored copies say of one person."""

import json
from collections.abc import Iterator
from typing import Any

from sqlalchemy import func, select

from backend.company.settings import CompanySettings
from backend.models.accounts import User
from backend.models.base import db
from backend.models.calls import CallAnswer, CallSearch
from backend.models.checks import Defect, DefectAction
from backend.models.company import AuditEntry, SheetLayout, Zone
from backend.models.dispatch import Assignment, JobEvent, LateReport
from backend.models.fleet import Driver, Lorry
from backend.models.notifications import OutboxMessage
from backend.models.order_files import OrderFile
from backend.models.payments import Payment
from backend.models.planning import FleetReplay, PlanPreview, PlanVersion
from backend.models.quotes import Quotation
from backend.models.sales import ChangeRequest, Customer, Order
from backend.models.sites import Site
from backend.models.subcontracting import Subcontractor
from backend.notifications.drafts import WITHDRAWN
from backend.privacy.copies import GONE, OF_AN_ORDER, OF_NO_ORDER, Column, Edit, rewritten
from backend.privacy.mentions import Mentions, long_number
from backend.privacy.person import Person
from backend.privacy.site_contacts import SIGNER
from backend.spelling import match_key

AUTHORS: tuple[Column, ...] = (
    *(AuditEntry.by, JobEvent.by, LateReport.by, OrderFile.by, ChangeRequest.asked_by),
    *(Defect.reported_by, DefectAction.by, Payment.recorded_by, Payment.reversed_by),
    *(Quotation.written_by, Quotation.recorded_by, CallAnswer.by, PlanVersion.by),
    *(PlanPreview.by, CallSearch.by, FleetReplay.by),
)
"""The columns that hold a user's name."""
# Each is simply worked out, or asked, again.
_THROWAWAY: tuple[Column, ...] = (
    *(PlanPreview.result, PlanPreview.trouble, CallSearch.result, FleetReplay.result),
    SheetLayout.answers,
)
_RECORDS = {
    Driver: ("code", "name", "phone"),
    User: ("username", "email"),
    Customer: ("name", "address", "phone", "email"),
    Subcontractor: ("name", "phone", "email"),
    Lorry: ("plate",),
    Zone: ("name", "name_zh"),
}
_OTHER_NAMES = (Site.name, Site.contact, Order.site_contact, Assignment.hired_driver, SIGNER)


class Traces:
    """Make it before their record changes. It only reads."""

    def __init__(self, person: Person) -> None:
        self._person = person
        names, reaches = person.names - {GONE}, person.reaches - {GONE}
        taken = list(_of_other_records(person))
        keys = set(map(_key, taken))
        self.namesakes = sorted(each for each in names | reaches if _key(each) in keys)
        """Their details that another record has too."""
        shared, longer = person.shared.union(self.namesakes), _longer_names(names, taken)
        self._all = Mentions(names, reaches, person.stand_in, longer)
        self._sure = Mentions(names - shared, reaches - shared, person.stand_in, longer)

    def edits(self) -> list[Edit]:
        edits = [*self._of_mail()]
        for column in (*OF_AN_ORDER, *OF_NO_ORDER):
            edits += rewritten(column, self._all.may_be_in(column), self._in_json)
        authors = self._person.authors
        for column in AUTHORS if authors else ():
            edits += rewritten(column, column.in_(authors), lambda name, _order: authors[name])
        return edits

    def throwaway_rows(self) -> set[Any]:
        rows = set()
        for column in _THROWAWAY:
            for row in db.session.scalars(select(column.class_).where(self._all.may_be_in(column))):
                stored = getattr(row, column.key)
                text = json.dumps(stored, ensure_ascii=False)
                if self._all.in_json(stored, (), True) != stored or self._all.within(text) != text:
                    rows.add(row)
        return rows

    def _in_json(self, stored: Any, order_id: int | None, *more_fields: str) -> object:
        fields = self._person.fields.union(more_fields)
        if order_id in self._person.order_ids or self._sure.in_json(stored, fields) != stored:
            return self._all.in_json(stored, fields)
        return stored

    def _of_mail(self) -> Iterator[Edit]:
        sure, payload = self._sure, OutboxMessage.payload
        yield from rewritten(
            payload,
            sure.may_be_in(payload),
            lambda stored, _order: self._in_json(stored, None, "title", "body"),
        )
        for column in (OutboxMessage.mail_to, OutboxMessage.error, Quotation.mailed_to):
            for edit in rewritten(column, sure.may_be_in(column), self._in_address):
                yield edit
                if column is OutboxMessage.mail_to:
                    yield from _withdrawn(db.session.get_one(OutboxMessage, edit.row_id))

    def _in_address(self, text: str, _order_id: int | None) -> str:
        """Their name may be part of somebody else's address."""
        words = text.split()
        kept = [
            self._sure.whole(word.strip("<>'\":,")) != GONE or "@" not in word for word in words
        ]
        return text if all(kept) else GONE


def _withdrawn(message: OutboxMessage) -> Iterator[Edit]:
    if message.due_at:
        yield Edit(OutboxMessage.due_at, message.id, None)
        yield Edit(OutboxMessage.error, message.id, WITHDRAWN)


def _of_other_records(person: Person) -> Iterator[str]:
    company = CompanySettings.load()
    yield from filter(None, (company.name, company.phone, company.address))
    for model, columns in _RECORDS.items():
        for row in db.session.scalars(select(model)):
            if row not in person.records:
                yield from filter(None, (getattr(row, column) for column in columns))


def _longer_names(names: set[str], taken: list[str]) -> set[str]:
    if not names:
        return set()
    others = {*taken}
    for column in _OTHER_NAMES:
        others.update(db.session.scalars(select(column).where(func.length(column) > 0).distinct()))
    own, parts = set(map(match_key, names)), [name.casefold() for name in names]
    holding = (other for other in others if any(part in other.casefold() for part in parts))
    return {other for other in holding if match_key(other) not in own}


def _key(detail: str) -> str:
    is_number = not any(map(str.isalpha, detail))
    return (is_number and long_number(detail)) or match_key(detail)
