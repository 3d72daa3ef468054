"""Refusing a request of too many values before they are parsed, checked and each complained of."""

import json
from typing import Any

from flask import Request
from werkzeug.datastructures import ImmutableMultiDict

from backend.errors import Refusal
from scheduler_engine import Message

# The largest form, 5,000 orders to rebook, has 15,000.
MOST_VALUES = 20_000


class TooManyValues(Refusal):
    status = 413
    code = "too-large"


class BoundedRequest(Request):
    def get_json(self, force: bool = False, silent: bool = False, cache: bool = True) -> Any:
        if len(body := self.get_data()) > MOST_VALUES:
            _refuse_bulk(body.decode(json.detect_encoding(body), "replace"))
        return super().get_json(force, silent, cache)

    @property
    def want_form_data_parsed(self) -> bool:
        # Every form here has a file, and Werkzeug would read any number of URL-encoded fields.
        return self.mimetype == "multipart/form-data"

    def _load_form_data(self) -> None:
        super()._load_form_data()
        form: ImmutableMultiDict[str, str] = self.form
        # A field may hold JSON.
        for value in form.values():
            _refuse_bulk(value)


def _refuse_bulk(text: str) -> None:
    if _values_in(text) <= MOST_VALUES:
        return
    # A comma in a string starts no value. Each value has at most a name and a text to quote.
    unescaped = text.replace("\\\\", "").replace('\\"', "")
    too_many = unescaped.count('"') > 4 * MOST_VALUES
    if too_many or _values_in("".join(unescaped.split('"')[::2])) > MOST_VALUES:
        raise TooManyValues(Message("What was sent has over {limit} values.", limit=MOST_VALUES))


def _values_in(text: str) -> int:
    return sum(map(text.count, ",[{"))
