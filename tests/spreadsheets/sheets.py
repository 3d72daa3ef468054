"""Sheets to import, and ways to look at what came of them."""

import csv
import io
from pathlib import Path

import xlsxwriter

from backend.spreadsheets.answers import Answers
from backend.spreadsheets.exporting import export_sheet
from backend.spreadsheets.importing import import_sheet
from backend.spreadsheets.kinds import KINDS
from backend.spreadsheets.writing import write_sheet

MESSY = Path(__file__).parent / "messy"
SAMPLES = Path(__file__).parent / "samples"
ORDER = {
    "ref": "A1",
    "customer": "Acme",
    "date": "2027-03-08",
    "start": "09:00",
    "end": "12:00",
    "pickup": "Kwai Tsing",
    "dropoff": "Sha Tin",
    "ton_metres": "24",
}


def orders(*changes):
    """One row for each set of changes to `ORDER`. A column set to None is left out."""
    rows = [{k: v for k, v in (ORDER | change).items() if v is not None} for change in changes]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def workbook(fill=None, **sheets):
    """`fill` gets the book and its last sheet, to add what plain rows cannot say."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(csv.reader(io.StringIO(text))):
                sheet.write_row(number, 0, row)
        if fill:
            fill(book, sheet)
    return file.getvalue()


def attempt(kind, data, dry_run=False, **answers):
    data = data.encode() if isinstance(data, str) else data
    return import_sheet(KINDS[kind], data, answers=Answers(**answers), dry_run=dry_run)


def load(kind, data, **options):
    run = attempt(kind, data, **options)
    assert run.sheet.findings.clear, run.sheet.findings
    return run


def load_samples():
    for kind in ("lorries", "travel", "history", "subcontractors", "orders"):
        load(kind, (SAMPLES / f"{kind}.csv").read_bytes())


def exported(kind, file_format="csv"):
    return write_sheet(*export_sheet(KINDS[kind]), file_format)


def records(kind, *names):
    rows = list(csv.DictReader(io.StringIO(exported(kind).decode("utf-8-sig"), newline="")))
    return [tuple(row[name] for name in names) for row in rows] if names else rows


def faults(run):
    return [(fault.row, fault.column, fault.value) for fault in run.sheet.findings.faults]


def said(run):
    findings = run.sheet.findings
    messages = [fault.located() for fault in findings.faults] + findings.notes
    return " ".join(map(str, messages))


def asked(run):
    """The names of its questions. Nothing else may stand in its way."""
    assert faults(run) == [], said(run)
    return [question.name for question in run.sheet.findings.questions]
