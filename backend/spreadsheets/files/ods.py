"""What calamine does not report about an ODS file: extents, errors, padded numbers and merges."""

import re
from dataclasses import dataclass, field
from xml.etree import ElementTree
from zipfile import ZipFile

from backend.spreadsheets.files.grid import Place, check_extent

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_SHOWN_OTHERWISE = re.compile(r"0[0-9]+|#[A-Z/0]+[!?]?|Err:[0-9]+")


@dataclass
class Survey:
    shown: dict[Place, str] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    width: int = 0


def survey_book(archive: ZipFile) -> dict[str, Survey]:
    """Refuses a sheet that is too large: a few bytes can repeat a cell a billion times."""
    surveys: dict[str, Survey] = {}
    survey, top = Survey(), 0
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                height = _count(element, "number-rows-repeated")
                _survey_row(survey, element, range(top, top + height))
                top += height
                element.clear()
            elif element.tag == f"{_TABLE}table":
                surveys[element.get(f"{_TABLE}name", "")] = survey
                survey, top = Survey(), 0
    return surveys


def _survey_row(survey: Survey, row: ElementTree.Element, rows: range) -> None:
    left = 0
    for cell in row:
        columns = range(left, left + _count(cell, "number-columns-repeated"))
        left = columns.stop
        if cell.get(_VALUE_TYPE) is None:
            continue
        survey.width = max(survey.width, columns.stop)
        check_extent(rows.stop, survey.width)
        text = cell.findtext("{*}p", "")
        if _SHOWN_OTHERWISE.fullmatch(text) and cell.get(_VALUE_TYPE) in ("float", "string"):
            survey.shown.update({(down, across): text for down in rows for across in columns})
        if (span := _count(cell, "number-rows-spanned")) > 1:
            survey.merged.append(((rows[0], columns[0]), (rows[0] + span - 1, columns[0])))


def _count(element: ElementTree.Element, attribute: str) -> int:
    return max(int(element.get(_TABLE + attribute, 1)), 1)
