"""The answers and columns that a firm last gave for a layout, so that its next sheet needs none."""

from collections.abc import Mapping

from backend.models.base import db
from backend.models.company import SheetLayout
from backend.spreadsheets.finding.mapping import chosen_columns
from backend.spreadsheets.sheet import TITLE_DAY, Sheet


def recall(kind: str, key: str) -> Mapping[str, str]:
    known = db.session.get(SheetLayout, (kind, key))
    return known.answers if known else {}


def remember(kind: str, sheet: Sheet, afresh: bool) -> None:
    """A question that did not come up today keeps its answer."""
    if sheet.layout_key is None:
        return
    before = recall(kind, sheet.layout_key)
    kept = {} if afresh else {n: a for n, a in before.items() if not n.startswith("column.")}
    # Or one column that was once left out of an export would be left out of every export.
    if not sheet.exported:
        kept |= chosen_columns(sheet.headings)
    kept |= sheet.findings.proved
    for name, (question, answer, _) in sheet.findings.settled.items():
        kept.pop(name, None)
        if question.lasts(answer):
            kept[name] = TITLE_DAY if name == "date" else answer
    if kept != before:
        db.session.merge(SheetLayout(kind=kind, key=sheet.layout_key, answers=kept))
