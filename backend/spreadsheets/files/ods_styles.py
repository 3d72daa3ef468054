"""The styles of an ODS file, with its number styles put as the format codes of Excel."""

import re
from dataclasses import dataclass, field

from backend.spreadsheets.files.building import too_much_text
from backend.spreadsheets.files.number_formats import Shower, shower
from backend.spreadsheets.files.xml_reading import Attributes, XmlReader

_NUMBER_STYLES = ("number:number-style", "number:currency-style")
_FIGURES = ("number:number", "number:fraction", "number:scientific-number")
_MOST_STYLES = 200_000
_LONGEST_TEXT = 255


@dataclass(slots=True)
class _Style:
    parent: str | None = None
    number_style: str | None = None
    struck: bool | None = None
    hidden: bool = False


@dataclass(slots=True)
class _NumberStyle:
    code: str = ""
    cases: list[tuple[str, str]] = field(default_factory=list)
    """A condition, and the style that then applies."""


class Styles(XmlReader):
    def __init__(self) -> None:
        super().__init__()
        self._styles: dict[tuple[str, str], _Style] = {}
        self._numbers: dict[str, _NumberStyle] = {}
        self._style, self._number = _Style(), _NumberStyle()
        # From the right, each with the text that follows it.
        self._digits: list[str] = []
        self._thousands = self._position = 0

    def cell(self, name: str | None) -> tuple[Shower | None, bool]:
        """How it shows a number, and whether it is struck through."""
        line = self._lineage("table-cell", name)
        number = self._numbers.get(next((s.number_style for s in line if s.number_style), ""))
        codes = []
        if number:
            cases = [(test, self._numbers.get(other)) for test, other in number.cases]
            codes = [*(f"[{test}]{other.code}" for test, other in cases if other), number.code]
        return shower(";".join(codes)), bool(self.struck("table-cell", name))

    def struck(self, family: str, name: str | None) -> bool | None:
        return next((s.struck for s in self._lineage(family, name) if s.struck is not None), None)

    def hidden(self, family: str, name: str | None) -> bool:
        return any(style.hidden for style in self._lineage(family, name))

    def start(self, tag: str, attributes: Attributes) -> None:
        get, parent = attributes.get, self.path[-1] if self.path else ""
        if tag == "style:style":
            self._style = _Style(get("style:parent-style-name"), get("style:data-style-name"))
            self._styles[get("style:family", ""), get("style:name", "")] = self._style
        elif tag in (*_NUMBER_STYLES, "number:text-style"):
            self._number = self._numbers[get("style:name", "")] = _NumberStyle()
            self._number.code = "@" * (tag not in _NUMBER_STYLES)
        elif parent == "style:style":
            if line := get("style:text-line-through-style") or get("style:text-line-through-type"):
                self._style.struck = line != "none"
            flat = re.fullmatch(r"0(\.0*|\.00\d*)?[a-z]*", get("style:row-height", ""))
            self._style.hidden |= get("table:display") == "false" or flat is not None
        elif parent in _NUMBER_STYLES and tag in _FIGURES:
            self._thousands = (len(get("number:display-factor", "1").partition(".")[0]) - 1) // 3
            self._digits = ["0"] * min(max(int(get("number:min-integer-digits") or 1), 1), 30)
        elif tag == "number:embedded-text":
            self._position = min(int(get("number:position") or 0), 30)
        elif tag == "style:map" and parent.startswith("number:") and len(self._number.cases) < 3:
            test = get("style:condition", "").removeprefix("value()").replace("!=", "<>")
            self._number.cases.append((test, get("style:apply-style-name", "")))
        if len(self._styles) + len(self._numbers) > _MOST_STYLES:
            raise too_much_text()

    def end(self, tag: str) -> None:
        if tag in _FIGURES and self.path[-1] in _NUMBER_STYLES:
            self._add("".join(reversed(self._digits)) + "," * self._thousands)

    def text(self, text: str) -> None:
        if self.path[-1] in ("number:text", "number:currency-symbol"):
            if self.path[-2] in _NUMBER_STYLES:
                self._add(_literal(text))
        elif self.path[-1] == "number:embedded-text" and self._position >= 0:
            self._digits += ["#"] * (self._position + 1 - len(self._digits))
            self._digits[self._position] = self._digits[self._position][0] + _literal(text)

    def _add(self, code: str) -> None:
        self._number.code = (self._number.code + code)[:_LONGEST_TEXT]

    def _lineage(self, family: str, name: str | None) -> list[_Style]:
        line: list[_Style] = []
        while name and len(line) < 20 and (style := self._styles.get((family, name))):
            line.append(style)
            name = style.parent
        return line


def _literal(text: str) -> str:
    return '"{}"'.format(text[:_LONGEST_TEXT].replace('"', '"\\""'))
