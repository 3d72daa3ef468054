"""XML read as it streams past, since a tree of it can be thousands of times the file's size."""

import codecs
import io
import re
from collections.abc import Iterator
from html import escape
from typing import IO
from xml.parsers import expat

from backend.spreadsheets.files.building import too_much_text

Attributes = dict[str, str]

_CHUNK = 2**15
# Of one tag, one text or one row. A cell of Excel's holds 32,767 characters.
LONGEST_PIECE = 2**22
_DEEPEST = 100
_CDATA_OR_COMMENT = re.compile(
    r"<!\[CDATA\[(.*?)\]\]>|<!--.*?-->|(<!(?:\[CDATA\[|--).*)", re.DOTALL
)


class XmlReader:
    """Tags keep their prefixes, so a stretch from the middle of a document can be read alone."""

    def __init__(self) -> None:
        self.path: list[str] = []
        """The tags around the present one."""
        self._parser = expat.ParserCreate()

    def start(self, tag: str, attributes: Attributes) -> None: ...

    def end(self, tag: str) -> None: ...

    def text(self, text: str) -> None: ...

    @property
    def offset(self) -> int:
        """Where the present tag begins, in bytes."""
        return self._parser.CurrentByteIndex

    def read(self, stream: IO[bytes], size: int | None = None, closing: bytes = b"") -> None:
        """`closing` is the end tag that a stretch of `size` bytes stops short of."""
        parser = self._parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.EntityDeclHandler = _refuse_entity
        self._listen()
        done = 0
        try:
            while chunk := stream.read(_CHUNK if size is None else min(_CHUNK, size - done)):
                parser.Parse(chunk, False)
                done += len(chunk)
                if done - self.offset > LONGEST_PIECE:
                    raise too_much_text()
            parser.Parse(closing, True)
        except expat.ExpatError as error:
            if error.code == expat.errors.codes[expat.errors.XML_ERROR_NO_MEMORY]:
                raise MemoryError from error
            raise

    def skip(self) -> None:
        """From `start`: passes quickly over all that the element holds."""
        depth = 0

        def down(_tag: str, _attributes: Attributes) -> None:
            nonlocal depth
            if (depth := depth + 1) > _DEEPEST:
                raise ValueError("Tags are nested too deeply")

        def up(tag: str) -> None:
            nonlocal depth
            if (depth := depth - 1) < 0:
                self._listen()
                self._end(tag)

        self._parser.StartElementHandler, self._parser.EndElementHandler = down, up
        self._parser.CharacterDataHandler = None

    def _listen(self) -> None:
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.CharacterDataHandler = self.text

    def _start(self, tag: str, attributes: Attributes) -> None:
        self.start(tag, attributes)
        self.path.append(tag)
        if len(self.path) > _DEEPEST:
            raise ValueError("Tags are nested too deeply")

    def _end(self, tag: str) -> None:
        self.path.pop()
        self.end(tag)


def local(name: str) -> str:
    return name.rpartition(":")[2]


def without_prefixes(attributes: Attributes) -> Attributes:
    return {local(name): value for name, value in attributes.items()}


def stretches(stream: IO[bytes], tag: str) -> Iterator[tuple[str, str]]:
    """The document in pieces that split no `tag` element, each with the prefix of its tags."""
    held, prefix, root = "", "", None
    with io.TextIOWrapper(stream, _codec(stream)) as text:
        while chunk := text.read(_CHUNK):
            held += chunk
            if len(held) > LONGEST_PIECE:
                raise too_much_text()
            if "!" in held:
                held = _CDATA_OR_COMMENT.sub(lambda it: it[2] or escape(it[1] or ""), held)
                if "<!--" in held or "<![CDATA[" in held:
                    continue
            if root is None and (root := re.search(r"<(\w+:|)\w+(?=[\s/>])", held)):
                prefix = root[1]
            cut = _last_whole(held, prefix + tag)
            yield held[:cut], prefix
            held = held[cut:]
    yield held, prefix
    if root is None or not re.search(rf"</{root[0][1:]}\s*>|{root[0]}[^<]*/>", held):
        raise ValueError("The document is cut short")


def _last_whole(text: str, tag: str) -> int:
    """Where to cut so that no tag, and no element of this name, is left open."""
    opened = text.rfind(f"<{tag}")
    while opened > 0 and text[opened + len(tag) + 1 : opened + len(tag) + 2].isalpha():
        opened = text.rfind(f"<{tag}", 0, opened)
    last = max(text.rfind("<"), 0)
    if opened >= 0 and not re.search(rf"</{tag}\s*>|^<[^<>]*/>", text[opened:last]):
        return opened
    return last


def _codec(stream: IO[bytes]) -> str:
    first = stream.read(100)
    stream.seek(0)
    if first.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", first)
    return declared[1].decode() if declared and b"16" not in declared[1] else "utf-8"


def _refuse_entity(*_: object) -> None:
    raise ValueError("No spreadsheet declares entities")
