"""What the board says of papers. Many lorries that lack the same thing share one line."""

from collections import defaultdict
from collections.abc import Iterator

from backend.company import calendar
from backend.fleet.lapses import missing_text
from backend.fleet.papers import expiring_papers
from backend.fleet.required_papers import entry_of, gaps, label_of
from backend.models.fleet import Paper
from scheduler_engine import Message

_MOST_NAMED = 3


def paper_warnings() -> Iterator[Message]:
    today = calendar.today()
    alike: dict[object, list[Paper]] = defaultdict(list)
    for paper in expiring_papers():
        entry, day = entry_of(paper), paper.valid_until
        alike[(entry.id, day < today, day == today) if entry else paper.id].append(paper)
    for papers in alike.values():
        if len(papers) > _MOST_NAMED:
            yield _of_many(papers)
        else:
            yield from map(_of_one, papers)
    for gap in gaps():
        if len(owners := gap.owners) > _MOST_NAMED:
            yield missing_text(gap.entry.label, _counted(len(owners), bool(gap.lorries)))
        elif owners:
            yield missing_text(gap.entry.label, ", ".join(owners))


def _counted(count: int, of_lorries: bool) -> Message:
    if of_lorries:
        return Message("{count} of the lorries", count=count)
    return Message("{count} of the drivers", count=count)


def _of_one(paper: Paper) -> Message:
    values = {"name": label_of(paper), "owner": paper.owner}
    day = calendar.day_text(paper.valid_until)
    if paper.valid_until < calendar.today():
        return Message("{name} of {owner} ran out on {day}.", day=day, **values)
    if paper.valid_until == calendar.today() and entry_of(paper):
        return _tonight(**values)
    return Message("{name} of {owner} runs out on {day}.", day=day, **values)


def _of_many(papers: list[Paper]) -> Message:
    first = papers[0]
    values = {"name": label_of(first), "owner": _counted(len(papers), bool(first.lorry_id))}
    if first.valid_until < calendar.today():
        return Message("{name} of {owner} has run out.", **values)
    if first.valid_until == calendar.today():
        return _tonight(**values)
    day = calendar.day_text(first.valid_until)
    return Message("{name} of {owner} runs out soon, the first on {day}.", day=day, **values)


def _tonight(name: object, owner: object) -> Message:
    return Message(
        "{name} of {owner} runs out tonight. Renew it before tomorrow is planned.",
        name=name,
        owner=owner,
    )
