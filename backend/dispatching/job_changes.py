"""What has changed in a job since its holder last said "Got it", in words."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from backend.company import calendar
from backend.company.edits import listing
from backend.company.zones import zone_text
from backend.dispatching.last_seen import facts_of
from backend.fleet.requirement_text import value_text
from backend.fleet.requirements import ORDER_REQUIREMENTS
from backend.models.base import Json
from backend.models.dispatch import Assignment
from scheduler_engine import Message

CardLine = Literal[
    "time", "plate", "pickup", "waypoints", "dropoff", "load", "customer", "notes", "files"
]
# A longer sentence would push the job off a phone's screen. The card has the whole of it.
_MOST_QUOTED = 200
_ENDS = ("pickup", "dropoff")
# The first field of each is its zone, or its zones. Those are in every push and every offer.
_PLACES = (*_ENDS, "waypoints")
_ZONES = (*_ENDS, "waypoint_zones")


@dataclass(frozen=True)
class _Part:
    label: Message
    line: CardLine
    fields: tuple[str, ...]
    private: bool = False
    detail: Message | None = None
    """Which detail it is, of the place that `label` names."""


def _place(line: CardLine, label: Message, *fields: str) -> dict[str, _Part]:
    details = {"entry_notes": Message("entry notes"), "map_pin": Message("map pin")}
    return {line: _Part(label, line, fields, True)} | {
        f"{line}_{name}": _Part(label, line, (f"{line}_{name}",), True, detail)
        for name, detail in details.items()
    }


_PARTS = {
    "time": _Part(Message("Time"), "time", ("start", "end")),
    "plate": _Part(Message("Lorry"), "plate", ("plate",)),
    **_place("pickup", Message("Pick up"), "pickup", "pickup_name", "pickup_address"),
    **_place("waypoints", Message("Further stops"), "waypoint_zones", "waypoint_words"),
    **_place("dropoff", Message("Deliver"), "dropoff", "dropoff_name", "dropoff_address"),
    "nature": _Part(Message("Load"), "load", ("nature",), True),
    **{
        name: _Part(requirement.label, "load", (name,))
        for name, requirement in ORDER_REQUIREMENTS.items()
        if requirement.offered
    },
    "needs_site_pass": _Part(Message("Site pass"), "load", ("needs_site_pass",)),
    "tandem": _Part(Message("Tandem lift"), "load", ("tandem",)),
    "customer": _Part(Message("Customer"), "customer", ("customer",), True),
    "customer_ref": _Part(Message("Customer's order number"), "customer", ("customer_ref",), True),
    "contact": _Part(Message("Site contact"), "customer", ("site_contact", "site_phone"), True),
    "notes": _Part(Message("Notes"), "notes", ("notes",), True),
    "files": _Part(Message("Files"), "files", ("files",), True),
}


@dataclass(frozen=True)
class Change:
    line: CardLine
    text: Message
    was: Message | None


def note_changes(job: Assignment, known: Json) -> bool:
    """Adds what differs from `known` to the unseen changes. False if its holder can see none."""
    facts, was, differs = _facts(job), dict(known.get("was") or {}), False
    known = _flat(known)
    for name, part in _PARTS.items():
        now = [facts[field] for field in part.fields]
        # An older release's copy lacks the newer fields.
        before = [known.get(field, facts[field]) for field in part.fields]
        if before != now:
            differs = True
            # A part that is changed back is still news, since they may have read the push.
            if was.get(name, now) == now:
                was[name] = before
    job.last_seen = {"was": was} if was else None
    return differs


def unseen_changes(job: Assignment, in_public: bool = False) -> list[Change]:
    """A locked screen is in public: addresses, names and notes are named there, and not quoted."""
    was = job.released_at is None and (job.last_seen or {}).get("was")
    if not was:
        return []
    # A subcontractor is shown the site once it has named a crew.
    return _describe(was, _facts(job), discreet=in_public or job.plate is None)


def changed_terms(job: Assignment) -> list[Message]:
    """For the new offer of a job that an edit took from a subcontractor. Nothing of the site."""
    facts, was = _facts(job), {}
    known = facts | _flat(job.last_seen or {})
    for name, part in _PARTS.items():
        terms = [field for field in part.fields if not part.private or field in _ZONES]
        if any(known[field] != facts[field] for field in terms):
            was[name] = [known[field] for field in part.fields]
    return [change.text for change in _describe(was, facts, discreet=True)]


def _facts(job: Assignment) -> Json:
    return _flat(facts_of(job.order)) | {"plate": job.plate}


def _flat(facts: Json) -> Json:
    """With a field for each thing about a site that is news in itself."""
    if "waypoints" not in facts:
        return facts
    flat, details = dict(facts), ("entry_notes", "map_pin")
    for end in _ENDS:
        site = facts[f"{end}_site"] or {}
        flat |= {f"{end}_{name}": site.get(name) for name in ("name", *details)}
    sites = [waypoint["site"] or {} for waypoint in facts["waypoints"]]
    for name in details:
        flat[f"waypoints_{name}"] = [site[name] for site in sites if site.get(name)]
    flat["waypoint_words"] = [
        _joined([site.get("name"), waypoint["address"], waypoint["note"]])
        for site, waypoint in zip(sites, facts["waypoints"], strict=True)
    ]
    return flat


def _describe(was: Json, facts: Json, discreet: bool) -> list[Change]:
    changes = []
    for name, part in _PARTS.items():
        if name not in was or (part.line == "pickup" and facts["lift_only"]):
            continue
        label = Message("Site") if part.line == "dropoff" and facts["lift_only"] else part.label
        if part.detail:
            label = Message("{first}, {second}", first=label, second=part.detail)
        named = Message("{part}: changed", part=label)
        before, now = was[name], [facts[field] for field in part.fields]
        # Coordinates tell a reader nothing.
        if (discreet and part.private) or name.endswith("_map_pin"):
            if name not in _PLACES or before[0] == now[0]:
                changes.append(Change(part.line, named, None))
                continue
            before, now = before[:1], now[:1]
        if name == "files":
            changes += _file_changes(before[0], now[0])
            continue
        old, new = _words(name, before, now), _words(name, now, before)
        text = Message("{part}: {new}, was {old}", part=label, new=new, old=old)
        # These share their line of the card with others.
        shares_line = part.detail or part.line in ("plate", "load", "customer")
        earlier = Message("Was: {old}", old=old)
        if shares_line:
            earlier = Message("{part} was: {old}", part=label, old=old)
        if len(str(text)) > _MOST_QUOTED:
            text = Message("{part}: read it again in full", part=label)
        changes.append(Change(part.line, text, earlier))
    return changes


def _file_changes(before: list[list[str]], now: list[list[str]]) -> list[Change]:
    """A revised plan often has the old one's name, so two lists would read alike."""
    texts = [Message("File removed: {name}", name=file[1]) for file in before if file not in now]
    texts += [Message("New file: {name}", name=file[1]) for file in now if file not in before]
    return [Change("files", text, None) for text in texts]


def _words(name: str, values: list[Any], other: list[Any]) -> object:
    if name == "time":
        start, end, other_start = map(datetime.fromisoformat, (*values, other[0]))
        day = calendar.day_of(start)
        span = f"{calendar.clock_text(start)}–{calendar.clock_text(end)}"
        if nights := (calendar.day_of(end) - day).days:
            span += f" +{nights}"
        if day == calendar.day_of(other_start):
            return span
        return Message("{day} {time}", day=calendar.day_text(day), time=span)
    if name in _ENDS:
        return _place_words(*values)
    if name == "waypoints" and values[0]:
        return listing([_place_words(*waypoint) for waypoint in zip(*values, strict=True)])
    if name == "contact":
        return value_text(name, " ".join(filter(None, values)) or None)
    return value_text(name, values[0])


def _place_words(zone: str, *more: str | None) -> Message:
    if address := _joined(more):
        return Message("{zone} ({address})", zone=zone_text(zone), address=address)
    return zone_text(zone)


def _joined(words: Iterable[str | None]) -> str:
    return ", ".join(filter(None, words))
