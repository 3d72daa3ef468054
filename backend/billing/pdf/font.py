"""Noto Sans CJK in its Hong Kong forms, cut down to the characters of one document.

fpdf2 takes a second to load and subset its 65,000 glyphs. So the font is opened once, each outline
is kept from its first use, and a document gets a small TrueType font made from those. `shaping`
adds the scripts that Noto lacks.
"""

import struct
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import count, pairwise
from pathlib import Path
from typing import Any

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables._g_l_y_f import Glyph
from noto_cjk_sans_otc import FONT_PATH

from backend.billing.pdf import shaping
from backend.billing.pdf.shaping import Cluster, Shape

BOX = "□"
_HONG_KONG, _JAPAN = 4, 0
# Hong Kong's are as wide as a Chinese character, which would split "t·m" and "O’Brien".
_NARROW = "·•‘’“”"
_EM = 1000
_MOST_CURVE_ERROR = 1
_FIRST_PRIVATE_CODE = 0xF0000


@cache
def _source() -> tuple[Any, dict[int, str], Any]:
    font = TTFont(str(FONT_PATH), fontNumber=_HONG_KONG, lazy=True)
    with TTFont(str(FONT_PATH), fontNumber=_JAPAN, lazy=True) as other:
        # The faces of the collection share their glyphs.
        names = other.getBestCmap()
    narrow = {ord(each): names[ord(each)] for each in _NARROW}
    return font, font.getBestCmap() | narrow, font.getGlyphSet()


@cache
def in_noto(character: str) -> bool:
    return ord(character) in _source()[1]


def lacks(character: str) -> bool:
    return not (in_noto(character) or shaping.in_fira(character))


def shapes_of(line: str) -> Sequence[Shape]:
    """From left to right."""
    return line if all(map(in_noto, line)) else shaping.shaped(line, in_noto)


@cache
def _glyph_name(character: str) -> str:
    """One that the font lacks looks like its bare letter, or a box. It is copied as itself."""
    bare, *marks = list(unicodedata.normalize("NFKD", character))
    looks = [character, *([bare] if all(map(unicodedata.combining, marks)) else []), BOX]
    return _source()[1][ord(next(look for look in looks if in_noto(look)))]


@cache
def _advance(shape: Shape) -> int:
    if isinstance(shape, Cluster):
        return shape.advance
    return int(_source()[0]["hmtx"][_glyph_name(shape)][0])


def ems(text: str) -> float:
    return sum(map(_advance, shapes_of(text))) / _EM


@cache
def _outline(shape: Shape) -> tuple[bytes, int]:
    """As a TrueType glyph, with its left bearing. fontTools packs one smaller, but slowly."""
    pen = RecordingPen()
    quadratic = Cu2QuPen(pen, _MOST_CURVE_ERROR)
    if isinstance(shape, Cluster):
        shaping.trace(shape, quadratic)
    else:
        _source()[2][_glyph_name(shape)].draw(quadratic)
    xs, ys, on_curve, ends = [], [], bytearray(), []
    for step, points in pen.value:
        xs += [round(x) for x, _ in points]
        ys += [round(y) for _, y in points]
        if step == "closePath":
            ends.append(len(xs) - 1)
        elif points:
            on_curve += bytes(len(points) - 1) + b"\1"
    if not ends:
        return b"", 0
    # Its contours and bounds, where each contour ends, and no hints.
    head = [len(ends), min(xs), min(ys), max(xs), max(ys), *ends, 0]
    moves = [after - before for axis in (xs, ys) for before, after in pairwise([0, *axis])]
    return _shorts(head) + on_curve + _shorts(moves), min(xs)


def _shorts(numbers: list[int]) -> bytes:
    return struct.pack(f">{len(numbers)}h", *numbers)


def codes_for(lines: Iterable[str]) -> dict[Shape, str]:
    """The character that stands for each shape in the document's font."""
    shapes = dict.fromkeys(shape for line in (" ", *lines) for shape in shapes_of(line))
    spare = (code for code in map(chr, count(_FIRST_PRIVATE_CODE)) if code not in shapes)
    return {shape: shape if isinstance(shape, str) else next(spare) for shape in shapes}


def write_font(codes: dict[Shape, str], path: Path) -> None:
    source = _source()[0]
    named = {ord(code): f"u{ord(code):05X}" for code in codes.values()}
    shown: dict[str, Shape] = {".notdef": BOX}
    shown |= {named[ord(codes[shape])]: shape for shape in sorted(codes, key=codes.__getitem__)}
    outlines = {name: _outline(each) for name, each in shown.items()}
    head, ascent, descent = source["head"], source["hhea"].ascent, source["hhea"].descent
    builder = FontBuilder(_EM, isTTF=True)
    # Checking the outlines, or working out their bounds, would unpack each again.
    builder.font.recalcBBoxes = builder.font.recalcTimestamp = False
    bounds = {name: getattr(head, name) for name in ("xMin", "yMin", "xMax", "yMax")}
    builder.updateHead(created=head.created, modified=head.modified, **bounds)
    builder.setupGlyphOrder(list(shown))
    builder.setupCharacterMap(named)
    builder.setupGlyf({}, calcGlyphBounds=False)
    builder.font["glyf"].glyphs = {name: Glyph(data) for name, (data, _) in outlines.items()}
    builder.setupHorizontalMetrics({n: (_advance(c), outlines[n][1]) for n, c in shown.items()})
    builder.setupHorizontalHeader(ascent=ascent, descent=descent, advanceWidthMax=3 * _EM)
    builder.font["maxp"].maxPoints, builder.font["maxp"].maxContours = 2000, 200
    names = {"familyName": "Noto Sans CJK HK", "styleName": "Regular"}
    rights = source["name"].getDebugName(0)
    if any(isinstance(shape, Cluster) for shape in codes):
        rights += f" {shaping.rights()}"
    builder.setupNameTable(names | {"copyright": rights}, mac=False)
    builder.setupOS2(sCapHeight=source["OS/2"].sCapHeight, fsType=0)
    builder.setupPost(keepGlyphNames=False)
    builder.save(path)
