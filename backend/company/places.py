"""The zone that people mean by a place: a zone's own name, a town in it, or a street address."""

import re
import unicodedata
from collections.abc import Iterator

from backend.company.edits import listing
from backend.company.hong_kong import DISTRICTS
from backend.company.hong_kong_towns import TOWNS, VARIANTS
from backend.company.settings import CompanySettings
from backend.company.zones import find_zone, zone_text, zones_in_use
from backend.database import remembered
from backend.forms import FieldError
from backend.models.company import Zone
from backend.spelling import word_key, zone_key
from scheduler_engine import Message

_HAN = "\u3400-\u9fff\U00020000-\U0003ffff"
_WORD = re.compile(rf"[{_HAN}]|[^\W_{_HAN}]+(?:['’]s)?|&")
# No name runs across one of these.
_BREAK = re.compile(r"[,;:()/、。\n]|\s[-–—]\s")
_MOST_WORDS = 12
# Alone, each may name a zone. In an address it is as likely to be a gate, a block or a road's end.
_EVERYDAY = re.compile(
    r"(north|south|east|west)(ern)?|central|cent(re|er)|city|town|islands?|airport|port|thepeak"
    rf"|[{_HAN}]|[東南西北中]區|中西|機場|山頂|半山|太子|太古|彩虹|彩雲|順利|天后|南昌|竹園"
)
_NAMED_AFTER = (
    "road|rd|street|st|avenue|ave|lane|ln|drive|path|way|terrace|crescent|close|circuit|boulevard"
    "|highway|expressway|bypass|tunnel|bridge|corridor|line|house|building|mansions?|court"
)
# What follows a town's name in that of a road or a building, which may be far from the town.
# A Chinese address runs from the town straight into a street, whose own name has two characters.
_NAMESAKE = re.compile(
    rf"([a-z'’]+ ){{0,3}}({_NAMED_AFTER}) "
    rf"|([{_HAN}] )?(道|路|街|里|徑|径|巷|橋|桥|線|綫|线|樓|楼|閣|阁|大 [道街廈厦]|[馬马] 路) "
)


def zone_of(place: str) -> str:
    """Raises `FieldError` where it names no zone, or more than one."""
    match zones_named(place):
        case []:
            raise FieldError(Message("There is no zone called “{name}”.", name=place))
        case [zone]:
            return zone
        case zones:
            raise FieldError(
                Message(
                    "“{name}” could be in more than one zone: {zones}. Choose one.",
                    name=place,
                    zones=listing([zone_text(zone) for zone in zones]),
                )
            )


def zones_named(place: str) -> list[str]:
    """Every zone that the place could be in."""
    if zone := find_zone(place):
        return [zone]
    names = _names()
    if zones := names.get(_key(place)):
        return sorted(zones)
    found = [zones for part in _BREAK.split(_plain(place)) for zones in _named_in(part, names)]
    if not found:
        return []
    # "Tung Chung, Lantau" is in the one zone that both are in.
    return sorted(set.intersection(*found) or set.union(*found))


def other_names(zone: Zone) -> list[str]:
    return supplied_names(zone) if zone.other_names is None else zone.other_names


def supplied_names(zone: Zone) -> list[str]:
    """A firm elsewhere may have a "North" of its own."""
    for district in DISTRICTS:
        if zone.name_zh == district.name_zh or (
            zone.name == district.name and CompanySettings.load().in_hong_kong
        ):
            return TOWNS[district.name]
    return []


def _names() -> dict[str, set[str]]:
    """The zones that each name stands for. A zone's own name stands for no other."""
    if not (names := remembered("places")):
        zones = zones_in_use()
        for zone in zones:
            for name in other_names(zone):
                for key in _spellings(name):
                    names.setdefault(key, set()).add(zone.name)
        for zone in zones:
            for name in filter(None, (zone.name, zone.name_zh)):
                names.update({key: {zone.name} for key in _spellings(name)})
    return names


def _spellings(name: str) -> set[str]:
    bare = zone_key(name).translate(VARIANTS)
    return {_key(name), bare, bare + ("district" if bare.isascii() else "區")} - {""}


def _key(text: str) -> str:
    return word_key(text).translate(VARIANTS)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _named_in(part: str, names: dict[str, set[str]]) -> Iterator[set[str]]:
    """From the left, the longest name first, so that "Chai Wan Kok" is not "Chai Wan"."""
    words = _WORD.findall(part)
    keys = [_key(word) for word in words]
    first = 0
    while first < len(words):
        ends = range(min(first + _MOST_WORDS, len(words)), first, -1)
        end = next((end for end in ends if "".join(keys[first:end]) in names), None)
        if end:
            key, rest = "".join(keys[first:end]), " ".join(words[end:]) + " "
            # Between commas, "Central" is the town.
            everyday = _EVERYDAY.fullmatch(key) and keys != ["central"]
            if not (everyday or _NAMESAKE.match(rest)):
                yield names[key]
        first = end or first + 1
