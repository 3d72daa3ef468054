"""The scripts that Noto Sans CJK lacks, from FiraGO. Only a document that has one loads it.

HarfBuzz joins the letters and places their marks. Each cluster that it makes becomes one glyph of
the document's own font, so a page is drawn in the same way whatever its scripts.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import groupby
from typing import Any, NamedTuple

import pymupdf_fonts
import uharfbuzz as hb
from fontTools.pens.transformPen import TransformPen
from fpdf.bidi import BidiParagraph

# Each part of a line has its own direction, or Arabic would draw the next part's figures to it.
_BETWEEN_PARTS = re.compile("( · | → |: )")
# Unicode would turn the groups of an account number round after an Arabic word.
_WITHIN_NUMBER = re.compile(r"(?<=\d)[ -](?=\d)|\+(?=\d)")
_MIRRORED = str.maketrans("()[]{}<>«»", ")(][}{><»«")
_JOINERS = "\u200c\u200d"


class Cluster(NamedTuple):
    """Characters that are drawn as one, such as a Thai letter with its marks."""

    text: str
    advance: int
    glyphs: tuple[tuple[int, int, int], ...]
    """Each one's number in the second font, and its x and y."""


Shape = Cluster | str
Has = Callable[[str], bool]
"""Whether Noto has a character."""


class _Run(NamedTuple):
    text: str
    level: int
    """Odd for right to left."""


@cache
def _font() -> Any:
    """It has 1,000 units to the em, as Noto has."""
    return hb.Font(hb.Face(pymupdf_fonts.myfont("figo")))


def rights() -> str:
    return str(_font().face.get_name(0))


def in_fira(character: str) -> bool:
    return character in _JOINERS or bool(_font().get_nominal_glyph(ord(character)))


@lru_cache(maxsize=2000)
def shaped(line: str, in_noto: Has) -> tuple[Shape, ...]:
    """From left to right. A plain character is left to Noto."""
    parts = filter(None, _BETWEEN_PARTS.split(line))
    runs = (run for part in parts for run in _as_seen(_runs(part, in_noto)))
    return tuple(shape for run in runs for shape in _shapes(run, in_noto))


def trace(cluster: Cluster, pen: Any) -> None:
    for glyph, x, y in cluster.glyphs:
        _font().draw_glyph_with_pen(glyph, TransformPen(pen, (1, 0, 0, 1, x, y)))


def _runs(text: str, in_noto: Has) -> list[_Run]:
    """Words of one script and direction, and what lies between them."""
    # The algorithm drops joiners, so a mark stands in for them.
    paragraph = BidiParagraph(re.sub(f"[{_JOINERS}]", "\u0300", _WITHIN_NUMBER.sub("0", text)))
    letters, script = [], ""
    for each, found in zip(text, paragraph.get_characters_with_embedding_level(), strict=True):
        kind = unicodedata.category(each)[0]
        if not in_fira(each) or (in_noto(each) and kind not in "LM"):
            script = ""
        elif not script or (kind != "M" and each not in _JOINERS):
            script = unicodedata.name(each, "OTHER").split()[0]
        letters.append((each, (found.embedding_level, script)))
    return [
        _Run("".join(each for each, _ in run), level)
        for (level, _), run in groupby(letters, key=lambda letter: letter[1])
    ]


def _as_seen(runs: list[_Run]) -> list[_Run]:
    """Rule L2 of Unicode's bidirectional algorithm."""
    for level in range(max(run.level for run in runs), 0, -1):
        spans = groupby(runs, key=lambda run: run.level >= level)
        runs = [run for turned, span in spans for run in list(span)[:: -1 if turned else 1]]
    return runs


def _shapes(run: _Run, in_noto: Has) -> Iterator[Shape]:
    """A word is all in one font, so that "Łódź" is not a patchwork."""
    text, backwards = run.text, run.level % 2
    if all(in_noto(each) or not in_fira(each) for each in text):
        yield from text[::-1].translate(_MIRRORED) if backwards else text
        return
    buffer = hb.Buffer()
    buffer.add_codepoints([ord(each) for each in text])
    buffer.direction = "rtl" if backwards else "ltr"
    buffer.guess_segment_properties()
    hb.shape(_font(), buffer)
    placed = list(zip(buffer.glyph_infos, buffer.glyph_positions, strict=True))
    starts = sorted({info.cluster for info, _ in placed})
    ends = dict(zip(starts, [*starts[1:], len(text)], strict=True))
    for start, members in groupby(placed, key=lambda pair: pair[0].cluster):
        glyphs, x = [], 0
        for info, place in members:
            glyphs.append((info.codepoint, x + place.x_offset, place.y_offset))
            x += place.x_advance
        yield Cluster(text[start : ends[start]], max(x, 0), tuple(glyphs))
