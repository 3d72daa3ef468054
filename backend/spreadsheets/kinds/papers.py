"""Papers: one row for each licence or certificate of a lorry or a driver."""

from collections.abc import Iterator
from datetime import date, timedelta

from sqlalchemy import select

from backend.company import calendar
from backend.company.hints import Topic
from backend.fleet.drivers import DriverForm, add_driver
from backend.fleet.papers import PaperForm, add_paper, change_paper, paper_text
from backend.models.base import db
from backend.models.fleet import Driver, Lorry, Paper
from backend.spelling import match_key
from backend.spreadsheets.columns import Column, Layout, Suspect
from backend.spreadsheets.findings import Question
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds import common
from backend.spreadsheets.kinds.paper_names import Owner, paper_called, paper_name, whose_paper
from backend.spreadsheets.kinds.years import need_year
from backend.spreadsheets.run import Fields, Register, Run
from backend.spreadsheets.sheet import Row, places
from scheduler_engine import Message

_COLUMNS = (
    Column("lorry", "name", "Lorry", "車輛", common.PLATE_HEADINGS),
    Column(
        "driver", "name", "Driver", "司機",
        f"{common.DRIVER.also}, employee, staff name, 員工, 姓名", loosely="name",
    ),
    Column(
        "paper", "name", "Paper", "證件",
        "paper name, document, document type, document name, certificate type, certificate name, "
        "licence type, license type, 證件名稱, 證件類別, 證件種類, 證書名稱, 證書類別, 文件",
        loosely="certificate, type, item, description, 證書, 類別, 項目",
    ),
    Column(
        "valid_until", "date", "Valid until", "有效期至",
        "expiry, expiry date, date of expiry, expires, expires on, expiration, expiration date, "
        "exp date, valid to, valid till, due, due date, next due, renewal due, 到期日, 到期日期, "
        "到期, 有效至, 有效期, 屆滿日期, 屆滿日",
    ),
    Column(
        "owner", "name", "Lorry or driver", "車輛或司機",
        "holder, belongs to, lorry/driver, vehicle/driver, 持有人, 車輛/司機, 車牌/司機",
        exported=False,
    ),
)  # fmt: skip
_OWNERS = ("lorry", "driver", "owner")
_EXAMPLE_DRIVER = "Example driver"


def save_paper(run: Run, row: Row, owner: Owner, name: str, valid_until: date) -> date | None:
    """Adds or changes it, and counts nothing. Gives the date that was on record, if any."""
    db.session.flush()
    return _save_named(run, row, owner, paper_name(owner, name), valid_until)


def paper_date(owner: Owner, name: str) -> date | None:
    """What is on record of the paper that `save_paper` would take this name for."""
    db.session.flush()
    paper = paper_called(owner, paper_name(owner, name))
    return paper.valid_until if paper else None


def _save_named(run: Run, row: Row, owner: Owner, name: str, valid_until: date) -> date | None:
    form = PaperForm(**_owner_cell(owner), name=name, valid_until=valid_until)
    if (paper := paper_called(owner, name)) is None:
        add_paper(form, run.by)
        return None
    was = paper.valid_until
    if valid_until > was or (valid_until < was and _goes_back(run, row, paper, valid_until)):
        change_paper(paper, form, run.by)
    return was


def _goes_back(run: Run, row: Row, paper: Paper, earlier: date) -> bool:
    """A stale sheet would undo a renewal."""
    case = {
        "row": places([row]),
        "day": calendar.day_text(earlier, with_year=True),
        "paper": paper_text(paper),
    }
    message = Message(
        "Row {row} gives {day}, but a later date is on record: {paper}. "
        "Which date is right, here and wherever the sheet's is earlier?",
        **case,
    )
    choices = {
        "keep": Message("Keep the later dates on record"),
        "replace": Message("Take the sheet's earlier dates"),
    }
    answer = run.sheet.findings.ask(Question("older_papers", message, choices, ["keep"]))
    if answer == "keep":
        run.sheet.note(Message("Row {row} gives {day}, but this was kept: {paper}.", **case))
    return answer == "replace"


def _save(run: Run) -> None:
    fleet = _Fleet(run)
    # Every name is settled first, so that no row is taken for a paper that another adds.
    for row in run.sheet.rows:
        run.sheet.need(row, "paper", "valid_until")
        need_year(run.sheet, row, "valid_until")
        if (owner := fleet.owner(row)) and row.values.get("paper"):
            name = paper_name(owner, row.values["paper"], as_typed=run.sheet.exported)
            row.values["meant"] = owner, name
    run.refuse_repeats("paper", _paper_key)
    for row in run.rows():
        if not row.wrong:
            with run.blaming(row):
                _save_row(run, row, *row.values["meant"])


def _paper_key(values: Fields) -> tuple[Owner, str] | None:
    return (values["meant"][0], match_key(values["meant"][1])) if "meant" in values else None


def _save_row(run: Run, row: Row, owner: Owner, name: str) -> None:
    was = _save_named(run, row, owner, name, row.values["valid_until"])
    if paper := paper_called(owner, name):
        after = _record(paper)
        before = {**after, "valid_until": was} if was else None
        run.count(row, f"{paper.owner}: {name}", before, after)


class _Fleet:
    """Unlike other sheets, this adds nobody: a mistyped name would hide a lapsed paper."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._lorries, self._drivers = Register(Lorry, "plate"), Register(Driver, "code")
        self._by_name: dict[str, list[Owner]] = {}
        for driver in db.session.scalars(select(Driver)):
            self._by_name.setdefault(match_key(driver.label), []).append(driver)

    def owner(self, row: Row) -> Owner | None:
        """None once the row is refused."""
        if any(column in row.wrong for column in _OWNERS) or not (column := self._column(row)):
            return None
        name = row.values[column]
        if len(found := self._called(name, column)) == 1:
            return found[0]
        faults = {
            "lorry": Message("There is no lorry called “{name}”.", name=name),
            "driver": Message("There is no driver called “{name}”.", name=name),
            "owner": Message("There is no lorry or driver called “{name}”.", name=name),
        }
        several = Message("Several are called “{name}”. Give a staff number or a plate.", name=name)
        self._run.sheet.refuse(row, column, several if found else faults[column])
        return None

    def _column(self, row: Row) -> str | None:
        sheet = self._run.sheet
        filled = [column for column in _OWNERS if row.values.get(column)]
        if len(filled) == 1:
            return filled[0]
        # A list by lorry often names each one's driver too.
        if (whose := whose_paper(row.values.get("paper") or "")) in filled:
            return whose
        if filled:
            sheet.refuse(row, filled[-1], Message("Name a lorry or a driver, not both."))
        else:
            column = next(filter(sheet.heading, _OWNERS))
            sheet.refuse(row, column, Message("Name a lorry or a driver."))
        return None

    def _called(self, name: str, column: str) -> list[Owner]:
        found: list[Owner] = []
        if column != "driver" and (lorry := self._lorries.find(name)):
            found.append(lorry)
        if column != "lorry":
            driver = self._drivers.find(name)
            found += [driver] if driver else self._by_name.get(match_key(name), [])
        if not found and (column, name) == ("driver", _EXAMPLE_DRIVER):
            # The template brings its own driver, so that it never gives a real one a false paper.
            found = self._by_name[match_key(name)] = [
                add_driver(DriverForm(code=name), self._run.by)
            ]
            common.note_new_drivers(self._run, [name])
        return found


def _owner_cell(owner: Owner) -> Fields:
    return {"lorry": owner.plate} if isinstance(owner, Lorry) else {"driver": owner.code}


def _record(paper: Paper) -> Fields:
    owner = paper.lorry or paper.driver
    cell = _owner_cell(owner) if owner else {}
    return {**cell, "paper": paper.name, "valid_until": paper.valid_until}


def _records(day: date | None) -> Iterator[Fields]:
    order = (Lorry.plate.nulls_last(), Driver.code, Paper.name)
    papers = select(Paper).outerjoin(Paper.lorry).outerjoin(Paper.driver).order_by(*order)
    return map(_record, db.session.scalars(papers))


def _examples() -> list[Fields]:
    until = calendar.today() + timedelta(days=365)
    return [{"driver": _EXAMPLE_DRIVER, "paper": "Driving licence", "valid_until": until}]


_LAYOUT = Layout(
    _COLUMNS,
    (_OWNERS, ("paper",), ("valid_until",)),
    ("paper", "cert", "licen", "expir", "證", "到期"),
    suspects=(
        Suspect(
            "date|issued|renew|until|日期|簽發|續期",
            "dates",
            ("valid_until",),
            idle_beside=("valid_until",),
        ),
    ),
)
KIND = Kind("papers", Message("Papers"), _LAYOUT, _save, _records, _examples, topic=Topic.FLEET)
