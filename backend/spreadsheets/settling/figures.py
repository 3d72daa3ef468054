"""Figures that are hard to believe, asked about once for each column."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from backend.fleet.plausibility import MOST_TONNES, Doubt
from backend.spreadsheets.findings import Question
from backend.spreadsheets.sheet import SKIP, Row, Sheet, places
from scheduler_engine import Message


def query_figures(sheet: Sheet, doubts: Iterable[tuple[Row, Doubt]]) -> None:
    """The rows may be left out."""
    by_column = defaultdict(list)
    for row, doubt in doubts:
        if doubt.field not in sheet.vouched:
            by_column[doubt.field].append((row, doubt))
    for name, found in by_column.items():
        rows = [row for row, _ in found]
        message = Message(
            "{doubt} Rows like this: {rows}. Mend the sheet, or say what to do.",
            doubt=found[0][1].message,
            rows=places(rows),
        )
        choices = {**SKIP, "keep": Message("Import them as they are")}
        if sheet.findings.ask(Question(f"figures.{name}", message, choices)) == "skip":
            sheet.leave_out(rows)
        sheet.vouched.add(name)


def huge_weights(sheet: Sheet) -> Iterator[tuple[Row, Doubt]]:
    for heading in sheet.headings:
        if (match := heading.match) and match.column.holds == "tonnes" and match.key is None:
            name = match.column.name
            message = Message(
                "“{heading}” is over {limit} tonnes. If it is in kilograms, "
                "add (kg) to its heading.",
                heading=heading.title,
                limit=MOST_TONNES,
            )
            doubt = Doubt(name, name, message)
            yield from ((r, doubt) for r in sheet.rows if (r.values.get(name) or 0) > MOST_TONNES)
