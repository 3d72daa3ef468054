"""Reads just enough of a PDF that Chromium printed to say what is on it."""

import re
import zlib

_STREAM = re.compile(rb"/FlateDecode[^>]*>>\s*stream\n(.*?)endstream", re.DOTALL)
_CODE = "<([0-9A-F]+)>"


def page_sizes_mm(pdf):
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    return [tuple(round(float(points) * 25.4 / 72) for points in box) for box in boxes]


def characters(pdf):
    """Those that an embedded font draws. One that printed as an empty box is not among them."""
    streams = (zlib.decompress(stream).decode("latin-1") for stream in _STREAM.findall(pdf))
    maps = "".join(stream for stream in streams if "begincmap" in stream)
    found = {
        bytes.fromhex(code).decode("utf-16-be")
        for code in re.findall(rf"^<[0-9A-F]+> {_CODE}$", "".join(_parts(maps, "bfchar")), re.M)
    }
    for first, last, code in re.findall(" ".join([_CODE] * 3), "".join(_parts(maps, "bfrange"))):
        found |= {chr(int(code, 16) + n) for n in range(int(last, 16) - int(first, 16) + 1)}
    return found


def _parts(maps, name):
    return re.findall(f"begin{name}(.*?)end{name}", maps, re.DOTALL)
