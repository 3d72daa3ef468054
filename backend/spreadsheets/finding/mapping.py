"""Which column each heading is read as, once its cells and the user have had their say."""

import re
from collections.abc import Mapping
from itertools import permutations

from backend.spelling import match_key, tidy, word_key
from backend.spreadsheets.answers import IGNORE
from backend.spreadsheets.columns import Layout, Suspect
from backend.spreadsheets.dates import is_time_of_day
from backend.spreadsheets.files.grid import Cell, cell_text, column_letter
from backend.spreadsheets.finding.looks import mostly, sample_of
from backend.spreadsheets.findings import Findings, Question
from backend.spreadsheets.headings import LOOSE, Heading, Match, chosen_match, strange_match
from backend.spreadsheets.non_records import Rows
from backend.spreadsheets.sheet import Sheet
from backend.spreadsheets.vocabulary import REVISED
from scheduler_engine import Message

_SPAN_ENDS = {"from": "start", "由": "start", "從": "start", "to": "end", "至": "end", "到": "end"}
_RECALLED = "column."


def map_columns(
    headings: list[Heading],
    rows: Rows,
    layout: Layout,
    chosen: Mapping[str, str],
    findings: Findings,
) -> None:
    for heading in headings:
        _follow_cells(heading, sample_of(row[heading.index] for _, row in rows), layout)
    present = {heading.match.column.name for heading in headings if heading.match}
    for heading in headings:
        if heading.match and not present.isdisjoint(heading.match.column.idle_beside):
            heading.match = None
    for name, column in findings.recalled.items():
        if name.startswith(_RECALLED):
            for heading in _meant(headings, name.removeprefix(_RECALLED)):
                # What is said now of another heading takes the column from this one.
                if not (column and column in chosen.values()):
                    _choose(heading, column, layout)
                    heading.recalled = True
    for which, name in chosen.items():
        if not (meant := _meant(headings, which)):
            findings.refuse(Message("The sheet has no column “{name}”.", name=which))
        elif name and layout.column(name) is None:
            names = ", ".join(column.name for column in layout.columns)
            findings.refuse(Message("“{name}” is not one of {choices}.", name=name, choices=names))
        for heading in meant:
            _choose(heading, name, layout)
            heading.recalled = False
    _fill_revisions(headings, rows)
    _settle_rivals(headings, findings)


def chosen_columns(headings: list[Heading]) -> dict[str, str]:
    """To be recalled for the next sheet of this layout."""
    return {
        match_key(_question_name(heading, headings)): heading.match.column.name
        if heading.match
        else ""
        for heading in headings
        if heading.chosen
    }


def query_unread_columns(sheet: Sheet, layout: Layout) -> None:
    for heading in sheet.headings:
        if heading.match is None and not heading.chosen:
            sample = sample_of(row.cells[heading.index] for row in sheet.rows)
            for suspect in layout.suspects:
                if mostly(suspect.looks, sample) and _matters(heading, suspect, sheet):
                    _ask_about(heading, suspect, sheet, layout)
                    break


def _matters(heading: Heading, suspect: Suspect, sheet: Sheet) -> bool:
    # demandWeight and demand_weight are two words each.
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading.whole).lower()
    if not re.search(suspect.words, words) or re.search(suspect.unless, words):
        return False
    if any(map(sheet.heading, suspect.idle_beside)):
        return False
    read = [h.index for h in map(sheet.heading, suspect.could_be) if h]
    usual = "1" if suspect.looks == "counts" else ""
    return any(
        cell_text(cell := row.cells[heading.index]).strip() not in ("", usual)
        and all(cell != row.cells[index] for index in read)
        for row in sheet.rows
    )


def _ask_about(heading: Heading, suspect: Suspect, sheet: Sheet, layout: Layout) -> None:
    choices: dict[str, Message | str] = {}
    for column in filter(None, map(layout.column, suspect.could_be)):
        choices[column.name] = column.label
        if other := sheet.heading(column.name):
            choices[column.name] = Message(
                "{name}, in place of the column “{other}”", name=column.label, other=other.title
            )
    choices[IGNORE] = Message("Nothing that matters: leave it out")
    message = Message(
        "What is the column “{heading}”, which holds {sample}?",
        heading=heading.title,
        sample=heading.sample,
    )
    sheet.findings.add(Question(_question_name(heading, sheet.headings), message, choices))
    sheet.awaits(*suspect.could_be)


def _question_name(heading: Heading, headings: list[Heading]) -> str:
    unique = heading.text and len(_meant(headings, heading.text)) == 1
    return _RECALLED + (heading.text if unique else _place(heading))


def _place(heading: Heading) -> str:
    return f"#{heading.index + 1}"


def _meant(headings: list[Heading], which: str) -> list[Heading]:
    return [h for h in headings if match_key(which) in (_place(h), match_key(h.text))]


def _choose(heading: Heading, name: str, layout: Layout) -> None:
    column = layout.column(name)
    heading.match = chosen_match(heading.whole, column) if column else None
    heading.chosen = True


def _follow_cells(heading: Heading, sample: list[Cell], layout: Layout) -> None:
    """Under "From" there may be places or times of day, and under "Hours" spans or lengths."""
    if heading.match is None and mostly("figures", sample):
        heading.match = strange_match(heading.whole, layout)
    own = heading.match.column if heading.match else None
    others = []
    if name := _SPAN_ENDS.get(word_key(heading.text)):
        others = [(name, mostly("times", sample))]
    elif own and own.holds == "hours" and word_key(heading.text) == "hours":
        others = [("duration", 2 * sum(map(_is_short_figure, sample)) > len(sample))]
    elif own and own.holds == "hours":
        # "Time" beside an end is the start.
        others = [("start", mostly("times", sample))]
    elif own and own.holds == "weekdays" and heading.text != own.name and mostly("counts", sample):
        # How many days were worked, not which.
        heading.match = None
    elif own and own.name == "payload_t" and word_key(heading.text) == "load":
        others = [("nature", bool(sample) and not any(re.search(r"\d", str(c)) for c in sample))]
    elif own and own.name == "start":
        others = [("hours", mostly("day-parts", sample) and not any(map(is_time_of_day, sample)))]
    elif own and own.name == "lorry":
        # "Lorry" may head its plate, how many, or how big.
        sized = list(map(_is_tonnage, sample))
        others = [("tonnage", any(sized) and all(sized))]
        if layout.column("lorries") and (any(sized) or mostly("counts", sample)):
            heading.match = None
    if own is None or own.name == "date":
        others += [("weekday", mostly("weekdays", sample)), ("unit", mostly("units", sample))]
    for name, fits in others:
        if fits and (column := layout.column(name)):
            heading.match = Match(column, rank=LOOSE)
    if own and own.looks and sample and not mostly(own.looks, sample):
        heading.match = None


def _is_short_figure(cell: Cell) -> bool:
    return re.fullmatch(r"\d\d?([.,:]\d+)?\D*", tidy(cell_text(cell))) is not None


def _is_tonnage(cell: Cell) -> bool:
    return re.match(r"\d+(\.\d)? ?(t\b|ton|[噸吨])", tidy(cell_text(cell)).lower()) is not None


def _fill_revisions(headings: list[Heading], rows: Rows) -> None:
    """Under "New date", an empty cell means that the old one stands."""
    matched = [(heading, heading.match.column) for heading in headings if heading.match]
    for (new, column), (old, other) in permutations(matched, 2):
        if (
            new.chosen
            and column is other
            and column.holds in ("date", "time")
            and REVISED.search(new.text)
        ):
            for _, row in rows:
                row[new.index] = row[old.index] if row[new.index] == "" else row[new.index]


def _settle_rivals(headings: list[Heading], findings: Findings) -> None:
    holders: dict[tuple[str, object], tuple[Heading, int]] = {}
    matched = [(heading, heading.match) for heading in headings if heading.match]
    for heading, match in sorted(matched, key=lambda pair: pair[1].rank):
        if match.column.across and match.key is None:
            message = Message(
                "The heading “{heading}” must name its radius or its crane class, like 4 m.",
                heading=heading.title,
            )
            findings.refuse(message)
            heading.match = None
            continue
        # A weight and a radius may each have a column of units.
        key = heading.index if match.column.holds in ("unit", "status") else match.key
        holder, rank = holders.setdefault((match.column.name, key), (heading, match.rank))
        if holder is heading:
            continue
        if rank == match.rank:
            findings.refuse(
                Message(
                    "Columns {first} and {second} both give “{name}”. Ignore or delete one.",
                    first=column_letter(holder.index),
                    second=column_letter(heading.index),
                    name=match.column.label,
                )
            )
        heading.match, heading.chosen = None, holder.chosen
