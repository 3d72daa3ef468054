"""Wraps text and runs it down A4 pages. Lengths are in millimetres, from the top left."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import NamedTuple

from PIL.Image import Image

from backend.billing.pdf.font import ems

WIDTH, HEIGHT = 210, 297
LEFT, RIGHT, TOP, BOTTOM = 18, 192, 18, 274
MM_PER_POINT = 25.4 / 72
INK, MUTED, ACCENT, RULE, TINT = "#16202f", "#556174", "#1b57c9", "#d5dbe5", "#eef2f8"
_LEADING = 1.45
# A taller block may be split, rather than leave most of a page empty.
_MOST_KEPT_WHOLE = 90
_LONGEST_NAME_EMS = 13
_LONGEST_LETTER = 6
_WIDE = "\u2e80-\ud7ff\uf900-\ufaff\uff00-\uffef\U00020000-\U0003ffff"
# A line breaks at a space or beside a Chinese character, but never just inside its punctuation.
# Not at a hyphen, or a payer might copy half an account number.
_WORD = re.compile(f"[（「『《]*(?:[{_WIDE}]|[^ {_WIDE}]+)[，。、；：！？）」』》]* *| +")
_INVISIBLE = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
# These are part of the spelling in Persian and Hindi.
_JOINER = re.compile("(?<=[\u0620-\u06d3\u0900-\u097f])[\u200c\u200d]")
_THAI_VOWELS_BEFORE, _THAI_VOWELS_AFTER = "เแโใไ", "ะาำๅๆ"


class Style(NamedTuple):
    points: float = 9
    colour: str = INK
    bold: bool = False

    @property
    def height(self) -> float:
        return self.points * MM_PER_POINT * _LEADING

    def width_of(self, text: str) -> float:
        return ems(text) * self.points * MM_PER_POINT


class Line(NamedTuple):
    text: str
    x: float
    style: Style


class Text(NamedTuple):
    line: Line
    baseline: float


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str | Image


Stack = list[Line]
"""Lines, one under another."""


def wrapped(text: str, x: float, width: float, style: Style, right: bool = False) -> Stack:
    lines = (line for part in text.splitlines() for line in _lines(_visible(part), width, style))
    return [Line(line, x + width - style.width_of(line) if right else x, style) for line in lines]


def fitted(text: str, x: float, width: float, style: Style) -> Stack:
    """A figure, set to the right. It shrinks rather than break."""
    scale = min(1.0, width / (style.width_of(text) or width))
    return wrapped(text, x - 1, width + 1, style._replace(points=style.points * scale), right=True)


def height_of(*stacks: Stack) -> float:
    return max(sum(line.style.height for line in stack) for stack in stacks)


def _visible(text: str) -> str:
    plain = _INVISIBLE.sub("", unicodedata.normalize("NFC", text))
    if plain.isprintable():
        return plain
    spaced = re.sub(r"\s", " ", plain)
    return "".join(
        each
        for place, each in enumerate(spaced)
        if unicodedata.category(each) not in ("Cc", "Cf") or _JOINER.match(spaced, place)
    )


def _lines(text: str, width: float, style: Style) -> Iterator[str]:
    line = ""
    for piece in [text] if style.width_of(text) <= width else _pieces(text, width, style):
        if line and style.width_of(line + piece.rstrip()) > width:
            yield line.rstrip()
            line = ""
        line += piece
    yield line.rstrip()


def _pieces(text: str, width: float, style: Style) -> Iterator[str]:
    """What a line does not break inside. A short run of Chinese is most likely a name."""
    for run in re.findall("[^ ]+ *| +", text):
        for word in [run] if ems(run) <= _LONGEST_NAME_EMS else _WORD.findall(run):
            yield from [word] if style.width_of(word.rstrip()) <= width else _letters(word)


def _letters(word: str) -> list[str]:
    """Each with its marks and vowels. Thai has no spaces, so it often breaks here."""
    letters: list[str] = []
    for each in word:
        follows = unicodedata.category(each)[0] == "M" or each in _THAI_VOWELS_AFTER
        if (
            letters
            and (follows or letters[-1] in _THAI_VOWELS_BEFORE)
            and len(letters[-1]) < _LONGEST_LETTER
        ):
            letters[-1] += each
        else:
            letters.append(each)
    return letters


class Pages:
    def __init__(self) -> None:
        self.marks: list[list[Text | Box]] = [[]]
        self.y: float = TOP
        self.heading: Callable[[], None] = lambda: None
        """Draws the top of each further page."""

    def turn(self) -> None:
        self.marks.append([])
        self.y = TOP
        self.heading()

    def keep(self, height: float) -> None:
        """Turns the page unless this much fits on it."""
        if self.y + min(height, _MOST_KEPT_WHOLE) > BOTTOM:
            self.turn()

    def put(self, *stacks: Stack) -> None:
        """Side by side, running on to further pages if they must."""
        while True:
            ends = [self.write(stack, self.y) for stack in stacks]
            self.y = max(y for y, _ in ends)
            if not (stacks := tuple(rest for _, rest in ends if rest)):
                return
            self.turn()

    def write(
        self, stack: Stack, y: float, page: int = -1, bottom: float = BOTTOM
    ) -> tuple[float, Stack]:
        """Returns where it ended, and the lines that did not fit."""
        for place, line in enumerate(stack):
            if y + line.style.height > bottom:
                return y, stack[place:]
            self.marks[page].append(Text(line, y + line.style.height * 0.76))
            y += line.style.height
        return y, []

    def box(self, height: float, fill: str, x: float = LEFT) -> None:
        self.marks[-1].append(Box(x, self.y, RIGHT - x, height, fill))
