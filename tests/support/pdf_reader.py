"""Reads a PDF back with PDFium, the engine of Chrome's viewer, which shares no code with ours."""

import ctypes

import pypdfium2
from pypdfium2 import raw

_SCALE = 3


class Pdf:
    def __init__(self, content):
        self.document = pypdfium2.PdfDocument(content)
        self.pages = [
            page.get_textpage().get_text_range().replace("\r\n", "\n") for page in self.document
        ]
        self.text = "\n".join(self.pages)
        self.words = " ".join(self.text.split())
        """With no line breaks."""

    @property
    def sizes_mm(self):
        return {tuple(round(side * 25.4 / 72) for side in p.get_size()) for p in self.document}

    @property
    def fonts(self):
        """Each one's name, and whether it is embedded."""
        found, name = set(), ctypes.create_string_buffer(200)
        for text in self._objects(raw.FPDF_PAGEOBJ_TEXT):
            font = raw.FPDFTextObj_GetFont(text)
            raw.FPDFFont_GetBaseFontName(font, name, len(name))
            found.add((name.value.decode(), bool(raw.FPDFFont_GetIsEmbedded(font))))
        return found

    @property
    def pictures(self):
        return [picture.get_bitmap().to_pil() for picture in self._objects(raw.FPDF_PAGEOBJ_IMAGE)]

    def text_boxes_mm(self, page):
        """Left, bottom, right and top, from the bottom left."""
        texts = self.document[page].get_objects([raw.FPDF_PAGEOBJ_TEXT])
        return [[side * 25.4 / 72 for side in text.get_bounds()] for text in texts]

    def ink_of(self, character):
        """How the first page draws it, cropped."""
        page = self.document[0]
        text = page.get_textpage()
        # PDFium may count a rare character as the two halves of its UTF-16.
        wanted = (ord(character), int.from_bytes(character.encode("utf-16-be")[:2]))
        places = range(text.count_chars())
        place = next(n for n in places if raw.FPDFText_GetUnicode(text, n) in wanted)
        left, bottom, right, top = text.get_charbox(place)
        box = (left, page.get_height() - top, right, page.get_height() - bottom)
        return page.render(_SCALE).to_pil().convert("L").crop([side * _SCALE for side in box])

    def _objects(self, kind):
        return (found for page in self.document for found in page.get_objects([kind]))
