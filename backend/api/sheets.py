"""Importing and exporting spreadsheets."""

import json
from datetime import date
from typing import Annotated, Literal

from apiflask.fields import UploadFile
from flask import Response, current_app
from pydantic import BeforeValidator

from backend.api.http.caller import current_login, language, say
from backend.api.http.routing import route
from backend.api.http.views import Page, Said, View
from backend.company.hints import room
from backend.errors import Forbidden, Invalid, NotFound
from backend.forms import Date, FieldError, Form
from backend.models.accounts import PLANNERS, STAFF, User
from backend.spreadsheets.answers import Answers, BareTons, Progress
from backend.spreadsheets.dates import DateOrder
from backend.spreadsheets.download import download
from backend.spreadsheets.exporting import cell_of, export_sheet, template_sheet
from backend.spreadsheets.files.grid import MAX_FILE_MB, MEGABYTE
from backend.spreadsheets.findings import Findings
from backend.spreadsheets.importing import import_sheet
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds import KINDS
from backend.spreadsheets.run import Change, Run
from backend.spreadsheets.writing import Format, value_text
from scheduler_engine import Message

_FOR_SALES = ("customers", "orders")
_MOST_FAULTS = 1000


def _from_json(text: object) -> object:
    try:
        return json.loads(text) if isinstance(text, str) else text
    except ValueError:
        raise FieldError(Message("Must be a JSON object.")) from None


class SheetUpload(Form):
    file: UploadFile
    dry_run: bool = False
    columns: Annotated[dict[str, str] | None, BeforeValidator(_from_json)] = None
    """JSON: a heading, or a place such as "#3", to a column's name, or to "" to ignore it."""
    sheet: str | None = None
    encoding: str | None = None
    date_order: DateOrder | None = None
    bare_tons: BareTons | None = None
    date: Date | None = None
    """The day of orders whose sheet has no column for it."""


class TemplateQuery(Form):
    format: Format = "csv"


class ExportQuery(TemplateQuery):
    date: Date | None = None


class SheetColumn(View):
    name: str
    label: Said


class SheetKind(View):
    name: str
    dated: bool
    columns: list[SheetColumn]
    most_bytes: int


class SheetKindPage(Page[SheetKind]):
    pass


class SheetHeading(View):
    place: str
    title: str
    sample: str
    column: str | None


class SheetFault(View):
    row: int | None
    column: str | None
    value: str | None
    message: Said


class SheetChoice(View):
    value: str
    label: Said


class SheetQuestion(View):
    name: str
    """The field to send the answer in."""
    message: Said
    choices: list[SheetChoice]


class SheetCell(View):
    column: str
    before: str
    after: str


class SheetChange(View):
    row: int
    action: Literal["added", "changed", "unchanged"]
    name: str
    cells: list[SheetCell]


class ImportReport(View):
    added: int
    changed: int
    unchanged: int
    changes: list[SheetChange]
    """The first 100 rows added and the first 100 changed."""
    headings: list[SheetHeading]
    notes: list[Said]
    questions: list[SheetQuestion]
    faults: list[SheetFault]
    """The first 1,000."""
    fault_count: int
    first_day: date | None
    """Of the orders added or changed."""
    holds: tuple[Said, ...] = ()
    """Those of the notes that say what goes on hold."""


@route("GET", "/sheets", STAFF)
def list_kinds(user: User) -> SheetKindPage:
    """List the kinds of sheet that the caller may import and export"""
    kinds = [
        SheetKind(
            **SheetKind.fields_of(kind, kind.layout, most_bytes=MAX_FILE_MB * MEGABYTE),
        )
        for kind in KINDS.values()
        if _may_use(user, kind)
    ]
    return SheetKindPage(items=kinds, next=None)


@route("POST", "/sheets/<kind>", STAFF, most_bytes=(MAX_FILE_MB + 1) * MEGABYTE)
def import_file(kind: str, upload: SheetUpload, user: User) -> ImportReport:
    """Import a sheet: all of it, or nothing

    A dry run answers 200 with whatever it found. A real one answers 422 if anything is wrong or
    in doubt.
    """
    chosen = _kind(kind, user)
    settled = upload.model_dump(include={"sheet", "encoding", "date_order", "bare_tons", "date"})
    answers = Answers(upload.columns or {}, **settled)
    run = import_sheet(chosen, upload.file.read(), user, answers, upload.dry_run, _progress())
    if not upload.dry_run and not run.sheet.findings.clear:
        raise _refusal(run.sheet.findings)
    return _report(run, chosen)


@route("GET", "/sheets/<kind>", STAFF)
def export_file(kind: str, query: ExportQuery, user: User) -> Response:
    """Download records as CSV or XLSX, in the columns that import reads"""
    headers, rows = export_sheet(_kind(kind, user), query.date)
    return download(f"{kind}-{query.date}" if query.date else kind, headers, rows, query.format)


@route("GET", "/sheets/<kind>/template", STAFF)
def download_template(kind: str, query: TemplateQuery, user: User) -> Response:
    """Download a sheet to fill in, headed in the caller's language"""
    headers, rows = template_sheet(_kind(kind, user), language())
    return download(f"{kind}-template", headers, rows, query.format)


def _may_use(user: User, kind: Kind) -> bool:
    return user.role in PLANNERS or kind.name in _FOR_SALES


def _kind(name: str, user: User) -> Kind:
    if name not in KINDS:
        raise NotFound(Message("Must be one of {choices}.", choices=", ".join(KINDS)))
    if not _may_use(user, KINDS[name]):
        raise Forbidden(Message("Your account cannot do this."))
    return KINDS[name]


def _progress() -> Progress:
    """Straight to the caller's sockets: a stored hint would wait for the import to commit."""
    own_room = room("login", current_login().id)

    def tell(stage: str, done: int, total: int) -> None:
        data = {"stage": stage, "done": done, "total": total}
        current_app.extensions["socketio"].emit("import-progress", data, to=own_room)

    return tell


def _refusal(findings: Findings) -> Invalid:
    fields = {question.name: question.message for question in findings.questions}
    for number, fault in enumerate(findings.faults[:_MOST_FAULTS]):
        fields[f"file.{number}"] = fault.located()
    first = next(iter(fields.values()))
    return Invalid(Message("Nothing was imported. {fault}", fault=first), fields)


def _report(run: Run, kind: Kind) -> ImportReport:
    findings = run.sheet.findings
    return ImportReport(
        added=run.counts["added"],
        changed=run.counts["changed"],
        unchanged=run.counts["unchanged"],
        changes=[_change(change, kind) for change in run.changes],
        headings=[
            SheetHeading(
                place=f"#{heading.index + 1}",
                title=heading.title,
                sample=heading.sample,
                column=heading.match.column.name if heading.match else None,
            )
            for heading in run.sheet.headings
        ],
        notes=list(map(say, findings.notes)),
        holds=tuple(map(say, findings.holds)),
        questions=[
            SheetQuestion(
                name=question.name,
                message=say(question.message),
                choices=[
                    SheetChoice.model_validate({"value": value, "label": label})
                    for value, label in question.choices.items()
                ],
            )
            for question in findings.questions
        ],
        faults=list(map(SheetFault.model_validate, findings.faults[:_MOST_FAULTS])),
        fault_count=len(findings.faults),
        first_day=run.first_day,
    )


def _change(change: Change, kind: Kind) -> SheetChange:
    cells = []
    for column in kind.layout.exported:
        before, after = (
            value_text(cell_of(fields.get(column.name), column))
            for fields in (change.before, change.after)
        )
        if before != after:
            cells.append(SheetCell(column=column.name, before=before, after=after))
    return SheetChange(row=change.row, action=change.action, name=change.name, cells=cells)
