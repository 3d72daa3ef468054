"""What calamine does not report about an XLSX sheet: its extent, errors and padded numbers."""

import posixpath
import re
from html import unescape
from xml.etree import ElementTree
from zipfile import ZipFile

from backend.spreadsheets.files.grid import Place, check_extent, most_rows

# Stands for a formula whose result the file does not hold.
NOT_CALCULATED = "#CALC!"
_CELL = rb"<(?:\w+:)?c "
_VALUE = rb"<(?:\w+:)?v>([^<]+)<"
_FORMULA = rb"<(?:\w+:)?f(?:\s[^>]*)?(?:/>|>[^<]*</(?:\w+:)?f>)\s*"


def sheet_parts(archive: ZipFile) -> dict[str, str]:
    """Where each sheet is stored, by its name."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    return {
        sheet.attrib["name"]: posixpath.normpath(targets[link]).lstrip("/")
        for sheet in book.iterfind(".//{*}sheet")
        for attribute, link in sheet.items()
        if attribute.endswith("}id")
    }


def survey_sheet(archive: ZipFile, part: str) -> dict[Place, str]:
    """Refuses a sheet that is too large, and gives the cells that show other than they read."""
    xml = archive.read(part)
    _check_extent(xml)
    shown: dict[Place, str] = {}
    if b't="e"' in xml:
        for place, error in _cells(xml, rb't="e"', rb"(?:%s)?%s" % (_FORMULA, _VALUE)):
            shown[place] = unescape(error)
    if b"f>" in xml:
        no_result = _FORMULA + rb"(?:<(?:\w+:)?v ?/>|<v></v>)?\s*()</(?:\w+:)?c>"
        for place, _ in _cells(xml, rb'(?<=<c )(?![^>]*t="str")', no_result):
            shown[place] = NOT_CALCULATED
    for style, digits in _padded_styles(archive).items():
        number = rb'(?=[^>]*\bs="%d")(?![^>]*\bt="[^n])(?<=c )' % style
        for place, value in _cells(xml, number, rb"(?:%s)?%s" % (_FORMULA, _VALUE)):
            if value.isdigit():
                shown[place] = value.zfill(digits)
    return shown


def _check_extent(xml: bytes) -> None:
    filled = _CELL + rb'[^>]*?\br="%s"[^>]*(?<!/)>\s*<(?!/)'
    far_columns = {match[1] for match in re.finditer(filled % rb"([A-Z]{2,3})\d+", xml)}
    width = max((_column_index(letters) + 1 for letters in far_columns), default=26)
    check_extent(1, width)
    far_rows = rb"[A-Z]+(\d{%d,})" % len(str(most_rows(width)))
    for match in re.finditer(filled % far_rows, xml):
        check_extent(int(match[1]), width)


def _cells(xml: bytes, attribute: bytes, content: bytes) -> list[tuple[Place, str]]:
    pattern = _CELL + rb'(?=[^>]*?%s)[^>]*?\br="([A-Z]+)(\d+)"[^>]*>\s*%s' % (attribute, content)
    return [
        ((int(row) - 1, _column_index(letters)), text.decode())
        for letters, row, text in re.findall(pattern, xml)
    ]


def _padded_styles(archive: ZipFile) -> dict[int, int]:
    """Styles with a format such as 0000, under which 71 is the ref 0071, and their digits."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    digits = {
        form.get("numFmtId"): len(code)
        for form in styles.iterfind("{*}numFmts/{*}numFmt")
        if re.fullmatch("00+", code := form.get("formatCode", ""))
    }
    return {
        index: digits[style.get("numFmtId")]
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if style.get("numFmtId") in digits
    }


def _column_index(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1
