"""The drawing process. Each pickle in is a `Document`, and out comes its PDF."""

import os
import pickle
import signal
import sys
from datetime import UTC, datetime, time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast

from fpdf import FPDF
from fpdf.enums import TextMode
from fpdf.fonts import TTFFont

from backend.billing.pdf.document import Document
from backend.billing.pdf.font import codes_for, shapes_of, write_font
from backend.billing.pdf.layout import lay_out
from backend.billing.pdf.pages import MM_PER_POINT, Box, Text
from backend.billing.pdf.shaping import Cluster, Shape

_NICENESS = 5
# The font has one weight, so bold is an outline this share of its size thick.
_BOLD = 0.03


def draw(document: Document) -> bytes:
    pages = lay_out(document)
    pdf = FPDF(format="A4")
    pdf.set_title(f"{document.title} {document.number}".strip())
    pdf.set_author(document.seller.name)
    pdf.set_lang(document.language)
    # So that the same document is the same file, whenever it is drawn.
    pdf.set_creation_date(datetime.combine(document.dated, time(12), UTC))
    codes = codes_for(mark.line.text for page in pages for mark in page if isinstance(mark, Text))
    with TemporaryDirectory() as folder:
        write_font(codes, file := Path(folder, "font.ttf"))
        pdf.add_font("noto", fname=file)
        font = cast(TTFFont, pdf.fonts["noto"])
        # Or saving unpacks and packs every outline again.
        font.ttfont.recalcBBoxes = False
        for page in pages:
            pdf.add_page()
            for mark in page:
                if isinstance(mark, Text):
                    _write(pdf, mark, codes)
                else:
                    _fill(pdf, mark)
        _keep_copyable(font, codes)
        return bytes(pdf.output())


def _keep_copyable(font: TTFFont, codes: dict[Shape, str]) -> None:
    """A cluster is copied as its own characters, not as the code that stands for it."""
    texts: dict[object, str] = {
        (ord(code),): each.text for each, code in codes.items() if isinstance(each, Cluster)
    }
    for glyph, _ in font.subset.items():
        if glyph and glyph.unicode in texts:
            glyph.unicode = tuple(map(ord, texts[glyph.unicode]))


def _write(pdf: FPDF, mark: Text, codes: dict[Shape, str]) -> None:
    line, x, style = mark.line
    text = "".join(codes[shape] for shape in shapes_of(line))
    pdf.set_font("noto", size=style.points)
    pdf.set_text_color(style.colour)
    if not style.bold:
        pdf.text(x, mark.baseline, text)
        return
    thickness = style.points * MM_PER_POINT * _BOLD
    with pdf.local_context(
        draw_color=style.colour, line_width=thickness, stroke_join_style="round"
    ):
        pdf.text_mode = TextMode.FILL_STROKE
        pdf.text(x, mark.baseline, text)


def _fill(pdf: FPDF, box: Box) -> None:
    if isinstance(box.fill, str):
        pdf.set_fill_color(box.fill)
        pdf.rect(box.x, box.y, box.width, box.height, "F")
    else:
        pdf.image(box.fill, box.x, box.y, box.width, box.height)


def serve() -> None:
    """Ends when the server does, since its input then closes."""
    # With no traceback, if the server was killed while it worked.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.nice(_NICENESS)
    while True:
        try:
            document = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        pickle.dump(draw(document), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    serve()
