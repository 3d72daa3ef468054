"""A kind's records, or its template, in the columns that import reads."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from backend.errors import Invalid
from backend.language import Language
from backend.spreadsheets.columns import NONE, Column
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.lists import chart_text, list_text, stops_text
from backend.spreadsheets.run import Fields
from backend.spreadsheets.weekdays import weekdays_cell
from backend.spreadsheets.writing import Rows, Value, value_text
from scheduler_engine import Message


def export_sheet(kind: Kind, day: date | None = None) -> tuple[list[str], Rows]:
    if day and not kind.dated:
        raise Invalid.of({"date": Message("Only orders and history are exported by date.")})
    return [column.name for column in kind.layout.exported], _rows(kind, kind.records(day))


def template_sheet(kind: Kind, language: Language = "en") -> tuple[list[str], Rows]:
    headers = [c.name if language == "en" else c.chinese for c in kind.layout.exported]
    return headers, _rows(kind, kind.examples())


def cell_of(value: Any, column: Column) -> Value:
    if value == [] and column.name == "allowed_lorries":
        return NONE
    if column.holds == "weekdays" and value is not None:
        return weekdays_cell(value)
    if column.holds == "stops":
        return stops_text(value or ())
    if isinstance(value, list):
        return chart_text(value) if column.holds == "chart" else list_text(value)
    # 1.234 minutes or dollars would be taken for 1,234, and 1.2340 is not.
    if column.holds in ("cost", "minutes") and value_text(value)[-4:-3] == ".":
        return f"{value_text(value)}0"
    cell: Value = value
    return cell


def _rows(kind: Kind, records: Iterable[Fields]) -> Iterator[list[Value]]:
    columns = kind.layout.exported
    return ([cell_of(record.get(c.name), c) for c in columns] for record in records)
