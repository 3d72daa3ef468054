"""Opens a file by what it holds, since its name may say anything."""

import io
import re
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from backend.spreadsheets.files import ods, xlsx
from backend.spreadsheets.files.decoding import decode
from backend.spreadsheets.files.delimited import read_delimited, split_again
from backend.spreadsheets.files.grid import (
    MAX_FILE_MB,
    MAX_UNPACKED_MB,
    MEGABYTE,
    Grid,
    Place,
    check_extent,
)
from backend.spreadsheets.files.tabs import Tab
from backend.spreadsheets.findings import UnreadableError
from scheduler_engine import Message

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_OTHER_FORMAT = re.compile(
    rb"%PDF|\x89PNG|\xff\xd8\xff|GIF8|\x1f\x8b|\{\\rtf|SQLite format"
    rb"|(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)",
    re.IGNORECASE,
)


def open_tabs(data: bytes, encoding: str | None = None) -> tuple[list[Tab], Message | None]:
    grids, note = open_grids(data, encoding)
    return list(map(Tab.of, grids)), note


def open_grids(data: bytes, encoding: str | None = None) -> tuple[list[Grid], Message | None]:
    """The visible sheets, and a note if the encoding had to be worked out."""
    if len(data) > MAX_FILE_MB * MEGABYTE:
        raise UnreadableError(too_large())
    if data.startswith((_ZIP, _COMPOUND_FILE)):
        return list(map(split_again, _open_workbook(data))), None
    if _OTHER_FORMAT.match(data):
        raise _not_a_sheet()
    text, note = decode(data, encoding)
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:1000])) > 10:
        raise _not_a_sheet()
    # Old programs end a text file with Ctrl-Z.
    return [split_again(read_delimited(text.lstrip("\ufeff").rstrip("\x1a")))], note


def too_large() -> Message:
    return Message(
        "The file is larger than {size} MB. Split it and import each part.", size=MAX_FILE_MB
    )


def _open_workbook(data: bytes) -> list[Grid]:
    try:
        return _read_zipped(data) if data.startswith(_ZIP) else _read_xls(data)
    except (UnreadableError, KeyboardInterrupt, SystemExit):
        raise
    # A damaged file fails in any layer, and a panic in calamine is not an Exception.
    except BaseException as error:
        raise UnreadableError(
            Message(
                "The workbook is damaged or has a password. "
                "Open it, and save a copy as XLSX with no password."
            )
        ) from error


def _read_zipped(data: bytes) -> list[Grid]:
    archive = ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_MB * MEGABYTE:
        raise UnreadableError(
            Message(
                "The workbook unpacks to more than {size} MB. Copy the table to a new workbook.",
                size=MAX_UNPACKED_MB,
            )
        )
    if "xl/workbook.xml" in archive.namelist():
        parts = xlsx.sheet_parts(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _grid(book, name, xlsx.survey_sheet(archive, parts[name]), []) for name in _shown(book)
        ]
    if "content.xml" in archive.namelist():
        surveys = ods.survey_book(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _grid(book, name, surveys[name].shown, surveys[name].merged) for name in _shown(book)
        ]
    raise _not_a_sheet()


def _read_xls(data: bytes) -> list[Grid]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    grids = [_grid(book, name, {}, []) for name in _shown(book)]
    for grid in grids:
        check_extent(len(grid.rows), max(map(len, grid.rows), default=0))
    return grids


def _shown(book: CalamineWorkbook) -> list[str]:
    return [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _grid(
    book: CalamineWorkbook, name: str, shown: dict[Place, str], merged: list[tuple[Place, Place]]
) -> Grid:
    sheet = book.get_sheet_by_name(name)
    rows = sheet.to_python(skip_empty_area=False)
    for (row, column), text in shown.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text
    return Grid(rows, name, merged=tuple(sheet.merged_cell_ranges or merged))


def _not_a_sheet() -> UnreadableError:
    return UnreadableError(
        Message("This is not a CSV, TSV, XLSX, XLS or ODS file. Open it and save it as XLSX.")
    )
