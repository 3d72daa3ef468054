"""What the sheets of an XLSX file share: where its parts lie, its styles and its texts."""

import posixpath
import re
from collections.abc import Iterator
from functools import cached_property, lru_cache
from html import unescape
from typing import NamedTuple
from urllib.parse import unquote
from zipfile import ZipFile

from backend.spreadsheets.files.building import (
    MAX_CHARACTERS,
    Run,
    check_tab_count,
    standing_text,
    too_much_text,
)
from backend.spreadsheets.files.number_formats import BUILT_IN, Shower, shower
from backend.spreadsheets.files.xml_reading import (
    Attributes,
    XmlReader,
    local,
    stretches,
    without_prefixes,
)

# Text, or what text with fonts of its own comes to in a plain cell and in a struck one.
Text = str | tuple[Run, Run]

# Excel allows 65,490 styles.
_MOST_ENTRIES = 300_000
# The memory that a text takes beyond its characters, in characters.
_OVERHEAD = 15


class Style(NamedTuple):
    show: Shower | None = None
    struck: bool = False


class SheetPart(NamedTuple):
    name: str
    part: str
    visible: bool


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self._names = {
            name.replace("\\", "/").strip("/").lower(): name for name in archive.namelist()
        }
        main = self._linked("", "officeDocument", "xl/workbook.xml")
        self._main = main if main and not main.endswith(".bin") else None
        self._book = self._entries(self._main, "/workbook", "workbook/workbookPr", "sheets/sheet")
        self.texts: list[Text] = []
        """The shared texts, read only as far as a cell has needed them."""
        self._unread_texts = self._shared_texts()

    @property
    def is_workbook(self) -> bool:
        return any(tag == "workbook" for tag, _ in self._book)

    def sheets(self) -> list[SheetPart]:
        links = {key: (kind, part) for key, kind, part in self._links(self._main or "")}
        sheets = []
        for sheet in (attributes for tag, attributes in self._book if tag == "sheet"):
            kind, part = links.get(sheet.get("id", ""), ("worksheet", ""))
            visible = sheet.get("state", "visible") == "visible" and kind == "worksheet"
            name = plain(sheet["name"], escaped=False)
            sheets.append(SheetPart(name, self._names.get(part, ""), visible))
        check_tab_count(len(sheets))
        if len(parts := [sheet.part for sheet in sheets if sheet.part]) > len(set(parts)):
            raise ValueError("Two sheets have one part")
        return sheets

    @cached_property
    def styles(self) -> list[Style]:
        from_1904 = any(is_on(attributes.get("date1904")) for _, attributes in self._book)
        part = self._linked(self._main or "", "styles", "xl/styles.xml")
        wanted = ("numFmts/numFmt", "fonts/font", "fonts/font/strike", "cellXfs/xf")
        entries = self._entries(part, *wanted)
        codes, struck, fonts = dict(BUILT_IN), set(), 0
        for tag, attributes in entries:
            if tag == "numFmt":
                codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
            elif tag == "font":
                fonts += 1
            elif tag == "strike" and is_on(attributes.get("val", "1")):
                struck.add(fonts - 1)
        return [
            Style(
                shower(codes.get(int(attributes.get("numFmtId") or 0), ""), from_1904),
                int(attributes.get("fontId") or 0) in struck,
            )
            for tag, attributes in entries
            if tag == "xf"
        ]

    def text(self, index: int) -> Text:
        if index < 0:
            raise IndexError(index)
        while index >= len(self.texts):
            self.texts += next(self._unread_texts)
        return self.texts[index]

    def _shared_texts(self) -> Iterator[list[Text]]:
        part = self._linked(self._main or "", "sharedStrings", "xl/sharedStrings.xml")
        spent = 0
        for xml, p in stretches(self.archive.open(self._names[part or ""]), "si"):
            _, *items = re.split(rf"<{p}si\b[^<>]*>(?:<{p}t\b[^<>/]*>([^<]*)</{p}t></{p}si>)?", xml)
            texts = [
                rich(rest, p) if text is None else plain(text)
                for text, rest in zip(items[::2], items[1::2], strict=True)
            ]
            spent += sum(
                len(t) + _OVERHEAD if isinstance(t, str) else 2 * len(t[0][0]) + 4 * _OVERHEAD
                for t in texts
            )
            if spent > MAX_CHARACTERS:
                raise too_much_text()
            yield texts

    def _linked(self, source: str, kind: str, usual: str) -> str | None:
        parts = [part for _, linked, part in self._links(source) if linked == kind]
        return next((part for part in (*parts, usual.lower()) if part in self._names), None)

    def _links(self, source: str) -> Iterator[tuple[str, str, str]]:
        """The id, the kind and the part of each."""
        folder, name = posixpath.split(source)
        part = posixpath.join(folder, "_rels", f"{name}.rels")
        for _, link in self._entries(part, "Relationships/Relationship"):
            target = link.get("Target", "").replace("\\", "/").lower()
            path = posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/")
            kind = link.get("Type", "worksheet").rpartition("/")[2]
            yield link.get("Id", ""), kind, path if path in self._names else unquote(path).lower()

    def _entries(self, part: str | None, *paths: str) -> list[tuple[str, Attributes]]:
        reader = _Entries(paths)
        if part in self._names:
            with self.archive.open(self._names[part]) as stream:
                reader.read(stream)
        return reader.found


class _Entries(XmlReader):
    """The elements whose path ends in one of these ways."""

    def __init__(self, endings: tuple[str, ...]) -> None:
        super().__init__()
        self._endings, self._tags = endings, {ending.rpartition("/")[2] for ending in endings}
        self._characters = 0
        self.found: list[tuple[str, Attributes]] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if local(tag) in self._tags:
            path = "/".join(map(local, ["", *self.path[-2:], tag]))
            if path.endswith(self._endings):
                self.found.append((local(tag), without_prefixes(attributes)))
                self._characters += sum(len(k) + len(v) + 10 for k, v in attributes.items())
                if len(self.found) > _MOST_ENTRIES or self._characters > MAX_CHARACTERS // 2:
                    raise too_much_text()


def rich(xml: str, p: str) -> Text:
    """Text in runs, which may have fonts of their own. `p` is the prefix of the tags."""
    pieces = _text_pattern(p).split(xml)
    if "strike" not in xml and "rPh" not in xml:
        whole = plain("".join(pieces[1::2]))
        if "rPr" not in xml:
            return whole
        run = whole, False
        if xml.count("rPr>") == len(pieces) - 1:
            return run, run
        # Excel gives the first run the font of the cell.
        if all("rPr" in font for font in pieces[2:-1:2]):
            return run, standing_text(
                [(plain(pieces[1]), True), (plain("".join(pieces[3::2])), False)]
            )
    # An rPh holds the pronunciation of Japanese text.
    runs = [
        (plain(text), _struck(font, p))
        for font, text in zip(pieces[::2], pieces[1::2], strict=False)
        if f"<{p}rPh" not in font
    ]
    in_plain, in_struck = (
        standing_text([(text, cell if own is None else own) for text, own in runs])
        for cell in (False, True)
    )
    return in_plain, in_struck


@lru_cache(maxsize=16)
def _text_pattern(p: str) -> re.Pattern[str]:
    return re.compile(rf"<{p}t\b[^<>/]*>([^<]*)")


def _struck(font: str, p: str) -> bool | None:
    """None for a run with no font of its own, which has the cell's."""
    if f"<{p}rPr" not in font:
        return None
    line = re.search(rf"<{p}strike\b([^<>]*)", font) if "strike" in font else None
    return line is not None and not re.search("""["'](0|false)["']""", line[1])


def plain(text: str, escaped: bool = True) -> str:
    if escaped and "&" in text:
        text = unescape(text)
    # Excel spells a control character as _x000D_.
    if "_x" in text:
        text = re.sub("_x(00[0-9A-Fa-f]{2})_", lambda code: chr(int(code[1], 16)), text)
    return text


def is_on(flag: str | None) -> bool:
    return flag in ("1", "true")
