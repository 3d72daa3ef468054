"""Lists of papers for a firm to start from. They are not legal advice."""

from typing import Literal, NamedTuple

from scheduler_engine import Message

Place = Literal["hong-kong", "uk"]
Whose = Literal["lorry", "driver"]
Unit = Literal["weeks", "months", "years"]


class Preset(NamedTuple):
    name: Message
    """A list stores its English, so rewording one takes a migration."""
    whose: Whose
    every: int | None = None
    unit: Unit = "months"


EXAMINATION = Preset(Message("Crane thorough examination"), "lorry", 12)
CRANE_TEST = Preset(Message("Crane test certificate"), "lorry", 4, "years")
INSPECTION = Preset(Message("Weekly crane inspection"), "lorry", 1, "weeks")
GEAR = Preset(Message("Lifting gear examination"), "lorry", 6)
LICENCE = Preset(Message("Driving licence"), "driver")
OPERATOR = Preset(Message("Crane operator's certificate"), "driver")

PRESETS: dict[Place, tuple[Preset, ...]] = {
    "hong-kong": (EXAMINATION, CRANE_TEST, INSPECTION, GEAR, LICENCE, OPERATOR),
    "uk": (EXAMINATION, GEAR, LICENCE, OPERATOR),
}
