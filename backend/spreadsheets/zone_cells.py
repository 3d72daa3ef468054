"""A cell that names a zone, or a place in one."""

import re
from collections.abc import Mapping
from difflib import get_close_matches

from backend.spelling import SpellingError, zone_key
from backend.spreadsheets.answers import Company
from backend.spreadsheets.vocabulary import ONE_SITE
from scheduler_engine import Message

# What an address adds to a district's name, in a `zone_key`.
_REGION = re.compile(
    r"^(香港島?|港島|九龍(?!城)|新界)+|(nt|newterritories|kln|kowloon|hk|hongkong)+$"
)
_COMPASS = ("north", "eastern", "southern", "北", "東", "南")


def zone_in(text: str, zones: Mapping[str, str]) -> str | None:
    if known := zones.get(zone_key(text)):
        return known
    key = re.sub(r"(?<=^north)ern|dist$", "", zone_key(text)).replace("深水埔", "深水埗")
    # 新界沙田 is Sha Tin, but 九龍東 is not Eastern.
    if (bare := _REGION.sub("", key)) not in _COMPASS:
        key = bare
    if key in zones:
        return zones[key]
    # "Sha Tin 沙田" names one zone twice.
    halves = {zones.get(zone_key(re.sub(half, "", text))) for half in ("[ -~]", "[^ -~]")}
    return halves.pop() if len(halves) == 1 else None


def known_place(text: str, company: Company) -> str:
    """A town, an address or a saved site stays as it was typed, for the driver's sake."""
    if not (ONE_SITE.fullmatch(text) or company.zones_named(text) or company.is_site(text)):
        raise SpellingError(no_such_zone(text, company.zones))
    return text


def no_such_zone(text: str, zones: Mapping[str, str]) -> Message:
    if near := get_close_matches(zone_key(text), zones, n=1, cutoff=0.75):
        return Message(
            "There is no zone called “{name}”. Is it {zone}?", name=text, zone=zones[near[0]]
        )
    return Message(
        "There is no zone called “{name}”. Name its zone, or add it under Settings.", name=text
    )
