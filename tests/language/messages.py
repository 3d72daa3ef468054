"""Finds every sentence for users in the source. `python -m tests.language.messages` lists those
that the Chinese catalogue lacks."""

import ast
import json
import re
from functools import cache
from pathlib import Path

from backend.language import LOCALES

ROOT = Path(__file__).parents[2]
RELEASED = ROOT / "tests/released/messages"
_CALL = re.compile(r"(?<![\w.$])(?<!function )t\(\s*")
_LITERAL = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')\s*[,)]""")


@cache
def catalogue():
    return json.loads((LOCALES / "zh-Hant.json").read_text(encoding="utf-8"))


def calls():
    """Each call's place and its English, which is None unless it is a literal."""
    for package in ("backend", "scheduler_engine"):
        for path in sorted((ROOT / package).rglob("*.py")):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Message":
                    first = node.args[0]
                    english = first.value if isinstance(first, ast.Constant) else None
                    yield path.relative_to(ROOT), english
    for path in sorted((ROOT / "pwa/src").rglob("*.ts*")):
        source = path.read_text(encoding="utf-8")
        for call in _CALL.finditer(source):
            literal = _LITERAL.match(source, call.end())
            yield path.relative_to(ROOT), literal and ast.literal_eval(literal[1])


def used():
    """Each message, with the first file that says it."""
    return {english: path for path, english in reversed(list(calls())) if english}


def kept():
    """What a release's server could have stored. It stays translated though nothing says it now."""
    lists = (json.loads(file.read_text(encoding="utf-8")) for file in RELEASED.glob("*.json"))
    return {english for listed in lists for english in listed}


if __name__ == "__main__":
    known = catalogue()
    for english, path in reversed(used().items()):
        if english not in known:
            print(path, json.dumps(english, ensure_ascii=False))
