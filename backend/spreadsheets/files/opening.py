"""Opens a file by what it holds, since its name may say anything."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from backend.spreadsheets.files import ods, web_page, xls, xlsx, xml_2003
from backend.spreadsheets.files.building import Builder, HeadComplete, Size, Source, WholeBuilder
from backend.spreadsheets.files.decoding import decode, decode_markup
from backend.spreadsheets.files.delimited import read_delimited, split_again
from backend.spreadsheets.files.grid import MAX_FILE_MB, MAX_UNPACKED_MB, MEGABYTE, Grid
from backend.spreadsheets.files.tabs import Tab
from backend.spreadsheets.files.xlsx_parts import Package
from backend.spreadsheets.findings import UnreadableError
from scheduler_engine import Message

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_OTHER_FORMAT = re.compile(
    rb"%PDF|\x89PNG|\xff\xd8\xff|GIF8|\x1f\x8b|\{\\rtf|SQLite format|MIME-Version:", re.IGNORECASE
)
# A page begins with a tag, or with a line of title and then a table.
_MARKUP = re.compile(
    rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)*\s*("
    rb"<(\?xml|!doctype|!--|(html|head|body|meta|table|div|style|script|link|form|workbook)[\s>])"
    rb'|[^<,;\t"]{0,200}(<[^<]*){0,50}?<table[\s>])',
    re.IGNORECASE,
)


def open_tabs(data: bytes, encoding: str | None = None) -> tuple[list[Tab], Message | None]:
    """The visible sheets, none of them built yet, and a note if the encoding was worked out."""
    if len(data) > MAX_FILE_MB * MEGABYTE:
        raise UnreadableError(too_large())
    if data.startswith((_ZIP, _COMPOUND_FILE)):
        with _reading():
            return _tabs(_unzipped(data) if data.startswith(_ZIP) else xls.sources(data)), None
    if _OTHER_FORMAT.match(data):
        raise _not_a_sheet()
    if _MARKUP.match(data[:20_000].replace(b"\0", b"")):
        text, note = decode_markup(data, encoding)
        read = xml_2003.sources if xml_2003.OPENING.search(text[:5000]) else web_page.sources
        with _reading():
            return _tabs(read(text.lstrip("\ufeff"))), note
    text, note = decode(data, encoding)
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:1000])) > 10:
        raise _not_a_sheet()
    # Old programs end a text file with Ctrl-Z.
    return [Tab.of(split_again(read_delimited(text.lstrip("\ufeff").rstrip("\x1a"))))], note


def open_grids(data: bytes, encoding: str | None = None) -> tuple[list[Grid], Message | None]:
    """Every visible sheet, loaded."""
    tabs, note = open_tabs(data, encoding)
    return [tab.load() for tab in tabs], note


def too_large() -> Message:
    return Message(
        "The file is larger than {size} MB. Split it and import each part.", size=MAX_FILE_MB
    )


def _tabs(sources: list[Source] | None) -> list[Tab]:
    if sources is None:
        raise _not_a_sheet()
    loaded: dict[int, Size] = {}
    return [
        Tab(source.name, partial(_head, source), partial(_load, source, index, loaded))
        for index, source in enumerate(sources)
    ]


def _head(source: Source) -> Grid:
    builder = Builder(source.name)
    with _reading(), suppress(HeadComplete):
        source.read(builder)
    with suppress(UnreadableError):
        return split_again(builder.grid())
    return builder.grid()


def _load(source: Source, index: int, loaded: dict[int, Size]) -> Grid:
    builder = WholeBuilder(source.name, (size for at, size in loaded.items() if at != index))
    with _reading():
        source.read(builder)
        loaded[index] = builder.size
        return split_again(builder.grid())


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except UnreadableError:
        raise
    except MemoryError:
        raise UnreadableError(
            Message("There is not enough memory to read this file. Split it and import each part.")
        ) from None
    # A damaged file fails in any layer.
    except Exception as error:
        raise UnreadableError(
            Message(
                "The workbook is damaged or has a password. "
                "Open it, and save a copy as XLSX with no password."
            )
        ) from error


def _unzipped(data: bytes) -> list[Source] | None:
    archive = ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_MB * MEGABYTE:
        raise UnreadableError(
            Message(
                "The workbook unpacks to more than {size} MB. Copy the table to a new workbook.",
                size=MAX_UNPACKED_MB,
            )
        )
    # No spreadsheet is packed another way, and those cannot be unpacked a little at a time.
    if any(part.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for part in archive.infolist()):
        return None
    if (package := Package(archive)).is_workbook:
        return xlsx.sources(package)
    return ods.sources(archive) if "content.xml" in archive.namelist() else None


def _not_a_sheet() -> UnreadableError:
    return UnreadableError(
        Message("This is not a CSV, TSV, XLSX, XLS or ODS file. Open it and save it as XLSX.")
    )
