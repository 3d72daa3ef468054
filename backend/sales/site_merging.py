"""Making one book of two customers' sites, in which each name may come only once."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any, NamedTuple

from sqlalchemy import Text, cast, select

from backend.fleet.site_limits import SITE_LIMITS
from backend.models.accounts import User
from backend.models.base import Json, db
from backend.models.quotes import Quotation
from backend.models.sales import ChangeRequest, Customer, Order
from backend.models.sites import Site
from backend.sales.order_places import ENDS
from backend.sales.repointing import repoint
from backend.sales.site_orders import orders_following
from backend.sales.sites import sites_of
from backend.spelling import match_key, word_key
from scheduler_engine import Message

_LONGEST_STEM = 100


class Namesakes(NamedTuple):
    twins: Site
    kept: Site
    new_name: str | None
    """The twin's site stays apart under this, if the two cannot be one."""


def namesakes(twin: Customer, kept: Customer) -> Iterator[Namesakes]:
    book, others = {site.key: site for site in sites_of(kept)}, sites_of(twin)
    taken = {*book, *(site.key for site in others)}
    for site in others:
        if own := book.get(site.key):
            # In another zone it is another place. With no lorry in common, none could go.
            apart = site.zone != own.zone or _limits(own, site)["allowed_lorries"] == []
            yield Namesakes(site, own, _free_name(site.name, taken) if apart else None)


def merge_sites(twin: Customer, kept: Customer, what: Message, by: User | None) -> None:
    """Leaves the twin no site whose name the kept customer has."""
    for site, own, new_name in list(namesakes(twin, kept)):
        if new_name:
            _rename(site, new_name)
        else:
            _join(site, own, what, by)


def _free_name(name: str, taken: set[str]) -> str:
    names = (f"{name[:_LONGEST_STEM]} ({number})" for number in count(2))
    free = next(each for each in names if match_key(each) not in taken)
    taken.add(match_key(free))
    return free


def _join(site: Site, own: Site, what: Message, by: User | None) -> None:
    shared = _limits(own, site) | {"entry_notes": _notes(own, site)}
    for each, columns in ((site, shared), (own, shared | _lacking(own, site))):
        if any(getattr(each, name) != value for name, value in columns.items()):
            with orders_following(each, what, by):
                for name, value in columns.items():
                    setattr(each, name, value)
    own.active = own.active or site.active
    with_stops = select(Order).filter_by(customer_id=site.customer_id)
    for order in db.session.scalars(with_stops.where(cast(Order.waypoints, Text) != "[]")).all():
        order.waypoints = [
            stop | {"site_id": own.id} if stop["site_id"] == site.id else stop
            for stop in order.waypoints
        ]
    repoint(site, own)
    db.session.delete(site)
    db.session.flush()


def _limits(own: Site, other: Site) -> dict[str, Any]:
    """The stricter of each."""
    lists = [site.allowed_lorries for site in (own, other) if site.allowed_lorries is not None]
    strictest = (
        min(filter(None, (own.max_gvw_t, other.max_gvw_t)), default=None),
        [plate for plate in lists[0] if plate in lists[-1]] if lists else None,
        list(dict.fromkeys([*own.barred_drivers, *other.barred_drivers])),
    )
    return dict(zip(SITE_LIMITS, strictest, strict=True))


def _lacking(own: Site, other: Site) -> dict[str, Any]:
    """A contact and a phone go together, and a pin goes with its address."""
    names = [] if own.address else ["address"]
    if not (own.contact or own.phone):
        names += ["contact", "phone"]
    if own.latitude is None and not _differ(own.address, other.address):
        names += ["latitude", "longitude"]
    return {name: getattr(other, name) for name in names}


def _notes(own: Site, other: Site) -> str | None:
    """Both sites' notes, then what the other said that has no field left."""
    lines = [own.entry_notes, other.entry_notes]
    if _differ(own.address, other.address):
        lines.append(other.address)
    contacts = [" ".join(filter(None, (site.contact, site.phone))) for site in (own, other)]
    if _differ(*contacts):
        lines.append(contacts[1])
    return "\n".join(dict.fromkeys(filter(None, lines))) or None


def _differ(one: str | None, other: str | None) -> bool:
    return bool(one and other and word_key(one) != word_key(other))


def _rename(site: Site, name: str) -> None:
    """Quotes and requests hold a site by its name."""

    def renamed(text: str | None) -> str | None:
        return name if text and match_key(text) == site.key else text

    for quote in db.session.scalars(select(Quotation).filter_by(customer_id=site.customer_id)):
        quote.form = quote.form | {"order": _with_sites(quote.form["order"], renamed)}
    asked = select(ChangeRequest).filter_by(state="open").join(Order)
    for request in db.session.scalars(asked.where(Order.customer_id == site.customer_id)):
        request.changes = request.changes and _with_sites(request.changes, renamed)
    site.name, site.key = name, match_key(name)


def _with_sites(fields: Json, renamed: Callable[[str | None], str | None]) -> Json:
    changed: Json = {n: renamed(fields[n]) for end in ENDS if (n := f"{end}_site") in fields}
    if stops := fields.get("waypoints"):
        changed["waypoints"] = [stop | {"site": renamed(stop.get("site"))} for stop in stops]
    return fields | changed
