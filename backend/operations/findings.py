"""A line of `cloe doctor`'s answer."""

from typing import Literal, NamedTuple

State = Literal["ok", "warning", "FAULT"]


class Finding(NamedTuple):
    subject: str
    state: State
    detail: str
