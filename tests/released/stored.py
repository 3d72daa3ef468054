"""Records what this release can write into a database: python -m tests.released.stored"""

import json
import sys
import tomllib
from pathlib import Path

from backend.app import bare_app
from backend.company.settings import Settings
from tests.language.messages import calls

HERE = Path(__file__).parent


def server_messages():
    return sorted({english for path, english in calls() if path.suffix == ".py"})


def settings_groups():
    bare_app()  # Loads every part of the business, and so every group.
    return {group.key: group for group in Settings.__subclasses__()}


def settings_samples(group):
    """Every field at its default, then each at its limits and at each of its choices."""
    defaults = group().model_dump(mode="json")
    # A blank default stands for "not made yet", and is never stored.
    samples = [{name: value for name, value in defaults.items() if value != ""}]
    for name, field in group.model_json_schema()["properties"].items():
        for kind in field.get("anyOf", [field]):
            limits = [kind[end] for end in ("minimum", "maximum", "ge", "le") if end in kind]
            longest = ["x" * kind["maxLength"]] if "maxLength" in kind else []
            for value in (*limits, *longest, *kind.get("enum", ())):
                try:
                    samples.append(group(**{name: value}).model_dump(mode="json", include={name}))
                except ValueError:
                    continue  # A further check refuses it, so it was never stored.
    return samples


if __name__ == "__main__":
    version = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text())["project"]["version"]
    settings = {key: settings_samples(group) for key, group in sorted(settings_groups().items())}
    for folder, content in (("messages", server_messages()), ("settings", settings)):
        if (file := HERE / folder / f"{version}.json").exists():
            sys.exit(f"{file} is already stored, and must never change.")
        file.parent.mkdir(exist_ok=True)
        file.write_text(json.dumps(content, ensure_ascii=False, indent=1) + "\n", encoding="utf-8")
