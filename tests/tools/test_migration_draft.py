import shutil
import subprocess
import sys

from tests.support.live import ROOT

TABLE = """

class Sling(Base):
    __tablename__ = "slings"

    id: Mapped[int] = mapped_column(primary_key=True)
    tested_at: Mapped[datetime]
"""


def test_a_draft_takes_the_next_number_passes_the_linter_and_runs(tmp_path):
    def run(*arguments):
        done = subprocess.run([sys.executable, "-m", *arguments], cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done

    for package in ("backend", "tools"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("static"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    with (tmp_path / "backend/models/dispatch.py").open("a") as models:
        models.write(TABLE)
    versions = tmp_path / "backend/migrations/versions"
    count = len(list(versions.glob("*.py")))

    run("tools.migration", "Add slings")
    draft = (versions / f"{count + 1:04}_add_slings.py").read_text()
    assert '"slings"' in draft and '"tested_at", sa.DateTime()' in draft

    # The second runs the first, and so finds nothing left to do.
    run("tools.migration", "Mend the data")
    assert "op." not in (versions / f"{count + 2:04}_mend_the_data.py").read_text()
    run("ruff", "check", versions)
    run("ruff", "format", "--check", versions)
