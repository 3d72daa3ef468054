"""A map pin, read from what people paste. A link is only read, and never fetched."""

import re
import unicodedata
from urllib.parse import parse_qs, unquote_plus, urlsplit

from backend.forms import FieldError
from scheduler_engine import Message

Coordinates = tuple[float, float]

_LINK = re.compile(r"(?:https?://|\b(?=(?:www|maps)\.|goo\.gl/|google\.[a-z.]+/))(\S+)")
# Others, such as Baidu's, use a grid that is hundreds of metres off.
_MAPS = re.compile(r"([a-z]+\.)*(google\.(com?\.)?[a-z]+|goo\.gl|apple\.com|maps\.apple)")
# The place that was chosen comes before the middle of the map.
_PARAMETERS = ("destination", "daddr", "coordinate", "q", "query", "ll")
_SIGNS = str.maketrans({"−": "-", "º": "°", "˚": "°", "’": "'", "′": "'", "”": '"', "″": '"'})
_WORDS = {"北緯": "n", "南緯": "s", "東經": "e", "西經": "w", "度": "°", "分": "'", "秒": '"'}
_DECIMAL = r"[-+]?\d{1,3}\.\d+"
_PART = r"\d{1,2}(?:\.\d+)?"
_ANGLE = rf"""(\d{{1,3}}(?:\.\d+)?)(?:[° ]+({_PART})(?:[' ]+({_PART}))?)?[°'" ]*"""
_APART = r"[,; ]*"
_PLAIN = re.compile(rf"({_DECIMAL})°?[,; ]+({_DECIMAL})°?")
_LETTERS_LAST = re.compile(rf"{_ANGLE}([nsew]){_APART}{_ANGLE}([nsew])")
_LETTERS_FIRST = re.compile(rf"([nsew]) ?{_ANGLE}{_APART}([nsew]) ?{_ANGLE}")


def read_coordinates(pasted: str) -> Coordinates:
    """Latitude and longitude, to about 10 cm. Raises `FieldError` for anything else."""
    text = unicodedata.normalize("NFKC", pasted.translate(_SIGNS)).casefold()
    link = _LINK.search(text)
    found = _in_link(link[1]) if link else _pair(text)
    if found is None:
        raise FieldError(
            Message("Paste coordinates such as 22.3193, 114.1694, or a map link that holds them.")
        )
    latitude, longitude = found
    if abs(longitude) <= 90 < abs(latitude) <= 180:
        raise FieldError(Message("The latitude goes first, and then the longitude."))
    if abs(latitude) > 90 or abs(longitude) > 180 or found == (0, 0):
        raise FieldError(Message("These coordinates are of no real place."))
    return round(latitude, 6), round(longitude, 6)


def _in_link(link: str) -> Coordinates | None:
    try:
        parts = urlsplit(f"//{link}")
    except ValueError:
        return None
    if not _MAPS.fullmatch(parts.hostname or ""):
        return None
    query, path = parse_qs(parts.query), unquote_plus(parts.path)
    # A route's other coordinates are its start, or the middle of the way.
    is_route = "/dir" in path or not query.keys().isdisjoint(("daddr", "saddr"))
    texts = [
        text for name in _PARAMETERS[: 2 if is_route else None] for text in query.get(name, ())
    ]
    if not is_route:
        chosen = re.findall(rf"!3d({_DECIMAL})!4d({_DECIMAL})", path)[-1:]
        texts = [*map(",".join, chosen), *texts, *re.findall(r"/(?:place|search)/([^/]+)", path)]
        texts += re.findall(rf"/@({_DECIMAL},{_DECIMAL})", path)
    if found := next(filter(None, map(_pair, texts)), None):
        return found
    raise FieldError(
        Message(
            "This link does not hold the place's coordinates. Open it, and copy them from there."
        )
    )


def _pair(text: str) -> Coordinates | None:
    for word, sign in _WORDS.items():
        text = text.replace(word, sign)
    text = " ".join(re.sub(r"^\s*(geo|loc):|[?;][uzq]=.*|[()\[\]]", "", text).split())
    if re.fullmatch(r"-?\d+,\d+[,; ] ?-?\d+,\d+", text):
        text = re.sub(r"(\d+),(\d+)", r"\1.\2", text)
    if plain := _PLAIN.fullmatch(text):
        return float(plain[1]), float(plain[2])
    if found := _LETTERS_LAST.fullmatch(text):
        angles = {
            found[4]: _degrees(*found.group(1, 2, 3)),
            found[8]: _degrees(*found.group(5, 6, 7)),
        }
    elif found := _LETTERS_FIRST.fullmatch(text):
        angles = {
            found[1]: _degrees(*found.group(2, 3, 4)),
            found[5]: _degrees(*found.group(6, 7, 8)),
        }
    else:
        return None
    latitude, longitude = _signed(angles, "n", "s"), _signed(angles, "e", "w")
    return None if latitude is None or longitude is None else (latitude, longitude)


def _degrees(*written: str | None) -> float | None:
    """Whole degrees alone are too rough to drive to."""
    *whole, last = parts = [part for part in written if part]
    if "." in "".join(whole) or not (whole or "." in last):
        return None
    if any(float(part) >= 60 for part in parts[1:]):
        return None
    return sum(float(part) / 60.0**place for place, part in enumerate(parts))


def _signed(angles: dict[str, float | None], plus: str, minus: str) -> float | None:
    return -angle if (angle := angles.get(minus)) is not None else angles.get(plus)
