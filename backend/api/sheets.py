"""Importing and exporting spreadsheets."""

import json
from datetime import date
from typing import Annotated, Any, Literal

from apiflask.fields import UploadFile
from flask import Response, current_app
from pydantic import BeforeValidator, field_validator, model_validator

from backend.api.http.caller import current_login, language, say
from backend.api.http.routing import route
from backend.api.http.views import Page, Said, View
from backend.company.hints import room
from backend.errors import Forbidden, Invalid, NotFound
from backend.forms import Date, FieldError, Form, Line
from backend.models.accounts import PLANNERS, STAFF, User
from backend.spreadsheets.answers import OWN_FIELDS, Answers, BareTons, Progress, is_question
from backend.spreadsheets.dates import DateOrder
from backend.spreadsheets.download import download
from backend.spreadsheets.exporting import cell_of, export_sheet, template_sheet
from backend.spreadsheets.files.grid import MAX_FILE_MB, MEGABYTE
from backend.spreadsheets.findings import Findings, Question
from backend.spreadsheets.importing import import_sheet
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds import KINDS
from backend.spreadsheets.run import Change, Run
from backend.spreadsheets.writing import Format, value_text
from scheduler_engine import Message

_FOR_SALES = ("customers", "sites", "orders")
_MOST_FAULTS = 1000


def _from_json(text: object) -> object:
    try:
        return json.loads(text) if isinstance(text, str) else text
    except ValueError:
        raise FieldError(Message("Must be a JSON object.")) from None


_JsonObject = Annotated[dict[Line, Line] | None, BeforeValidator(_from_json)]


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
    answers: _JsonObject = None
    """JSON: a question's name to its answer. One may also be sent as a field of that name."""
    afresh: bool = False
    """Sets aside the answers and columns that are remembered for this layout."""
    as_the_form: bool = False
    """Also asks about the figures that the order form would query."""

    @model_validator(mode="before")
    @classmethod
    def _gather_answers(cls, data: Any) -> Any:
        loose = {n: data[n] for n in data if n not in cls.model_fields and is_question(n)}
        if loose and not data.get("answers"):
            return {name: data[name] for name in data if name not in loose} | {"answers": loose}
        return data

    @field_validator("answers")
    @classmethod
    def _are_asked(cls, answers: dict[str, str] | None) -> dict[str, str] | None:
        for name in answers or ():
            if not is_question(name):
                raise FieldError(Message("There is no question called “{name}”.", name=name))
        return answers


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
    tab: str | None = None
    """Where several were read."""


class SheetChoice(View):
    value: str
    label: Said


class SheetQuestion(View):
    name: str
    """The field to send the answer in."""
    message: Said
    choices: list[SheetChoice]
    figure: Said | None = None
    """What a number stands for, where one may be sent in place of a choice."""


class SheetAnswer(SheetQuestion):
    answer: str
    recalled: bool
    """It was remembered from the last import of this layout."""
    lasts: bool
    """It will be remembered for the next."""


class SheetCell(View):
    column: str
    before: str
    after: str


class SheetChange(View):
    row: int
    action: Literal["added", "changed", "unchanged"]
    name: str
    cells: list[SheetCell]
    tab: str | None = None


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
    answered: tuple[SheetAnswer, ...] = ()
    recalled: bool = False
    """Whether any answer or column was taken from the last import of this layout."""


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
    settled = upload.model_dump(include={*OWN_FIELDS, "afresh", "as_the_form"})
    answers = Answers(upload.columns or {}, more=upload.answers or {}, **settled)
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
        questions=list(map(_question, findings.questions)),
        answered=tuple(
            SheetAnswer(
                **dict(_question(asked)), answer=said, recalled=old, lasts=asked.lasts(said)
            )
            for asked, said, old in findings.settled.values()
        ),
        recalled=run.sheet.recalls,
        faults=list(map(SheetFault.model_validate, findings.faults[:_MOST_FAULTS])),
        fault_count=len(findings.faults),
        first_day=run.first_day,
    )


def _question(question: Question) -> SheetQuestion:
    choices = [{"value": value, "label": label} for value, label in question.choices.items()]
    return SheetQuestion.model_validate(vars(question) | {"choices": choices})


def _change(change: Change, kind: Kind) -> SheetChange:
    cells = []
    for column in kind.layout.columns:
        if column.name not in change.after:
            continue
        before, after = (
            value_text(cell_of(fields.get(column.name), column))
            for fields in (change.before, change.after)
        )
        if before != after:
            cells.append(SheetCell(column=column.name, before=before, after=after))
    return SheetChange(**SheetChange.fields_of(change, cells=cells))
