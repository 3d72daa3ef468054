"""Expiry dates on a sheet of lorries or drivers, each kept as a paper."""

from backend.spreadsheets.kinds.paper_names import Owner
from backend.spreadsheets.kinds.papers import paper_date, save_paper
from backend.spreadsheets.run import Fields, Run
from backend.spreadsheets.sheet import Row


def save_papers(run: Run, row: Row, owner: Owner) -> tuple[Fields, Fields]:
    """Gives what changed, before and after, for the preview. An empty cell removes no paper."""
    before, after = [], []
    for name, day in row.values.get("papers", {}).items():
        was = save_paper(run, row, owner, name, day)
        if (now := paper_date(owner, name)) != was:
            before += [f"{name} {was}"] if was else []
            after.append(f"{name} {now}")
    return ({"papers": ", ".join(before)}, {"papers": ", ".join(after)}) if after else ({}, {})
