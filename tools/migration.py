"""`make migration`: drafts the next migration from what the models have that the others lack."""

import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from alembic import command
from alembic.script import Script, ScriptDirectory
from sqlalchemy import create_engine

from backend.app import bare_app
from backend.migrations.upgrade import alembic_config, upgrade


@click.command()
@click.argument("name")
def draft(name: str) -> None:
    """Draft a migration. NAME says what it does, such as "Add the slew limit"."""
    if not re.fullmatch(r"\w[^\"\\\n]{0,79}", name):
        raise click.UsageError('Name it in a short line: make migration NAME="Add the slew limit"')
    # Loads every model.
    bare_app()
    settings = alembic_config()
    number = int(ScriptDirectory.from_config(settings).get_current_head() or 0) + 1
    with TemporaryDirectory() as scratch:
        engine = create_engine(f"sqlite:///{scratch}/draft.db")
        upgrade(engine)
        with engine.connect() as connection:
            settings.attributes["connection"] = connection
            script = command.revision(settings, name, autogenerate=True, rev_id=f"{number:04}")
        engine.dispose()
    assert isinstance(script, Script)
    _tidy(Path(script.path))
    click.echo("Read it before you commit: a rename is drafted as a drop, which loses the data.")


def _tidy(path: Path) -> None:
    source = re.sub(r"(?m)^ *# ###.*\n", "", path.read_text(encoding="utf-8"))
    path.write_text(source, encoding="utf-8")
    if "op." not in source:
        click.echo("The models have not changed, so the draft is empty.")
    for step in (["format"], ["check", "--fix"], ["format"]):
        subprocess.run([sys.executable, "-m", "ruff", *step, "--quiet", path], check=True)


if __name__ == "__main__":
    draft()
