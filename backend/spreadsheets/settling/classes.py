"""A lorry's size where it is not plainly a crane's rating: "30T", or "Class 7"."""

from backend.spelling import word_key
from backend.spreadsheets.cells import BareTonnage
from backend.spreadsheets.columns import Layout
from backend.spreadsheets.findings import Question
from backend.spreadsheets.sheet import Row, Sheet, places
from backend.spreadsheets.writing import value_text
from scheduler_engine import Message
from scheduler_engine.problem import RATING_RADIUS_M

_VAGUE_HEADINGS = ("class", "級別", "vehicleclass", "truckclass", "weightclass")
# Fleet software grades lorries by weight from 1 to 8.
_GRADES = range(1, 9)


def settle_classes(sheet: Sheet, layout: Layout) -> None:
    _settle_tonnage(sheet, layout)
    heading = sheet.heading("ton_metres")
    if heading and heading.match and not (heading.match.unit or heading.chosen):
        figures = {row.values.get("ton_metres") for row in sheet.rows} - {None}
        graded = heading.match.loose or all(figure in _GRADES for figure in figures)
        if graded and word_key(heading.text) in _VAGUE_HEADINGS:
            _settle_grades(sheet, heading.title)


def _settle_grades(sheet: Sheet, title: str) -> None:
    for row in sheet.rows:
        if grade := value_text(row.values.get("ton_metres")):
            message = Message(
                "“{heading}” {grade} may be a grade of lorry. What is the rating of its crane? "
                "If those differ, add a column headed ton_metres.",
                heading=title,
                grade=grade,
            )
            same = {grade: Message("Its crane's rating, {rating} t·m", rating=grade)}
            question = Question(f"rating.{grade}", message, same, figure=Message("Tonne-metres"))
            row.values["ton_metres"] = float(sheet.findings.ask(question) or grade)


def _settle_tonnage(sheet: Sheet, layout: Layout) -> None:
    found = []
    for row in sheet.rows:
        for name in ("ton_metres", "tonnage"):
            if isinstance(row.values.get(name), BareTonnage):
                found.append((row, name, row.values.pop(name).tonnes))
        row.values.pop("tonnage", None)
        row.wrong += ("ton_metres",) * ("tonnage" in row.wrong)
    if not found:
        return
    question = _tonnage_question(sheet, layout, found)
    if (answer := sheet.findings.ask(question)) is None:
        for row, _, _ in found:
            row.wrong += ("ton_metres",)
        return
    target = layout.gross_weight if answer == "gross-weight" else "ton_metres"
    for row, name, tonnes in found:
        figure = tonnes * (RATING_RADIUS_M if answer == "lift" else 1)
        if row.values.get(target) not in (None, figure):
            sheet.refuse(row, name, Message("Disagrees with the column {name}.", name=target))
        row.values[target] = figure
    sheet.note(
        Message(
            "A lorry of {tonnes} tonnes was read as “{meaning}”. Rows read so: {rows}.",
            tonnes=found[0][2],
            rows=places(row for row, _, _ in found),
            meaning=question.choices[answer],
        )
    )


def _tonnage_question(
    sheet: Sheet, layout: Layout, found: list[tuple[Row, str, float]]
) -> Question:
    first, _, example = found[0]
    meanings = {
        "gross-weight": Message("The lorry's gross weight"),
        "lift": Message(
            "What its crane lifts at {radius} m, so {rating} t·m",
            radius=RATING_RADIUS_M,
            rating=example * RATING_RADIUS_M,
        ),
        "ton-metres": Message("Its crane's rating, {rating} t·m", rating=example),
    }
    message = Message(
        "Row {row} gives a lorry as {tonnes} tonnes. What does that mean?",
        row=first.number,
        tonnes=example,
    )
    # A gross weight says nothing of the crane, so something else in the row must.
    craned = all(row.values.get("lift_t") or row.values.get("ton_metres") for row, _, _ in found)
    if not (craned and layout.column(layout.gross_weight)):
        message = Message(
            "{question} If it is the gross weight, add a column for the crane's class first.",
            question=message,
        )
        if sheet.findings.answer_to("bare_tons") != "gross-weight":
            del meanings["gross-weight"]
    return Question("bare_tons", message, meanings, meanings)
